# The hypotheses that manova.exact() tests. Each is a list of its `term`, the nonzero `roots` of
# solve(E) %*% H with the largest first, `dim`, and the degrees of freedom `df1` and `df2`.

new_hypothesis <- function(term, roots, dim, df1, df2) {
  list(term = term, roots = roots, dim = dim, df1 = df1, df2 = df2)
}

intercept_label <- "(Intercept)"

fit_hypotheses <- function(fit, type, intercept) {
  terms <- stats::terms(fit)
  # Terms are numbered as in `assign`, with 0 for the intercept.
  term_of <- fit$assign[fit$qr$pivot]
  if (intercept && !0L %in% term_of) {
    stop_input(
      "`intercept` is TRUE, but `fit` has no intercept.",
      advice = "Leave `intercept` out, or fit a model with one."
    )
  }
  tested <- setdiff(sort(term_of), if (!intercept) 0L)
  if (type == "III") check_type_three(fit, tested)
  effects <- fit_effects(fit)
  df2 <- effects_df(effects)
  error <- residual_factor(effects, "the residuals of `fit`")
  # The predictors and the responses, both in the basis of the fit's own decomposition.
  fitted <- seq_len(fit$rank)
  predictors <- qr.R(fit$qr)[fitted, , drop = FALSE]
  responses <- effects$values[fitted, , drop = FALSE] / sqrt(df2)
  labels <- c(intercept_label, attr(terms, "term.labels"))
  hypotheses <- lapply(tested, function(term) {
    rows <- if (type == "I") {
      responses[term_of[fitted] == term, , drop = FALSE]
    } else {
      others <- term_of != term & (type == "III" | !term_of %in% containing_terms(term, terms))
      added_effects(responses, predictors, others, term_of == term, fit$qr$tol)
    }
    if (nrow(rows) == 0L) {
      return(NULL)
    }
    new_hypothesis(labels[term + 1L], hypothesis_roots(rows, error), ncol(rows), nrow(rows), df2)
  })
  hypotheses[lengths(hypotheses) > 0L]
}

# The effects of the columns `own` of `predictors`, once the columns `others` are in the model.
added_effects <- function(responses, predictors, others, own, tolerance) {
  columns <- c(which(others), which(own))
  decomposition <- qr.default(predictors[, columns, drop = FALSE], tolerance)
  kept <- columns[decomposition$pivot[seq_len(decomposition$rank)]]
  qr.qty(decomposition, responses)[which(own[kept]), , drop = FALSE]
}

# The other terms that hold every variable of `term`. All of them hold the intercept.
containing_terms <- function(term, terms) {
  uses <- attr(terms, "factors")
  if (length(uses) == 0L) {
    return(integer())
  }
  own <- if (term == 0L) integer() else which(uses[, term] > 0L)
  setdiff(which(colSums(uses[own, , drop = FALSE] == 0L) == 0L), term)
}

# A type III test of a term averages over the factors that it interacts with only if their
# contrasts sum to zero. With treatment contrasts it looks at their first levels alone.
check_type_three <- function(fit, tested) {
  if (fit$rank < length(fit$assign)) {
    stop_input(
      "`type` is \"III\", but `fit` has aliased coefficients, from empty cells or redundant terms.",
      advice = "Use `type = \"II\"`, or drop the terms that alias(fit) shows."
    )
  }
  terms <- stats::terms(fit)
  uses <- attr(terms, "factors")
  averaged <- unique(unlist(lapply(tested, function(term) {
    higher <- intersect(containing_terms(term, terms), fit$assign)
    own <- if (term > 0L) which(uses[, term] > 0L)
    if (length(higher) > 0L) setdiff(which(rowSums(uses[, higher, drop = FALSE] == 1L) > 0L), own)
  })))
  if (length(averaged) == 0L) {
    return(invisible())
  }
  advice <- "Fit with `options(contrasts = c(\"contr.sum\", \"contr.poly\"))`, or use type II."
  variables <- names(attr(terms, "dataClasses"))[averaged]
  if (is.null(variables)) {
    warn_input(
      "`type` is \"III\", which needs contrasts that sum to zero, but an error stratum does not ",
      "record its contrasts.",
      advice = advice
    )
  }
  unbalanced <- Filter(function(name) !sums_to_zero(fit, name), variables)
  if (length(unbalanced) > 0L) {
    warn_input(
      "`type` is \"III\", but the contrasts of ", quoted_list(unbalanced, quote = "`"),
      " do not sum to zero: other terms are tested at one level, and not on average.",
      advice = advice
    )
  }
}

# TRUE also for a covariate, which has no contrasts.
sums_to_zero <- function(fit, variable) {
  coding <- fit$contrasts[[variable]]
  if (is.null(coding)) {
    return(TRUE)
  }
  if (is.character(coding) || is.function(coding)) {
    levels <- max(2L, length(fit$xlevels[[variable]])) # a logical has no xlevels
    coding <- match.fun(coding)(levels)
  }
  coding <- as.matrix(coding)
  all(abs(colSums(coding)) <= sqrt(.Machine$double.eps) * colSums(abs(coding)))
}

# From car's Anova.mlm. With repeated measures, each term has an error matrix of its own.
car_hypotheses <- function(table) {
  if (!all(c("SSP", "SSPE", "df", "error.df", "terms") %in% names(table))) {
    stop_input(
      "`fit` is of class Anova.mlm, but lacks its sums of squares.",
      advice = "Give the result of car::Anova() as it is."
    )
  }
  df2 <- table$error.df
  error_factor <- function(error, name) {
    error <- as_covariance(error, name)
    if (df2 < ncol(error)) stop_few_df(paste0("`", name, "`"), df2, ncol(error))
    covariance_factor(error, name, df2)
  }
  errors <- if (is.list(table$SSPE)) {
    one_rounding_warning(Map(error_factor, table$SSPE, paste0("fit$SSPE[[\"", table$terms, "\"]]")))
  } else {
    list(error_factor(table$SSPE, "fit$SSPE"))
  }
  sums <- if (is.list(table$SSP)) table$SSP else list(table$SSP)
  Map(function(term, sum, error, df1) {
    relative <- divide_by_factor(t(divide_by_factor(sum, error)), error)
    roots <- eigen(relative, symmetric = TRUE, only.values = TRUE)$values
    roots <- pmax.int(utils::head(roots, df1), 0)
    new_hypothesis(term, roots, ncol(error), as.integer(df1), df2)
  }, table$terms, sums, errors, table$df, USE.NAMES = FALSE)
}
