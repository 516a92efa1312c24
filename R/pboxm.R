#' The distribution of Box's M
#'
#' Distribution and quantile functions of
#' \deqn{M = \sum_i \nu_i \log|S| - \sum_i \nu_i \log|S_i|,}{M = sum(v_i (log|S| - log|S_i|)),}
#' where the \eqn{S_i} are independent sample covariance matrices, on \eqn{\nu_i}{v_i} degrees of
#' freedom, from normal populations with one covariance matrix, and \eqn{S} is their pooled value.
#' \eqn{M} is not multiplied by Box's correction factor.
#'
#' The moments (Box, 1949) are inverted along a contour through the saddlepoint. Each tail is
#' computed directly, with a relative error below 1e-8 for `dim` up to 100 and degrees of freedom up
#' to 1e6, and `log.p = TRUE` goes on where the probability underflows. More than 1e9 degrees of
#' freedom in a group are refused, as is `dim` times the number of distinct `df` above 1e5.
#'
#' @inheritParams proy
#' @param q A vector of values of \eqn{M}.
#' @param df The groups' degrees of freedom, one for each group and each at least `dim`. This vector
#'   is one parameter, and is not recycled.
#' @return A numeric vector, with `q` or `p` and `dim` recycled. Invalid parameters give `NaN`, with
#'   a warning.
#' @references Box, G. E. P. (1949) A general distribution theory for a class of likelihood
#'   criteria. *Biometrika* **36**, 317--346.
#' @seealso [boxm.test()]
#' @examples
#' # The 5% point for ten variables and three groups of 15
#' qboxm(0.95, dim = 10, df = c(14, 14, 14))
#'
#' pboxm(c(20, 50, 200), dim = 4, df = c(9, 19, 49), lower.tail = FALSE)
#' @export
pboxm <- function(q, dim, df, lower.tail = TRUE, log.p = FALSE) {
  require_given()
  check_tail_flags(lower.tail, log.p)
  boxm_values(list(q = q, dim = dim), df, function(q, dim) {
    tail_values(cpp_boxm_tails(q, dim, df), lower.tail, log.p)
  })
}

#' @rdname pboxm
#' @export
qboxm <- function(p, dim, df, lower.tail = TRUE, log.p = FALSE) {
  require_given()
  check_tail_flags(lower.tail, log.p)
  boxm_values(list(p = p, dim = dim), df, function(p, dim) {
    cpp_boxm_quantiles(log_probabilities(p, log.p), dim, df, lower.tail)
  })
}

# distribution_values(), with the least of `df` standing in for the whole vector.
boxm_values <- function(arguments, df, compute) {
  if (!is.numeric(df) && !is.logical(df)) stop_argument(df, "df", "numeric")
  if (length(df) == 1L && !is.na(df)) {
    stop_input(
      "`df` must have one value for each of two or more groups, but it is ", format(df), ".",
      advice = "For three groups of 15, write `df = rep(14, 3)`."
    )
  }
  arguments$df <- if (length(df) > 0L) min(df) else numeric()
  valid <- function(dim, least) is_full_rank_df(dim, least) & all(is.finite(df))
  distribution_values(arguments, valid, function(x, dim, least) {
    check_boxm_limits(dim, df)
    compute(x, dim)
  })
}

check_boxm_limits <- function(dim, df) {
  check_df_limit(df, "The largest `df`")
  check_limit(dim * length(unique(df)), "gamma factors", "`dim` times the number of distinct `df`")
}
