# The real size of the 5% log-rank test, where all groups survive alike. About five minutes.

require_peers("survival")
set.seed(as.integer(Sys.getenv("SEED", "20270294")))
replicates <- as.integer(Sys.getenv("REPLICATES", "2000"))

# Lives are exponential with a mean of 1, and each group's follow-up is uniform up to its `ends`.
size_row <- function(sizes, ends, words) {
  g <- rep(seq_along(sizes), sizes)
  found <- replicate(replicates, {
    life <- stats::rexp(length(g))
    end <- stats::runif(length(g)) * ends[g]
    samples <- split(survival::Surv(pmin(life, end), life < end), g)
    chosen <- rankscore.test(samples)
    permutes <- !is.na(chosen$p.error)
    permuted <- if (permutes) chosen else rankscore.test(samples, tol = 0.02)
    c(c(chosen$p.value, permuted$p.value) <= 0.05, permutes)
  })
  table_row(paste(sizes, collapse = " + "), words, sprintf("%.1f%%", 100 * rowMeans(found)))
}

table_head(
  "The log-rank test", "Sizes", "Censored", "Default", "Always permuted", "Share that permutes"
)
follow_up <- list(
  `25% and 25%` = c(4, 4), `63% and 63%` = c(1, 1), `0% and 79%` = c(Inf, 0.5),
  `79% and 0%` = c(0.5, Inf), `25% and 63%` = c(4, 1), `43% and 63%` = c(2, 1)
)
for (sizes in list(c(12, 48), c(50, 50))) {
  for (words in names(follow_up)[if (sizes[1L] == sizes[2L]) 1:3 else TRUE]) {
    size_row(sizes, follow_up[[words]], words)
  }
}
