# What the prints of the analyses of means share.

# The name of the "response" or the "group" of the result `x`.
variable_name <- function(x, role, unknown = NULL) {
  names <- x$means[["names"]]
  if (role %in% names(names)) names[[role]] else unknown
}

# "mean weight"
mean_words <- function(x) paste(c("mean", variable_name(x, "response")), collapse = " ")

# What each row of the result estimates. A reference with a name past the `longest` is not named.
difference_words <- function(x, longest = Inf) {
  if (inherits(x, "exactcomp_contrasts")) {
    return(paste(if (inherits(x, "tukey")) "difference in" else "contrast of", mean_words(x)))
  }
  other <- reference_words(x)
  paste(mean_words(x), "minus", if (nchar(other) > longest) "the control" else other)
}

print_wrapped <- function(..., indent = 0L, exdent = indent) {
  cat(strwrap(paste(c(...), collapse = ""), indent = indent, exdent = exdent), sep = "\n")
}

level_percent <- function(level) paste0(format(100 * level, digits = 12L), "%")

#' @rdname contrast-methods
#' @export
print.exactcomp_contrasts <- function(x, digits = max(3L, getOption("digits") - 3L),
                                      max.rows = 50L, ...) {
  table <- comparison_rows(x)
  if (length(unique(x$df)) > 1L) table$df <- x$df
  rows <- leading_rows(table, max.rows)
  print_means_heading(x, digits)
  print_wrapped(
    "alternative hypothesis: a ", difference_words(x), " is ", relations[[x$alternative]], " ",
    format(x$rule$mu),
    exdent = 2L
  )
  print_comparisons(rows, nrow(table), digits)
  if (inherits(x, "tukey")) print_letters(x, digits)
  print_wrapped(
    if (!is.null(x[["control"]])) {
      control_mean <- format_to_error(x$control.mean, min(table$se), digits)
      c("Differences are from ", reference_words(x), " (", control_mean, "). ")
    },
    "The p-values are adjusted for ", count_of(nrow(table), "comparison"),
    ", and the limits hold together with ", level_percent(x$conf.level), " confidence."
  )
  step_note <- "The p-values are step-down; the limits are those of the single step."
  print_notes(x, if (x$rule$step.down) step_note, digits)
  invisible(x)
}

print_means_heading <- function(x, digits) {
  print_heading(x)
  df <- range(x$parameter[["df"]], x$means[["pair_df"]], x$means[["reference_df"]], x[["df"]])
  print_wrapped(
    if (!is.null(x[["sd"]])) c("standard deviation = ", format(x$sd, digits = digits), ", "),
    "df = ", paste(unique(vapply(df, format, "", digits = digits)), collapse = " to "),
    if (!is.na(x$p.value)) {
      c(", smallest p-value = ", format_probability(x$p.value, x$log.p.value, digits))
    }
  )
}

# Some `rows` of comparison_rows(), in the columns that they have.
print_comparisons <- function(rows, all_rows, digits) {
  on_scale <- function(value) format_to_error(value, stats::median(rows$se, TRUE), digits)
  column <- function(name, as_text = on_scale, ...) {
    value <- rows[[name]]
    if (!all(is.na(value)) && !any(is.infinite(value))) {
      ifelse(is.na(value), "", as_text(value, ...))
    }
  }
  p <- mapply(format_probability, rows$p.value, rows$log_p, max(1L, digits - 1L))
  shown <- cbind(
    mean = column("estimate"), n = column("n", format, digits = digits),
    difference = column("difference"), se = column("se"),
    t = column("statistic", sprintf, fmt = "%.2f"), df = column("df", sprintf, fmt = "%.1f"),
    critical = column("critical", format, digits = digits),
    selected = c("no", "yes", "control")[match(rows[["selected"]], c(FALSE, TRUE, NA))],
    `p-value` = ifelse(is.na(rows$p.value), "", p), lower = column("conf.low"),
    upper = column("conf.high")
  )
  cat("\n")
  print_report(`rownames<-`(shown, rows$population), all_rows)
}

# Means and limits get the same decimals: as many as their standard `error` deserves.
format_to_error <- function(value, error, digits) {
  decimals <- digits - 2L - floor(log10(error))
  if (isTRUE(abs(decimals) <= 12L)) {
    sprintf("%.*f", max(decimals, 0L), value + 0) # without a negative zero
  } else {
    format(value, digits = digits)
  }
}

# The columns of least interest give way to long labels, so that a row stays on one line.
print_report <- function(shown, all_rows) {
  width <- function() {
    cells <- nchar(cbind(c("", rownames(shown)), rbind(colnames(shown), shown)), "width")
    sum(apply(cells, 2L, max) + 1L)
  }
  for (column in c("critical", "n")) {
    if (width() > getOption("width")) shown <- shown[, colnames(shown) != column, drop = FALSE]
  }
  print(shown, quote = FALSE, right = TRUE)
  hidden <- all_rows - nrow(shown)
  if (hidden > 0L) cat("... and", count_of(hidden, "more row"), "in $table\n")
  cat("\n")
}

# The error of integration is noted where it can reach the last printed digit.
print_notes <- function(x, caveats, digits) {
  error <- if (x$p.error > 10^-digits * max(x$table$p.value, na.rm = TRUE)) {
    paste0("The p-values have an integration error of up to ", signif(x$p.error, 2L), ".")
  }
  for (note in c(x[["note"]], caveats, error)) print_wrapped("note: ", note, exdent = 2L)
  cat("\n")
}
