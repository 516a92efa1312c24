# The covariance functions against the approximation or the simulation that they replace.

require_peers("car", "rstatix")

simulated_roy_tail <- function(q, dim, df1, df2, pairs) {
  first <- stats::rWishart(pairs, df1, diag(dim)) / df1
  second <- stats::rWishart(pairs, df2, diag(dim)) / df2
  largest <- vapply(seq_len(pairs), function(i) {
    ratio <- solve(second[, , i], first[, , i])
    Re(eigen(ratio, symmetric = FALSE, only.values = TRUE)$values[1L])
  }, 0)
  mean(largest > q)
}

speed_table("Covariance: against peers")
compare_speed(
  "Exact `boxm.test`, iris", function() boxm.test(iris[1:4], iris$Species, exact = TRUE),
  "`rstatix::box_m` (chi-squared)", function() rstatix::box_m(iris[1:4], iris$Species), 1
)
compare_speed(
  "`proy`, dimension 6", function() proy(2.3, 6, 99, 99, lower.tail = FALSE),
  "10,000 Wishart pairs in R", function() simulated_roy_tail(2.3, 6, 99, 99, 1e4), 1000
)

# Five responses, whose groups' means have the standard deviation `effect`.
one_way_fit <- function(groups, size, effect) {
  g <- gl(groups, size)
  means <- matrix(stats::rnorm(groups * 5L, sd = effect), groups)
  y <- matrix(stats::rnorm(length(g) * 5L), ncol = 5L) + means[g, ]
  stats::lm(y ~ g, list(y = y, g = g))
}

# car prints one statistic, and we print all four.
compare_manova <- function(work, fit) {
  force(fit)
  compare_speed(
    paste("`manova.exact`,", work),
    function() utils::capture.output(print(manova.exact(fit, type = "II"))),
    "`car::Anova`", function() utils::capture.output(print(car::Anova(fit))), 0.1
  )
}
compare_manova("iris (2 roots)", stats::lm(as.matrix(iris[1:4]) ~ Species, iris))
compare_manova(
  "`mtcars`, 3 terms (1, 2, 5 roots)",
  stats::lm(cbind(mpg, disp, hp, drat, qsec) ~ wt + factor(cyl) + factor(carb), mtcars)
)
compare_manova("5 roots, 6 groups of 2", one_way_fit(6L, 2L, 0))
compare_manova("5 roots, 6 groups of 10", one_way_fit(6L, 10L, 0.3))
compare_manova("5 roots, 6 groups of 50, far apart", one_way_fit(6L, 50L, 2))
compare_manova("5 roots, 6 groups of 1,000, far apart", one_way_fit(6L, 1000L, 2))
compare_manova("5 roots, 6 groups of 4,000, 100 sd apart", one_way_fit(6L, 4000L, 100))
compare_manova("5 roots, 100 groups of 5", one_way_fit(100L, 5L, 0.3))

table_head("Covariance: other calls", "Work", "exactcomp", "Target")
time_call <- function(work, call, most_seconds = Inf) {
  cost <- measure(call)
  target <- if (is.finite(most_seconds)) {
    paste0(format_seconds(most_seconds), if (cost$seconds > most_seconds) " (missed)")
  }
  table_row(work, format_cost(cost), paste0("", target))
}
wide <- matrix(stats::rnorm(500 * 100), 500L)
time_call("`proy`, dimension 100, upper tail", function() proy(12, 100, 200, 300), 1)
time_call("`proy`, dimension 100, df 1e6, lower tail", function() proy(3, 100, 100, 1e6), 1)
time_call("`qroy`, dimension 100", function() qroy(0.95, 100, 200, 300))
time_call("`ppillai`, 20 roots", function() ppillai(4.5, 20, 25, 100))
time_call("`photelling`, 20 roots", function() photelling(7.5, 20, 25, 100))
time_call("`qpillai`, 20 roots", function() qpillai(0.95, 20, 25, 100))
time_call("`ppillai`, 200 roots", function() ppillai(46.4, 200, 300, 1000))
time_call("`photelling`, 200 roots", function() photelling(76, 200, 300, 1000))
time_call("`sphericity.test`, 100 variables", function() sphericity.test(wide))
time_call("`pwilks`, dimension 100", function() pwilks(1e-5, 100, 20, 200))
time_call("`pboxm`, dimension 100, 3 groups", function() pboxm(14000, 100, c(150, 200, 300)))
time_call("`roy.test` with bounds, bank notes", function() {
  roy.test(. ~ Status, banknotes, exact = TRUE)
})
time_call("`roy.test` with bounds, 100 variables", function() {
  roy.test(wide[1:200, ], wide[201:500, ], exact = TRUE)
})
time_call("`boxm.test`, iris, 9,999 permutations", function() {
  boxm.test(iris[1:4], iris$Species)
})
