# By simulation: the accuracy of the paired tests beyond counting, and the coverage of the intervals
# for pairs and blocks.

set.seed(580417)

# Whole-number scores can be counted far beyond the size at which inversion takes over.
differences <- list(
  untied = function(n, shift) stats::rnorm(n, shift),
  rounded = function(n, shift) round(stats::rnorm(n, shift) * n / 2),
  ratings = function(n, shift) round(stats::rnorm(n, shift) * 2),
  `long tails, as scores` = function(n, shift) round(60 * (stats::rt(n, 2) + shift))
)
table_head(
  "Pairs: the cheapest route to 1e-4 against the count, 100 to 900 pairs", "Differences",
  "Not counted", "Largest relative error", "Largest error over `p.error`"
)
for (name in names(differences)) {
  errors <- replicate(100L, {
    d <- differences[[name]](sample(100:900, 1L), stats::runif(1L)^2)
    scores <- if (grepl("scores", name)) "data" else "wilcoxon"
    found <- rankscore.test(d, scores = scores, tol = 1e-4)
    error <- abs(found$p.value - rankscore.test(d, scores = scores, exact = TRUE)$p.value)
    if (found$p.error > 0) error / c(found$p.value, found$p.error) else c(NA, NA)
  })
  estimated <- errors[, !is.na(errors[1L, ]), drop = FALSE]
  table_row(name, ncol(estimated), signif(apply(cbind(0, estimated), 1L, max), 2L))
}

paired <- function(draw, ...) function() rankscore.test(draw(), ..., conf.int = TRUE)
blocked <- function(kind, digits) {
  block <- factor(rep(1:4, c(3L, 4L, 6L, 8L)))
  function() {
    data <- data.frame(block, group = gl(2L, 1L, length(block)))
    data$y <- round(stats::rnorm(length(block), as.integer(block)), digits)
    rankscore.test(y ~ group | block, data, block.ranks = kind, conf.int = TRUE)
  }
}
steps <- function() round(2 * stats::rnorm(20L))
designs <- list(
  `Signed ranks, Cauchy, 12 pairs` = paired(function() stats::rcauchy(12L)),
  `Signed ranks, rounded, 20 pairs` = paired(steps),
  `The same, zeros dropped` = paired(steps, zero.method = "wilcoxon"),
  `Normal scores, normal, 15 pairs` = paired(function() stats::rnorm(15L), scores = "normal"),
  `Signs, logistic, 17 pairs` = paired(function() stats::rlogis(17L), scores = "sign"),
  `Data as scores, normal, 10 pairs` = paired(function() stats::rnorm(10L), scores = "data"),
  `van Elteren, 4 blocks, rounded` = blocked("van-elteren", 1L),
  `Pooled ranks, 4 blocks` = blocked("pooled", 10L),
  `Aligned ranks, 4 blocks, rounded` = blocked("aligned", 1L)
)
table_head("Intervals at 95%", "Design", "Samples", "Mean level achieved", "Coverage")
for (name in names(designs)) {
  replicates <- if (grepl("^(Data|Pooled|Aligned)", name)) 300L else 2000L # searches are slower
  runs <- replicate(replicates, {
    ends <- designs[[name]]()$conf.int
    c(attr(ends, "achieved"), ends[1L] <= 0 && 0 <= ends[2L])
  })
  table_row(name, replicates, sprintf("%.3f", rowMeans(runs, na.rm = TRUE)))
}
