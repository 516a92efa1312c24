# Speed of many rank tests at once, and of intervals.

require_peers("coin")

rows <- 20000L
small <- matrix(stats::rnorm(rows * 20L), rows)
large <- matrix(stats::rnorm(rows * 200L), rows)

# A loop over all rows, timed on some of them.
loop_cost <- function(x, some, test) {
  g <- gl(2L, ncol(x) / 2L)
  test(x[1L, ], g)
  cost <- measure(function() for (i in seq_len(some)) test(x[i, ], g))
  cost$seconds <- cost$seconds * nrow(x) / some
  cost
}

speed_table("Screening and intervals")
compare_speed(
  "Klotz, 20,000 rows of 10+10 (3 MB)",
  function() rowwise.test(small, gl(2L, 10L), "klotz", center = "none"),
  "a loop over coin, exact, from 100 rows",
  loop_cost(
    small, 100L, function(y, g) coin::pvalue(coin::klotz_test(y ~ g, distribution = "exact"))
  ),
  1000
)
compare_speed(
  "Klotz, 20,000 rows of 100+100 (31 MB)",
  function() rowwise.test(large, gl(2L, 100L), "klotz", center = "none"),
  "a loop over `mood.test`",
  loop_cost(large, rows, function(y, g) stats::mood.test(y[1:100], y[101:200])), 1
)

for (digits in c(15L, 2L)) {
  x <- round(stats::rnorm(1000L, sd = 1.2), digits)
  y <- round(stats::rnorm(1000L), digits)
  tests <- list(
    Klotz = function(...) klotz.test(x, y, center = 0, ...),
    Wilcoxon = function(...) rankscore.test(x, y, "wilcoxon", ...)
  )
  for (name in names(tests)) {
    compare_speed(
      paste0(name, " interval, 1,000+1,000", if (digits == 2L) ", tied"),
      function() tests[[name]](conf.int = TRUE), "our own p-value", tests[[name]], 1 / 30
    )
  }
}
