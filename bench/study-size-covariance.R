# The real size of Box's and Roy's tests at a nominal 5%, under default settings, and the time of
# their permutations. About five minutes.

set.seed(20261230L)
samples <- 600L
draws <- list(
  "normal" = stats::rnorm, "t on 5 df" = function(n) stats::rt(n, 5), "exponential" = stats::rexp,
  "lognormal" = stats::rlnorm
)
designs <- list(
  list(dim = 2L, sizes = c(10, 10)), list(dim = 3L, sizes = c(10, 40)),
  list(dim = 4L, sizes = c(30, 30)), list(dim = 2L, sizes = rep(10, 6L)),
  list(dim = 5L, sizes = rep(8, 3L))
)
percent <- function(share) if (is.na(share)) "" else sprintf("%.1f%%", 100 * share)

# The variables are independent, and the groups differ in their means alone.
one_sample <- function(draw, dim, sizes) {
  g <- rep(seq_along(sizes), sizes)
  x <- matrix(draw(length(g) * dim), ncol = dim) + g
  box <- boxm.test(x, g)
  roy <- if (length(sizes) == 2L) roy.test(x[g == 1L, ], x[g == 2L, ])$p.value else NA
  c(c(box$p.value, roy, box$normal.p.value) <= 0.05, box$p.value == box$normal.p.value)
}

table_head(
  paste("Covariance: real size under default settings, in", samples, "samples each"),
  "Data", "Variables", "Groups", "Box", "Roy", "Box, `exact = TRUE`", "Kept the exact value"
)
for (name in names(draws)) {
  for (design in designs) {
    shares <- rowMeans(replicate(samples, one_sample(draws[[name]], design$dim, design$sizes)))
    table_row(name, design$dim, toString(design$sizes), vapply(shares, percent, ""))
  }
}

table_head("Covariance: processor time with permutations", "Work", "Permutations", "Time")
time_row <- function(label, work) {
  count <- sub(".*, (.*) permutations.*", "\\1", work()$method)
  seconds <- replicate(3L, sum(system.time(work())[c("user.self", "sys.self")]))
  table_row(label, count, format_seconds(stats::median(seconds)))
}
time_row("`boxm.test`, iris", function() boxm.test(iris[1:4], iris$Species))
time_row("`roy.test`, bank notes", function() roy.test(. ~ Status, banknotes))
for (rows in c(1e4, 1e5, 1e6)) {
  x <- matrix(stats::rexp(5 * rows), rows)
  label <- paste("`boxm.test`,", format(rows, big.mark = ",", scientific = FALSE), "rows of 5")
  time_row(label, function() boxm.test(x, gl(2L, rows / 2)))
}
