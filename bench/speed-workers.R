# A screen of a matrix on disk, here and on two workers. HDF5Array comes from Bioconductor.

require_peers("Matrix", "HDF5Array")

clusters <- uneven_clusters(100000L, 20L)
values <- normalised(count_matrix(2000L, length(clusters), clusters = clusters))
stored <- HDF5Array::writeHDF5Array(values, chunkdim = c(125L, 2000L))
rm(values)
workers <- parallel::makeCluster(2L)

# A fork cannot share the workers' connections, so measure() will not do.
timed <- function(cl) {
  screen <- function() rowwise.test(stored, clusters, versus = "rest", threads = 1L, cl = cl)
  list(result = screen(), seconds = batch_seconds(screen, 2L), megabytes = NA)
}
alone <- timed(NULL)
shared <- timed(workers)
parallel::stopCluster(workers)
stopifnot(identical(alone$result, shared$result))
speed_table("2,000 x 100,000 in an HDF5 file")
compare_speed("Two workers", shared, "one process", alone, 1.7)
