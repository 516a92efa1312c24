# Joint rank tests of pairs, beside kSamples.

require_peers("kSamples")

set.seed(1L)
speed_table("Steel's test, 5 groups of 20")
for (shift in c(0, 0.8, 1.5)) {
  samples <- lapply(shift * 0:4 / 4, stats::rnorm, n = 20L)
  steel <- function() pairwise.rank.test(samples, control = 1, p.adjust.method = "joint")
  compare_speed(
    paste("Least p-value", signif(min(steel()$p.value), 1L)), steel, "kSamples, 1e5 resamples",
    function() {
      kSamples::Steel.test(samples, method = "simulated", alternative = "two-sided", Nsim = 1e5)
    }, 1
  )
}
