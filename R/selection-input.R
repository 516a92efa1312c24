# The ways in for the analyses of means. Each returns "families": a list of "means" (see
# selection-means.R). Without `by` it has one element. With `by` it has one for each level, named,
# and the attribute `by` holds the name of that factor.

# `summary` is a list of `n`, `sd`, `df` and `vcov`. `code` has `x`, `g` and `by` as written.
# `rule` holds the checked options, of which `var.equal` and `standard` matter here.
default_families <- function(x, g, summary, which, by, rule, code) {
  if (inherits(x, "exactcomp_samples")) {
    return(plot_families(x, rule$var.equal))
  }
  if (is_model(x)) {
    reject_summary(names(Filter(Negate(is.null), summary)), "A model has its own estimates")
    which <- factor_names(if (is.null(which)) g else which, "which")
    return(model_families(x, which, factor_names(by, "by"), rule, code$x))
  }
  reject_piped_formula(g)
  if (!is.null(which)) {
    stop_input(
      "`which` names a factor of a model, but `x` is ", describe_value(x), ".",
      advice = "Give the groups as `g`."
    )
  }
  data_name <- paste(c(code_text(code$x), if (!is.null(g)) code_text(code$g)), collapse = " by ")
  by_name <- if (is_call_of(code$by, "$")) code$by[[3L]] else code$by
  by_name <- if (is.name(by_name)) as.character(by_name) else "by"
  if (any(lengths(summary) > 0L)) {
    return(summary_families(x, g, summary, by, by_name, !isFALSE(rule$var.equal), data_name))
  }
  if (is.null(g)) {
    if (!is.null(by)) stop_input("`by` needs the groups in `g`.", advice = "Give `x` and `g` too.")
    return(list(means_from_samples(samples_in_list(x, data_name), rule$var.equal)))
  }
  warn_measured_groups(g)
  names <- c(response = code_text(code$x), group = code_text(code$g), by = by_name[!is.null(by)])
  plot_families(var.equal = rule$var.equal, list(
    response = x, group = in_order_of(g, names(x), c("`g`", "`x`")), names = names,
    by = in_order_of(by, names(x), c("`by`", "`x`")), data_name = data_name, n_missing = 0L
  ))
}

# `call` is the method's match.call() and `env` its parent.frame().
formula_means <- function(formula, call, env, by) {
  reject_summary(names(call), "A formula takes raw data")
  reject_unknown(as.list(call)[names(call) %in% c("g", "which")], c("formula", "by"))
  handed_over(formula_variables(formula, call, env, TRUE, factor_names(by, "by")))
}

# From the result of formula_variables().
plot_families <- function(variables, var.equal) {
  # Cleaning a million distinct labels takes seconds, so they are first counted as they stand.
  labels <- if (is.atomic(variables$group) && is.atomic(variables$response)) {
    unique(variables$group[!is.na(variables$response)])
  }
  check_population_count(sum(!is.na(labels)), variables$names[["group"]], least = 0L)
  plots <- formula_plots(variables)
  if (!is.null(plots$block)) {
    if (isFALSE(var.equal)) stop_unequal_variances("blocks")
    return(families_from_blocks(plots, variables))
  }
  cells <- family_cells(plots$group, plots$by)
  samples <- new_samples(split(plots$response, cells$cell), plots$n_missing, variables$data_name)
  means <- c(means_from_samples(samples, var.equal), list(names = variables$names))
  split_means(means, cells, variables$names["by"])
}

# A fitted model is often a list, and must not be read as a list of samples.
is_model <- function(x) {
  plain_list <- !is.object(x) || inherits(x, c("data.frame", "list", "by", "AsIs", "POSIXlt"))
  inherits(x, "emm_list") || isS4(x) && !is.numeric(x) || is.list(x) && !plain_list
}

# The names of factors, from c("V", "N"), "V:N" or ~ V:N.
factor_names <- function(value, name) {
  value <- tryCatch(value, error = function(error) {
    stop_input(
      "`", name, "` could not be read: ", conditionMessage(error),
      advice = paste0("Put the factor's name in quotes, as in `", name, " = \"site\"`.")
    )
  })
  if (inherits(value, "formula") && length(value) == 2L) value <- deparse1(value[[2L]])
  if (is.null(value)) {
    return(NULL)
  }
  if (!is.character(value) || length(value) == 0L || anyNA(value) || !all(nzchar(value))) {
    stop_argument(value, name, "the names of one or more factors, in quotes")
  }
  unique(unlist(lapply(value, function(text) {
    pieces <- tryCatch(crossed_terms(str2lang(text)), error = function(error) list(text))
    if (length(pieces) == 1L) text else vapply(pieces, deparse1, "")
  })))
}

stop_unequal_variances <- function(what) {
  stop_input(
    "`var.equal = FALSE` is for independent groups, and cannot be used with ", what, ".",
    advice = c(
      "Fit a model with a variance for each group, and give that as `x`:",
      "nlme::gls(y ~ group + block, weights = nlme::varIdent(form = ~ 1 | group))."
    )
  )
}

reject_summary <- function(arguments, cause) {
  summary <- intersect(arguments, c("n", "sd", "df", "vcov"))
  if (length(summary) > 0L) {
    stop_input(
      cause, ", but `", summary[1L], "` belongs to a table of means.",
      advice = "For such a table, give the means as `x` and their labels as `g`, not a formula."
    )
  }
}
