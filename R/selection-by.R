# `by`: one analysis for each level of a second factor.

# The combinations of `group` and `by` (which may be NULL) that occur: each row's `cell`, and each
# cell's `label` and `level`.
family_cells <- function(group, by) {
  if (is.null(by)) {
    return(list(cell = group, label = levels(group)))
  }
  cell <- crossed_factor(list(group, by), " in ")
  first <- match(seq_len(nlevels(cell)), as.integer(cell))
  list(cell = cell, label = as.character(group[first]), level = by[first])
}

# From the means of all `cells` to families, which keep the error of the whole.
split_means <- function(means, cells, by_name) {
  if (is.null(cells$level)) {
    return(list(means))
  }
  cell <- match(means$label, levels(cells$cell))
  families <- lapply(split(seq_along(cell), cells$level[cell], drop = TRUE), function(rows) {
    family <- subset_means(means, rows)
    family$label <- cells$label[cell[rows]]
    pairs <- family[["pair_variance"]]
    if (!is.null(pairs) && length(rows) > 1L) {
      family$pair_variance <- NULL
      family <- c(family, pair_structure(pairs))
    }
    family
  })
  named_families(families, by_name)
}

named_families <- function(families, by_name) {
  for (level in names(families)) {
    place <- paste(by_name, "=", level)
    check_population_count(length(families[[level]]$label), place)
    families[[level]]$data_name <- paste0(families[[level]]$data_name, ", for ", place)
  }
  structure(families, by = unname(by_name))
}

# `analyse(means, rule)` for each family.
analyse_families <- function(families, analyse, rule) {
  by <- attr(families, "by")
  if (is.null(by)) {
    return(analyse(families[[1L]], rule))
  }
  results <- Map(function(means, level) {
    at_level(analyse(means, rule), by, level)
  }, families, names(families))
  structure(results, by = by, class = c("exactcomp_by", "list"))
}

# Evaluates `code`, and adds the level to its errors.
at_level <- function(code, by, level) {
  tryCatch(code, exactcomp_error = function(error) {
    error$message <- paste0("For ", by, " = ", level, ": ", error$message)
    stop(error)
  })
}

#' Results for each level of a factor
#'
#' With `by`, [rselect()], [dunnett.test()], [tukey.test()] and [contrast.test()] return a named
#' list of results, one for each level. The confidence level holds within each, and not over all.
#'
#' @param x,object Such a list.
#' @param ... Passed to the method for each result.
#' @param main The titles of the panels; by default the levels.
#' @param row.names,optional As in [as.data.frame()].
#' @return `print()` and `plot()` return `x`, invisibly. `plot()` draws up to six panels to a page,
#'   or follows your `par(mfrow)`. `as.data.frame()`, `tidy()` and `glance()` stack the tables, with
#'   the level in the first column. `confint()` gives a list of matrices.
#' @examples
#' wools <- rselect(breaks ~ tension, warpbreaks, by = "wool", best = "smallest")
#' wools$A$selected
#' as.data.frame(wools)
#' plot(wools)
#' @name exactcomp_by
NULL

#' @rdname exactcomp_by
#' @export
print.exactcomp_by <- function(x, ...) {
  for (result in x) print(result, ...)
  print_wrapped(
    "Each level of ", attr(x, "by"), " is a family of its own: the p-values and the confidence ",
    "level allow for the comparisons within it, and not for the other levels."
  )
  invisible(x)
}

#' @rdname exactcomp_by
#' @export
plot.exactcomp_by <- function(x, ..., main = paste(attr(x, "by"), "=", names(x))) {
  if (all(graphics::par("mfrow") == 1L)) { # a layout of the user's stays
    old <- graphics::par(mfrow = rev(grDevices::n2mfrow(min(length(x), 6L))))
    on.exit(graphics::par(old))
  }
  is_paged <- length(x) > prod(graphics::par("mfrow"))
  ask <- grDevices::devAskNewPage(is_paged && grDevices::dev.interactive())
  on.exit(grDevices::devAskNewPage(ask), add = TRUE)
  main <- rep_len(main, length(x))
  for (i in seq_along(x)) plot(x[[i]], ..., main = main[i])
  invisible(x)
}

#' @rdname exactcomp_by
#' @export
confint.exactcomp_by <- function(object, ...) lapply(object, stats::confint, ...)

#' @rdname exactcomp_by
#' @export
as.data.frame.exactcomp_by <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame(stacked_tables(x, as.data.frame), row.names = row.names, optional = optional)
}

#' @rdname exactcomp_by
#' @method tidy exactcomp_by
#' @rawNamespace S3method(broom::tidy, exactcomp_by)
tidy.exactcomp_by <- function(x, ...) as_broom_table(stacked_tables(x, broom::tidy, ...))

#' @rdname exactcomp_by
#' @method glance exactcomp_by
#' @rawNamespace S3method(broom::glance, exactcomp_by)
glance.exactcomp_by <- function(x, ...) as_broom_table(stacked_tables(x, broom::glance, ...))

stacked_tables <- function(results, extract, ...) {
  tables <- lapply(unname(results), function(result) as.data.frame(extract(result, ...)))
  levels <- factor(names(results), names(results))
  level <- list2DF(list(rep(levels, vapply(tables, nrow, 0L))))
  names(level) <- utils::tail(make.unique(c(names(tables[[1L]]), attr(results, "by"))), 1L)
  cbind(level, do.call(rbind, tables))
}
