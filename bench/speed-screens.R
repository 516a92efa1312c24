# Screens beside matrixTests, which gives the normal approximation. HSMMSingleCell and multtest come
# from Bioconductor.

require_peers("matrixTests", "Matrix", "HSMMSingleCell", "multtest")

counts <- count_matrix(2000L, 5000L)
scaled <- normalised(counts)
halves <- gl(2L, 1L, ncol(counts))
clusters <- uneven_clusters(ncol(counts), 20L)
hsmm <- package_data("HSMMSingleCell", "HSMM_expr_matrix", "HSMM_sample_sheet")
media <- hsmm$HSMM_sample_sheet$Media
golub <- package_data("multtest", "golub")

# The peer is handed its two dense matrices ready made.
peer <- function(x, g) {
  first <- as.matrix(x[, g == g[1L]])
  second <- as.matrix(x[, g != g[1L]])
  measure(function() {
    suppressWarnings(matrixTests::row_wilcoxon_twosample(first, second, exact = FALSE))
  })
}
peers <- list(
  counts = peer(counts, halves), scaled = peer(scaled, halves),
  hsmm = peer(hsmm$HSMM_expr_matrix, media), golub = peer(golub$golub, golub$golub.cl)
)

screen <- function(..., threads = 1L) {
  function(tol) function() rowwise.test(..., tol = tol, threads = threads)
}
on_golub <- function(test) screen(golub$golub, golub$golub.cl, test)
screens <- list(
  `Sparse counts, 2,000 x 5,000` = list(screen(counts, halves, "wilcoxon"), "counts", 2),
  `The same, 20 clusters against the rest` =
    list(screen(counts, clusters, "wilcoxon", versus = "rest"), "counts", 0.5),
  `The same, normalised` = list(screen(scaled, halves, "wilcoxon"), "scaled", NA),
  `Normalised, 20 clusters against the rest` =
    list(screen(scaled, clusters, "wilcoxon", versus = "rest"), "scaled", NA),
  `HSMMSingleCell, 47,192 x 271` =
    list(screen(hsmm$HSMM_expr_matrix, media, "wilcoxon"), "hsmm", 1),
  `golub, 3,051 x 38, normal scores` = list(on_golub("normal"), "golub", 0.05),
  `golub, Klotz scores` = list(on_golub("klotz"), "golub", 0.05)
)
table_head(
  "Screens on one thread", "Work", "`tol = 1e-3`", "One comparison in matrixTests", "Times faster",
  "Target", "Default `tol`, times as long (target 3)"
)
for (work in names(screens)) {
  ours <- measure(screens[[work]][[1L]](1e-3))
  theirs <- peers[[screens[[work]][[2L]]]]
  ratio <- theirs$seconds / ours$seconds
  table_row(
    work, format_cost(ours), format_cost(theirs), signif(ratio, 3L),
    target_words(ratio, screens[[work]][[3L]]),
    signif(measure(screens[[work]][[1L]](NULL))$seconds / ours$seconds, 2L)
  )
}

speed_table("Two threads")
for (versus in c("all", "rest")) {
  on_threads <- function(threads) {
    g <- if (versus == "all") halves else clusters
    screen(counts, g, "wilcoxon", versus = versus, threads = threads)(1e-3)
  }
  stopifnot(identical(on_threads(1L)(), on_threads(2L)()))
  compare_speed(
    paste0("Sparse counts, `versus = \"", versus, "\"`"), on_threads(2L), "one thread",
    on_threads(1L), 1.7
  )
}

table_head(
  "Growth, with 95% zeros", "Size", "Nonzero values", "Matrix", "Time, and memory beside it",
  "Nanoseconds for each value"
)
for (size in list(c(2000L, 10000L), c(6000L, 30000L), c(20000L, 100000L))) {
  counts <- count_matrix(size[1L], size[2L], 0.95)
  cost <- measure(screen(counts, gl(2L, 1L, size[2L]), "wilcoxon")(1e-3))
  table_row(
    paste(format(size, big.mark = ",", trim = TRUE, scientific = FALSE), collapse = " x "),
    short(length(counts@x)), paste(round(utils::object.size(counts) / 2^20), "MB"),
    format_cost(cost), round(1e9 * cost$seconds / length(counts@x))
  )
}
