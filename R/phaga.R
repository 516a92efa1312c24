#' The distribution of Haga's statistics
#'
#' The exact null distribution of the statistics of [haga.test()], for samples without ties.
#'
#' @param x,q Values of the statistic.
#' @param p Probabilities.
#' @param nn The number of random values; if it has several elements, its length.
#' @param m,n The sizes of the first and the second sample.
#' @param statistic `"H"`, `"A+B"` or `"E"`.
#' @param lower.tail Whether probabilities are \eqn{P(X \le q)}, and not \eqn{P(X > q)}.
#' @param log,log.p Whether probabilities are given as their logs.
#' @param inclusive With `lower.tail = FALSE`, whether probabilities are \eqn{P(X \ge q)}, as a
#'   p-value is. The quantile is then the least attainable value with that tail at most `p`, and
#'   `Inf` if there is none.
#' @return Probabilities, quantiles or random values. Arguments are recycled; invalid ones give
#'   `NaN` with a warning.
#' @seealso [critical.table()].
#' @examples
#' phaga(6, 4, 6, lower.tail = FALSE, inclusive = TRUE) # 4 / 105
#' qhaga(0.975, 10, 12)
#' dhaga(1200, 600, 600, log = TRUE)
#' table(rhaga(100, 5, 5, statistic = "E"))
#' @export
phaga <- function(q, m, n, statistic = c("H", "A+B", "E"), lower.tail = TRUE, log.p = FALSE,
                  inclusive = FALSE) {
  require_given()
  rank_probabilities(q, m, n, haga_procedure(statistic = statistic), lower.tail, log.p, inclusive)
}

#' @rdname phaga
#' @export
qhaga <- function(p, m, n, statistic = c("H", "A+B", "E"), lower.tail = TRUE, log.p = FALSE,
                  inclusive = FALSE) {
  require_given()
  rank_quantiles(p, m, n, haga_procedure(statistic = statistic), lower.tail, log.p, inclusive)
}

#' @rdname phaga
#' @export
dhaga <- function(x, m, n, statistic = c("H", "A+B", "E"), log = FALSE) {
  require_given()
  check_flag(log, "log")
  procedure <- haga_procedure(statistic = statistic)
  rank_distribution(list(x = x, m = m, n = n), procedure, 2, function(x, null) {
    # A difference of the tails on the side where they are small.
    upper <- x > 0
    tails <- function(inclusive) {
      side <- function(rows, is_upper) if (any(rows)) null$tail(x[rows], is_upper, inclusive)$log
      c(side(!upper, FALSE), side(upper, TRUE))[order(order(upper))]
    }
    with_x <- tails(TRUE)
    share <- -expm1(tails(FALSE) - with_x)
    attained <- with_x > -Inf & share > 1e-12 * (1 - with_x)
    log_density <- ifelse(attained, with_x + base::log(abs(share)), -Inf)
    if (log) log_density else exp(log_density)
  })
}

#' @rdname phaga
#' @export
rhaga <- function(nn, m, n, statistic = c("H", "A+B", "E")) {
  require_given()
  nn <- if (length(nn) == 1L) check_count(nn, "nn", least = 0L) else length(nn)
  check_limit(nn, "values", "`nn`")
  procedure <- haga_procedure(statistic = statistic)
  fit <- function(size) if (is.numeric(size) && length(size) == 0L) NA else utils::head(size, nn)
  sizes <- list(nn = numeric(nn), m = fit(m), n = fit(n))
  values <- distribution_values(sizes, are_sample_sizes, function(draws, m, n) {
    model <- untied_model(procedure, c(m, n))
    check_limit(length(draws) * (m + n) / min(m, n), "draws", "`nn` times the sizes' ratio")
    cpp_random_statistics(model, length(draws))
  })
  as.integer(values)
}
