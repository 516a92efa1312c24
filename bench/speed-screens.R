# Screens beside matrixTests, which gives the normal approximation. HSMMSingleCell and multtest come
# from Bioconductor.

require_peers("matrixTests", "Matrix", "HSMMSingleCell", "multtest")

clusters <- uneven_clusters(5000L, 20L)
counts <- count_matrix(2000L, 5000L, clusters = clusters)
scaled <- normalised(counts)
halves <- gl(2L, 1L, ncol(counts))
hsmm <- package_data("HSMMSingleCell", "HSMM_expr_matrix", "HSMM_sample_sheet")
media <- hsmm$HSMM_sample_sheet$Media
golub <- package_data("multtest", "golub")

# The peer is handed its dense matrices ready made.
peer <- function(x, g) {
  first <- as.matrix(x[, g == g[1L]])
  second <- as.matrix(x[, g != g[1L]])
  measure(function() {
    suppressWarnings(matrixTests::row_wilcoxon_twosample(first, second, exact = FALSE))
  })
}
screen <- function(..., threads = 1L) function() rowwise.test(..., threads = threads)
markers <- function(x, g = clusters, ...) screen(x, g, versus = "rest", ...)

speed_table("Screens on one thread")
one <- "one comparison in matrixTests"
usual <- measure(markers(scaled))
compare_speed("Normalised, 20 clusters against the rest", usual, one, peer(scaled, halves), 7)
compare_speed("Raw counts, the same", markers(counts), one, peer(counts, halves), 2)
donors <- sample(8L, 5000L, TRUE)
compare_speed(
  "Normalised, within 8 donors", markers(scaled, block = donors), "the same without", usual, 0.1
)
compare_speed(
  "HSMMSingleCell, 47,192 x 271", screen(hsmm$HSMM_expr_matrix, media), one,
  peer(hsmm$HSMM_expr_matrix, media), 1
)
compare_speed(
  "golub, 3,051 x 38, normal scores", screen(golub$golub, golub$golub.cl, "normal"), one,
  peer(golub$golub, golub$golub.cl), 1 / 3
)
dense <- as.matrix(scaled)
for (groups in c(5L, 10L)) {
  g <- factor(as.integer(clusters) %% groups)
  compare_speed(
    paste("Kruskal-Wallis, normalised,", groups, "groups"), screen(scaled, g),
    "matrixTests", function() suppressWarnings(matrixTests::row_kruskalwallis(dense, g)), 1
  )
}

table_head(
  "Growth, for 20 clusters against the rest", "Size", "Nonzero values", "Matrix",
  "Time, and memory beside it", "Nanoseconds for each value"
)
for (size in list(c(2000L, 10000L), c(6000L, 30000L), c(20000L, 100000L))) {
  g <- uneven_clusters(size[2L], 20L)
  x <- normalised(count_matrix(size[1L], size[2L], clusters = g))
  cost <- measure(markers(x, g))
  table_row(
    paste(format(size, big.mark = ",", trim = TRUE, scientific = FALSE), collapse = " x "),
    format(signif(length(x@x), 2L)), paste(round(utils::object.size(x) / 2^20), "MB"),
    format_cost(cost), round(1e9 * cost$seconds / length(x@x))
  )
}

speed_table("The largest of those, on two cores")
stopifnot(identical(markers(x, g, threads = 2L)(), markers(x, g)()))
compare_speed("Two threads", markers(x, g, threads = 2L), "one thread", cost, 1.7)
