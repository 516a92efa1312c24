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

check_row_count <- function(max.rows) {
  floor(check_number(max.rows, "max.rows", "one number of rows, or Inf", function(x) x >= 1))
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

# As text: the mean, the difference and its standard error, the p-value, and the finite limits.
report_columns <- function(table, log_p, digits) {
  on_scale <- function(value) format_to_error(value, stats::median(table$se, TRUE), digits)
  shown <- cbind(
    mean = if (!is.null(table[["estimate"]])) on_scale(table$estimate),
    difference = on_scale(table$difference), se = on_scale(table$se),
    `p-value` = mapply(format_probability, table$p.value, log_p, max(1L, digits - 1L)),
    lower = if (!any(is.infinite(table$conf.low))) on_scale(table$conf.low),
    upper = if (!any(is.infinite(table$conf.high))) on_scale(table$conf.high)
  )
  rownames(shown) <- table$population
  shown
}

# Means and limits get the same decimals: as many as their standard `error` deserves.
format_to_error <- function(value, error, digits) {
  decimals <- digits - 2L - floor(log10(error))
  if (isTRUE(abs(decimals) <= 12L)) {
    sprintf("%.*f", max(decimals, 0L), value)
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

least_shown_error <- 1e-6

print_notes <- function(x, caveats) {
  error <- if (x$p.error > least_shown_error) {
    paste0("The p-values have an integration error of up to ", signif(x$p.error, 2L), ".")
  }
  for (note in c(x[["note"]], caveats, error)) print_wrapped("note: ", note, exdent = 2L)
  cat("\n")
}
