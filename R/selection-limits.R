# The sizes past which comparisons of means are refused; see help("exactcomp-limits").

check_population_count <- function(k, name, least = 2L) {
  if (k < least) {
    stop_input(
      "`", name, "` holds ", count_of(k, "population"), ", but a comparison needs two or more."
    )
  }
  advice <- "Check that the groups are labels and not measurements, or select within families."
  check_limit(k, "populations", paste0("The number in `", name, "`"), advice)
}

check_correlated_count <- function(k, what = "unevenly correlated means") {
  advice <- "Compare within families fixed beforehand."
  check_limit(k, "correlated variables", paste("The number of", what), advice)
}

# For an analysis with a law for each of `k` populations.
check_law_count <- function(k, limit = "laws from a matrix",
                            what = "means with uneven correlations or degrees of freedom") {
  check_limit(k, limit, paste("The number of", what), c(
    "Compare them with a `control`, in a single step. Or, if independent groups can be taken to",
    "have one variance, set `var.equal = TRUE`."
  ))
}
