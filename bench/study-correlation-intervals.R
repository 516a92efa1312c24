# How often the 95% intervals of rankcor.test() hold the true correlation. About two minutes.

set.seed(as.integer(Sys.getenv("SEED", "20270295")))
replicates <- as.integer(Sys.getenv("REPLICATES", "2000"))

normal_pairs <- function(n, rho) {
  x <- stats::rnorm(n)
  cbind(x, rho * x + sqrt(1 - rho^2) * stats::rnorm(n))
}
populations <- list(
  Normal = normal_pairs,
  `t on 3 df` = function(n, rho) normal_pairs(n, rho) / sqrt(stats::rchisq(n, 3) / 3),
  Ratings = function(n, rho) matrix(findInterval(normal_pairs(n, rho), c(-1.3, -0.6, 0.1, 0.9)), n)
)

# With `block`, the pairs are divided into blocks of that size, whose own correlation is the truth.
coverage <- function(population, rho, n, method, block = NULL) {
  test <- function(n) {
    pairs <- populations[[population]](n, rho)
    if (is.null(block)) {
      return(rankcor.test(pairs[, 1L], pairs[, 2L], method, exact = FALSE))
    }
    data <- data.frame(x = pairs[, 1L], y = pairs[, 2L], block = seq_len(n / block))
    rankcor.test(~ x + y | block, data, method = method, exact = FALSE)
  }
  truth <- test(2e5)$estimate
  mean(replicate(replicates, prod(test(n)$conf.int - truth) <= 0))
}

correlations <- c(0, 0.5, 0.9)
table_head("The least coverage, for correlations of 0, 0.5 and 0.9", "Data", "Pairs", "rho", "tau")
coverage_row <- function(population, n, block = NULL) {
  least <- vapply(c("spearman", "kendall"), function(method) {
    min(vapply(correlations, function(rho) coverage(population, rho, n, method, block), 0))
  }, 0)
  words <- paste0(n, if (!is.null(block)) paste(", in blocks of", block))
  table_row(population, words, sprintf("%.1f%%", 100 * least))
}
for (population in names(populations)) for (n in c(20, 100)) coverage_row(population, n)
coverage_row("Normal", 60, block = 4)
