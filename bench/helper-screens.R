# Simulated single-cell counts, for the benchmarks and the study of screens.

# Negative binomial counts. The genes' levels and the cells' depths are log-normal, and scaled to
# give this share of `zeros`; most genes are then far sparser, and a few are not sparse at all.
# With `clusters`, one gene in ten is a marker, 2 to 10 times as high in one of them.
count_matrix <- function(genes, cells, zeros = 0.9, clusters = NULL) {
  dispersion <- 2
  depth <- exp(stats::rnorm(cells, sd = 0.4))
  level <- exp(stats::rnorm(genes, sd = 1.8))
  typical <- outer(level, stats::quantile(depth, stats::ppoints(20L)))
  surplus <- function(log) mean(stats::dnbinom(0, dispersion, mu = exp(log) * typical)) - zeros
  level <- level * exp(stats::uniroot(surplus, c(-15, 5))$root)
  rows <- lapply(level, function(own) {
    if (!is.null(clusters) && stats::runif(1L) < 0.1) {
      own <- own * ifelse(clusters == sample(levels(clusters), 1L), stats::runif(1L, 2, 10), 1)
    }
    counts <- stats::rnbinom(cells, dispersion, mu = own * depth)
    list(cells = which(counts > 0L) - 1L, counts = counts[counts > 0L])
  })
  stored <- function(name) lapply(rows, `[[`, name)
  Matrix::t(methods::new(
    methods::getClass("dgCMatrix", where = asNamespace("Matrix")),
    Dim = as.integer(c(cells, genes)), i = unlist(stored("cells")),
    x = as.double(unlist(stored("counts"))), p = c(0L, cumsum(lengths(stored("cells"))))
  ))
}

# Each cell is scaled to one depth. Cells of equal depth keep their ties.
normalised <- function(counts) {
  depth <- Matrix::colSums(counts)
  counts@x <- log1p(1e4 * counts@x / rep(depth, diff(counts@p)))
  counts
}

uneven_clusters <- function(cells, count) {
  factor(sample(count, cells, TRUE, stats::runif(count, 0.3)))
}

package_data <- function(package, ...) {
  found <- new.env()
  utils::data(list = c(...), package = package, envir = found)
  found
}
