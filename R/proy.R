#' The distribution of Roy's largest and smallest roots
#'
#' Distribution and quantile functions of the extreme eigenvalues of `solve(S2) %*% S1`, where `S1`
#' and `S2` are independent sample covariance matrices from normal populations with one covariance
#' matrix. `proy.between()` is the probability that all the roots lie in an interval.
#'
#' The roots are variance ratios: with `dim = 1` the distribution is *F*. For the largest
#' eigenvalue `r` of `solve(E) %*% H` in a MANOVA, as [summary.manova()] prints it, use
#' `q = r * df2 / df1`.
#'
#' With `df1 < dim`, `dim - df1` of the roots are 0. The smallest root is then 0, and only an
#' interval with `lower <= 0` can hold all the roots.
#'
#' The probability is a Pfaffian (de Bruijn, 1955; Chiani, 2016), evaluated in a basis of
#' orthonormal polynomials. Each tail is computed directly, with a relative error below 1e-8 for
#' `dim` up to 100 and degrees of freedom up to 1e6, and `log.p = TRUE` goes on where the
#' probability underflows. More than 200 nonzero roots, or more than 1e9 degrees of freedom, are
#' refused.
#'
#' @param q,lower,upper Vectors of values of a root.
#' @param p A vector of probabilities.
#' @param dim The number of variables.
#' @param df1 The degrees of freedom of `S1`: at least `dim`, or any positive whole number.
#' @param df2 The degrees of freedom of `S2`: at least `dim`.
#' @param root Which root: `"largest"` or `"smallest"`.
#' @param outside If `TRUE`, the probability that some root lies outside the interval.
#' @param lower.tail If `TRUE`, probabilities are \eqn{P(X \le x)}; otherwise \eqn{P(X > x)}.
#' @param log.p If `TRUE`, probabilities are given as their logarithms.
#' @return A numeric vector, with the numeric arguments recycled. Invalid parameters give `NaN`,
#'   with a warning.
#' @references
#' Chiani, M. (2016) *Journal of Multivariate Analysis*, \doi{10.1016/j.jmva.2015.10.007}.
#'
#' de Bruijn, N. G. (1955) On some multiple integrals involving determinants. *Journal of the
#' Indian Mathematical Society* **19**, 133--151.
#' @seealso [roy.test()], [manova.exact()]
#' @examples
#' # The 2.5% points for six variables and two samples of 100
#' lower <- qroy(0.025, 6, 99, 99, root = "smallest")
#' upper <- qroy(0.975, 6, 99, 99)
#' c(lower, upper)
#'
#' # The level of the test that uses both
#' proy.between(lower, upper, 6, 99, 99, outside = TRUE)
#'
#' proy(c(3, 6, 30), 6, 99, 99, lower.tail = FALSE)
#' @export
proy <- function(q, dim, df1, df2, root = c("largest", "smallest"), lower.tail = TRUE,
                 log.p = FALSE) {
  require_given()
  largest <- is_largest_root(root)
  check_tail_flags(lower.tail, log.p)
  arguments <- list(q = q, dim = dim, df1 = df1, df2 = df2)
  distribution_values(arguments, is_valid_roy, function(q, dim, df1, df2) {
    check_roy_limits(dim, df1, df2)
    tails <- cpp_roy_tails(log(pmax.int(q, 0)), dim, df1, df2, largest)
    tails[1:2, q < 0] <- c(-Inf, 0) # a root can equal 0, but not fall below it
    tail_values(tails, lower.tail, log.p)
  })
}

#' @rdname proy
#' @export
qroy <- function(p, dim, df1, df2, root = c("largest", "smallest"), lower.tail = TRUE,
                 log.p = FALSE) {
  require_given()
  largest <- is_largest_root(root)
  check_tail_flags(lower.tail, log.p)
  arguments <- list(p = p, dim = dim, df1 = df1, df2 = df2)
  distribution_values(arguments, is_valid_roy, function(p, dim, df1, df2) {
    check_roy_limits(dim, df1, df2)
    cpp_roy_quantiles(log_probabilities(p, log.p), dim, df1, df2, largest, lower.tail)
  })
}

#' @rdname proy
#' @export
proy.between <- function(lower, upper, dim, df1, df2, outside = FALSE, log.p = FALSE) {
  check_flag(outside, "outside")
  check_flag(log.p, "log.p")
  arguments <- list(lower = lower, upper = upper, dim = dim, df1 = df1, df2 = df2)
  valid <- function(upper, ...) is_valid_roy(...)
  distribution_values(arguments, valid, function(lower, upper, dim, df1, df2) {
    check_roy_limits(dim, df1, df2)
    tail_values(cpp_roy_inside(lower, upper, dim, df1, df2), !outside, log.p)
  })
}

is_largest_root <- function(root) match_option(root, c("largest", "smallest"), "root") == "largest"

is_valid_roy <- function(dim, df1, df2) {
  is_full_rank_df(dim, df2) & (is_full_rank_df(dim, df1) | is_whole(df1) & df1 >= 1)
}

check_roy_limits <- function(dim, df1, df2) {
  check_df_limit(c(df1, df2), "The larger of `df1` and `df2`")
  check_limit(
    min(dim, df1), "roots", "The number of nonzero roots (the smaller of `dim` and `df1`)",
    "Use fewer variables, or Box's M or Wilks' lambda, which take far more."
  )
}
