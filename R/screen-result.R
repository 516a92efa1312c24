# The data frame that a screen returns.

screen_frame <- function(found, names, screen, p.adjust.method) {
  procedure <- screen$procedure
  p <- worded(found, procedure, screen$route, screen$adjustment)
  faulty <- found$fault > 0L
  unanswered <- faulty | found$route == routes[["refused"]]
  effect <- function(values, known) replace(values, faulty | !known, NA)
  comparisons <- length(screen$sides$group)
  rows <- length(faulty) / comparisons
  adjusted <- apply(matrix(p$value, rows, comparisons), 2L, stats::p.adjust, p.adjust.method)
  frame <- list(
    statistic = replace(reported_statistics(procedure, found, p$is_upper), unanswered, NA),
    p.value = p$value, p.error = p$error, log.p.value = p$log,
    method = replace(p$words, unanswered, NA), note = row_notes(p, screen),
    variable = rep(as.character(if (is.null(names)) seq_len(rows) else names), comparisons),
    p.adjusted = as.double(adjusted),
    z = effect(found$z, procedure$family != "quadratic"),
    superiority = effect(found$wins / found$pairs, identical(screen$adjustment$center, "none")),
    n = found$n
  )
  if (procedure$kind == "both") {
    frame[c("z.location", "z.scale")] <- lapply(found[c("z", "z_second")], effect, TRUE)
  }
  if (!is.null(procedure$doses)) {
    frame$estimate <- found$correlation
  } else if (procedure$family != "several") {
    frame <- c(frame, side_columns(found, screen))
  }
  frame <- list2DF(frame)
  if (comparisons == 1L && !is.null(names)) rownames(frame) <- make.unique(paste0(names))
  frame
}

side_columns <- function(found, screen) {
  labels <- screen$columns$labels
  sides <- screen$sides
  versus <- factor(labels, labels)[sides$versus]
  if (screen$columns$against_rest) versus <- factor(rep("rest", length(labels)))
  numbers <- function(name) as.double(found[[name]])
  list(
    group = factor(labels, labels)[sides$group][found$comparison],
    versus = versus[found$comparison], mean = numbers("mean"), mean.versus = numbers("mean.versus"),
    difference = numbers("mean") - numbers("mean.versus"), share = numbers("share"),
    share.versus = numbers("share.versus")
  )
}

# Adds to the notes of the p-values those of the tests that have none, or a trivial one.
row_notes <- function(found, screen) {
  notes <- found$note
  labels <- screen$columns$labels
  if (relies_on_centres(screen$procedure, screen$adjustment)) {
    samples <- if (screen$procedure$family == "several") length(labels) else 2L
    heavy <- is_heavy_tie(found$largest_tie, found$n, samples)
    notes[heavy] <- "many values are tied, so centring may make the p-value far too small"
  }
  if (screen$procedure$family != "signed") notes[found$groups == 1L] <- "all values are tied"
  refused <- found$route == routes[["refused"]] & found$fault == 0L
  if (any(refused)) {
    model <- list(samples = tabulate(screen$columns$sample + 1L))
    message <- tryCatch(stop_refused(model, screen$route), error = conditionMessage)
    notes[refused] <- gsub("\\s+", " ", message)
  }
  faulty <- found$fault > 0L
  notes[faulty] <- fault_words[names(faults)[found$fault[faulty]]]
  empty <- found$fault == faults[["empty_sample"]]
  notes[empty] <- paste(notes[empty], encodeString(labels, quote = "\"")[found$empty_sample[empty]])
  notes
}

fault_words <- c(
  empty_sample = "no usable values in group", no_comparison = "no usable values to compare",
  infinite = "infinite or huge values have no sum or centre", no_memory = "not enough memory",
  no_scores = "`scores` must give one finite number for each rank of this row",
  constant = "all values are equal", rare = "the share that is not zero is under `min.share`"
)

# The lines that say what was tested.
screen_heading <- function(screen, assay) {
  labels <- screen$columns$labels
  procedure <- screen$procedure
  is_blocked <- !is.null(screen$columns$block) && procedure$family != "signed"
  title <- c(if (procedure$family == "several") usual_title(procedure, NULL), procedure$title)[1L]
  groups <- if (screen$sides$in_pairs) "x = `group`, y = `versus`" else group_words(labels)
  if (screen$columns$against_rest) groups <- "x = each, y = the rest"
  if (!is.null(procedure$doses)) {
    order <- screen$columns$order
    groups <- if (is.null(order)) "in the order of their numbers" else level_order(order)
  }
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
