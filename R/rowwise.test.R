#' A rank test for each row of a matrix
#'
#' Screens thousands of variables (genes, metabolites, sensors) with one call. Rows with the same
#' ties and the same numbers of missing values share one null distribution.
#'
#' The rows share the half second that `exact = NULL` allows for counting, so a row may be inverted
#' numerically where the single test would count; the two then agree to within `p.error`. A long
#' interactive run shows its progress. With `cl`, the distinct null distributions are spread over
#' the workers, and the results are the same as without.
#'
#' @param x A numeric matrix or data frame, with a row for each variable and a column for each
#'   observation.
#' @param g The group of each column; the first level is the first sample.
#' @param test `"haga"`, `"lepage"`, `"lepage.sq"`, or scores as for [rankscore.test()].
#' @param ... Options of that test, such as `alternative`, `center`, `exact` or `tol`; not
#'   `conf.int`.
#' @param cl `NULL`, or a cluster from [parallel::makeCluster()] whose workers have exactcomp.
#' @return A data frame with a row for each row of `x`: `statistic`, `p.value`, `p.error`,
#'   `log.p.value`, `method` (the route taken) and `note`. A row that cannot be tested has `NA`
#'   values and a `note` that says why. The p-values are not adjusted; see [stats::p.adjust()].
#' @examples
#' measurements <- t(iris[51:150, 1:4])
#' rowwise.test(measurements, iris$Species[51:150], test = "lepage.sq")
#' @export
rowwise.test <- function(x, g, test = "klotz", ..., cl = NULL) {
  require_arguments(x = missing(x), g = missing(g))
  options <- named_test(test, list(...), c("adjustment", "route"))
  x <- as_row_matrix(x)
  if (length(g) != ncol(x) && is.null(dim(g))) {
    stop_input(
      "`g` has ", count_of(length(g), "label"), ", but `x` has ", count_of(ncol(x), "column"), ".",
      advice = if (length(g) == nrow(x)) {
        "Variables must be in rows: use t(x)."
      } else {
        "Give one for each."
      }
    )
  }
  g <- label_columns(g, ncol(x))
  procedure <- for_samples(options$procedure, levels(g), options$adjustment)
  check_cluster(cl)

  patterns <- row_rankings(x, g, options$adjustment)
  route <- options$route
  route$shares <- length(patterns)
  if (route$kind == "simulate") {
    patterns <- Map(
      c, patterns, lapply(new_streams(length(patterns)), function(s) list(stream = s))
    )
  }
  tested <- map_jobs(
    patterns, test_pattern, procedure, route, options$adjustment, levels(g), cl = cl
  )

  order <- order(as.integer(unlist(lapply(patterns, `[[`, "rows"))))
  column <- function(name, mode) as.vector(unlist(lapply(tested, `[[`, name)), mode)[order]
  data.frame(
    statistic = column("statistic", "double"), p.value = column("value", "double"),
    p.error = column("error", "double"), log.p.value = column("log", "double"),
    method = column("words", "character"), note = column("note", "character"),
    row.names = if (!is.null(rownames(x))) make.unique(paste0(rownames(x)))
  )
}

as_row_matrix <- function(x) {
  if (is.data.frame(x)) {
    names <- if (.row_names_info(x) > 0L) rownames(x)
    columns <- as_responses(as.list(x), paste0("x$", names(x)), ranked = TRUE)
    return(
      matrix(
        as.double(unlist(columns, use.names = FALSE)), nrow(x), ncol(x), dimnames = list(names)
      )
    )
  }
  if (!is.matrix(x)) stop_argument(x, "x", "a matrix or a data frame, with a row for each variable")
  if (is.double(x) && !is.object(x)) {
    return(x)
  }
  matrix(
    as_response(`dim<-`(x, NULL), "x", ranked = TRUE), nrow(x), ncol(x), dimnames = dimnames(x)
  )
}

# The factor of the columns' groups, NA for a column without a label.
label_columns <- function(g, columns) {
  labelled <- grouped_rows(rep(TRUE, columns), g, "g")
  labelled$group[match(seq_len(columns), which(labelled$kept))]
}

# The rankings of the rows of `x`, one for each pattern of ties, each with its `rows`.
row_rankings <- function(x, g, adjustment) {
  offset <- 0
  if (!identical(adjustment, no_adjustment)) {
    columns <- split(seq_along(g), g)
    adjusted <- adjust_values(lapply(columns, function(j) x[, j, drop = FALSE]), adjustment)
    x <- do.call(cbind, adjusted$values)
    g <- g[unlist(columns)]
    offset <- adjusted$offset
  }
  cpp_row_patterns(x, ifelse(is.na(g), -1L, as.integer(g) - 1L), nlevels(g), offset)
}

test_pattern <- function(pattern, procedure, route, adjustment, labels) {
  untested <- function(note) {
    fields <- list(statistic = NA, value = NA, error = NA, log = NA, words = NA, note = note)
    lapply(fields, rep, length(pattern$rows))
  }
  if (any(pattern$samples == 0L)) {
    return(untested(paste("no usable values in group", quoted_list(labels[pattern$samples == 0L]))))
  }
  failed <- function(error) untested(gsub("\\s+", " ", conditionMessage(error)))
  run <- function() {
    model <- null_model(procedure, pattern)
    p <- worded(test_ranking(procedure, pattern, route, model), model, route, adjustment)
    if (length(pattern$size) == 1L) p$note[] <- "all values are equal"
    p[c("statistic", "value", "error", "log", "words", "note")]
  }
  tryCatch(
    if (is.null(pattern$stream)) run() else with_fixed_seed(run(), pattern$stream),
    exactcomp_error = failed, `std::bad_alloc` = failed
  )
}
