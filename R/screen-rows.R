# Runs a screen: a list with the `procedure`, `adjustment`, `route`, `columns` and `threads`.

# Returns the vectors of `tests` and `p` (rank-pipeline.R) in one list, by row and then by
# comparison. The batches depend on the data alone, so the results do not depend on `cl`.
screen_rows <- function(data, screen, cl) {
  simulated_batches <- 64 # each on its own random stream, for as many workers
  columns <- screen$columns
  comparisons <- if (columns$against_rest) length(columns$labels) else 1L
  rows <- data$dim[1L]
  screen$route[c("tests", "screen")] <- list(as.double(rows) * comparisons, TRUE)
  size <- max(1, data$cells %/% max(data$dim[2L], 6 * comparisons * max(1L, columns$block + 1L)))
  simulates <- screen$route$kind == "simulate"
  if (simulates) {
    sizes <- tabulate(columns$sample + 1L)
    check_draws(screen$procedure, sizes, sum(sizes), screen$route)
    size <- min(size, ceiling(rows / simulated_batches))
  }
  batches <- if (rows == 0L) list(integer()) else split(seq_len(rows), (seq_len(rows) - 1) %/% size)
  streams <- if (simulates) new_streams(length(batches))
  # Workers that get the same batch each rank it, and take their part of its null distributions.
  parts <- if (simulates) 1L else max(1L, ceiling(length(cl) / length(batches)))
  jobs <- Map(function(batch, part) {
    list(rows = batches[[batch]], stream = streams[[batch]], part = part, parts = parts)
  }, rep(seq_along(batches), each = parts), seq_len(parts) - 1L)
  if (is.null(cl)) {
    return(screen_here(jobs, data, screen))
  }
  with_rows <- function(job) c(job, list(x = data$x[job$rows, , drop = FALSE]))
  found <- map_jobs(jobs, screen_on_worker, screen, cl = cl, prepare = with_rows)
  joined(lapply(split(found, rep(seq_along(batches), each = parts)), Reduce, f = with_other_part))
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
  run <- function() {
    request <- request_of(screen$route, procedure$alternative)
    work <- c(job, threads = screen$threads)
    cpp_rank_tests(matrix, screen$columns, procedure, screen$adjustment, request, work)
  }
  found <- if (is.null(job$stream)) run() else with_fixed_seed(run(), job$stream)
  c(found$tests, found$p)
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
