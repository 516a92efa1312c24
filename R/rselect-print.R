#' @rdname contrast-methods
#' @export
print.rselect <- function(x, digits = max(3L, getOption("digits") - 3L), max.rows = 50L, ...) {
  table <- comparison_rows(x)
  rows <- leading_rows(table, max.rows)
  print_means_heading(x, digits)
  cat("\n")
  print_wrapped(selection_claim(x), ":")
  print_wrapped(shortened_labels(x$selected, max.rows), indent = 2L)
  print_comparisons(rows, nrow(table), digits)
  print_wrapped(selection_legend(x))
  if (!is.null(x[["groups"]])) print_selection_groups(x$groups, max.rows)
  print_notes(x, selection_caveats(x), digits)
  invisible(x)
}

shortened_labels <- function(labels, most) {
  if (length(labels) == 0L) "none" else quoted_list(labels, most, quote = "")
}

# Sitek's rule (8) keeps its level only if the means are equally precise.
level_is_nominal <- function(x) {
  x$rule$method == "sitek" && is.null(rule_reference(x$rule)) && length(law_classes(x$means)) > 1L
}

selection_claim <- function(x) {
  opening <- paste0(
    "With ", if (level_is_nominal(x)) "a nominal ",
    if (!is.null(x$means[["approximate"]])) "about ", level_percent(x$conf.level), " confidence, "
  )
  count <- length(x$selected)
  reference <- rule_reference(x$rule)
  if (!is.null(reference)) {
    return(paste0(
      opening, "all that are at least as good as ", reference_words(x), " (", x$rule$best, " ",
      mean_words(x), " is best) are among these ", count, " of ", sum(!is.na(x$table$selected))
    ))
  }
  among <- if (count > 1L) paste(" one of these", count, "of", nrow(x$table))
  paste0(opening, "the best (", x$rule$best, " ", mean_words(x), ") is", among)
}

selection_legend <- function(x) {
  reference <- rule_reference(x$rule)
  if (is.null(reference)) {
    return(paste(
      "A small p-value says that a population is not the best. The difference is its mean minus",
      "the best of the others, and lower and upper are simultaneous limits for that."
    ))
  }
  paste0(
    "A small p-value says that a population is worse than ", reference_words(x), ". ",
    if (x$rule$best == "largest") "Upper" else "Lower",
    " is a simultaneous limit for the difference from it."
  )
}

print_selection_groups <- function(groups, most) {
  cat("\nSuccessive groups (the confidence level holds for the first):\n")
  for (i in seq_len(min(length(groups), most))) {
    print_wrapped(i, ": ", shortened_labels(groups[[i]], most), indent = 2L, exdent = 5L)
  }
  if (length(groups) > most) cat("  ... and", length(groups) - most, "more in $groups\n")
}

selection_caveats <- function(x) {
  c(
    if (level_is_nominal(x)) {
      paste(
        "With unequal sample sizes Sitek's rule can fall short of its level; method = \"hsu\"",
        "does not. The limits are Hsu's."
      )
    },
    if (!is.null(x$rule$n.good)) {
      paste0("This assumes that at most ", x$rule$n.good, " are as good as the control.")
    }
  )
}
