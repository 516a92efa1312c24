# Runs a screen: a list with the `procedure`, `adjustment`, `route`, `columns`, `min_share` and
# `threads`, and the `sides` of its comparisons (screen-input.R).

# Returns the vectors of `tests`, `p` (rank-pipeline.R) and their means and shares in one list, by
# comparison and then by row. The batches depend on the data alone, so the results do not depend on
# `cl`.
screen_rows <- function(data, screen, cl) {
  simulated_batches <- 64 # each on its own random stream, for as many workers
  cells_of_block <- 6 # the memory that a test takes for each block, in cells of the matrix
  columns <- screen$columns
  comparisons <- length(screen$sides$group)
  rows <- data$dim[1L]
  screen$route[c("tests", "screen")] <- list(as.double(rows) * comparisons, TRUE)
  of_tests <- cells_of_block * comparisons * max(1L, columns$block + 1L)
  size <- max(1, min(data$cells %/% max(1L, data$dim[2L]), batch_cells %/% of_tests))
  simulates <- screen$route$kind == "simulate"
  if (simulates) {
    sizes <- tabulate(columns$sample + 1L)
    check_draws(screen$procedure, sizes, sum(sizes), screen$route)
    size <- min(size, ceiling(rows / simulated_batches))
  }
  batches <- if (rows == 0L) list(integer()) else split(seq_len(rows), (seq_len(rows) - 1) %/% size)
  streams <- if (simulates) new_streams(length(batches))
  # Workers that get the same batch each rank it, and take their part of its null distributions.
  parts <- if (simulates) 1L else max(1L, ceiling(worker_count(cl) / length(batches)))
  jobs <- Map(function(batch, part) {
    list(rows = batches[[batch]], stream = streams[[batch]], part = part, parts = parts)
  }, rep(seq_along(batches), each = parts), seq_len(parts) - 1L)
  found <- if (is.null(cl)) {
    screen_here(jobs, data, screen)
  } else {
    with_rows <- function(job) c(job, list(x = data$x[job$rows, , drop = FALSE]))
    found <- map_jobs(jobs, screen_on_worker, screen, cl = cl, prepare = with_rows)
    joined(lapply(split(found, rep(seq_along(batches), each = parts)), Reduce, f = with_other_part))
  }
  if (is.unsorted(found$comparison)) lapply(found, `[`, order(found$comparison)) else found
}

screen_here <- function(jobs, data, screen) {
  progress <- progress_bar(length(jobs))
  on.exit(progress$close())
  joined(Map(function(job, done) {
    job$report <- function(share) progress$show(done + share)
    on.exit(progress$show(done + 1))
    screen_batch(data$read(job$rows), job, screen)
  }, jobs, seq_along(jobs) - 1))
}

# A matrix on disk is read here, and not by the caller.
screen_on_worker <- function(job, screen) screen_batch(stored_columns(job$x), job, screen)

screen_batch <- function(matrix, job, screen) {
  procedure <- screen$procedure
  # Scores of the user's that do not fit one row must not stop the others.
  own <- procedure$rules[[1L]]$own
  if (!is.null(own)) {
    procedure$rules[[1L]]$own <- function(size) {
      tryCatch(own(size), exactcomp_error = function(error) numeric())
    }
  }
  request <- request_of(screen$route, procedure$alternative)
  work <- c(job, screen[c("threads", "min_share")])
  run <- function(comparisons, columns = screen$columns, adjustment = screen$adjustment) {
    found <- cpp_rank_tests(matrix, columns, procedure, adjustment, request, work)
    comparison <- rep(comparisons, each = length(job$rows))
    c(found$tests, found$p, found$sides, list(comparison = comparison))
  }
  sides <- screen$sides
  run_pair <- function(comparison) {
    pair <- c(sides$group[comparison], sides$versus[comparison])
    columns <- screen$columns
    columns$labels <- columns$labels[pair]
    columns$sample <- match(columns$sample + 1L, pair, 0L) - 1L
    adjustment <- screen$adjustment
    if (is.numeric(adjustment$center)) adjustment$center <- adjustment$center[pair]
    found <- run(comparison, columns, adjustment)
    replace(found, "empty_sample", list(pair[found$empty_sample]))
  }
  run_all <- function() {
    comparisons <- seq_along(sides$group)
    if (sides$in_pairs) joined(lapply(comparisons, run_pair)) else run(comparisons)
  }
  if (is.null(job$stream)) run_all() else with_fixed_seed(run_all(), job$stream)
}

with_other_part <- function(found, other) {
  answered <- !is.na(other$null_mean) | other$fault > 0L
  Map(function(own, others) replace(own, answered, others[answered]), found, other)
}

# Lists of vectors with the same names, end to end.
joined <- function(parts) {
  parts <- parts[lengths(parts) > 0L]
  if (length(parts) == 1L) parts[[1L]] else do.call(Map, c(list(c), unname(parts)))
}
