# A procedure says what a test computes, apart from any data.

# `family` is "linear" (a sum of scores), "signed" (the same for pairs), "haga", "quadratic" (two
# scores), "several", or for trend and correlation "bilinear" or "concordance".
# `kind` says what it compares. `sign` is -1 where the scores are negated. A
# `folded` statistic is two-sided by its distance from the mean.
new_procedure <- function(family, test, title, symbol, kind, alternative, rules = NULL, sign = 1,
                          folded = FALSE, ...) {
  list(
    family = family, test = test, title = title, symbol = symbol, kind = kind,
    alternative = alternative, rules = rules, sign = sign, folded = folded, ...
  )
}

# For pairs the distribution is symmetric, so the two rules for a two-sided p-value agree.
linear_procedure <- function(scores, alternative = "two.sided", score.digits = NULL,
                             ties.method = "average-scores", tsmethod = "central", paired = FALSE,
                             zero.method = "pratt", block.ranks = "within") {
  zero.method <- match_option(zero.method, c("pratt", "wilcoxon"), "zero.method")
  block_rankings <- c("within", "van-elteren", "pooled", "aligned")
  block.ranks <- match_option(block.ranks, block_rankings, "block.ranks")
  rule <- score_rule(
    scores, score.digits, ties.method, check_flag(paired, "paired"), block.ranks == "van-elteren"
  )
  alternative <- match_alternative(alternative)
  absolute <- match_option(tsmethod, c("central", "abs"), "tsmethod") == "abs"
  if (!paired && zero.method != "pratt") {
    stop_input("`zero.method` is for pairs or one sample.", advice = "Add `paired = TRUE`.")
  }
  new_procedure(
    if (paired) "signed" else "linear", "rankscore", rule$title, rule$symbol, rule$kind,
    alternative, list(rule), rule$sign, absolute && !paired && alternative == "two.sided",
    ranks_zeros = zero.method == "pratt", block_ranks = if (block.ranks != "within") block.ranks
  )
}

# For A + B, the lower tail is the upper one of A' + B'.
haga_procedure <- function(alternative = "two.sided", statistic = "H") {
  statistic <- match_option(statistic, c("H", "A+B", "E"), "statistic")
  title <- if (statistic == "E") "Sidak's E test of location" else "Haga test of location"
  new_procedure(
    "haga", "haga", title, statistic, "location", match_alternative(alternative),
    statistic = statistic, paired_tails = statistic == "A+B"
  )
}

lepage_procedure <- function(squared) {
  new_procedure(
    "quadratic", if (squared) "lepage.sq" else "lepage",
    paste0(if (squared) "Squared-rank ", "Lepage test of location and scale"),
    if (squared) "T_SQ" else "L", "both", "greater",
    list(score_rule("wilcoxon"), score_rule(if (squared) "mood" else "ansari"))
  )
}

uses_values <- function(procedure) isTRUE(procedure$rules[[1L]]$of_values)

pools_blocks <- function(procedure) any(procedure$block_ranks == c("pooled", "aligned"))

# Those that are not named after their scores.
other_tests <- c("haga", "lepage", "lepage.sq")

# For the functions that name a test and take its options in `...`. `others` are the further option
# sets that apply, among "adjustment" and "route".
named_test <- function(test, options, others) {
  if (is.character(test)) test <- match_score(test, "test", other_tests)
  is_lepage <- is.character(test) && startsWith(test, "lepage")
  is_haga <- identical(test, "haga")
  makers <- list(adjustment = rank_adjustment, route = rank_route)[others]
  makers$procedure <- if (is_lepage) {
    lepage_procedure
  } else {
    if (is_haga) haga_procedure else linear_procedure
  }
  unused <- c(
    "scores", "squared", "procedure", if (is_lepage) "mu",
    if (is_lepage || is_haga) c("ratio", "center")
  )
  accepted <- lapply(makers, function(maker) setdiff(names(formals(maker)), unused))
  reject_unknown(options, unlist(accepted))
  given <- lapply(accepted, function(names) options[names(options) %in% names])
  if (!is_haga) {
    given$procedure <- c(list(if (is_lepage) test == "lepage.sq" else test), given$procedure)
  }
  procedure <- do.call(makers$procedure, given$procedure)
  if ("adjustment" %in% others) given$adjustment$procedure <- procedure
  c(Map(do.call, makers[others], given[others]), list(procedure = procedure))
}

# Three or more samples are compared by the sum of squares between them.
for_samples <- function(procedure, labels, adjustment) {
  if (length(labels) <= 2L) {
    return(procedure)
  }
  if (procedure$family == "haga") require_two_samples(labels, "Haga's test")
  if (procedure$family == "linear") {
    directed <- c(
      alternative = procedure$alternative != "two.sided", mu = adjustment$mu != 0,
      ratio = adjustment$ratio != 1
    )
    trend <- if (directed[["alternative"]]) "For a trend over ordered groups, use ranktrend.test()."
    if (any(directed)) {
      require_two_samples(labels, paste0("`", names(which(directed))[1L], "`"), trend)
    }
    procedure$symbol <- "Q"
  }
  procedure[c("family", "alternative", "sign", "folded")] <- list("several", "greater", 1, FALSE)
  procedure
}
