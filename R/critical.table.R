#' Critical values of the rank tests
#'
#' The tables of Hojek, Sidak and Rublik, for any sample sizes and levels, without ties.
#'
#' A test rejects when its statistic reaches the critical value: at or above it in the upper tail,
#' at or below it in the lower. Levels are one-sided, so halve `alpha` for a two-sided test.
#'
#' @param test `"haga"`, `"lepage"`, `"lepage.sq"`, or scores as for [rankscore.test()].
#' @param m,n Sizes of the first and the second sample. Every combination is tabled.
#' @param alpha Levels.
#' @param ... `statistic` for Haga's test; `score.digits` for the linear tests.
#' @param rule `"conservative"` takes the value whose level is the greatest not above `alpha`, and
#'   `NA` if there is none. `"closest"` takes the value whose level is nearest to `alpha`, and of
#'   two the larger level, as Sidak's tables do. `"both"` gives the conservative value and its
#'   neighbour whose level is above `alpha`, as Rublik's do.
#' @return A data frame with `m`, `n`, `tail`, `alpha`, `critical` and the attained `level`; for
#'   `"both"` also `critical.liberal` and `level.liberal`. `p.error` bounds the error of the levels,
#'   and is 0 where they were counted.
#' @seealso [phaga()], [pklotz()].
#' @examples
#' critical.table("capon", 5, 10, c(0.01, 0.05), score.digits = 2, rule = "closest")
#' critical.table("lepage.sq", 5:6, 8, 0.05, rule = "both")
#' @export
critical.table <- function(test, m, n, alpha = c(0.005, 0.01, 0.025, 0.05), ...,
                           rule = c("conservative", "closest", "both")) {
  require_arguments(test = missing(test), m = missing(m), n = missing(n))
  rule <- match_option(rule, c("conservative", "closest", "both"), "rule")
  reject_unknown(list(...), c("statistic", "score.digits"))
  procedure <- named_test(test, list(...), NULL)$procedure
  if (uses_values(procedure) || !is.null(procedure$rules[[1L]]$center)) {
    stop_input(
      "`test` is ", quoted_list(test), ", whose critical values depend on the data.",
      advice = "Use rankscore.test() on the data themselves."
    )
  }
  check_limit(prod(length(m), length(n), length(alpha)), "entries", "`m` by `n` by `alpha`")
  each <- function(values, check, name) {
    if (!is.numeric(values) || length(values) == 0L) {
      stop_argument(values, name, "one or more numbers")
    }
    vapply(unname(values), check, 0, name)
  }
  alpha <- each(alpha, check_level, "alpha")
  sizes <- expand.grid(n = each(n, check_count, "n"), m = each(m, check_count, "m"))
  check_limit(max(sizes$m + sizes$n), "observations", "`m` + `n`")
  table <- do.call(rbind, Map(critical_pairs, sizes$m, sizes$n, list(procedure), list(alpha)))

  if (rule == "closest") {
    nearer <- table$level.liberal - table$alpha <= table$alpha * (1 + level_fuzz) - table$level
    closer <- is.na(table$level) | nearer
    table[closer, c("critical", "level")] <- table[closer, c("critical.liberal", "level.liberal")]
  }
  if (rule != "both") table[c("critical.liberal", "level.liberal")] <- NULL
  table
}

critical_pairs <- function(m, n, procedure, alpha) {
  null <- tabled_null(procedure, m, n, tails_per_quantile * length(alpha))
  on.exit(null$release())
  rows <- function(upper) {
    liberal <- null$last_above(log(alpha), upper)
    critical <- null$next_beyond(liberal$at, upper)
    none <- is.infinite(critical$at)
    data.frame(
      m = m, n = n, tail = if (upper) "upper" else "lower", alpha = alpha,
      critical = replace(critical$at, none, NA), level = replace(critical$p$value, none, NA),
      critical.liberal = liberal$at, level.liberal = liberal$p$value,
      p.error = pmax(critical$p$value * critical$p$relative, liberal$p$value * liberal$p$relative)
    )
  }
  upper <- rows(TRUE)
  if (procedure$symbol == "A+B" || procedure$kind == "both") {
    return(upper)
  }
  if (m != n) {
    return(rbind(upper, rows(FALSE)))
  }
  # Samples of one size can change places, which mirrors the statistic.
  lower <- replace(upper, "tail", "lower")
  values <- c("critical", "critical.liberal")
  lower[values] <- null$support[["lowest"]] + null$support[["highest"]] - upper[values]
  rbind(upper, lower)
}
