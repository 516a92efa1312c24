# The data frame that a screen returns.

screen_frame <- function(found, names, screen, p.adjust.method) {
  tests <- found$tests
  labels <- screen$design$labels
  tested <- which(tests$pattern > 0L)
  answered <- found$p$route != routes[["refused"]] & found$p$fault == 0L
  # A value for each test; NA for those that have none.
  column <- function(values, mode = "double", at = tested[answered]) {
    if (length(at) == length(tests$pattern)) {
      return(rep_len(as.vector(values, mode), length(at)))
    }
    replace(as.vector(rep(NA, length(tests$pattern)), mode), at, values)
  }
  of_p <- function(name, mode = "double") column(found$p[[name]][answered], mode)
  of_tests <- function(name, known) {
    column(if (known) tests[[name]][tested] else NA, at = tested)
  }
  family <- screen$procedure$family
  observed <- lapply(tests[c("upper", "lower")], `[`, tested[answered])
  model <- statistic_model(screen$procedure)
  frame <- list(
    statistic = column(reported_statistics(model, observed, found$p$upper[answered])),
    p.value = of_p("value"), p.error = of_p("error"), log.p.value = of_p("log"),
    method = of_p("words", "character"), note = row_notes(found, of_p("note", "character"), screen),
    variable = NULL, p.adjusted = NULL, z = of_tests("z", family %in% c("linear", "signed")),
    superiority = of_tests(
      "superiority", family != "several" && identical(screen$adjustment$center, "none")
    ),
    n = as.integer(tests$n)
  )
  if (length(screen$procedure$rules) == 2L) {
    frame$z.location <- of_tests("z", family == "quadratic")
    frame$z.scale <- of_tests("z_second", family == "quadratic")
  }
  comparisons <- if (screen$design$against_rest) length(labels) else 1L
  rows <- length(tests$pattern) / comparisons
  group <- rep_len(seq_len(comparisons), length(tests$pattern))
  frame["variable"] <- list(
    rep(as.character(if (is.null(names)) seq_len(rows) else names), each = comparisons)
  )
  frame$p.adjusted <- frame$p.value
  for (j in seq_len(comparisons)) {
    own <- seq(j, by = comparisons, length.out = rows)
    frame$p.adjusted[own] <- stats::p.adjust(frame$p.value[own], p.adjust.method)
  }
  if (screen$design$against_rest) {
    frame$group <- factor(group, seq_along(labels), labels)
    return(list2DF(lapply(frame, `[`, order(group))))
  }
  `rownames<-`(list2DF(frame), if (!is.null(names)) make.unique(paste0(names)))
}

# Adds to the `notes` of the p-values those of the tests that have none, or a trivial one.
row_notes <- function(found, notes, screen) {
  tests <- found$tests
  tested <- which(tests$pattern > 0L)
  notes[!is.na(tests$note)] <- tests$note[!is.na(tests$note)]
  refused <- tested[found$p$route == routes[["refused"]]]
  if (length(refused) > 0L) {
    sizes <- tabulate(screen$design$sample + 1L)
    notes[refused] <- tryCatch(stop_refused(list(samples = sizes), screen$route), error = one_line)
  }
  fault <- replace(tests$fault, tested, found$p$fault)
  for (code in setdiff(fault, 0L)) {
    rows <- which(fault == code)
    notes[rows] <- row_faults[[code]](tests$detail[rows], screen$design$labels, found$score_faults)
  }
  notes
}

# What the ties alone say of a row; NA if nothing.
pool_notes <- function(pools, screen) {
  sizes <- lapply(pools, `[[`, 1L)
  notes <- rep(NA_character_, length(pools))
  if (screen$procedure$family == "signed") {
    return(notes)
  }
  if (relies_on_centres(screen$procedure, screen$adjustment)) {
    samples <- if (screen$design$against_rest) 2L else screen$plan$samples
    heavy <- is_heavy_tie(vapply(sizes, max, 0), vapply(sizes, sum, 0), samples)
    notes[heavy] <- "many values are tied, so centring may make the p-value far too small"
  }
  replace(notes, lengths(sizes) == 1L, "all values are equal")
}

# In the order of `Fault` in src/rank/screen/plan.h.
row_faults <- list(
  function(sample, labels, ...) {
    paste("no usable values in group", vapply(labels, quoted_list, "")[sample + 1L])
  },
  function(...) "no usable values to compare",
  function(...) "infinite or huge values have no sum or centre",
  function(size, labels, score_faults) score_faults[as.character(size)],
  function(...) "not enough memory"
)

# The lines that say what was tested.
screen_heading <- function(screen, assay) {
  labels <- screen$design$labels
  procedure <- screen$procedure
  is_blocked <- screen$design$blocks > 1L && procedure$family != "signed"
  title <- c(if (procedure$family == "several") usual_title(procedure, NULL), procedure$title)[1L]
  groups <- if (screen$design$against_rest) "x = each group, y = the rest" else group_words(labels)
  c(
    paste0(title, if (is_blocked) block_words(procedure), ", for each row"),
    if (!is.null(assay)) paste("assay:", encodeString(assay)), paste("groups:", groups)
  )
}

#' @export
print.exactcomp_screen <- function(x, ...) {
  writeLines(strwrap(attr(x, "heading"), exdent = 2L))
  NextMethod()
}
