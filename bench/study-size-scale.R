# The real size of the 5% tests of scale under their defaults, where the spreads are equal. About
# six minutes.

set.seed(20261231)
replicates <- as.integer(Sys.getenv("REPLICATES", "4000"))

# All but Cauchy's and the ratings have a standard deviation of 1.
populations <- list(
  Normal = stats::rnorm, `t on 5 df` = function(n) stats::rt(n, 5) * sqrt(3 / 5),
  Uniform = function(n) stats::runif(n) * sqrt(12), Cauchy = stats::rcauchy,
  Exponential = stats::rexp,
  Lognormal = function(n) stats::rlnorm(n) / sqrt(exp(2) - exp(1)),
  Ratings = function(n) sample(6L, n, TRUE, c(3, 9, 11, 27, 33, 17))
)

# For each score, the percentages that are rejected, that get no p-value, and that are not centred.
# The `scores` must choose their centres alike: then the first one's default call tells the choice
# for each data set, and a screen gives the p-values.
percentages <- function(scores, population, sizes, shift) {
  group <- rep(1:2, sizes)
  x <- matrix(populations[[population]](replicates * sum(sizes)), replicates)
  x[, group == 1L] <- x[, group == 1L] + shift
  centres <- apply(x, 1L, function(row) {
    samples <- list(row[group == 1L], row[group == 2L])
    result <- suppressWarnings(rankscore.test(samples, scores = scores[1L], exact = FALSE))
    if (is.na(result$p.value)) NA else sub(".*sample (median|mean).*|.*", "\\1", result$method)
  })
  centres[centres == ""] <- "none"
  vapply(scores, function(score) {
    p <- unlist(lapply(stats::na.omit(unique(centres)), function(center) {
      rows <- x[centres %in% center, , drop = FALSE]
      rowwise.test(rows, group, score, center = center, tol = 0.02, threads = 1L)$p.value
    }))
    100 * c(sum(p <= 0.05), sum(is.na(centres)), sum(centres %in% "none")) / replicates
  }, numeric(3L))
}
percent <- function(x) sprintf("%.1f%%", x)
sizes_words <- function(sizes) paste(sizes, collapse = " + ")

classical <- c("klotz", "capon", "ansari", "mood", "siegel-tukey")
table_head(
  "The five classical scores: the worst of them, and of the shifts", "Data", "Sizes", "Size",
  "No p-value", "Classical, without a shift"
)
classical_row <- function(population, sizes, shifts) {
  found <- lapply(shifts, percentages, scores = classical, population = population, sizes = sizes)
  worst <- apply(do.call(cbind, found), 1L, max)
  table_row(population, sizes_words(sizes), percent(c(worst[1:2], found[[1L]][3L, 1L])))
}
for (population in c("Normal", "t on 5 df", "Uniform", "Cauchy")) {
  for (sizes in list(c(10, 10), c(15, 45), c(10, 100), c(100, 100))) {
    classical_row(population, sizes, c(0, 0.5, 1, 2))
  }
}
for (population in c("Exponential", "Lognormal")) classical_row(population, c(100, 100), 0:1)

distances <- c(`Brown-Forsythe` = "brown-forsythe", Fligner = "fligner", Conover = "conover")
table_head("Distances from estimated centres", "Data", "Sizes", names(distances))
for (population in c("Normal", "t on 5 df", "Exponential", "Lognormal", "Ratings")) {
  for (sizes in list(c(10, 10), c(15, 45), c(100, 100))) {
    size <- vapply(distances, function(score) percentages(score, population, sizes, 1)[1L], 0)
    table_row(population, sizes_words(sizes), percent(size))
  }
}
