# What the tests read from a fitted linear model. `name` is its argument, for messages.

# The fit, with its `effects` and `responses` as plain matrices with named columns, and `n_missing`.
# The effects are the responses in an orthonormal basis: `rank` rows for the terms, and then the
# residuals'. `responses` is NULL if the fit does not hold its data.
read_fit <- function(fit, name, several = TRUE, check_labels = TRUE) {
  check_linear_fit(fit, name, several)
  labels <- fit_name(fit, 2L)
  if (is.matrix(fit$effects)) labels <- names(matrix_columns(fit$effects, name))
  plain <- function(x) matrix(as.double(x), ncol = length(labels), dimnames = list(NULL, labels))
  fit$effects <- plain(fit$effects)
  if (!is.null(fit$model)) fit$responses <- plain(fit$model[[1L]])
  reject_coded_responses(fit)
  if (check_labels) check_fit_labels(fit)
  fit$n_missing <- length(fit$na.action)
  fit
}

check_linear_fit <- function(fit, name, several = TRUE) {
  if (inherits(fit, "aovlist")) {
    stop_input(
      "`", name, "` has the error strata ", quoted_list(names(fit)), ".",
      advice = paste0("Give one of them, such as `", name, "$Within`.")
    )
  }
  # Robust and generalised fits inherit from lm, but their residuals have no Wishart matrix.
  if (!inherits(fit, if (several) "mlm" else "lm") || inherits(fit, c("glm", "rlm"))) {
    stop_input(
      "`", name, "` must be a linear model", if (several) " with several responses",
      ", but it is ", describe_value(fit), ".",
      advice = paste0(
        "Fit it with `manova(cbind(a, b) ~ group, data)`",
        if (several) "; for one response use anova()", "."
      )
    )
  }
  if (fit$rank == 0L || is.null(fit$qr) || is.null(fit$effects)) {
    stop_input(
      "`", name, "` has no QR decomposition.",
      advice = "Fit a model with at least one term, and without `qr = FALSE`."
    )
  }
}

# cbind() has turned a factor into its codes before the model saw it, so only the data can tell.
# They are read again only if a response may be such codes.
reject_coded_responses <- function(fit) {
  terms <- stats::terms(fit)
  are_codes <- function(x) all(is_whole(x) & x >= 1)
  if (!is.null(fit$responses) && !any(apply(fit$responses, 2L, are_codes))) {
    return(invisible())
  }
  again <- function(code, data = NULL) {
    tryCatch(eval(code, data, environment(terms)), error = function(error) NULL)
  }
  variables <- bound_variables(terms[[2L]], NULL)
  coded <- with_fixed_seed(suppressWarnings({
    data <- again(match.call(stats::lm, fit$call)$data)
    vapply(variables, function(code) is.factor(again(code, data)), NA)
  }))
  if (any(coded)) {
    stop_input(
      "The response `", names(variables)[coded][1L], "` is a factor, and the fit took its codes.",
      advice = "If it holds groups, it belongs on the right; if numbers, convert it and fit again."
    )
  }
}

# A model takes each spelling of a label for a group of its own.
check_fit_labels <- function(fit) {
  for (name in intersect(names(fit$xlevels), names(fit$model))) {
    labels <- fit$xlevels[[name]]
    check_summary_row(factor(fit$model[[name]]), fit$responses[, 1L], name)
    warn_similar_labels(labels, name)
    if (!all(nzchar(trimmed(labels)))) {
      warn_input("`", name, "` is blank in some rows, and the fit took those for a group.")
    }
  }
}

# The formula, or one side of it, as text.
fit_name <- function(fit, side = NULL) {
  formula <- stats::formula(stats::terms(fit))
  deparse1(if (is.null(side)) formula else formula[[side]])
}

# As read_fit(), for the regression of `responses` on the terms of the model frame `model`.
regression <- function(responses, model) {
  terms <- attr(model, "terms")
  sizes <- pmax(vapply(model, nlevels, 0L), 1L)
  for (term in attr(terms, "term.labels")) {
    check_limit(
      prod(sizes[attr(terms, "factors")[, term] > 0L]), "columns",
      paste0("The number of groups in `", term, "`"),
      "Check that it holds labels of groups, and not measurements or identifiers."
    )
  }
  if (nrow(responses) == 0L) stop_few_rows("the data", 0L, ncol(responses))
  predictors <- stats::model.matrix(terms, model)
  # A predictor far from 0, such as a time, would pass for a copy of the intercept.
  if (attr(terms, "intercept") == 1L) predictors[, -1L] <- centre_columns(predictors)[, -1L]
  least_squares(responses, predictors, offset = as.vector(stats::model.offset(model)))
}

least_squares <- function(responses, predictors, weights = NULL, offset = NULL) {
  root <- if (is.null(weights)) 1 else sqrt(weights)
  qr <- qr.default(predictors * root)
  effects <- qr.qty(qr, (responses - if (is.null(offset)) 0 else offset) * root)
  list(
    effects = `colnames<-`(effects, colnames(responses)), responses = responses, qr = qr,
    rank = qr$rank, df.residual = nrow(effects) - qr$rank, assign = attr(predictors, "assign")
  )
}

# The factor of the residual covariance matrix of the variables that `pick()` makes of responses.
residual_factor <- function(fit, what, pick = identity) {
  effects <- pick(fit$effects)
  df <- fit$df.residual
  if (df < ncol(effects)) stop_few_rows(what, df, ncol(effects))
  residuals <- function(x) x[fit$rank + seq_len(df), , drop = FALSE]
  # Fitting leaves rounding errors in proportion to a column's largest effect.
  factor <- checked_factor(effects, what, residuals, 4 * sqrt(nrow(effects)) * .Machine$double.eps)
  if (!is.null(fit$responses)) check_rounded_sums(pick(fit$responses))
  factor / sqrt(df)
}

# The groups of a fit are the cells of its factors, as in covariance-groups.R. Covariates are
# fitted within each group, which leaves the groups' matrices independent and Wishart.
fit_groups <- function(fit, name) {
  if (is.null(fit$model)) stop_hidden_groups(name)
  fit <- read_fit(fit, name, several = FALSE, check_labels = FALSE) # they are cleaned below
  uses <- attr(stats::terms(fit), "factors")
  predictors <- as.list(fit$model)[if (length(uses) > 0L) which(rowSums(uses) > 0L)]
  is_factor <- names(predictors) %in% names(fit$contrasts)
  if (!any(is_factor)) {
    stop_input(
      "`", name, "` has no factor among its predictors, so it has no groups.",
      advice = "If numbers stand for the groups, put them inside factor() and fit again."
    )
  }
  fit$responses[fit$weights == 0, ] <- NA # left out, but not counted as missing
  n_missing <- fit$n_missing - sum(fit$weights == 0)
  samples <- grouped_matrices(fit$responses, predictors[is_factor], fit_name(fit, 2L), n_missing)
  if (all(is_factor) && is.null(fit$weights) && is.null(fit$offset)) {
    return(groups_from_samples(samples))
  }
  design <- cbind(1, stats::model.matrix(fit))
  fits <- Map(function(values, i) {
    within <- least_squares(values, design[i, , drop = FALSE], fit$weights[i], fit$offset[i])
    within[c("effects", "rank", "df.residual")]
  }, samples$values, samples$rows)
  factors <- Map(residual_factor, fits, matrix_owners(names(fits)))
  check_rounded_sums(complete_rows(fit$responses))
  covariates <- toString(names(predictors)[!is_factor])
  list(
    factors = factors, n = lengths(samples$rows) + 0, n_missing = samples$n_missing,
    df = vapply(fits, `[[`, 0, "df.residual", USE.NAMES = FALSE),
    data_name = paste0(
      samples$data_name, if (!all(is_factor)) paste(", adjusted within each group for", covariates)
    )
  )
}

stop_hidden_groups <- function(name) {
  stop_input(
    "`", name, "` does not hold its data, so its groups are unknown.",
    advice = "Give a formula and the data, with one row for each independent subject."
  )
}
