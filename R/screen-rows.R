# Runs a screen: a list with the `procedure`, `adjustment`, `route`, `design`, `threads` and `cl`.
#
# Ranked rows are a list of
#   pools  each a list of the tie groups' sizes, their scores, and how many each block has
#   pool   for each pattern, which is a set of tests that share a null distribution: its pool
#   cells  and its triples of block, sample and size
#   tests  vectors with an element for each test, by row and then by comparison: its `pattern`, or 0
#          and a `fault`; its observed_statistics(); and its effect sizes

# Returns `tests`, with the worded() probabilities `p` of those that have a pattern.
screen_rows <- function(data, screen) {
  ranking_share <- 0.2 # of the progress bar
  design <- screen$design
  comparisons <- if (design$against_rest) length(design$labels) else 1L
  screen$tests <- as.double(data$dim[1L]) * comparisons
  screen$columns <- data$dim[2L]
  screen$plan <- screen_plan(screen)
  scores <- score_source(screen$procedure)
  per_batch <- max(1, data$cells %/% max(data$dim[2L], 6 * comparisons * design$blocks))
  batches <- lapply(seq_len(ceiling(data$dim[1L] / per_batch)), function(k) {
    seq((k - 1) * per_batch + 1, min(k * per_batch, data$dim[1L]))
  })
  progress <- progress_bar(length(batches))
  on.exit(progress$close())
  parts <- lapply(seq_along(batches), function(k) {
    report <- function(from, to) function(share) progress$show(k - 1 + from + (to - from) * share)
    rows <- data$read(batches[[k]])
    ranked <- cpp_rank_rows(
      rows$matrix, rows$skipped, length(batches[[k]]), screen$plan, scores$of, screen$threads,
      report(0, ranking_share)
    )
    tests <- ranked$tests
    tests$note <- c(NA, pool_notes(ranked$pools, screen)[ranked$pool])[tests$pattern + 1L]
    list(tests = tests, p = pattern_p_values(ranked, screen, report(ranking_share, 1)))
  })
  progress$show(length(batches))
  list(
    tests = joined(lapply(parts, `[[`, "tests")), p = joined(lapply(parts, `[[`, "p")),
    score_faults = scores$faults()
  )
}

# Lists of vectors with the same names, end to end.
joined <- function(parts) {
  parts <- parts[lengths(parts) > 0L]
  if (length(parts) > 0L) do.call(Map, c(list(c), unname(parts)))
}

# The members of a ScreenPlan in C++.
screen_plan <- function(screen) {
  procedure <- screen$procedure
  adjustment <- screen$adjustment
  rule <- procedure$rules[[1L]]
  labels <- screen$design$labels
  known <- is.numeric(adjustment$center)
  if (procedure$family == "signed") reject_paired_centre(adjustment)
  c(screen$design, adjustment[c("mu", "ratio", "digits")], list(
    samples = length(labels),
    center = if (known) 2L else match(adjustment$center, c("none", "", "median", "mean")),
    centres = if (known) unlist(known_centres(labels, length(labels), adjustment$center)) else 0,
    absolute = isTRUE(adjustment$absolute), family = match(procedure$family, names(rank_families)),
    alternative = match(procedure$alternative, c("two.sided", "less", "greater")),
    folded = isTRUE(procedure$folded), symbol = procedure$symbol,
    scores = max(1L, length(procedure$rules)), of_values = uses_values(procedure),
    mid_ranks = isTRUE(rule$mid_ranks), score_digits = c(rule$digits, Inf)[1L],
    ranks_zeros = !isFALSE(procedure$ranks_zeros), pools_blocks = pools_blocks(procedure),
    aligns_blocks = identical(procedure$block_ranks, "aligned")
  ))
}

# `of(size)` gives the scores of all ranks, or nothing if there are none for that size. `faults()`
# then has the reason, named by the size.
score_source <- function(procedure) {
  faults <- character()
  listed <- function(rule, size) {
    scores <- if (rule$mid_ranks) rule$at(seq(1, size, 0.5), size) else rule$whole(size)
    rule$sign * if (is.null(rule$digits)) scores else round(scores, rule$digits)
  }
  list(faults = function() faults, of = function(size) {
    tryCatch(lapply(procedure$rules, listed, size), exactcomp_error = function(error) {
      faults[[as.character(size)]] <<- one_line(error)
      list()
    })
  })
}

one_line <- function(error) gsub("\\s+", " ", conditionMessage(error))

# The ranked rows of these `patterns` alone, with the `positions` of their tests.
ranked_part <- function(ranked, patterns, positions = which(ranked$tests$pattern %in% patterns)) {
  pools <- unique(ranked$pool[patterns])
  tests <- lapply(ranked$tests[c("pattern", "upper", "rest", "lower", "log_ways")], `[`, positions)
  tests$pattern <- match(tests$pattern, patterns)
  list(
    pools = ranked$pools[pools], pool = match(ranked$pool[patterns], pools),
    cells = ranked$cells[patterns], tests = tests, positions = positions
  )
}

pattern_p_values <- function(ranked, screen, report) {
  patterns <- seq_along(ranked$pool)
  cl <- screen$cl
  screen$cl <- NULL
  planned <- screen$route$kind %in% c("auto", "count")
  if (planned && is.null(cl)) {
    return(planned_p_values(ranked_part(ranked, patterns), screen, report))
  }
  # Several jobs for each worker even out their times.
  job <- if (planned) patterns %% (4L * length(cl)) else patterns
  tested <- ranked$tests$pattern > 0L
  positions <- split(which(tested), job[ranked$tests$pattern])
  jobs <- Map(ranked_part, list(ranked)[length(job) > 0L], split(patterns, job), positions)
  if (screen$route$kind == "simulate") {
    jobs <- Map(function(job, own) c(job, list(stream = own)), jobs, new_streams(length(jobs)))
  }
  screen$design[c("sample", "block")] <- screen$plan[c("sample", "block")] <- NULL
  found <- map_jobs(jobs, if (planned) planned_p_values else unplanned_p_values, screen, cl = cl)
  lapply(joined(found), `[`, order(as.integer(unlist(positions, use.names = FALSE))))
}

planned_p_values <- function(ranked, screen, report = function(share) NULL) {
  route <- screen$route
  route$tests <- screen$tests
  route$screen <- TRUE
  p <- cpp_row_p_values(ranked, screen$plan, effort_of(route), screen$threads, report)
  row_record(worded(p, NULL, route, screen$adjustment))
}

# Simulation and the asymptotic laws, for one pattern.
unplanned_p_values <- function(ranked, screen) {
  model <- pattern_model(ranked$pools[[1L]], matrix(ranked$cells[[1L]], 3L), screen$procedure)
  run <- function() {
    null <- null_distribution(model, screen$route)
    p <- rank_p_values(screen$procedure, model, null, ranked$tests)
    p$fault <- integer(length(p$value))
    row_record(worded(c(p, list(support = null$support)), model, screen$route, screen$adjustment))
  }
  if (is.null(ranked$stream)) run() else with_fixed_seed(run(), ranked$stream)
}

row_record <- function(p) p[c("value", "log", "error", "words", "note", "route", "upper", "fault")]

# A model with the fields that any family reads.
pattern_model <- function(pool, cells, procedure) {
  model <- c(statistic_model(procedure), list(
    size = pool[[1L]], scores = pool[[2L]], lengths = pool[[3L]],
    samples = as.vector(rowsum(cells[3L, ], cells[2L, ])), drawn = cells[3L, cells[2L, ] == 0L]
  ))
  if (procedure$family == "several" && length(model$lengths) > 1L) model$cells <- as.vector(cells)
  model
}

# As much of a model as does not depend on the data.
statistic_model <- function(procedure) {
  list(
    family = procedure$family, folded = procedure$folded, statistic = procedure$symbol,
    paired_tails = procedure$one_tailed,
    sign = if (procedure$family == "linear") procedure$rules[[1L]]$sign else 1
  )
}
