# Runs independent jobs here or on a cluster, with a progress bar on long interactive runs.

is_back_end <- function(cl) inherits(cl, "BiocParallelParam")

worker_count <- function(cl) if (is_back_end(cl)) BiocParallel::bpnworkers(cl) else length(cl)

# A back end may have no workers until it is given jobs.
check_cluster <- function(cl) {
  if (is.null(cl) || is_back_end(cl)) {
    return(invisible())
  }
  if (!inherits(cl, "cluster")) {
    stop_argument(cl, "cl", "NULL, a cluster from parallel::makeCluster(), or a BiocParallelParam")
  }
  loaded <- unlist(parallel::clusterCall(cl, requireNamespace, "exactcomp", quietly = TRUE))
  if (!all(loaded)) {
    stop_input(
      "Worker ", which(!loaded)[1L], " of `cl` cannot load exactcomp.",
      advice = "Install it there, or set that worker's .libPaths()."
    )
  }
}

# lapply(jobs, work, ...). A job for a worker gets its data by `prepare`, just before it is sent. A
# worker's warnings and error are raised here with their classes.
map_jobs <- function(jobs, work, ..., cl = NULL, prepare = identity,
                     show_progress = interactive()) {
  limits <- as.list(counting_limits())
  if (is_back_end(cl)) {
    sent <- 0L
    next_job <- function() if (sent < length(jobs)) prepare(jobs[[sent <<- sent + 1L]])
    found <- BiocParallel::bpiterate(next_job, work_remotely, work, limits, ..., BPPARAM = cl)
    return(lapply(found, as_if_here))
  }
  jobs_at_once <- 8L # for each worker, so that none waits long for the others
  batch_size <- max(jobs_at_once * length(cl), ceiling(length(jobs) / 50))
  batches <- split(seq_along(jobs), ceiling(seq_along(jobs) / batch_size))
  results <- vector("list", length(jobs))
  progress <- progress_bar(length(jobs), show_progress)
  on.exit(progress$close())
  for (batch in batches) {
    results[batch] <- if (is.null(cl)) {
      lapply(jobs[batch], work, ...)
    } else {
      prepared <- lapply(jobs[batch], prepare)
      lapply(parallel::clusterApplyLB(cl, prepared, work_remotely, work, limits, ...), as_if_here)
    }
    progress$show(max(batch))
  }
  results
}

# The limits choose the route, so a worker must use those of the caller.
work_remotely <- function(job, work, limits, ...) {
  before <- options(limits)
  on.exit(options(before))
  seen <- new.env()
  keep <- function(warning) {
    seen$warnings <- c(seen$warnings, list(warning))
    invokeRestart("muffleWarning")
  }
  value <- tryCatch(withCallingHandlers(work(job, ...), warning = keep), error = identity)
  list(value = value, warnings = seen$warnings)
}

as_if_here <- function(remote) {
  for (condition in remote$warnings) warning(condition)
  if (inherits(remote$value, "error")) stop(remote$value)
  remote$value
}

# A user's function, with copies of what it names in the workspace and in attached packages, which a
# worker does not have. `made` lists the copies so far, so that functions may call each other.
self_contained <- function(f, made = new.env()) {
  if (!is.function(f) || is.primitive(f) || isNamespace(environment(f))) {
    return(f)
  }
  for (known in made$copies) if (identical(known$original, f)) return(known$copy)
  home <- environment(f)
  copy <- f
  environment(copy) <- own <- new.env(parent = home)
  made$copies <- c(made$copies, list(list(original = f, copy = copy)))
  names <- all.names(as.call(c(quote(list), formals(f), body(f))), unique = TRUE)
  for (name in names[nzchar(names) & !startsWith(names, "..")]) {
    # A name that is only a local variable may also be an argument that was never given.
    value <- tryCatch(list(get(name, home)), error = function(error) NULL)
    if (!is.null(value) && !identical(value[[1L]], baseenv()[[name]])) {
      assign(name, self_contained(value[[1L]], made), own)
    }
  }
  copy
}
