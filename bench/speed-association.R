# Trend and correlation, beside cor.test() and kSamples.

require_peers("kSamples")

pairs_of <- function(n, z = 3) {
  x <- stats::rnorm(n)
  data.frame(x, y = z / sqrt(n) * x + stats::rnorm(n))
}
ours <- function(data, method, ...) function() rankcor.test(data$x, data$y, method, ...)

speed_table("Trend and correlation")
data <- pairs_of(5000L)
for (method in c("kendall", "spearman")) {
  compare_speed(
    paste0("`\"", method, "\"`, 5,000 pairs"), ours(data, method), "`cor.test`",
    function() stats::cor.test(data$x, data$y, method = method, exact = FALSE),
    if (method == "kendall") 10 else 1 / 3
  )
}
samples <- split(round(stats::rnorm(100L, rep(1:4, 25L) / 4), 1L), 1:4)
compare_speed(
  "Jonckheere, 4 x 25, tied", function() ranktrend.test(samples), "kSamples, 1e5 resamples",
  function() kSamples::jt.test(samples, method = "simulated", Nsim = 1e5), 20
)

table_head("Large tables, large samples and counts", "Work", "Spearman", "Kendall")
both <- function(name, work) {
  table_row(name, format_cost(measure(work("spearman"))), format_cost(measure(work("kendall"))))
}
ratings <- function(data, cuts) table(lapply(data, findInterval, cuts))
answers <- ratings(pairs_of(2800L, 10), c(-1.5, -0.8, -0.3, 0.4, 1.1))
both("A 6 x 6 table of 2,800", function(method) function() rankcor.test(answers, method = method))
for (n in c(1e5, 1e6)) {
  data <- pairs_of(n)
  both(paste(format(n, big.mark = ",", scientific = FALSE), "pairs"), function(method) {
    ours(data, method)
  })
}
small <- ratings(pairs_of(40L, 1), c(-0.7, 0, 0.7))
both("A 4 x 4 table of 40, counted", function(method) {
  function() rankcor.test(small, method = method, exact = TRUE)
})
untied <- list(spearman = pairs_of(18L, 1), kendall = pairs_of(500L, 1))
both("18 and 500 untied pairs, counted", function(method) {
  ours(untied[[method]], method, exact = TRUE)
})
