# The sizes past which selection and the multivariate t refuse; see help("exactcomp-limits").

selection_limits <- c(
  product = 10000L, # variables or populations
  correlated = 2000L, # the same, without product form
  variances = 2000L, # distinct ones, each of which needs a law of its own
  laws = 1000L, # populations that each need a law from a matrix, or df for each pair
  sampled_laws = 300L, # the same, where those laws are sampled
  paired = 500L, # groups of which all pairs are compared
  plans = 500L # distinct pairs of mean and sample size
)

check_selection_limit <- function(count, limit, what, advice) {
  if (count > selection_limits[[limit]]) {
    stop_limit(
      "There are ", format(count, big.mark = ",", scientific = FALSE), " ", what,
      ", but the limit is ", format(selection_limits[[limit]], big.mark = ","), ".",
      advice = advice
    )
  }
}

check_population_count <- function(k, name) {
  if (k < 2L) {
    stop_input(
      "`", name, "` holds ", count_of(k, "population"), ", but a comparison needs two or more."
    )
  }
  check_population_limit(k, name)
}

check_population_limit <- function(k, name) {
  check_selection_limit(
    k, "product", paste0("populations in `", name, "`"),
    "Check that the groups are labels and not measurements, or select within families."
  )
}

# Cleaning a million distinct labels takes seconds, so they are first counted as they stand.
check_label_count <- function(labels, response, name) {
  if (is.atomic(labels) && is.atomic(response) && length(labels) == length(response)) {
    check_population_limit(length(unique(labels[!is.na(response) & !is.na(labels)])), name)
  }
}

check_correlated_count <- function(k, what = "unevenly correlated means") {
  check_selection_limit(k, "correlated", what, "Compare within families fixed beforehand.")
}

# For an analysis with a law for each of `k` populations.
many_laws_advice <- c(
  "Compare them with a `control`, in a single step. Or, if independent groups can be taken to have",
  "one variance, set `var.equal = TRUE`."
)

check_law_count <- function(k) {
  check_selection_limit(
    k, "laws", "means with uneven correlations or degrees of freedom", many_laws_advice
  )
}
