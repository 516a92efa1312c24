#' The distribution of Wilks' lambda
#'
#' Distribution and quantile functions of \eqn{\Lambda = |E| / |E + H|}, where `H` and `E` are
#' independent Wishart matrices with one scale matrix. Small values are significant, so a p-value
#' is the lower tail.
#'
#' \eqn{\Lambda} is a product of independent Beta((`df2` - *j* + 1) / 2, `df1` / 2) variables,
#' *j* = 1, ..., `dim`. Its moments are inverted along a contour through the saddlepoint. Each tail
#' is computed directly, with a relative error below 1e-8 for `dim` up to 100 and degrees of freedom
#' up to 1e6, and `log.p = TRUE` goes on where the probability underflows. A `dim` above 1e5, or
#' more than 1e9 degrees of freedom, are refused.
#'
#' Printed tables for `dim >= 3` often hold a chi-squared series, which is too high at small `df2`.
#'
#' @inheritParams proy
#' @param q A vector of values of \eqn{\Lambda}.
#' @param df1 The hypothesis degrees of freedom: at least 1.
#' @param df2 The error degrees of freedom: at least `dim`.
#' @inherit proy return
#' @references Anderson, T. W. (2003) *An Introduction to Multivariate Statistical Analysis*, 3rd
#'   edition. Wiley.
#' @seealso [wilks.test()], [manova.exact()]
#' @examples
#' # The 5% points for three variables
#' qwilks(0.05, dim = 3, df1 = 4, df2 = c(5, 10, 20, 100))
#'
#' pwilks(0.55, dim = 2, df1 = 2, df2 = 930)
#' @export
pwilks <- function(q, dim, df1, df2, lower.tail = TRUE, log.p = FALSE) {
  require_given()
  check_tail_flags(lower.tail, log.p)
  arguments <- list(q = q, dim = dim, df1 = df1, df2 = df2)
  distribution_values(arguments, is_valid_wilks, function(q, dim, df1, df2) {
    tail_values(wilks_tails(-log(pmax.int(q, 0)), dim, df1, df2), !lower.tail, log.p)
  })
}

#' @rdname pwilks
#' @export
qwilks <- function(p, dim, df1, df2, lower.tail = TRUE, log.p = FALSE) {
  require_given()
  check_tail_flags(lower.tail, log.p)
  arguments <- list(p = p, dim = dim, df1 = df1, df2 = df2)
  distribution_values(arguments, is_valid_wilks, function(p, dim, df1, df2) {
    shapes <- wilks_shapes(dim, df1, df2)
    log_p <- log_probabilities(p, log.p)
    exp(-cpp_beta_product_quantiles(log_p, shapes$first, shapes$second, !lower.tail))
  })
}

is_valid_wilks <- function(dim, df1, df2) is_full_rank_df(dim, df2) & is.finite(df1) & df1 >= 1

# The shapes of the beta variables whose product is lambda.
wilks_shapes <- function(dim, df1, df2) {
  check_df_limit(c(df1, df2), "The larger of `df1` and `df2`")
  check_limit(dim, "gamma factors", "`dim`")
  list(first = (df2 - seq_len(dim) + 1) / 2, second = rep(df1 / 2, dim))
}

# The tails of -log(lambda) at `x`. Lambda itself can underflow.
wilks_tails <- function(x, dim, df1, df2) {
  shapes <- wilks_shapes(dim, df1, df2)
  cpp_beta_product_tails(x, shapes$first, shapes$second)
}

# The same for the independence of blocks with `sizes` variables, from a covariance matrix on `df`.
# Each variable is regressed on the blocks before its own (Anderson, 2003).
wilks_block_tails <- function(x, sizes, df) {
  check_limit(sum(sizes), "gamma factors", "The number of variables")
  earlier <- rep(cumsum(sizes) - sizes, sizes)
  later <- which(earlier > 0)
  cpp_beta_product_tails(x, (df - later + 1) / 2, earlier[later] / 2)
}
