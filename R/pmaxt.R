#' The largest of several correlated t variables
#'
#' Distribution function and quantiles of the largest of `dim` Student t variables that share one
#' estimate of scale, or of the largest of their absolute values. This is the distribution of
#' Dunnett's comparisons with a control and of the selection rules in [rselect()].
#'
#' The correlations are all `rho`, or have the product form `lambda[i] * lambda[j]`, or are any
#' matrix `corr`. Comparing groups of sizes `n` with a control of size `n0` gives
#' `lambda = sqrt(n / (n + n0))`, and so `rho = 0.5` for equal sizes. With `rho = 0` and
#' `two.sided = TRUE` it is the studentised maximum modulus.
#'
#' With `rho` or `lambda` the probability is a double integral, computed by quadrature. The relative
#' error is below 1e-9 in either tail down to 1e-100, and `log.p = TRUE` goes on below the smallest
#' double. The work grows with the number of distinct values in `lambda`, and hardly with `dim`.
#' Values of `q`, `p` and `df` in one call share most of it.
#'
#' @section Any correlation matrix:
#' The matrix alone decides the route, which the attribute `method` names.
#'
#' | Correlations | Route | Relative error of the upper tail |
#' |---|---|---|
#' | Product form | Quadrature | 1e-9 |
#' | Near it, as in most designed trials | A series, without random numbers | Often 1e-4 |
#' | Any other | Monte Carlo | About 1e-3 in few dimensions |
#'
#' On every route the relative error of the upper tail is below 1e-2, however small the tail; a
#' warning says if that was not reached. The lower tail has the same *absolute* error, so a small
#' lower tail may have no correct digit. Monte Carlo runs on a fixed stream of the package's own: it
#' gives the same answer every time, and leaves your random numbers alone. It takes a fraction of a
#' second for 50 variables, and from several seconds for 2,000.
#'
#' @param q Quantiles.
#' @param p Probabilities.
#' @param dim The number of variables, from 1 to 10,000.
#' @param df Degrees of freedom: any positive number, or `Inf` for normal variables.
#' @param rho The common correlation, from 0 to 1.
#' @param lambda In place of `dim` and `rho`: one number for each variable, above -1 and at most 1.
#'   It describes one distribution, and is not recycled.
#' @param two.sided If `TRUE`, the largest absolute value.
#' @param lower.tail If `TRUE`, probabilities are \eqn{P(X \le q)}; otherwise \eqn{P(X > q)}.
#' @param log.p If `TRUE`, probabilities are given as their logarithms.
#' @param corr In place of `dim` and `rho`: a correlation matrix of up to 2,000 variables, which may
#'   be singular.
#' @return `pmaxt()` gives probabilities and `qmaxt()` quantiles. The first argument, `dim`, `df`
#'   and `rho` are recycled. Invalid values of these give `NaN` with a warning. With `corr`, the
#'   attribute `error` is a safe estimate of each value's absolute error.
#' @references Dunnett, C. W. (1955). A multiple comparison procedure for comparing several
#'   treatments with a control. *Journal of the American Statistical Association* 50, 1096-1121.
#' @seealso [rselect()], [dunnett.test()]
#' @examples
#' # Dunnett's one-sided 5% points for 1 to 9 treatments, on 20 degrees of freedom
#' qmaxt(0.95, dim = 1:9, df = 20)
#'
#' # Two-sided, for groups of 5, 8 and 20 against a control of 12
#' n <- c(5, 8, 20)
#' qmaxt(0.95, df = 41, lambda = sqrt(n / (n + 12)), two.sided = TRUE)
#'
#' # Far tails keep their digits
#' pmaxt(25, dim = 1000, df = 2000, lower.tail = FALSE)
#'
#' # The largest of 20 serially correlated statistics
#' serial <- 0.8^abs(outer(1:20, 1:20, `-`))
#' pmaxt(c(2.5, 6), df = 30, corr = serial, lower.tail = FALSE)
#' @export
pmaxt <- function(q, dim, df, rho = 0.5, lambda = NULL, two.sided = FALSE, lower.tail = TRUE,
                  log.p = FALSE, corr = NULL) {
  require_given(optional = c("dim", "df"))
  check_tail_flags(lower.tail, log.p)
  check_maxt_form(lambda, corr, !missing(dim), !missing(rho), !missing(df))
  law <- single_maxt_law(lambda, corr, two.sided)
  p <- maxt_values(list(q = q), dim, df, rho, law, two.sided, function(law, q, df) {
    log_tail <- maxt_log_tail(law, q, df, lower.tail)
    if (log.p) log_tail else exp(log_tail)
  })
  if (is.null(corr)) {
    return(p)
  }
  with_maxt_error(p, law, q, df, function(q, df, relative) {
    log_error <- log(relative) + maxt_log_tail(law, q, df, FALSE)
    if (log.p) log_error <- log_error - maxt_log_tail(law, q, df, lower.tail)
    error <- ifelse(relative == 0, 0, exp(log_error))
    if (log.p) -log1p(-pmin(error, 1)) else error
  })
}

#' @rdname pmaxt
#' @export
qmaxt <- function(p, dim, df, rho = 0.5, lambda = NULL, two.sided = FALSE, lower.tail = TRUE,
                  log.p = FALSE, corr = NULL) {
  require_given(optional = c("dim", "df"))
  check_tail_flags(lower.tail, log.p)
  check_maxt_form(lambda, corr, !missing(dim), !missing(rho), !missing(df))
  law <- single_maxt_law(lambda, corr, two.sided)
  q <- maxt_values(list(p = p), dim, df, rho, law, two.sided, function(law, p, df) {
    maxt_quantile(law, log_probabilities(p, log.p), df, lower.tail)
  })
  if (is.null(corr)) {
    return(q)
  }
  with_maxt_error(q, law, q, df, function(q, df, relative) {
    log_upper <- maxt_log_tail(law, q, df, FALSE)
    gap <- function(change) abs(maxt_quantile(law, pmin(log_upper + change, 0), df, FALSE) - q)
    ifelse(relative == 0, 0, pmax(gap(log1p(relative)), gap(log1p(-pmin(relative, 1)))))
  })
}

bonferroni_advice <- "Bonferroni's bound, from pt(), is a conservative way out."

# The one law that `lambda` or `corr` describes; NULL for `dim` and `rho`, which are recycled.
single_maxt_law <- function(lambda, corr, two.sided) {
  check_flag(two.sided, "two.sided")
  if (!is.null(corr)) {
    correlated_law(checked_correlation(corr), two.sided)
  } else if (!is.null(lambda)) {
    product_law(checked_lambda(lambda), two_sided = two.sided, condense = FALSE)
  }
}

# Recycles the arguments and calls `compute(law, x, df)` for each distribution among them.
maxt_values <- function(x, dim, df, rho, law, two.sided, compute) {
  if (!is.null(law)) {
    return(distribution_values(c(x, list(df = df)), function(df) df > 0, function(x, df) {
      compute(law, x, df)
    }))
  }
  largest <- max(0, if (is.numeric(dim)) dim[is.finite(dim)])
  check_limit(largest, "variables", "`dim`", bonferroni_advice)
  distribution_values(
    c(x, list(dim = dim, df = df, rho = rho)),
    function(dim, df, rho) is_whole(dim) & dim >= 1 & df > 0 & rho >= 0 & rho <= 1,
    function(x, dim, df, rho) compute(product_law(sqrt(rho), dim, two_sided = two.sided), x, df)
  )
}

# `absolute(q, df, relative)` turns the relative error of the upper tail at q into that of `values`.
with_maxt_error <- function(values, law, q, df, absolute) {
  known <- which(!is.na(values))
  q <- rep_len(as.double(q), length(values))[known]
  df <- rep_len(as.double(df), length(values))[known]
  relative <- maxt_relative_error(law, q, df)
  if (any(relative > maxt_promised_error)) {
    warn_accuracy(
      "The relative error of the upper tail is up to ", signif(max(relative), 2L), ".",
      advice = "The attribute `error` has the error of each value."
    )
  }
  error <- replace(rep(NA_real_, length(values)), known, absolute(q, df, relative))
  structure(values, error = error, method = maxt_route_words[maxt_route(law)])
}

check_maxt_form <- function(lambda, corr, has_dim, has_rho, has_df) {
  given <- c("corr", "lambda", "dim", "rho")[c(!is.null(corr), !is.null(lambda), has_dim, has_rho)]
  if (length(given) > 1L && given[1L] != "dim") {
    stop_input(
      "`", given[1L], "` takes the place of `dim` and `rho`, but `", given[2L], "` was given too.",
      advice = "Leave that out, and name the degrees of freedom, as in `df = 20`."
    )
  }
  require_arguments(dim = all(given == "rho"), df = !has_df)
}

checked_correlation <- function(corr) {
  check_limit(NROW(corr), "correlated variables", "The size of `corr`", bonferroni_advice)
  corr <- as_covariance(corr, "corr", "Give the whole matrix of correlations.")
  if (any(abs(diag(corr) - 1) > sqrt(.Machine$double.eps))) {
    stop_input("`corr` must have 1 on its diagonal.", advice = "For covariances, use cov2cor().")
  }
  corr <- stats::cov2cor(corr)
  if (!maxt_is_semidefinite(corr)) stop_indefinite("corr", "a combination has a negative variance")
  corr
}

checked_lambda <- function(lambda) {
  lambda <- as_response(lambda, "lambda")
  if (length(lambda) == 0L) stop_argument(lambda, "lambda", "one number for each variable")
  check_limit(length(lambda), "variables", "The length of `lambda`", bonferroni_advice)
  check_each(lambda, "lambda", seq_along(lambda), lambda > -1 & lambda <= 1, "in (-1, 1]")
}
