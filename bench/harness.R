# Timing and peak memory of exactcomp beside a peer, in one run.

# A script names the peers that it needs; they stay out of DESCRIPTION.
require_peers <- function(...) {
  require_installed(stats::setNames(rep("0.0", ...length()), c(...)))
  for (peer in c(...)) loadNamespace(peer)
}

resident_megabytes <- function(field) {
  if (!file.exists("/proc/self/status")) {
    return(NA_real_)
  }
  line <- grep(paste0("^", field), readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", line)) / 1024
}

batch_seconds <- function(work, calls) {
  start <- Sys.time()
  for (i in seq_len(calls)) work()
  as.numeric(Sys.time() - start, units = "secs") / calls
}

# Seconds for one call of `work`: the median of five batches, or of fewer where one is slow.
seconds_per_call <- function(work) {
  batch <- function(calls) batch_seconds(work, calls)
  first <- batch(1L)
  if (first > 3) {
    return(first)
  }
  calls <- ceiling(0.1 / batch(1L))
  stats::median(replicate(if (first > 0.5) 3L else 5L, batch(calls)))
}

# glibc keeps freed memory resident, where its reuse would not show as a rise.
delayedAssign("return_free_memory", if (grepl("linux-gnu", R.version$platform)) {
  Rcpp::cppFunction("int trim() { return malloc_trim(0); }", includes = "#include <malloc.h>")
} else {
  function() NULL
})

# Each measurement runs in a fork, so that one's memory is not charged to the next. Memory is the
# rise of the peak resident size during the first call (Linux only).
measure <- function(work) {
  force(return_free_memory)
  run <- function() {
    gc()
    return_free_memory()
    if (file.exists("/proc/self/clear_refs")) cat("5", file = "/proc/self/clear_refs")
    before <- resident_megabytes("VmRSS")
    first <- system.time(work(), gcFirst = FALSE)[["elapsed"]]
    megabytes <- resident_megabytes("VmHWM") - before
    list(seconds = if (first > 3) first else seconds_per_call(work), megabytes = megabytes)
  }
  result <- if (.Platform$OS.type == "unix") {
    parallel::mccollect(parallel::mcparallel(run()))[[1L]]
  } else {
    run()
  }
  if (!is.list(result)) stop("A measurement failed: ", result, call. = FALSE)
  result
}

format_seconds <- function(seconds) {
  if (seconds < 1) paste(signif(1000 * seconds, 3L), "ms") else paste(signif(seconds, 3L), "s")
}

format_cost <- function(cost) {
  memory <- if (!is.na(cost$megabytes)) paste0(", ", round(cost$megabytes), " MB")
  paste0(format_seconds(cost$seconds), memory)
}

# Prints rows as a Markdown table, ready for docs/.
table_row <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")

table_head <- function(title, ...) {
  cat("\n### ", title, "\n\n", sep = "")
  table_row(...)
  table_row(rep("---", length(c(...))))
}

speed_table <- function(title) {
  table_head(title, "Work", "exactcomp", "Peer", "Peer's cost", "Times faster", "Target")
}

# `ours` and `theirs` are functions without arguments, or results of measure(). `target` is the
# least ratio of the peer's time to ours, or NA.
compare_speed <- function(work, ours, peer, theirs, target) {
  if (is.function(ours)) ours <- measure(ours)
  if (is.function(theirs)) theirs <- measure(theirs)
  ratio <- theirs$seconds / ours$seconds
  table_row(
    work, format_cost(ours), peer, format_cost(theirs), format(signif(ratio, 3L), big.mark = ","),
    target_words(ratio, target)
  )
}

target_words <- function(ratio, target) {
  if (is.na(target)) {
    return("none")
  }
  paste0(format(signif(target, 2L), big.mark = ","), if (ratio < target) " (missed)")
}
