# Printing and tidying a result of manova.exact().

manova_statistics <- c(
  pillai = "Pillai", wilks = "Wilks", hotelling = "Hotelling-Lawley", roy = "Roy"
)

# The statistics that `x` has in full. A result of the first release has two, and a subset of the
# columns may have none.
statistics_in <- function(x) {
  complete <- vapply(names(manova_statistics), function(name) {
    own <- paste0(name, c("", ".p.value", ".log.p.value", ".p.error"))
    if (name %in% c("pillai", "hotelling")) own <- c(own, paste0(name, ".method"))
    all(c("term", "df", "df.residual", own) %in% names(x))
  }, NA)
  names(manova_statistics)[complete]
}

routes_of <- function(x, statistic) {
  routes <- x[[paste0(statistic, ".method")]]
  if (is.null(routes)) rep(exact_route, nrow(x)) else routes
}

#' @export
print.manova_exact <- function(x, digits = getOption("digits"), ...) {
  statistics <- statistics_in(x)
  if (nrow(x) == 0L || length(statistics) == 0L) {
    return(NextMethod())
  }
  show <- function(title, column, ...) {
    table <- cbind(..., do.call(cbind, lapply(statistics, column)))
    dimnames(table) <- list(x$term, c(...names(), sub("-.*", "", manova_statistics[statistics])))
    cat("\n", title, ":\n", sep = "")
    print(table, quote = FALSE, right = TRUE)
  }
  notes <- unlist(lapply(statistics, route_notes, x))
  cat("\n\tMultivariate analysis of variance (", if (is.null(notes)) "exact ", "for normal data)\n",
    sep = ""
  )
  if (!is.null(attr(x, "data.name"))) cat("\ndata:  ", attr(x, "data.name"), "\n", sep = "")
  show("Statistics", Df = x$df, function(name) {
    vapply(x[[name]], format, "", digits = max(1L, digits - 2L))
  })
  show("p-values", function(name) {
    p <- x[paste0(name, c(".p.value", ".log.p.value"))]
    shown <- mapply(format_probability, p[[1L]], p[[2L]], max(1L, digits - 3L))
    paste0(ifelse(routes_of(x, name) == bound_route, "< ", ""), shown)
  })
  cat("", strwrap(c(manova_footer(x), notes), exdent = 2L), "", sep = "\n")
  invisible(x)
}

route_notes <- function(statistic, x) {
  routes <- routes_of(x, statistic)
  inexact <- routes != exact_route
  if (any(inexact)) {
    paste0(manova_statistics[[statistic]], " for ", x$term[inexact], ": ", routes[inexact], ".")
  }
}

# Subsetting can lose the attributes, and then their lines are left out.
manova_footer <- function(x) {
  rule <- c(
    I = "Terms are added in sequence.",
    II = "Type II: each term after all that do not contain it.",
    III = "Type III: each term after all the others."
  )[attr(x, "type")]
  c(
    rule,
    paste0("Residual degrees of freedom: ", toString(unique(x$df.residual))),
    if (isTRUE(attr(x, "n.missing") > 0L)) {
      paste0("(", count_of(attr(x, "n.missing"), "observation"), " dropped as missing)")
    }
  )
}

#' @rdname manova.exact
#' @param x A result of `manova.exact()`.
#' @method tidy manova_exact
#' @rawNamespace S3method(broom::tidy, manova_exact)
tidy.manova_exact <- function(x, ...) {
  reject_dots(...)
  statistics <- statistics_in(x)
  if (length(statistics) == 0L) {
    stop_input(
      "`x` lacks some of the columns of a result of manova.exact().",
      advice = "Tidy the whole result, and pick columns afterwards."
    )
  }
  tables <- lapply(statistics, function(name) {
    column <- function(suffix) x[[paste0(name, suffix)]]
    data.frame(
      term = x$term, test = rep(manova_statistics[[name]], nrow(x)), df = x$df,
      df.residual = x$df.residual, statistic = column(""), p.value = column(".p.value"),
      log.p.value = column(".log.p.value"), p.error = column(".p.error"),
      method = routes_of(x, name)
    )
  })
  table <- do.call(rbind, tables)[order(rep(seq_len(nrow(x)), length(statistics))), ]
  rownames(table) <- NULL
  as_broom_table(table)
}
