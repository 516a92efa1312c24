# The one builder of test results, and their print method.

# `test` is a short name, such as "klotz", by which plot() knows what to draw. `p` is a list of
# `value`, `log` and `error`: the value is not derived from its log, which would turn a count of
# exactly 1 in 20 into 0.05000000000000001. Further fields come in `...`; NULL ones are left out.
test_result <- function(test, statistic, p, method, data_name, n_missing = 0L, ...) {
  fields <- list(
    statistic = statistic, p.value = min(p$value, 1), log.p.value = min(p$log, 0),
    p.error = p$error, log.p.error = if (isTRUE(p$value < least_plain_probability)) p$log_error,
    tol = if (isTRUE(p$relative > 0 && p$goal > 0)) p$goal,
    algorithm = if (isTRUE(nzchar(p$by))) p$by, method = method, data.name = data_name,
    n.missing = n_missing, test = test,
    ...
  )
  fields <- fields[lengths(fields) > 0L]
  class(fields) <- c("exactcomp_test", "htest")
  fields
}

probability <- function(value = exp(log), log = base::log(value), error = 0) {
  list(value = value, log = log, error = error)
}

# Twice the smaller of two tails.
two_sided <- function(lower, upper) {
  doubled(if (lower$log <= upper$log) lower else upper)
}

doubled <- function(p) {
  p$value <- pmin.int(2 * p$value, 1)
  p$log <- pmin.int(log(2) + p$log, 0)
  p$error <- 2 * p$error
  p
}

# With `hits` of B random splits as extreme as the data (Phipson and Smyth, 2010). The error is the
# distance to the farther end of the 99% Clopper-Pearson interval.
simulated_probability <- function(hits, B) {
  value <- (hits + 1) / (B + 1)
  lowest <- stats::qbeta(0.005, hits, B - hits + 1)
  highest <- stats::qbeta(0.995, hits + 1, B - hits)
  probability(value, error = pmax(value - lowest, highest - value))
}

# A probability in full, also where it underflows.
format_probability <- function(value, log, digits) {
  if (is.na(value) || value > 1e-300 || log == -Inf) {
    return(format(value, digits = digits))
  }
  exponent <- floor(log / base::log(10))
  mantissa <- signif(exp(log - exponent * base::log(10)), digits)
  if (mantissa >= 10) {
    mantissa <- 1
    exponent <- exponent + 1
  }
  paste0(format(mantissa, digits = digits), "e", format(exponent, scientific = FALSE))
}

# Of two groups, it says which is x.
group_words <- function(labels, sizes = NULL) {
  if (length(labels) == 2L && !all(labels == c("x", "y"))) labels <- paste(c("x =", "y ="), labels)
  quoted_list(if (is.null(sizes)) labels else paste0(labels, " (", sizes, ")"), quote = "")
}

member_words <- function(members) paste(encodeString(members, quote = "\""), collapse = " - ")

print_heading <- function(x) {
  cat("", strwrap(x$method, prefix = "\t"), "", paste0("data:  ", x$data.name), sep = "\n")
  sizes <- x[["sample.sizes"]]
  lines <- c(
    if (length(sizes) > 1L) paste("groups:", group_words(names(sizes), sizes)),
    if (!is.null(x[["members"]])) paste("differences:", member_words(x$members)),
    if (!is.null(x[["levels"]])) paste("levels:", level_order(x$levels))
  )
  writeLines(strwrap(lines, exdent = 2L))
  if (isTRUE(x$n.missing > 0L)) {
    cat("(", count_of(x$n.missing, "observation"), " dropped as missing)\n", sep = "")
  }
}

#' @export
print.exactcomp_test <- function(x, digits = getOption("digits"), ...) {
  print_heading(x)
  cat(strwrap(statistic_line(x, digits)), sep = "\n")
  print_alternative(x)
  print_effects(x, max(3L, digits - 3L))
  if (!is.null(x[["conf.int"]])) print_interval(x, digits)
  headings <- c(
    estimate = "sample estimates", components = "standardised components",
    roots = "roots (variance ratios)", combinations = "extreme linear combinations"
  )
  for (field in intersect(names(headings), names(x))) {
    cat(headings[[field]], ":\n", sep = "")
    print(x[[field]], digits = max(3L, digits - 2L), ...)
  }
  if (!is.null(x[["note"]])) cat(strwrap(paste("note:", x$note), exdent = 2L), sep = "\n")
  cat("\n")
  invisible(x)
}

statistic_line <- function(x, digits) {
  numbers <- c(x$statistic, x[["parameter"]])
  shown <- vapply(numbers, format, "", digits = max(1L, digits - 2L))
  p_digits <- max(1L, digits - 3L)
  p <- paste("p-value =", format_probability(x$p.value, x$log.p.value, p_digits))
  # The error is shown where it misses the aim, if there was one, in a digit that is printed.
  relative <- c(x[["log.p.error"]], x$p.error / x$p.value)[1L]
  if (isTRUE(relative > max(0, x[["tol"]]) && shows_in_print(x$log.p.value, relative, p_digits))) {
    of_log <- !is.null(x[["log.p.error"]])
    error <- format(if (of_log) relative else x$p.error, digits = 2L)
    p <- paste0(p, " (error ", if (of_log) "of its log ", "up to ", error, ")")
  }
  paste(c(paste(names(numbers), "=", shown), p), collapse = ", ")
}

relations <- c(two.sided = "not equal to", less = "less than", greater = "greater than")

print_alternative <- function(x) {
  if (is.null(x[["alternative"]])) {
    return(invisible())
  }
  words <- x$alternative
  if (length(x[["null.value"]]) == 1L) {
    words <- paste("true", names(x$null.value), "is", relations[[words]], x$null.value)
  }
  cat("alternative hypothesis: ", words, "\n", sep = "")
}

# For the tests of location; a test of scale has the field, but is not about it.
print_effects <- function(x, digits) {
  if (!is.null(x[["counts"]])) {
    cat("runs at the ends: ", toString(paste(names(x$counts), "=", x$counts)), "\n", sep = "")
  }
  size <- x[["effect.size"]]
  if (!is.null(size)) cat(names(size), " = ", format(size, digits = digits), "\n", sep = "")
  if (is.null(x[["superiority"]]) || !any(grepl("^location", names(x[["null.value"]])))) {
    return(invisible())
  }
  cat("superiority =", format(x$superiority, digits = digits))
  limits <- x[["superiority.conf.int"]]
  if (!is.null(limits)) {
    span <- paste(format(limits[1:2], digits = digits - 1L), collapse = " to ")
    cat(" (", level_percent(attr(limits, "conf.level")), " interval ", span, ")", sep = "")
  }
  if (!is.null(x[["U"]])) cat(", Mann-Whitney U =", format(x$U, scientific = FALSE, digits = 15L))
  if (isTRUE(x[["n.zeros"]] > 0L)) cat(" (", count_of(x$n.zeros, "zero difference"), ")", sep = "")
  cat("\n")
}

print_interval <- function(x, digits) {
  achieved <- attr(x$conf.int, "achieved")
  cat(
    format(100 * attr(x$conf.int, "conf.level")), " percent confidence interval",
    if (isTRUE(achieved > 0)) paste0(" (achieved: ", format(100 * achieved, digits = 4L), ")"),
    ":\n ", paste(format(x$conf.int[1:2], digits = digits), collapse = " "), "\n",
    sep = ""
  )
}
