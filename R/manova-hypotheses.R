# The hypotheses that manova.exact() tests, each as a row of its result.

intercept_label <- "(Intercept)"

fit_hypotheses <- function(fit, type, intercept) {
  terms <- stats::terms(fit)
  tolerance <- fit$qr$tol
  if (type == "III") fit <- with_zero_sum_contrasts(fit)
  # Terms are numbered as in `assign`, with 0 for the intercept.
  term_of <- fit$assign[fit$qr$pivot]
  if (intercept && !0L %in% term_of) {
    stop_input(
      "`intercept` is TRUE, but `fit` has no intercept.",
      advice = "Leave `intercept` out, or fit a model with one."
    )
  }
  tested <- setdiff(sort(term_of), if (!intercept) 0L)
  error <- residual_factor(fit, "the residuals of `fit`")
  df2 <- fit$df.residual
  # The predictors and the responses, both in the basis of the fit's own decomposition.
  fitted <- seq_len(fit$rank)
  predictors <- qr.R(fit$qr)[fitted, , drop = FALSE]
  responses <- fit$effects[fitted, , drop = FALSE] / sqrt(df2)
  labels <- c(intercept_label, attr(terms, "term.labels"))
  hypotheses <- lapply(tested, function(term) {
    rows <- if (type == "I") {
      responses[term_of[fitted] == term, , drop = FALSE]
    } else {
      others <- term_of != term & (type == "III" | !term_of %in% containing_terms(term, terms))
      added_effects(responses, predictors, others, term_of == term, tolerance)
    }
    if (nrow(rows) > 0L) {
      manova_row(labels[term + 1L], hypothesis_roots(rows, error), ncol(rows), nrow(rows), df2)
    }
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
# contrasts sum to zero. With treatment contrasts it would look at their first levels alone.
with_zero_sum_contrasts <- function(fit) {
  if (fit$rank < length(fit$assign)) {
    stop_input(
      "`type` is \"III\", but `fit` has aliased coefficients, from empty cells or redundant terms.",
      advice = "Use `type = \"II\"`, which allows for them."
    )
  }
  terms <- stats::terms(fit)
  is_stratum <- is.null(fit$call)
  if (is_stratum && any(attr(terms, "order") > 1L)) warn_unknown_contrasts("an error stratum")
  if (length(fit$contrasts) == 0L) {
    return(fit)
  }
  if (is.null(fit$model)) {
    stop_input("`type` is \"III\", which recodes factors, but `fit` was made with `model = FALSE`.")
  }
  contrasts <- Map(function(coding, name) {
    levels <- max(2L, length(fit$xlevels[[name]])) # a logical has no xlevels
    centre_columns(as.matrix(if (is.character(coding)) match.fun(coding)(levels) else coding))
  }, fit$contrasts, names(fit$contrasts))
  kept <- if (is.null(fit$weights)) TRUE else fit$weights > 0
  predictors <- stats::model.matrix(terms, fit$model, contrasts)[kept, , drop = FALSE]
  fit[c("qr", "effects")] <- least_squares(
    fit$responses[kept, , drop = FALSE], predictors, fit$weights[kept], fit$offset[kept]
  )[c("qr", "effects")]
  fit
}

# Unless the session's contrasts are right, as they then were for the fit.
warn_unknown_contrasts <- function(what) {
  if (!getOption("contrasts")[1L] %in% c("contr.sum", "contr.helmert", "contr.poly")) {
    warn_input(
      "Type III is wrong with R's default contrasts, and ", what, " does not record its own.",
      advice = "Set `options(contrasts = c(\"contr.sum\", \"contr.poly\"))` and fit again."
    )
  }
}

# From car's Anova.mlm. With repeated measures, each term has an error matrix of its own.
car_hypotheses <- function(table) {
  if (identical(table$type, "III")) check_car_contrasts(table)
  sums <- if (is.list(table$SSP)) table$SSP else list(table$SSP)
  Map(function(term, sum, df1) {
    error <- car_error_factor(table, term, "fit")
    relative <- divide_by_factor(t(divide_by_factor(sum, error)), error)
    roots <- eigen(relative, symmetric = TRUE, only.values = TRUE)$values
    roots <- pmax.int(utils::head(roots, df1), 0)
    manova_row(term, roots, ncol(error), as.integer(df1), table$error.df)
  }, table$terms, sums, table$df, USE.NAMES = FALSE)
}

check_car_contrasts <- function(table) {
  if (!table$repeated && any(grepl(":", table$terms, fixed = TRUE))) {
    stop_input(
      "`fit` is a type III table with interactions, and does not record its contrasts.",
      advice = "Give the model itself, with `type = \"III\"`, which recodes its factors."
    )
  }
  # Terms between subjects share their error matrix with the intercept.
  shared <- if (table$repeated) anyDuplicated(table$SSPE) > 0L else length(table$terms) > 1L
  if (shared) warn_unknown_contrasts("car's table")
}

car_error_factor <- function(table, term, name) {
  name <- paste0(name, "$SSPE", if (table$repeated) paste0("[[\"", term, "\"]]"))
  error <- as_covariance(if (table$repeated) table$SSPE[[term]] else table$SSPE, name)
  df <- table$error.df
  if (df < ncol(error)) stop_few_rows(paste0("`", name, "`"), df, ncol(error))
  covariance_factor(error, name)
}
