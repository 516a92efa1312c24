#' Mauchly's test of sphericity
#'
#' Tests whether normal variables are independent with equal variances, or, for repeated measures,
#' whether all their differences have the same variance. It uses the exact distribution of Mauchly's
#' *W*, for which [mauchly.test()] has a large-sample series.
#'
#' For a covariance matrix \eqn{S} of \eqn{p} variables, on \eqn{\nu}{v} degrees of freedom,
#' \eqn{W = |S| / (\mathrm{tr}(S) / p)^p}{W = |S| / (tr(S) / p)^p}. Under the hypothesis it is a
#' product of independent Beta((\eqn{\nu}{v} - *j*) / 2, *j* / 2 + *j* / *p*) variables,
#' *j* = 1, ..., *p* - 1, whose law is computed as for [pwilks()].
#'
#' **For a repeated-measures analysis of variance, use `repeated = TRUE`.** The test is then of the
#' \eqn{p - 1} orthonormal contrasts of the measurements, as with `X = ~1` in [mauchly.test()]. With
#' several within-subject factors, give the result of `car::Anova()` with `idata` and `idesign`.
#'
#' Rows with a missing value are dropped. The variables must share their units, there must be as
#' many degrees of freedom as variables (or contrasts), and none may be constant or collinear with
#' others. Like [boxm.test()], the test rejects too often for data with heavy tails.
#'
#' @inheritParams boxm.test
#' @param x A matrix or data frame with a row for each observation; or a fit of [lm()] or [manova()]
#'   with several responses, whose residuals are tested; or, with `n`, a covariance matrix; or car's
#'   table of repeated measures.
#' @param term The within-subject term of car's table, if several have more than one contrast.
#' @param repeated If `TRUE`, the columns are repeated measures, and their differences are tested.
#' @param n The sample size, when `x` is a covariance matrix: its degrees of freedom plus 1.
#' @param exact `NULL` or `TRUE` for the exact distribution, `FALSE` for the series of
#'   [mauchly.test()].
#' @param formula `cbind(a, b, c) ~ 1` for one sample. With terms on the right, as in
#'   `cbind(a, b, c) ~ group`, the residuals of that linear model are tested. A dot on the left
#'   stands for all the other columns of `data`.
#' @return An object of class `c("exactcomp_test", "htest")`. Beside the usual components it has
#'   `log.p.value`, and `p.error`, a safe estimate of the absolute error of `p.value` at the
#'   computed statistic (`NA` for the series). For repeated measures its `estimate` is Greenhouse
#'   and Geisser's epsilon, which is 1 for a spherical matrix.
#' @references Mauchly, J. W. (1940) Significance test for sphericity of a normal *n*-variate
#'   distribution. *Annals of Mathematical Statistics* **11**, 204--209.
#' @seealso [manova.exact()], whose tests of repeated measures need no sphericity; [wilks.test()]
#'   for independence alone
#' @examples
#' # Uptake of 12 plants at seven concentrations
#' curves <- matrix(CO2$uptake, ncol = 7, byrow = TRUE)
#' plants <- CO2[CO2$conc == 95, ]
#' fit <- lm(curves ~ Type * Treatment, plants)
#' sphericity.test(fit, repeated = TRUE)
#' mauchly.test(fit, X = ~1)$p.value
#'
#' # Long data need a row for each subject
#' sphericity.test(with(CO2, tapply(uptake, list(Plant, conc), mean)), repeated = TRUE)$p.value
#'
#' # From data, and from their covariance matrix
#' sphericity.test(cbind(Left, Right) ~ 1, banknotes, Status == "genuine")
#' sphericity.test(cov(curves), n = 12, repeated = TRUE)$p.value
#' @export
sphericity.test <- function(x, ...) UseMethod("sphericity.test", dispatched_on(x, ...))

#' @rdname sphericity.test
#' @export
sphericity.test.default <- function(x, ..., repeated = FALSE, n = NULL, exact = NULL) {
  if (...length() > 0L) reject_piped_formula(..1)
  reject_dots(...)
  data_name <- code_text(substitute(x))
  if (inherits(x, "aovlist")) check_linear_fit(x, "x")
  if (is.null(n)) {
    rows <- as_data_matrix(matrix_columns(x, "x"))
    kept <- tested_columns(complete_rows(rows), repeated)
    factor <- data_factor(kept, "`x`")
    check_rounded_sums(kept)
    df <- nrow(kept) - 1
    return(sphericity_result(factor, df, repeated, exact, data_name, nrow(rows) - nrow(kept)))
  }
  factor <- covariance_factor(as_covariance(x, "x"), "x", function(x) tested_columns(x, repeated))
  df <- sample_sizes(n, "x", "x", ncol(factor)) - 1
  sphericity_result(factor, df, repeated, exact, data_name, 0L)
}

#' @rdname sphericity.test
#' @export
sphericity.test.formula <- function(formula, data, subset, na.action, ..., repeated = FALSE,
                                    exact = NULL) {
  reject_dots(...)
  fit <- formula_fit(formula, match.call(), parent.frame())
  residual_sphericity(fit, "the residuals", repeated, exact, deparse1(formula))
}

#' @rdname sphericity.test
#' @export
sphericity.test.lm <- function(x, ..., repeated = FALSE, exact = NULL) {
  reject_dots(...)
  fit <- read_fit(x, "x")
  data_name <- paste("residuals of", fit_name(fit))
  residual_sphericity(fit, "the residuals of `x`", repeated, exact, data_name)
}

#' @rdname sphericity.test
#' @export
sphericity.test.Anova.mlm <- function(x, ..., repeated = TRUE, term = NULL, exact = NULL) {
  reject_dots(...)
  # A within-subject term comes before its interactions, which share its contrasts.
  terms <- x$terms[!duplicated(x[["P"]]) & vapply(x[["P"]], ncol, 0L) > 1L]
  if (length(terms) == 0L || !isTRUE(repeated)) {
    stop_input(
      "A table of car's is tested only for `repeated` measures, with three or more occasions.",
      advice = "Give `idata` and `idesign` to car::Anova(), or give the model itself as `x`."
    )
  }
  term <- match_option(if (is.null(term) && length(terms) == 1L) terms else term, terms, "term")
  data_name <- paste0("the contrasts for ", term, " in ", code_text(substitute(x)))
  factor <- car_error_factor(x, term, "x")
  sphericity_result(factor, x$error.df, TRUE, exact, data_name, 0L, x[["P"]][[term]])
}

residual_sphericity <- function(fit, what, repeated, exact, data_name) {
  factor <- residual_factor(fit, what, function(x) tested_columns(x, repeated))
  sphericity_result(factor, fit$df.residual, repeated, exact, data_name, fit$n_missing)
}

# For repeated measures, the differences from the first: unlike orthonormal contrasts, they have
# names that a message can use.
tested_columns <- function(x, repeated) {
  least <- 2L + check_flag(repeated, "repeated")
  if (ncol(x) < least) {
    stop_input(
      "Sphericity", if (repeated) " of differences", " needs ", least, " or more variables, but ",
      "there ", if (ncol(x) == 1L) "is " else "are ", ncol(x), ".",
      advice = "With fewer it always holds. Give a column for each variable, or each occasion."
    )
  }
  if (!repeated) {
    return(x)
  }
  differences <- x[, -1L, drop = FALSE] - x[, 1L]
  colnames(differences) <- paste(colnames(x)[-1L], "-", colnames(x)[1L])
  differences
}

# If `repeated`, the columns of `factor` are those `contrasts` of the measurements.
sphericity_result <- function(factor, df, repeated, exact, data_name, n_missing,
                              contrasts = rbind(-1, diag(ncol(factor)))) {
  check_flag(exact, "exact", null_ok = TRUE)
  dim <- ncol(factor)
  factor <- factor / max(abs(factor))
  if (repeated) factor <- divide_by_factor(factor, chol(crossprod(contrasts)))
  factor <- factor / sqrt(sum(factor^2) / dim)
  x <- covariance_distance(factor, diag(dim))
  route <- if (isFALSE(exact)) {
    mauchly_series_route(x, dim, df, if (repeated) nrow(contrasts) else dim)
  } else {
    check_limit(dim, "gamma factors", "The number of variables")
    j <- seq_len(dim - 1L)
    tails <- cpp_beta_product_tails(x, (df - j) / 2, j / 2 + j / dim)
    normal_theory_route(tails, c(dim = dim, df = as.double(df)))
  }
  test_result(
    "sphericity", c(W = exp(-x)), route$p,
    paste0("Mauchly's test of sphericity", if (repeated) " of differences", " (", route$name, ")"),
    data_name, n_missing,
    parameter = route$parameter,
    estimate = if (repeated) c("Greenhouse-Geisser epsilon" = dim / sum(crossprod(factor)^2))
  )
}

# Box's series to its second term, just as mauchly.test() has it: that counts the `variables`
# before any contrasts in one place.
mauchly_series_route <- function(x, dim, df, variables) {
  scale <- df - (2 * dim^2 + dim + 2) / (6 * dim)
  weight <- (dim + 2) * (dim - 1) * (dim - 2) * (2 * dim^3 + 6 * dim^2 + 3 * variables + 2) /
    (288 * (dim * scale)^2)
  route <- box_series_route(scale * x, dim * (dim + 1) / 2 - 1)
  second <- box_series_route(scale * x, route$parameter[["df"]] + 4)$p$log
  if (is.finite(second)) {
    log_p <- second + log(weight + (1 - weight) * exp(route$p$log - second))
    route$p <- probability(log = min(log_p, 0), error = NA_real_)
  }
  route
}
