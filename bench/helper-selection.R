# What the benchmarks and studies of selection share.

# Fits to real variety trials, whose means have no product form.
trial_fits <- function() {
  nin <- agridat::stroup.nin[!is.na(agridat::stroup.nin$yield), ][-c(10L, 80L), ]
  list(
    "stroup.nin, two plots lost" = stats::lm(yield ~ gen + rep, nin),
    john.alpha = stats::lm(yield ~ gen + rep / block, agridat::john.alpha),
    burgueno.rowcol = stats::lm(yield ~ gen + factor(row) + factor(col), agridat::burgueno.rowcol),
    durban.rowcol = stats::lm(yield ~ gen + factor(row) + factor(bed), agridat::durban.rowcol)
  )
}

# The correlations of the other varieties' differences from the first.
trial_correlation <- function(fit) {
  varieties <- startsWith(names(stats::coef(fit)), "gen")
  unname(stats::cov2cor(stats::vcov(fit)[varieties, varieties]))
}
