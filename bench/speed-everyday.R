# Speed of pairs and tables, beside coin and wilcox.test().

require_peers("coin")

speed_table("Pairs")
before <- round(stats::rnorm(300L, 50, 10))
after <- before + round(stats::rnorm(300L, 0.5, 8))
with_coin <- function() coin::pvalue(coin::wilcoxsign_test(after ~ before, distribution = "exact"))
stopifnot(all.equal(c(with_coin()), rankscore.test(after, before, paired = TRUE)$p.value))
compare_speed(
  "300 tied pairs", function() rankscore.test(after, before, paired = TRUE), "coin, exact",
  with_coin, 10
)
for (kind in c("untied", "tied")) {
  digits <- if (kind == "tied") 1L else 20L
  x <- round(stats::rnorm(1e6, 0.003), digits)
  y <- round(stats::rnorm(1e6), digits)
  compare_speed(
    paste("1e6 pairs,", kind), function() rankscore.test(x, y, paired = TRUE),
    "`wilcox.test`, normal", function() stats::wilcox.test(x, y, paired = TRUE, exact = FALSE), 1
  )
}
rm(x, y)

table_head("A 2 x 5 table of ten million counts", "Test", "Cost", "Target")
counts <- as.table(t(stats::rmultinom(2L, 5e6, c(2, 4, 1, 2, 1))))
colnames(counts) <- 1:5
tests <- list(
  Wilcoxon = function() rankscore.test(counts), Klotz = function() klotz.test(counts),
  Capon = function() capon.test(counts), Haga = function() haga.test(counts),
  Lepage = function() lepage.test(counts)
)
for (name in names(tests)) {
  cost <- measure(tests[[name]])
  missed <- cost$seconds > 1 || isTRUE(cost$megabytes > 50)
  table_row(name, format_cost(cost), paste0("1 s, 50 MB", if (missed) " (missed)"))
}

table_head(
  "Sample sizes by simulation (targets: 4 s, and 2%)", "Work", "Cost", "Sizes in 10 searches",
  "Size from 100,000 replicates"
)
ratings <- rbind(c(15, 20, 25, 25, 15), c(20, 25, 25, 20, 10)) / 100
searches <- list(
  `A shift of 0.2` = function(...) power.rank.test(shift = 0.2, power = 0.9, ...),
  `Five-point ratings` = function(...) power.rank.test(distribution = ratings, power = 0.9, ...)
)
for (name in names(searches)) {
  search <- searches[[name]]
  sizes <- paste(range(replicate(10L, search()$m)), collapse = " to ")
  table_row(name, format_cost(measure(search)), sizes, search(B = 1e5)$m)
}
