#' Which groups differ: rank tests for pairs of groups
#'
#' Applies any two-sample rank test to all pairs of groups, or to each group against a control, and
#' adjusts the p-values for their number. Gives each pair's effect with its limits, and letters for
#' the groups. Dunn's, Nemenyi's, Steel's and the Dwass-Steel test come with permutation p-values.
#'
#' By default each pair is ranked and permuted by itself, so its p-value holds whatever the other
#' groups do. In the table, the group of the row is the first sample: `alternative = "greater"`
#' means that it lies higher, or is more dispersed, than the group of the column.
#'
#' With `response ~ group | block`, each pair is compared within blocks. Where each cell has one
#' value, as in Friedman's test, that is the sign test, or with `paired = TRUE` the signed-rank
#' test. A pair that shares no block gets `NA`. With few blocks or small groups no pair may be able
#' to reach the level, whatever the data; the print then says so.
#'
#' @section Tests by name:
#' | Test | `ranks` | `p.adjust.method` | |
#' |---|---|---|---|
#' | Dunn | `"all"` | any | |
#' | Nemenyi | `"all"` | `"joint"` | `response ~ group \| block` |
#' | Steel | `"pairs"` | `"joint"` | with `control` |
#' | Dwass-Steel | `"pairs"` | `"joint"` | |
#'
#' These use Wilcoxon's scores, and permute all the groups together, within any blocks. So their
#' level is exact where all groups are alike; but a pair's result depends on the other groups,
#' above all with `ranks = "all"`. The `statistic` is standardised by its permutation variance,
#' given the ties, and a two-sided p-value is that of its size. With `ranks = "all"` it is the
#' difference of two mean ranks; a block with `m` and `n` of their values has the weight
#' `m n / (m + n)`. A `"joint"` p-value is the chance that the largest statistic reaches the pair's,
#' and is never less than `p.unadjusted`.
#'
#' Small designs are counted. Others are sampled on a fixed stream, aiming at a relative error of 2%
#' down to p = 0.001 and 10% beyond. With thousands of observations or dozens of groups the error
#' may be larger, or a tiny p-value only an upper bound, and the print says so; `tol` allows more
#' work. For groups of thousands use `exact = FALSE`, which gives the usual normal-theory values
#' at once. The other options are `alternative`, `exact = TRUE` and `digits.rank`.
#'
#' @section Effects and letters:
#' Each pair has its `superiority`, as in [rankscore.test()], and with `conf.int = TRUE` its shift,
#' or ratio of scales. They come from the pair's own values; censored times have neither. Their
#' limits hold together, by Bonferroni's rule, unless `p.adjust.method = "none"`; so they may leave
#' a pair in doubt that the adjusted p-value does not. In a two-sided test of all pairs, two groups
#' share a letter exactly if their adjusted p-value is above `1 - conf.level`, or is `NA`.
#'
#' @param x The responses: numbers, dates, times, an ordered factor or censored times. Or a list of
#'   samples, or a table of counts with a row for each group.
#' @param g The group of each response.
#' @param test A name of `scores` in [rankscore.test()], or scores of your own as a function of `N`;
#'   or `"haga"`, `"lepage"` or `"lepage.sq"`. So that all pairs get one test, Klotz's and the other
#'   scores that assume one centre need `center`. For censored times: `"logrank"` (the default),
#'   `"gehan"` or `"peto"`; their censoring is checked once, in all the groups together.
#' @param ... Options of that test, such as `alternative`, `exact` or `center`; for a formula, also
#'   those of the default method. Known centres are one for all groups, or one for each.
#' @param control The label of a group with which each of the others is compared. `NULL` compares
#'   all pairs.
#' @param ranks `"pairs"` ranks each pair by itself, and `"all"` all groups together.
#' @param p.adjust.method One of [stats::p.adjust.methods], or `"joint"`.
#' @param conf.int Whether to estimate each pair's shift, or ratio of scales, with its limits.
#' @param conf.level The level of the limits. That of the letters is `1 - conf.level`.
#' @param weights How often each value occurs, as in [rankscore.test()].
#' @param formula `response ~ group`, or for linear scores `response ~ group | block`.
#' @param data,subset,na.action As in [stats::model.frame()].
#' @return An object of class `"pairwise.htest"`, as from [stats::pairwise.wilcox.test()]. `p.value`
#'   is the table of adjusted p-values, and `method` names the test and the routes taken. Tables of
#'   the same shape hold `p.error`, a safe estimate of the absolute error of `p.value`; and each
#'   pair's `statistic`, `p.unadjusted`, `route` and effects, which
#'   [as.data.frame()][pairwise-methods] lists. `groups` has each group's size, quartiles and
#'   `letters`, which are a field too; for censored times, its `events` and Kaplan and Meier's
#'   `median`, from the `curves`. Ratings have a table of `counts`, by group and value. `n.missing`
#'   counts the values left out, and `out.of.reach` is `TRUE` where no pair could have differed.
#' @references
#' Dunn, O. J. (1964). Multiple comparisons using rank sums. *Technometrics*, 6, 241-252.
#'
#' Steel, R. G. D. (1959). A multiple comparison rank sum test: treatments versus control.
#' *Biometrics*, 15, 560-572.
#'
#' Steel, R. G. D. (1960). A rank sum test for comparing all pairs of treatments. *Technometrics*,
#' 2, 197-207.
#' @seealso [The table and the plots][pairwise-methods]. [rankscore.test()] and [lepage.test()], for
#'   one test of all the groups; [tukey.test()] for means.
#' @examples
#' pairwise.rank.test(weight ~ feed, chickwts)
#' pairwise.rank.test(InsectSprays$count, InsectSprays$spray, "lepage", control = "A")
#'
#' # Steel's test, and Nemenyi's
#' pairwise.rank.test(weight ~ group, PlantGrowth, control = "ctrl", p.adjust.method = "joint")
#' pairwise.rank.test(decrease ~ treatment | rowpos, OrchardSprays,
#'   ranks = "all", p.adjust.method = "joint"
#' )
#' @export
pairwise.rank.test <- function(x, ...) UseMethod("pairwise.rank.test", dispatched_on(x, ...))

#' @rdname pairwise.rank.test
#' @export
pairwise.rank.test.default <- function(x, g, test = "wilcoxon", ..., control = NULL,
                                       ranks = c("pairs", "all"), p.adjust.method = "holm",
                                       conf.int = FALSE, conf.level = 0.95, weights = NULL) {
  samples <- pairwise_samples(x, g, substitute(x), substitute(g), weights)
  censored <- !is.null(samples$censored)
  options <- named_test(if (censored) "data" else test, list(...), c("adjustment", "route"))
  if (censored) {
    options <- censored_options(options, if (!missing(test)) test, conf.int, "test")
    options$route <- censored_route(options$route, rank_row(samples))
  }
  require_stated_centre(options)
  rule <- pairwise_rule(ranks, p.adjust.method, conf.int, conf.level, control)
  if (permutes_all(rule)) check_joint_options(options, list(...), rule)
  if (!is.null(samples$blocks) && options$procedure$test != "rankscore") {
    stop_input(
      "`test` is ", quoted_list(test), ", which has no form within blocks.",
      advice = "Use linear scores, such as \"wilcoxon\", or leave the blocks out."
    )
  }
  procedure <- options$procedure
  check_blocks(if (procedure$family != "signed") list(blocks = samples$blocks[1:2]), procedure)
  labels <- names(samples$values)
  pairs <- compared_pairs(labels, control)
  adjustment <- for_labels(options$adjustment, labels)
  if (rule$conf.int) check_pair_intervals(procedure, adjustment)
  if (procedure$kind == "scale") {
    row <- rank_row(samples)
    if (!is.null(adjustment$is_open)) adjustment <- chosen_centre(row, procedure, adjustment)
    warn_unsafe_centres(row, procedure, adjustment)
  }
  options$adjustment <- adjustment
  pairs$tested <- is.null(samples$blocks) | mapply(function(row, column) {
    any(samples$blocks[[row]] %in% samples$blocks[[column]])
  }, pairs$row, pairs$column)
  if (!any(pairs$tested)) {
    stop_input("No block holds both `control` and another group.", advice = "Pick another control.")
  }
  own <- each_pair(samples, pairs, options, rule)
  tests <- pair_p_values(own, samples, pairs, options, rule)
  pairwise_result(tests, own$effects, samples, pairs, options, rule)
}

#' @rdname pairwise.rank.test
#' @export
pairwise.rank.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  samples <- rank_formula_samples(formula, match.call(), parent.frame(), linear = TRUE)
  pairwise.rank.test.default(samples, NULL, ...)
}

pairwise_rule <- function(ranks, p.adjust.method, conf.int, conf.level, control) {
  methods <- c(stats::p.adjust.methods, "joint")
  list(
    ranks = match_option(ranks, c("pairs", "all"), "ranks"),
    adjust = match_option(p.adjust.method, methods, "p.adjust.method"),
    conf.int = check_flag(conf.int, "conf.int"), conf.level = check_level(conf.level, "conf.level"),
    has_control = !is.null(control)
  )
}

check_pair_intervals <- function(procedure, adjustment) {
  if (procedure$family == "quadratic") {
    stop_input(
      "`conf.int = TRUE` has no interval for Lepage's tests, which estimate no single parameter.",
      advice = "Name a test of location or of scale."
    )
  }
  check_interval(NULL, procedure, adjustment)
}

pairwise_samples <- function(x, g, x_code, g_code, weights) {
  if (inherits(x, "exactcomp_samples")) {
    if (has_differences(x)) stop_input("`formula` has no groups: write `response ~ group`.")
    return(unclass(x))
  }
  if (missing(g) && is_count_table(x)) {
    samples <- table_samples(x, code_text(x_code), weights)
    labels <- colnames(table_counts(x)$counts)
    if (anyNA(suppressWarnings(as.double(labels)))) samples$levels <- labels
    return(samples)
  }
  if (!is_sample_list(x)) {
    if (missing(g)) reject_plain_matrix(x)
    require_arguments(g = missing(g))
    data_name <- paste(code_text(x_code), "and", code_text(g_code))
    samples <- grouped_samples(coded_response(x, "x"), g, c("x", "g"), data_name, TRUE, weights)
    return(c(samples, censored_part(x)))
  }
  if (!missing(g)) reject_second(g, "g", "a list of samples", "test = \"klotz\"")
  ranked_list_samples(x, code_text(x_code), weights)
}

# The numbers of the two groups of each pair, in the table's `row` and `column`.
compared_pairs <- function(labels, control) {
  k <- length(labels)
  if (!is.null(control)) {
    control <- match_label(control, labels, "control")
    return(list(row = seq_len(k)[-control], column = rep(control, k - 1L)))
  }
  check_limit(choose(k, 2), "pairs", "The number of pairs of groups")
  list(row = sequence((k - 1L):1L, 2:k), column = rep(seq_len(k - 1L), (k - 1L):1L))
}

# Of the pairs that are tested, each by itself: their `effects`; the `log_splits` of their designs;
# and with separate ranks the record `p` of their tests.
each_pair <- function(samples, pairs, options, rule) {
  procedure <- options$procedure
  route <- options$route
  route$tests <- sum(pairs$tested)
  level <- if (rule$adjust == "none") rule$conf.level else 1 - (1 - rule$conf.level) / route$tests
  results <- Map(function(row, column) {
    pair <- samples
    adjustment <- options$adjustment
    for (part in c("values", "blocks", "weights")) pair[[part]] <- samples[[part]][c(row, column)]
    if (is.numeric(adjustment$center)) adjustment$center <- adjustment$center[c(row, column)]
    if (procedure$family == "signed") pair <- blocks_as_pairs(pair)
    asked <- if (rule$ranks == "pairs") route
    found <- tester_of(procedure)(rank_row(pair), procedure, adjustment, asked)
    list(
      p = if (!is.null(found$p)) {
        c(found$p, statistic = reported_statistics(procedure, found$observed, found$p$is_upper))
      },
      effects = c(
        if (rule$conf.int) pair_interval(pair, procedure, adjustment, route, level),
        pair_superiority(found, procedure, adjustment, level)
      ),
      log_splits = log_splits(found$model)
    )
  }, pairs$row[pairs$tested], pairs$column[pairs$tested])
  part <- function(name) lapply(results, `[[`, name)
  list(
    p = if (rule$ranks == "pairs") joined(part("p")), effects = do.call(rbind, part("effects")),
    log_splits = unlist(part("log_splits"))
  )
}

# Where the test rejects every shift, there are no limits to report.
pair_interval <- function(pair, procedure, adjustment, route, level) {
  found <- rank_interval(pair, procedure, adjustment, route, level)
  limits <- if (is.null(found$note)) found$conf.int else c(NA, NA)
  c(estimate = unname(found$estimate), conf.low = limits[1L], conf.high = limits[2L])
}

pair_superiority <- function(found, procedure, adjustment, level) {
  is_plain <- procedure$kind != "survival" && identical(adjustment$center, "none")
  if (is_plain && procedure$family != "haga") {
    share <- found$observed$wins / found$observed$pairs
    limits <- superiority_interval(share, found$trials, procedure, level)
    c(superiority = share, superiority.conf.low = limits[1L], superiority.conf.high = limits[2L])
  }
}

log_splits <- function(model) {
  if (model$family == "signed") {
    return(model$samples * log(2))
  }
  sizes <- if (is.null(model$cells)) model$samples else model$cells[c(FALSE, FALSE, TRUE)]
  sizes <- matrix(sizes, 2L)
  sum(lchoose(colSums(sizes), sizes[1L, ]))
}

# The adjusted `value` of each pair and its `error`, with the `unadjusted` one, the `statistic`, the
# route in `words`, and `notes` for the print.
pair_p_values <- function(own, samples, pairs, options, rule) {
  contrasts <- if (permutes_all(rule)) pair_contrasts(samples, pairs, options, rule$ranks)
  p <- if (rule$ranks == "all") {
    contrast_p_values(contrasts, options, joint = FALSE)
  } else {
    worded(own$p, options$procedure, options$route, options$adjustment)
  }
  tests <- list(unadjusted = p$value)
  if (rule$adjust == "joint") {
    least <- p
    p <- contrast_p_values(contrasts, options, joint = TRUE)
    adjusted <- function(sign) {
      pmax(p$value + sign * known_error(p), least$value + sign * known_error(least))
    }
  } else {
    adjusted <- function(sign) {
      stats::p.adjust(pmin(pmax(p$value + sign * known_error(p), 0), 1), rule$adjust)
    }
  }
  # Every adjustment rises with each p-value, so their errors bound its own.
  tests$value <- adjusted(0)
  tests$error <- pmax(adjusted(1) - tests$value, tests$value - adjusted(-1))
  tests$error[is.na(p$error)] <- NA_real_
  finds_none <- all(tests$value > 1 - rule$conf.level)
  out_of_reach <- if (finds_none && options$route$kind != "asymptotic") {
    out_of_reach_note(own$log_splits, samples, pairs, options, rule)
  }
  c(tests, p[c("statistic", "words")], list(
    notes = c(options$route$note, accuracy_notes(p), out_of_reach),
    is_out_of_reach = !is.null(out_of_reach)
  ))
}

known_error <- function(p) replace(p$error, is.na(p$error), 0)

accuracy_notes <- function(p) {
  is_bound <- p$words == "upper bound"
  missed <- which(!is.na(p$note) & !is_bound)
  c(
    if (any(is_bound)) paste0("for ", count_of(sum(is_bound), "pair"), ", p is an upper bound"),
    if (length(missed) > 0L) {
      worst <- missed[which.max(p$relative[missed] / p$goal[missed])]
      paste0(
        "for ", count_of(length(missed), "pair"), ", ", p$note[worst], "; `tol` allows more work"
      )
    }
  )
}

# NULL unless it is sure that no pair could have been significant, however far apart the groups.
out_of_reach_note <- function(log_splits, samples, pairs, options, rule) {
  procedure <- options$procedure
  alpha <- 1 - rule$conf.level + level_fuzz
  doubles <- procedure$alternative == "two.sided" && !procedure$folded
  least <- pmin(exp(-log_splits) * if (doubles) 2 else 1, 1)
  if (min(least) * length(least) <= alpha) {
    return(NULL)
  }
  could_reach <- function(rule) {
    p <- if (rule$ranks == "pairs") least else 0
    if (permutes_all(rule)) {
      p <- pmax(p, least_p_values(samples, pairs, options, rule))
    }
    any(stats::p.adjust(p, sub("joint", "none", rule$adjust)) <= alpha)
  }
  if (could_reach(rule)) {
    return(NULL)
  }
  is_wilcoxon <- identical(procedure$rules[[1L]]$name, "wilcoxon") && options$adjustment$mu == 0
  paste0(
    "no pair could reach the ", level_percent(1 - rule$conf.level), " level with so few ",
    if (is.null(samples$blocks)) "observations" else "blocks",
    if (is_wilcoxon && could_reach(list(ranks = "all", adjust = "joint"))) {
      paste0(
        "; ", joint_title(samples, list(ranks = "all")), " can: ranks = \"all\", ",
        "p.adjust.method = \"joint\"", if (procedure$family == "signed") ", without paired"
      )
    }
  )
}
