#' Power of the rank tests
#'
#' The power of a two-sample rank test under a shift and a change of scale, or the sample size that
#' reaches a given power, by simulation against the exact critical value.
#'
#' `y` is drawn from `distribution`, and `x` is `shift + ratio` times such a draw. The simulation
#' follows from R's generator, so [set.seed()] makes it repeatable, with or without `cl`. Because
#' the tests are discrete, power does not rise steadily with the sample size: the size found reaches
#' `power`, and the one before it does not.
#'
#' @inheritParams rowwise.test
#' @param m,n The sizes of `x` and `y`. With `m = NULL` it is found from `power`: for equal sizes,
#'   or for the given `n`.
#' @param shift,ratio The shift of `x`, and the ratio of its scale to that of `y`.
#' @param ... Options of that test, such as `alternative`, `statistic` or `center`.
#' @param distribution `"normal"`, `"logistic"` or `"cauchy"`, in their standard forms; or a
#'   function that returns as many random values as its argument says. Tied samples get their own
#'   exact test.
#' @param sig.level The test rejects if its p-value is at most this.
#' @param power The power to reach, if `m` is `NULL`.
#' @param B The number of simulated pairs of samples.
#' @return A `"power.htest"` with the sample sizes, the `power`, its standard error `se`, and
#'   `size`, the true level of the test on samples without ties.
#' @examples
#' set.seed(1)
#' power.rank.test(20, ratio = 2, test = "klotz", B = 1e4)
#' power.rank.test(shift = 1, ratio = 1.5, test = "lepage.sq", power = 0.6, B = 2000)
#' @export
power.rank.test <- function(m = NULL, n = m, shift = 0, ratio = 1, test = "klotz", ...,
                            distribution = "normal", sig.level = 0.05, power = NULL, B = 1e5,
                            cl = NULL) {
  if (is.null(m) == is.null(power)) {
    stop_input("Exactly one of `m` and `power` must be NULL.", advice = "That one is computed.")
  }
  study <- named_test(test, list(...), "adjustment")
  study$shift <- check_number(shift, "shift")
  study$ratio <- check_positive(ratio, "ratio")
  study$level <- check_level(sig.level, "sig.level")
  study$draw <- power_sampler(distribution)
  B <- check_count(B, "B")
  if (!is.null(n)) check_count(n, "n")
  if (is.null(m)) check_level(power, "power") else check_count(m, "m")
  if (is.null(m) && shift == study$adjustment$mu && ratio == study$adjustment$ratio) {
    stop_input(
      "`shift` and `ratio` are those of the null hypothesis, so no sample size gives `power`.",
      advice = "State the difference that you want to detect."
    )
  }
  check_cluster(cl)

  stream <- new_streams(1L)[[1L]]
  power_at <- function(m, B) simulated_power(study, m, if (is.null(n)) m else n, B, stream, cl)
  found <- if (is.null(m)) size_for_power(power_at, power, B) else power_at(m, B)
  structure(list(
    m = found$m, n = found$n, shift = shift, ratio = ratio,
    distribution = if (is.character(distribution)) {
      distribution
    } else {
      code_text(substitute(distribution))
    },
    sig.level = sig.level, size = found$size, power = found$power,
    se = sqrt(found$power * (1 - found$power) / B),
    alternative = if (study$procedure$kind == "both") "two.sided" else study$procedure$alternative,
    method = paste("Power of the", study$procedure$title, "(Monte Carlo)"),
    note = paste("m is the size of x, and n that of y;", count_of(B, "simulated pair"))
  ), class = "power.htest")
}

power_sampler <- function(distribution) {
  if (is.function(distribution)) {
    return(distribution)
  }
  samplers <- list(normal = stats::rnorm, logistic = stats::rlogis, cauchy = stats::rcauchy)
  samplers[[match_option(distribution, names(samplers), "distribution")]]
}

# A rough search on few replicates, then a fine one from there on all of them.
size_for_power <- function(power_at, target, B) {
  largest <- 20000
  rough <- least_size(function(m) power_at(m, min(B, 500)), target, 8, 8, largest)
  found <- if (!is.null(rough)) {
    least_size(function(m) power_at(m, B), target, rough$m, ceiling(rough$m / 16), largest)
  }
  if (is.null(found)) {
    stop_limit(
      "`power` of ", target, " is not reached with up to ", format(largest, big.mark = ","),
      " values in `x`.",
      advice = "Check that `test` and `alternative` can see this `shift` and `ratio`."
    )
  }
  found
}

# The result at an m that reaches `target` where m - 1 does not; NULL if none up to `largest` does.
least_size <- function(power_at, target, start, step, largest) {
  low <- 0
  high <- NULL
  m <- start
  while (is.null(high) || high$m - low > 1) {
    result <- power_at(m)
    if (result$power >= target) high <- result else low <- m
    if (low >= largest) {
      return(NULL)
    }
    m <- if (is.null(high)) min(low + step, largest) else max(high$m - step, (low + high$m) %/% 2)
    step <- 2 * step
  }
  high
}
