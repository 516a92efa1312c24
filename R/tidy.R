#' Intervals and tables from results
#'
#' `confint()` gives the interval that a test computed. `tidy()` and `glance()` are available once
#' the broom package is loaded.
#'
#' @param object,x The result of a test, of [pairwise.rank.test()], of [manova.exact()], or of a
#'   function for planning.
#' @param parm For pairs of groups, their labels or numbers; by default all.
#'   A test has one interval.
#' @param level,conf.level The confidence level, which must be that of the result.
#' @param conf.int Whether to give the interval; by default, if the test computed one.
#' @param ... Not used; an argument left over is an error.
#' @return `confint()` gives a matrix of one row, or one for each pair, with the columns
#' `lower` and `upper`.
#'
#' For a test, `tidy()` and `glance()` give one row: broom's usual columns, then `log.p.value`,
#' `p.error`, and whichever it has of `superiority`, `U`, `effect.size`, `superiority.conf.low` and
#' `superiority.conf.high`. For pairs of groups, `tidy()` gives a row for each pair; for a plan, a
#' row for each element of its longest field. Otherwise `glance()` gives one row for the whole.
#' @examples
#' confint(rankscore.test(len ~ supp, ToothGrowth, conf.int = TRUE))
#' @name exactcomp-tidy
NULL

#' @rdname exactcomp-tidy
#' @export
confint.exactcomp_test <- function(object, parm, level = attr(object$conf.int, "conf.level"), ...) {
  reject_dots(...)
  interval <- object[["conf.int"]]
  if (is.null(interval)) {
    model <- object[["null.model"]]
    estimates <- !is.null(model) && is.null(model[["doses"]]) && is.null(model[["weighting"]])
    stop_input("`object` has no confidence interval.", advice = if (!estimates) {
      "This test estimates no single parameter."
    } else if (length(model$samples) > 2L || startsWith(object$test, "lepage")) {
      "Compare two groups in location or in scale, by rankscore.test() with `conf.int = TRUE`."
    } else {
      "Repeat the test with `conf.int = TRUE`; a test of scale also needs `center`."
    })
  }
  require_level(level, attr(interval, "conf.level"))
  name <- c(names(object$null.value), names(object[["estimate"]]), "")[1L]
  matrix(interval, 1L, dimnames = list(name, c("lower", "upper")))
}

#' @rdname exactcomp-tidy
#' @export
confint.exactcomp_pairwise <- function(object, parm, level = object$conf.level, ...) {
  reject_dots(...)
  if (is.null(object[["estimate"]])) {
    stop_input(
      "`object` has no confidence intervals.",
      advice = "Repeat the test with `conf.int = TRUE`."
    )
  }
  require_level(level, object$conf.level)
  table <- as.data.frame(object)
  chosen_limits(table, pair_labels(object, table), if (!missing(parm)) parm)
}

# The limits in a `table`, for the rows that `parm` gives by their `labels` or numbers.
chosen_limits <- function(table, labels, parm) {
  if (is.null(parm)) parm <- seq_along(labels)
  if (!is.numeric(parm)) parm <- vapply(as.character(parm), match_label, 0L, labels, "parm")
  if (!all(parm %in% seq_along(labels))) {
    stop_argument(parm, "parm", paste("labels, or row numbers from 1 to", length(labels)))
  }
  limits <- cbind(lower = table$conf.low, upper = table$conf.high)
  `rownames<-`(limits, labels)[parm, , drop = FALSE]
}

require_level <- function(level, own) {
  if (abs(check_level(level, "level") - own) > level_fuzz) {
    stop_input(
      "`level` is ", level, ", but `object` has an interval at ", own, ".",
      advice = paste0("Repeat the test with `conf.level = ", level, "`.")
    )
  }
}

#' @rdname exactcomp-tidy
#' @export
confint.manova_exact <- function(object, parm, level, ...) {
  stop_input("`object` has no confidence intervals.", advice = "Call confint() on the fit itself.")
}

#' @rdname exactcomp-tidy
#' @method tidy exactcomp_test
#' @rawNamespace S3method(broom::tidy, exactcomp_test)
tidy.exactcomp_test <- function(x, conf.int = NULL, conf.level = NULL, ...) {
  reject_dots(...)
  if (isFALSE(check_flag(conf.int, "conf.int", TRUE))) {
    x$conf.int <- NULL
  } else if (!is.null(c(conf.int, conf.level))) {
    stats::confint(x, level = c(conf.level, attr(x$conf.int, "conf.level"))[1L]) # refuses another
  }
  table <- broom::tidy(`class<-`(x, "htest"))
  fields <- intersect(c("log.p.value", "p.error", "superiority", "U", "effect.size"), names(x))
  table[fields] <- lapply(unclass(x)[fields], unname)
  limits <- as.list(x[["superiority.conf.int"]])
  if (length(limits) > 0L) table[c("superiority.conf.low", "superiority.conf.high")] <- limits
  table
}

#' @rdname exactcomp-tidy
#' @method glance exactcomp_test
#' @rawNamespace S3method(broom::glance, exactcomp_test)
glance.exactcomp_test <- function(x, ...) tidy.exactcomp_test(x, ...)

#' @rdname exactcomp-tidy
#' @method tidy exactcomp_pairwise
#' @rawNamespace S3method(broom::tidy, exactcomp_pairwise)
tidy.exactcomp_pairwise <- function(x, ...) {
  reject_dots(...)
  table <- as.data.frame(x)
  as_broom_table(table[union(c("group1", "group2", "p.value"), names(table))]) # broom's come first
}

#' @rdname exactcomp-tidy
#' @method glance exactcomp_pairwise
#' @rawNamespace S3method(broom::glance, exactcomp_pairwise)
glance.exactcomp_pairwise <- function(x, ...) {
  reject_dots(...)
  as_broom_table(data.frame(
    n.comparisons = sum(!is.na(x$p.value)), p.value = min(x$p.value, na.rm = TRUE),
    p.adjust.method = x$p.adjust.method, method = x$method
  ))
}

#' @rdname exactcomp-tidy
#' @method tidy exactcomp_power
#' @rawNamespace S3method(broom::tidy, exactcomp_power)
tidy.exactcomp_power <- function(x, ...) {
  reject_dots(...)
  fields <- lapply(unclass(x)[names(x) != "note"], as.vector)
  sizes <- lengths(fields)
  as_broom_table(data.frame(fields[sizes == 1L | sizes == max(sizes)]))
}

#' @rdname exactcomp-tidy
#' @method glance exactcomp_power
#' @rawNamespace S3method(broom::glance, exactcomp_power)
glance.exactcomp_power <- function(x, ...) {
  reject_dots(...)
  tidy.exactcomp_power(unclass(x)[lengths(x) == 1L])
}

#' @rdname exactcomp-tidy
#' @method glance manova_exact
#' @rawNamespace S3method(broom::glance, manova_exact)
glance.manova_exact <- function(x, ...) {
  reject_dots(...)
  terms <- tidy.manova_exact(x)
  as_broom_table(data.frame(
    n.terms = length(unique(terms$term)), df = sum(terms$df[!duplicated(terms$term)]),
    df.residual = terms$df.residual[1L]
  ))
}
