set.seed(1)
dense <- awkward_rows(14)
cells <- data.frame(kind = gl(2, 7, labels = c("b", "a")), batch = gl(2, 1, 14))
expected <- rowwise.test(dense, cells$kind, "wilcoxon", block = cells$batch)

screened <- function(x, g = cells$kind, block = cells$batch, ...) {
  rowwise.test(x, g, "wilcoxon", block = block, ...)
}

test_that("sparse matrices give what the dense one gives, and are not changed", {
  skip_if_not_installed("Matrix")
  sparse <- Matrix::Matrix(dense, sparse = TRUE)
  for (class in c("CsparseMatrix", "RsparseMatrix", "TsparseMatrix", "denseMatrix")) {
    x <- methods::as(sparse, class)
    before <- serialize(x, NULL)
    expect_identical(screened(x), expected)
    expect_identical(serialize(x, NULL), before)
  }
  sparse@x[c(3, 20)] <- 0
  expect_identical(screened(sparse), screened(as.matrix(sparse)))
  expect_identical(screened(sparse > 0), screened(1 * as.matrix(sparse > 0)))
  symmetric <- Matrix::forceSymmetric(rbind(sparse, sparse)[1:14, ])
  expect_identical(screened(symmetric)$p.value, screened(as.matrix(symmetric))$p.value)
  sparse@i[2] <- 1000L
  expect_input_error(screened(sparse), "not a valid sparse matrix")
})

test_that("a sparse matrix too large to be dense is screened", {
  skip_if_not_installed("Matrix")
  x <- Matrix::sparseMatrix(c(1, 1, 1, 2), c(1, 3, 5, 2), x = 1:4, dims = c(2e4, 4e5))
  rows <- rowwise.test(x, gl(2, 1, 4e5), "wilcoxon", alternative = "greater")
  expect_relative(rows$p.value[1:2], c(dhyper(3, 2e5, 2e5, 3), 1), 1e-10)
  expect_identical(unique(rows$note[-(1:2)]), "all values are equal")
})

test_that("Bioconductor's containers name their columns and assays", {
  skip_on_cran()
  skip_if_not_installed("SingleCellExperiment")
  skip_if_not_installed("Biobase")
  assays <- list(first = -dense, second = Matrix::Matrix(dense, sparse = TRUE))
  for (x in list(
    SummarizedExperiment::SummarizedExperiment(assays, colData = cells),
    SingleCellExperiment::SingleCellExperiment(assays, colData = cells)
  )) {
    second <- screened(x, "kind", "batch", assay = "second")
    expect_identical(second, expected, ignore_attr = "heading")
    expect_output(print(second), "Wilcoxon.*within blocks.*assay: second.*x = b, y = a")
    expect_equal(screened(x, "kind", "batch", assay = 1)$z, -expected$z)
    expect_input_error(screened(x, "kind"), "`assay`.*\"first\", \"second\"")
    expect_input_error(screened(x, "type", assay = 1), "\"kind\"")
    expect_input_error(screened(x, assay = 3), "`assay`")
  }
  set <- Biobase::ExpressionSet(dense, Biobase::AnnotatedDataFrame(cells))
  expect_identical(screened(set, "kind", "batch"), expected, ignore_attr = "heading")
  expect_input_error(screened(dense, assay = "counts"), "single matrix")
})

test_that("normalised values are preferred to counts, and the level order of an Rle is kept", {
  skip_on_cran()
  skip_if_not_installed("SummarizedExperiment")
  annotations <- S4Vectors::DataFrame(kind = S4Vectors::Rle(cells$kind), batch = cells$batch)
  for (assays in list(list(counts = -dense, logcounts = dense), list(dense))) {
    x <- SummarizedExperiment::SummarizedExperiment(assays, colData = annotations)
    expect_identical(screened(x, "kind", "batch")$z, expected$z)
  }
})

test_that("named labels go to the columns of those names, and pairs do not slide", {
  colnames(dense) <- letters[1:14]
  shuffled <- function(labels) sample(setNames(labels, letters[1:14]))
  expect_identical(screened(dense, shuffled(cells$kind), shuffled(cells$batch)), expected)
  g <- c(NA, rep(c("pre", "post"), each = 6), NA)
  expect_input_error(rowwise.test(dense, g, paired = TRUE), "Name the pairs")
})

test_that("a matrix on disk is read in blocks", {
  skip_on_cran()
  skip_if_not_installed("HDF5Array")
  before <- options(DelayedArray.auto.block.size = 8 * 14 * 3)
  file <- tempfile(fileext = ".h5")
  on.exit({
    options(before)
    unlink(file)
  })
  on_disk <- HDF5Array::writeHDF5Array(dense, file, "x", with.dimnames = TRUE)
  expect_identical(row_reader(on_disk)$cells, 14 * 3)
  expect_equal(screened(on_disk), expected)
  expect_equal(screened(DelayedArray::DelayedArray(Matrix::Matrix(dense, sparse = TRUE))), expected)
})

test_that("a misread file of genes gets the cause", {
  genes <- data.frame(gene = c("ACTB", "MYOG"), a = 1:2, b = 3:4, c = 5:6)
  expect_input_error(rowwise.test(genes, gl(2, 2)), "`x\\$gene`.*labels.*row.names = 1")
  expect_input_error(rowwise.test(genes[0], gl(2, 2)), "0 columns")
})

test_that("workers of either kind read their own rows from disk, and change no result", {
  skip_on_cran()
  skip_if_not_installed("HDF5Array")
  skip_if_not_installed("BiocParallel")
  set.seed(22)
  x <- matrix(round(rexp(60 * 80), 2) * rbinom(60 * 80, 1, 0.4), 60)
  file <- tempfile(fileext = ".h5")
  on_disk <- HDF5Array::writeHDF5Array(x, file, "x")
  before <- DelayedArray::getAutoBlockSize()
  suppressMessages(DelayedArray::setAutoBlockSize(8 * 80 * 16))
  cluster <- parallel::makePSOCKcluster(2)
  on.exit({
    parallel::stopCluster(cluster)
    suppressMessages(DelayedArray::setAutoBlockSize(before))
    unlink(file)
  })
  screened <- function(cl) rowwise.test(on_disk, gl(4, 20), versus = "rest", cl = cl)
  here <- screened(NULL)
  expect_identical(screened(cluster), here)
  seed <- .Random.seed
  expect_identical(suppressMessages(screened(BiocParallel::SnowParam(2))), here)
  expect_identical(.Random.seed, seed)
})
