# What confint(), tidy() and glance() share between rselect() and dunnett.test().

# The result, or the same analysis by `analyse` at another confidence level.
at_confidence <- function(result, level, analyse) {
  if (check_selection_level(level, "level") == result$conf.level) {
    return(result)
  }
  rule <- result$rule
  rule[c("conf.level", "successive", "step.down")] <- list(level, FALSE, FALSE)
  analyse(result$means, rule)
}

# For the populations `parm`, or if that is NULL for all that have limits.
table_limits <- function(table, parm) {
  limits <- cbind(lower = table$conf.low, upper = table$conf.high)
  rownames(limits) <- table$population
  rows <- if (is.null(parm)) !is.na(table$conf.low) else population_rows(parm, table)
  limits[rows, , drop = FALSE]
}

population_rows <- function(parm, table) {
  if (!is.numeric(parm)) {
    return(vapply(as.character(parm), match_label, 0L, table$population, "parm"))
  }
  if (!all(parm %in% seq_len(nrow(table)))) {
    stop_argument(parm, "parm", paste("labels, or row numbers from 1 to", nrow(table)))
  }
  parm
}

analysis_overview <- function(x) {
  list(
    conf.level = x$conf.level, sigma = c(x[["sd"]], NA_real_)[1L], df = x$parameter[["df"]],
    p.value = x$p.value, p.error = x$p.error, nobs = sum(x$means$n), method = x$method
  )
}

# broom's methods return tibbles, and broom has loaded their methods.
as_broom_table <- function(table) structure(table, class = c("tbl_df", "tbl", "data.frame"))
