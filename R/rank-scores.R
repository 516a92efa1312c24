# The scores of linear rank tests, whose formulas are in src/rank/data/scores.cpp.

# `scores` names the formula there. `sign` is -1 where a small sum means that x is more dispersed.
# Scores with a `center` rank the distances from it. Some exist at `whole` ranks only.
score_type <- function(scores, title, kind = "location", symbol = "S", sign = 1, center = NULL,
                       whole = FALSE) {
  list(
    scores = scores, title = title, kind = kind, symbol = symbol, sign = sign, center = center,
    whole = whole, of_values = scores == "data"
  )
}

score_types <- list(
  wilcoxon = score_type("wilcoxon", "Wilcoxon rank sum test", symbol = "W"),
  normal = score_type("normal", "van der Waerden test"),
  `fisher-yates` = score_type("fisher-yates", "Fisher-Yates normal scores test", whole = TRUE),
  savage = score_type("savage", "Savage test", whole = TRUE),
  median = score_type("median", "Median test"),
  ansari = score_type("ansari", "Ansari-Bradley test of scale", "scale", "AB", sign = -1),
  mood = score_type("mood", "Mood test of scale", "scale", "M"),
  `siegel-tukey` = score_type(
    "siegel-tukey", "Siegel-Tukey test of scale", "scale", sign = -1, whole = TRUE
  ),
  capon = score_type("capon", "Capon test of scale", "scale", whole = TRUE),
  klotz = score_type("klotz", "Klotz test of scale", "scale"),
  data = score_type("data", "Fisher-Pitman permutation test"),
  `brown-forsythe` = score_type(
    "data", "Brown-Forsythe permutation test of scale", "scale", center = "median"
  ),
  fligner = score_type("half-normal", "Fligner-Killeen test of scale", "scale", center = "median"),
  conover = score_type("conover", "Conover squared ranks test of scale", "scale", center = "mean")
)

# Of the sizes of differences.
signed_score_types <- list(
  wilcoxon = score_type("wilcoxon", "Wilcoxon signed rank test", symbol = "V"),
  normal = score_type("half-normal", "van der Waerden signed rank test"),
  `fisher-yates` = score_type("half-fisher-yates", "Fisher-Yates signed rank test", whole = TRUE),
  data = score_type("data", "Fisher permutation test of signs"),
  sign = score_type("sign", "Sign test"), median = score_type("sign", "Sign test")
)

# The name among those of the scores and the `others`.
match_score <- function(value, name, others = NULL) {
  if (name == "scores" && isTRUE(value %in% c("two.sided", "less", "greater"))) {
    stop_input(
      "`scores` is \"", value, "\": the third argument of rankscore.test() names the scores.",
      advice = paste0("Write `alternative = \"", value, "\"`.")
    )
  }
  if (isTRUE(value %in% names(censored_titles))) {
    stop_input(
      "`", name, "` \"", value, "\" is for censored times, but the response is not a Surv object.",
      advice = "Write Surv(time, status), in rankscore.test() or pairwise.rank.test()."
    )
  }
  match_option(value, c(names(score_types), "sign", others), name)
}

# A score type from the `scores` argument, with the options for rounding and for ties. A named one
# has its `name`.
score_rule <- function(scores, digits = NULL, ties.method = "average-scores", signed = FALSE,
                       van_elteren = FALSE) {
  name <- if (is.character(scores)) match_score(scores, "scores") else "own"
  if (name == "own" && !is.function(scores) && !is.numeric(scores)) {
    stop_argument(scores, "scores", "a name, a function of N or a vector of N numbers")
  }
  rule <- if (signed) {
    signed_score_types[[name]]
  } else if (van_elteren) {
    if (name == "wilcoxon") score_type("van-elteren", "van Elteren test")
  } else if (name == "own") {
    own <- function(size) own_scores(scores, size)
    c(score_type("own", "Linear rank test", "own", whole = TRUE), own = own)
  } else {
    score_types[[name]]
  }
  if (is.null(rule)) stop_unsuited_scores(name, signed, van_elteren)
  rule$name <- name
  if (!is.null(digits)) {
    rule$digits <- check_number(digits, "score.digits", "NULL or one whole number", is_whole)
  }
  rule$mid_ranks <-
    match_option(ties.method, c("average-scores", "mid-ranks"), "ties.method") == "mid-ranks"
  if (rule$mid_ranks && rule$whole) {
    stop_input(
      "`ties.method = \"mid-ranks\"` needs scores between whole ranks, and these have none.",
      advice = "Use `ties.method = \"average-scores\"`."
    )
  }
  rule
}

stop_unsuited_scores <- function(name, signed, van_elteren) {
  scores <- if (name == "own") "Your own `scores`" else paste0("`scores` \"", name, "\"")
  if (signed) {
    stop_input(
      scores, " have no form for pairs or one sample.",
      advice = paste0("Give two groups, or use ", quoted_list(names(signed_score_types)), ".")
    )
  }
  if (van_elteren) {
    stop_input(
      scores, " have no form with `block.ranks = \"van-elteren\"`.",
      advice = "Use Wilcoxon scores, or other `block.ranks`."
    )
  }
  stop_input(
    scores, " are for pairs or one sample.",
    advice = "Add `paired = TRUE`; for independent groups, use \"median\"."
  )
}

own_scores <- function(scores, size) {
  if (is.function(scores)) scores <- scores(size)
  if (!is.numeric(scores) || length(scores) != size) {
    stop_input(
      "`scores` must give ", size, " numbers, one for each rank, but it is ",
      describe_value(scores), ".",
      advice = "With missing values or blocks, give a function of the number of observations."
    )
  }
  if (anyNA(scores) || max(abs(scores)) > 1e150) {
    stop_input(
      "`scores` must be finite and below 1e150 in size, but that of rank ",
      which(is.na(scores) | abs(scores) > 1e150)[1L], " is not.",
      advice = "Quantile scores need rank / (N + 1), not rank / N."
    )
  }
  spread <- max(scores) - min(scores)
  if (spread > 0 && spread < 1e-5 * abs(scores[1L])) {
    stop_input(
      "`scores` differ only in their last digits, which their sums would lose.",
      advice = "Subtract their common part; that does not change the p-value."
    )
  }
  scores
}

# Whether a user's scores measure location or scale, and in which direction; NULL if neither.
score_shape <- function(scores) {
  steps <- sign(diff(scores))
  switch(paste(rle(steps[steps != 0])$values, collapse = " "),
    "1" = list(kind = "location", sign = 1),
    "-1" = list(kind = "location", sign = -1),
    "-1 1" = list(kind = "scale", sign = 1),
    "1 -1" = list(kind = "scale", sign = -1)
  )
}
