# Screens against the single tests, and their p-values under shuffled labels.

require_peers("Matrix", "HSMMSingleCell", "multtest")
set.seed(20270103)

counts <- count_matrix(2000L, 5000L)
hsmm <- package_data("HSMMSingleCell", "HSMM_expr_matrix", "HSMM_sample_sheet")
media <- hsmm$HSMM_sample_sheet$Media
hsmm <- hsmm$HSMM_expr_matrix[rowSums(hsmm$HSMM_expr_matrix) > 0, ]
golub <- package_data("multtest", "golub")

# The first group has about twice the counts in one gene of ten.
cluster <- seq_len(ncol(counts)) > 300L
boosted <- counts + counts[, sample(ncol(counts))] * outer(stats::runif(2000L) < 0.1, !cluster)

tol <- 1e-3
screens <- list(
  `Sparse counts, 300 + 4,700` = list(boosted, cluster, "wilcoxon", 1000L),
  `The same, normalised` = list(normalised(boosted), cluster, "wilcoxon", 500L),
  HSMMSingleCell = list(hsmm, media, "wilcoxon", 1000L),
  `HSMMSingleCell, squared-rank Lepage` =
    list(hsmm[seq(1L, nrow(hsmm), 100L), ], media, "lepage.sq", 200L),
  `golub, normal scores` = list(golub$golub, golub$golub.cl, "normal", 1000L),
  `golub, Klotz scores` = list(golub$golub, golub$golub.cl, "klotz", 1000L)
)
table_head(
  "Random rows of a screen, beside the single test", "Data", "Rows", "Least p",
  "Within 1e-3", "Within the two `p.error`s", "Largest relative difference"
)
for (name in names(screens)) {
  own <- stats::setNames(screens[[name]], c("x", "g", "test", "rows"))
  options <- c(list(scores = own$test), if (own$test != "lepage.sq") list(center = "none"))
  rows <- do.call(rowwise.test, c(own[1:3], options[-1L]))
  chosen <- sample(which(!is.na(rows$p.value)), own$rows)
  rows <- rows[chosen, ]
  x <- as.matrix(own$x[chosen, ])
  single <- in_parallel(seq_along(chosen), function(i) {
    test <- if (own$test == "lepage.sq") lepage.sq.test else rankscore.test
    result <- do.call(test, c(x[i, ] ~ own$g, if (own$test != "lepage.sq") options))
    error <- result$log.p.error
    if (is.null(error)) error <- result$p.error / result$p.value
    c(log = result$log.p.value, error = error)
  })
  gap <- abs(expm1(rows$log.p.value - single[, "log"]))
  errors <- ifelse(rows$p.value > 0, rows$p.error / exp(single[, "log"]), tol) + single[, "error"]
  table_row(
    name, own$rows, short(min(rows$p.value)), sum(gap <= tol), sum(gap <= errors + 1e-10),
    short(max(gap))
  )
}

# Each row is shuffled on its own, so that the tests are independent.
shuffled_rows <- function(x) {
  cells <- Matrix::mat2triplet(Matrix::t(methods::as(x, "CsparseMatrix")))
  columns <- unlist(lapply(tabulate(cells$j), sample.int, n = ncol(x)))
  Matrix::sparseMatrix(cells$j, columns, x = cells$x, dims = dim(x))
}
nulls <- list(
  `Sparse counts, 100 + 4,900` = list(counts, 100L, 100L),
  `HSMMSingleCell, 20 + 251` = list(hsmm, 20L, 20L)
)
table_head(
  "Shuffled labels", "Data", "Tests", "Threshold", "Chance allows (99%)", "exactcomp",
  "Normal approximation"
)
for (name in names(nulls)) {
  own <- stats::setNames(nulls[[name]], c("x", "first", "shuffles"))
  rows <- do.call(rbind, replicate(own$shuffles, simplify = FALSE, {
    g <- seq_len(ncol(own$x)) > own$first
    rowwise.test(shuffled_rows(own$x), g)[c("p.value", "z")]
  }))
  rows <- stats::na.omit(rows)
  for (threshold in c(1e-3, 1e-4, 1e-5)) {
    table_row(
      name, format(nrow(rows), big.mark = ","), short(threshold),
      stats::qbinom(0.99, nrow(rows), threshold), sum(rows$p.value < threshold),
      sum(2 * stats::pnorm(-abs(rows$z)) < threshold)
    )
  }
}
