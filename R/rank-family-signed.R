# The sum of the scores of the positive differences, for pairs and for one sample.
#
# The first tie group of a ranking is that of the zeros, even if it is empty. Its score is 0.

# The distribution is symmetric, so the two rules for a two-sided p-value agree.
signed_procedure <- function(rule, alternative, zero.method) {
  list(
    family = "signed", test = "rankscore", title = rule$title, symbol = rule$symbol,
    kind = "location", rules = list(rule), alternative = alternative, folded = FALSE,
    ranks_zeros = zero.method == "pratt"
  )
}

reject_paired_centre <- function(adjustment) {
  if (!identical(adjustment$center, "none")) {
    stop_input(
      "`center` and `ratio` have no meaning for pairs or one sample.",
      advice = "Give the centre under the null hypothesis as `mu`."
    )
  }
}

#' @export
pooled_ranking.signed_family <- function(procedure, samples, adjustment) {
  reject_paired_centre(adjustment)
  differences <- samples$values[[1L]] - adjustment$mu
  if (is.finite(adjustment$digits)) differences <- signif(differences, adjustment$digits)
  ranking <- cpp_difference_groups(
    differences, samples$offset + abs(adjustment$mu), samples$weights[[1L]], uses_values(procedure)
  )
  ranking$samples <- sum(ranking$size)
  ranking
}

# Pratt (1959) ranks the zeros with the rest, and then leaves them out; Wilcoxon drops them first.
#' @export
model_fields.signed_family <- function(procedure, ranking) {
  rule <- procedure$rules[[1L]]
  size <- ranking$size
  scores <- if (rule$of_values) {
    group_scores(rule, ranking)
  } else if (procedure$ranks_zeros && size[1L] > 0L) {
    replace(tied_scores(rule, size), 1L, 0)
  } else {
    c(0, if (length(size) > 1L) tied_scores(rule, size[-1L]))
  }
  list(sign = 1, scores = scores)
}

#' @export
observed_statistics.signed_family <- function(model, counts) {
  sums <- cpp_score_sums(model$scores, counts)
  scored <- model$scores > 0
  list(
    upper = sums[, 1L], lower = sums[, 1L], rest = sums[, 2L],
    log_ways = cpp_log_ways(model$size * scored, counts)
  )
}

#' @export
permutation_null.signed_family <- function(model, route, queries) {
  effort <- effort_of(route, queries)
  planned_null(model, route, cpp_signed_null(model$scores, model$size, effort))
}

#' @export
random_statistics.signed_family <- function(model, B) {
  sums <- cpp_random_signed_sums(model$scores, model$size, B)
  list(upper = sums, lower = sums)
}

#' @export
draws_per_split.signed_family <- function(model) length(model$size)

#' @export
result_fields.signed_family <- function(procedure, model, ranking, p, labels, adjustment) {
  zeros <- ranking$size[1L]
  superiority <- (sum(ranking$counts) + zeros / 2) / ranking$samples
  list(
    statistic = `names<-`(p$statistic, procedure$symbol), alternative = procedure$alternative,
    null.value = `names<-`(adjustment$mu, if (labels == "pairs") "location shift" else "location"),
    effects = list(superiority = superiority, zeros = zeros),
    note = if (zeros == ranking$samples) "every difference is zero"
  )
}

#' @export
untied_ranking.signed_family <- function(model) {
  list(size = c(0L, fine_groups(model$samples, model$size)), samples = model$samples)
}

# As the differences are shifted down, their order by size changes where one of them passes 0, and
# where the mean of two does. See cell_finder().
signed_cell_finder <- function(samples, procedure, adjustment) {
  offset <- max(0, samples$offset[is.finite(samples$offset)])
  groups <- cpp_tie_groups(samples$values, offset, samples$weights, TRUE)
  value <- groups$value
  ranking_at <- function(at) pooled_ranking(procedure, samples, replace(adjustment, "mu", at))
  model <- NULL
  function(at) {
    passed <- at + if (is.finite(at)) 4 * .Machine$double.eps * (abs(at) + offset) else 0
    last <- min(findInterval(passed, value), sum(value < Inf))
    below <- rev(seq_len(last))
    above <- last + seq_len(length(value) - last)
    ordering <- cpp_ordering_after(
      value[above], -value[below], list(groups$size[above], groups$size[below]), 2 * at, FALSE,
      offset
    )
    cell <- list(
      size = c(0L, ordering$size), counts = c(0L, ordering$counts), samples = sum(groups$size),
      from = max(ordering$from / 2, value[last]),
      to = min(ordering$to / 2, value[last + 1L], na.rm = TRUE)
    )
    if (!identical(model$size, cell$size)) model <<- null_model(procedure, cell)
    observed <- observed_statistics(model, cell$counts)
    c(cell, list(model = model, observed = observed, rising = 0, ranking_at = ranking_at))
  }
}
