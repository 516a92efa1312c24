# The real size of the 5% tests of scale under their defaults, where the spreads are equal. About
# four minutes.

set.seed(20261230)
replicates <- as.integer(Sys.getenv("REPLICATES", "1000"))

populations <- list(
  Normal = stats::rnorm, `t on 5 df` = function(n) stats::rt(n, 5) * sqrt(3 / 5),
  Uniform = function(n) stats::runif(n) * sqrt(12), Cauchy = stats::rcauchy,
  Exponential = stats::rexp,
  Lognormal = function(n) stats::rlnorm(n) / sqrt(exp(2) - exp(1)),
  Ratings = function(n) sample(6L, n, TRUE, c(3, 9, 11, 27, 33, 17))
)

# For each score, the shares that are rejected, that get no p-value, and that are not centred.
shares <- function(population, sizes, shift, scores) {
  draw <- populations[[population]]
  runs <- replicate(replicates, {
    samples <- Map(function(size, shift) draw(size) + shift, sizes, c(shift, 0 * sizes[-1L]))
    vapply(scores, function(score) {
      result <- suppressWarnings(rankscore.test(samples, scores = score, tol = 0.02))
      c(isTRUE(result$p.value <= 0.05), is.na(result$p.value), !is.na(result$p.error))
    }, logical(3L))
  })
  100 * rowMeans(runs, dims = 2L)
}
percent <- function(x) sprintf("%.1f%%", x)
sizes_words <- function(sizes) paste(sizes, collapse = " + ")

classical <- c("klotz", "capon", "ansari", "mood", "siegel-tukey")
table_head(
  "The five classical scores: the worst of them, and of the shifts (in SD)", "Data", "Sizes",
  "Shifts", "Size", "No p-value", "Classical, without a shift"
)
classical_row <- function(population, sizes, shifts) {
  found <- lapply(shifts, shares, population = population, sizes = sizes, scores = classical)
  worst <- apply(do.call(cbind, found), 1L, max)
  table_row(
    population, sizes_words(sizes), toString(shifts), percent(worst[1:2]),
    if (shifts[1L] == 0) percent(found[[1L]][3L, 1L]) else ""
  )
}
for (population in c("Normal", "t on 5 df", "Uniform", "Cauchy")) {
  for (sizes in list(c(10, 10), c(15, 45), c(100, 100))) {
    classical_row(population, sizes, c(0, 0.5, 1, 2))
  }
}
for (population in c("Exponential", "Lognormal")) classical_row(population, c(100, 100), 1)

distances <- c(`Brown-Forsythe` = "brown-forsythe", Fligner = "fligner", Conover = "conover")
table_head("Distances from estimated centres", "Data", "Sizes", names(distances))
for (population in c("Normal", "t on 5 df", "Exponential", "Lognormal", "Ratings")) {
  for (sizes in list(c(10, 10), c(15, 45), c(100, 100))) {
    size <- shares(population, sizes, 1, distances)[1L, ]
    table_row(population, sizes_words(sizes), percent(size))
  }
}
