# Screens of each row against numbers or ordered groups, such as doses or a pseudotime.

screened_trends <- c("spearman", "kendall", "jonckheere")

# As named_test(), but the procedure has no doses yet.
named_trend <- function(test, options) {
  route <- names(formals(rank_route))
  reject_unknown(options, c("alternative", route))
  own <- correlations[[if (test == "spearman") test else "kendall"]]
  procedure <- association_procedure(
    do.call(linear_procedure, c("wilcoxon", options[names(options) == "alternative"])),
    "rankcor", own$family, numeric(), TRUE
  )
  procedure$title <- if (test == "jonckheere") jonckheere_title else own$title
  list(
    procedure = procedure, adjustment = rank_adjustment(),
    route = do.call(rank_route, options[names(options) %in% route])
  )
}

# As column_design(). Each distinct dose is a sample, and its own label.
dosed_columns <- function(data, g, block) {
  g <- column_labels(data, g, "g")
  variables <- list(response = numeric(length(g)), group = g, names = c("x", "g"))
  groups <- group_doses(variables, NULL)
  dose <- groups$dose
  if (!is.null(block)) {
    block <- as_groups(column_labels(data, block, "block"), "block", !is.na(dose))
    dose[is.na(block)] <- NA
  }
  kept <- !is.na(dose)
  check_compared_doses(list(dose = dose[kept], block = block[kept], names = variables$names))
  doses <- sort(unique(dose))
  list(
    labels = doses, sample = match(dose, doses, 0L) - 1L, against_rest = FALSE,
    block = if (!is.null(block)) pmax(as.integer(block) - 1L, 0L, na.rm = TRUE),
    order = groups$labels
  )
}
