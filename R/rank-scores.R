# Scores for linear rank tests. To add one, add it here and to the list in ?rankscore.test.

# `at(rank, size)` gives the score of any rank, whole or not; `whole(size)` gives those of all whole
# ranks; and `means(first, last, size)` their means over long runs (rank-score-means.R). `sign` is
# -1 where a small sum means that x is more dispersed. Scores with a `center` rank the distances
# from it. Scores `of_values` are the values themselves, and have none of the three functions.
score_type <- function(title, symbol, kind, at = NULL, whole = NULL, means = NULL, sign = 1,
                       center = NULL, of_values = FALSE) {
  if (is.null(whole) && !is.null(at)) whole <- function(size) at(seq_len(size), size)
  if (kind != "own" && !is.null(whole)) whole <- keeping_small(whole)
  list(
    title = title, symbol = symbol, kind = kind, at = at, whole = whole, means = means, sign = sign,
    center = center, of_values = of_values, mid_ranks = FALSE
  )
}

# A loop over small tests asks for the same scores again and again.
keeping_small <- function(whole) {
  force(whole)
  kept <- vector("list", 200L)
  function(size) {
    if (size > length(kept)) {
      return(whole(size))
    }
    if (is.null(kept[[size]])) kept[[size]] <<- whole(size)
    kept[[size]]
  }
}

# The distance from the nearer end. Scores built on it are identical for mirrored ranks.
rank_depth <- function(rank, size) pmin.int(rank, size + 1 - rank)

normal_score <- function(rank, size) {
  qnorm(rank_depth(rank, size) / (size + 1)) * sign((size + 1) / 2 - rank)
}

# The lowest value gets 1; then two at a time go to the top and the bottom in turn.
siegel_tukey_scores <- function(size) {
  score <- seq_len(size)
  from_bottom <- score %% 4L <= 1L
  c(score[from_bottom], rev(score[!from_bottom]))
}

half_normal_score <- function(rank, size) -qnorm((size + 1 - rank) / (2 * (size + 1)))

klotz_score <- function(rank, size) normal_score(rank, size)^2

order_moment_of <- function(power) function(rank, size) cpp_order_moments_at(rank, size, power)

score_types <- list(
  wilcoxon = score_type(
    "Wilcoxon rank sum test", "W", "location", function(rank, size) rank, means = mean_rank
  ),
  normal = score_type(
    "van der Waerden test", "S", "location", normal_score,
    means = smooth_score_means(normal_score, -1)
  ),
  `fisher-yates` = score_type(
    "Fisher-Yates normal scores test", "S", "location",
    whole = function(size) cpp_normal_order_moments(size, 1L),
    means = smooth_score_means(order_moment_of(1L), -1)
  ),
  savage = score_type(
    "Savage test", "S", "location",
    whole = function(size) cumsum(1 / rev(seq_len(size))) - 1,
    means = smooth_score_means(function(rank, size) {
      digamma(size + 1) - digamma(size + 1 - rank) - 1
    })
  ),
  median = score_type(
    "Median test", "S", "location", function(rank, size) as.double(rank > (size + 1) / 2),
    means = median_score_means
  ),
  ansari = score_type(
    "Ansari-Bradley test of scale", "AB", "scale", rank_depth,
    means = ansari_score_means, sign = -1
  ),
  mood = score_type(
    "Mood test of scale", "M", "scale", function(rank, size) (rank - (size + 1) / 2)^2,
    means = function(first, last, size) mean_square(first, last, (size + 1) / 2)
  ),
  `siegel-tukey` = score_type(
    "Siegel-Tukey test of scale", "S", "scale",
    whole = siegel_tukey_scores, means = siegel_tukey_score_means, sign = -1
  ),
  capon = score_type(
    "Capon test of scale", "S", "scale",
    whole = function(size) cpp_normal_order_moments(size, 2L),
    means = smooth_score_means(order_moment_of(2L), 1)
  ),
  klotz = score_type(
    "Klotz test of scale", "S", "scale", klotz_score, means = smooth_score_means(klotz_score, 1)
  ),
  data = score_type("Fisher-Pitman permutation test", "S", "location", of_values = TRUE),
  `brown-forsythe` = score_type(
    "Brown-Forsythe permutation test of scale", "S", "scale", center = "median", of_values = TRUE
  ),
  fligner = score_type(
    "Fligner-Killeen test of scale", "S", "scale", half_normal_score,
    means = smooth_score_means(half_normal_score), center = "median"
  ),
  conover = score_type(
    "Conover squared ranks test of scale", "S", "scale", function(rank, size) as.double(rank)^2,
    means = function(first, last, size) mean_square(first, last, 0), center = "mean"
  )
)

# Of the sizes of differences.
signed_score_types <- list(
  wilcoxon = replace(
    score_types$wilcoxon, c("title", "symbol"), c("Wilcoxon signed rank test", "V")
  ),
  normal = score_type(
    "van der Waerden signed rank test", "S", "location", half_normal_score,
    means = score_types$fligner$means
  ),
  `fisher-yates` = score_type(
    "Fisher-Yates signed rank test", "S", "location",
    whole = function(size) cpp_order_moments_at(seq_len(size), size, 0L),
    means = smooth_score_means(order_moment_of(0L))
  ),
  data = replace(score_types$data, "title", "Fisher permutation test of signs"),
  sign = score_type(
    "Sign test", "S", "location", function(rank, size) rep_len(1, length(rank)),
    means = function(first, last, size) rep_len(1, length(first))
  )
)
signed_score_types$median <- signed_score_types$sign

van_elteren_scores <- score_type(
  "van Elteren test", "S", "location", function(rank, size) rank / (size + 1),
  means = function(first, last, size) mean_rank(first, last) / (size + 1)
)

# The name among those of the scores and the `others`.
match_score <- function(value, name, others = NULL) {
  if (name == "scores" && isTRUE(value %in% c("two.sided", "less", "greater"))) {
    stop_input(
      "`scores` is \"", value, "\": the third argument of rankscore.test() names the scores.",
      advice = paste0("Write `alternative = \"", value, "\"`.")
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
    if (name == "wilcoxon") van_elteren_scores
  } else if (name == "own") {
    score_type("Linear rank test", "S", "own", whole = function(size) own_scores(scores, size))
  } else {
    score_types[[name]]
  }
  if (is.null(rule)) stop_unsuited_scores(name, signed, van_elteren)
  rule$name <- name
  if (!is.null(digits)) {
    rule$digits <- check_number(digits, "score.digits", "NULL or one whole number", is_whole)
  }
  if (match_option(ties.method, c("average-scores", "mid-ranks"), "ties.method") == "mid-ranks") {
    rule$mid_ranks <- TRUE
    if (is.null(rule$at) && !rule$of_values) {
      stop_input(
        "`ties.method = \"mid-ranks\"` needs scores between whole ranks, and these have none.",
        advice = "Use `ties.method = \"average-scores\"`."
      )
    }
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

uses_values <- function(procedure) !is.null(procedure$rules) && procedure$rules[[1L]]$of_values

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

# The score of each tie group of a ranking.
group_scores <- function(rule, ranking) {
  if (rule$of_values) {
    value_scores(rule, ranking$value)
  } else if (is.null(ranking$lengths)) {
    tied_scores(rule, ranking$size)
  } else if (is.null(ranking$pooled)) {
    block_scores(rule, ranking$size, ranking$lengths)
  } else {
    tied_scores(rule, ranking$pooled)[ranking$value]
  }
}

value_scores <- function(rule, values) {
  if (max(abs(values)) > 1e150) {
    stop_input(
      "These `scores` add up the values, which must be finite and below 1e150 in size.",
      advice = "Use scores of ranks: \"wilcoxon\" for location, or \"fligner\" for scale."
    )
  }
  if (is.null(rule$digits)) values else round(values, rule$digits)
}

# The same for groups of these sizes in ascending order, which are ranked together.
tied_scores <- function(rule, size) {
  total <- sum(size)
  if (!rule$mid_ranks && are_long_groups(total, length(size))) {
    if (!is.null(rule$means) && is.null(rule$digits)) {
      last <- cumsum(as.double(size))
      return(rule$means(last - size + 1, last, total))
    }
    check_limit(total, "observations", "With a score listed for every rank, the sample size")
  }
  scores <- if (rule$mid_ranks) rule$at(cumsum(size) - (size - 1) / 2, total) else rule$whole(total)
  if (!is.null(rule$digits)) scores <- round(scores, rule$digits)
  if (length(scores) == length(size)) as.double(scores) else cpp_average_scores(scores, size)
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
