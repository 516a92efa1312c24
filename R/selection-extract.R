# What confint(), tidy() and glance() share between the analyses of means.

# The result, or the same analysis at another confidence level.
at_confidence <- function(x, level, name) {
  if (check_selection_level(level, name) == x$conf.level) {
    return(x)
  }
  x$rule$conf.level <- level
  analyse <- switch(class(x)[1L],
    rselect = selection_result, dunnett = dunnett_result, tukey = tukey_result, contrast_result
  )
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

# The table with each row's label as `population`, and what is tested as `difference`.
difference_table <- function(x) {
  table <- x$table
  if (inherits(x, "exactcomp_contrasts")) names(table)[1:2] <- c("population", "difference")
  table
}

# In the columns of broom's tidy() for multcomp::glht().
tidy_comparisons <- function(x, table, conf.int) {
  contrast <- table$population
  extra <- NULL
  if (!inherits(x, "exactcomp_contrasts")) {
    control <- x$rule[["control"]]
    contrast <- paste(contrast, "-", if (length(control) == 1L) control else reference_words(x))
    extra <- c("population", "selected", "group")
  }
  columns <- c(
    list(
      term = variable_name(x, "group"), contrast = contrast,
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
