# What confint(), tidy() and glance() share between the analyses of means.

# The result, or the same analysis at another confidence level.
at_confidence <- function(x, level, name) {
  if (check_selection_level(level, name) == x$conf.level) {
    return(x)
  }
  x$rule$conf.level <- level
  analyse <- if (inherits(x, "rselect")) selection_result else dunnett_result
  analyse(x$means, x$rule)
}

# For the rows `parm`, or if that is NULL for all that have limits.
table_limits <- function(table, parm) {
  limits <- cbind(lower = table$conf.low, upper = table$conf.high)
  rownames(limits) <- table[[1L]]
  if (is.null(parm)) parm <- which(!is.na(table$conf.low))
  if (!is.numeric(parm)) parm <- vapply(as.character(parm), match_label, 0L, table[[1L]], "parm")
  if (!all(parm %in% seq_len(nrow(table)))) {
    stop_argument(parm, "parm", paste("labels, or row numbers from 1 to", nrow(table)))
  }
  limits[parm, , drop = FALSE]
}

# In the columns of broom's tidy() for multcomp::glht(), followed by the `extra` ones of `table`.
tidy_comparisons <- function(x, table, conf.int, extra) {
  reference <- rule_reference(x$rule)
  other <- if (length(reference$control) == 1L) reference$control else reference_words(x)
  columns <- c(
    list(
      term = variable_name(x, "group"), contrast = paste(table$population, "-", other),
      null.value = c(x$rule$mu, 0)[1L], estimate = table$difference, std.error = table$se
    ),
    if (check_flag(conf.int, "conf.int")) table[c("conf.low", "conf.high")],
    list(statistic = table[["statistic"]], adj.p.value = table$p.value),
    table[intersect(extra, names(table))]
  )
  as_broom_table(data.frame(columns[lengths(columns) > 0L], row.names = NULL))
}

analysis_overview <- function(x) {
  list(
    conf.level = x$conf.level, sigma = c(x[["sd"]], NA_real_)[1L], df = x$parameter[["df"]],
    p.value = x$p.value, p.error = x$p.error, nobs = sum(x$means$n), method = x$method
  )
}

# broom's methods return tibbles, and broom has loaded their methods.
as_broom_table <- function(table) structure(table, class = c("tbl_df", "tbl", "data.frame"))
