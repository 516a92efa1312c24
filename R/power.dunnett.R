#' Plan comparisons with a control
#'
#' The power of [dunnett.test()] for `k` treatments and a control; or the sample size, or the
#' difference, that gives a wanted power. Leave one of `n`, `delta` and `power` out, and it is
#' computed.
#'
#' `power` is the chance that **a given treatment**, which differs from the control by `delta`, is
#' found to differ in that direction. It does not depend on the other treatments' means. With
#' `k = 1` it is the power that [power.t.test()] gives. The result also has the chances of finding
#' any and all of the `k` treatments, if each differs by `delta`.
#'
#' The calculation is for the single step, and so a lower bound for `step.down = TRUE`. It is a
#' double integral, computed to about 9 digits without simulation. For a fixed total, a control
#' about `sqrt(k)` times as large as each treatment is near the best. For a test with a margin,
#' `delta` is the distance from that margin.
#'
#' @param k The number of treatments, without the control.
#' @param n The sample size of each treatment.
#' @param delta The true difference from the control: negative for `alternative = "less"`.
#' @param sd The standard deviation within a group; in a blocked trial, the residual one.
#' @param ... Not used; an argument left over is an error.
#' @param n.control The sample size of the control, or a function that gives it from `n`.
#' @param df The degrees of freedom of the variance estimate, or a function that gives them from
#'   `n`. The default is that of a one-way layout. `n` complete blocks leave `k * (n - 1)`.
#' @param sig.level The chance of any false claim, below 0.5.
#' @param power The power wanted.
#' @param alternative As in [dunnett.test()].
#' @return A list that inherits from `"power.htest"`, with the arguments and
#'   \item{n}{if it was left out, the smallest whole number, from 2, that gives the power.}
#'   \item{power}{the power at that `n`.}
#'   \item{power.any, power.all}{the chances of finding at least one, and all, of the treatments.}
#' @seealso [power.rselect()]
#' @examples
#' power.dunnett(k = 4, n = 10, delta = 1.5)
#'
#' # How many complete blocks give a power of 0.9?
#' power.dunnett(k = 4, delta = 1.5, power = 0.9, df = function(n) 4 * (n - 1))$n
#'
#' # The same with no blocks, and a control of twice the size
#' power.dunnett(k = 4, delta = 1.5, power = 0.9, n.control = function(n) 2 * n)$n
#' @export
power.dunnett <- function(k, n = NULL, delta = NULL, sd = 1, ..., n.control = n, df = NULL,
                          sig.level = 0.05, power = NULL, alternative = "two.sided") {
  reject_dots(...)
  require_arguments(k = missing(k))
  k <- check_count(k, "k")
  check_population_count(k + 1, "k")
  sd <- check_positive(sd, "sd")
  alternative <- match_alternative(alternative)
  check_number(sig.level, "sig.level", "one number above 0 and below 0.5", function(x) {
    x > 0 && x < 0.5
  })
  check_one_unknown(n = is.null(n), delta = is.null(delta), power = is.null(power))
  force(n.control)
  if (!is.null(power)) power <- check_level(power, "power")
  effect <- if (!is.null(delta)) directed_effect(delta, alternative) / sd
  plan_at <- function(n) dunnett_plan(k, n, n.control, df, sig.level, alternative == "two.sided")
  if (is.null(n)) n <- n_for_power(plan_at, effect, power)
  plan <- plan_at(n)
  if (is.null(delta)) {
    effect <- effect_for_power(plan, power)
    delta <- sd * effect * (if (alternative == "less") -1 else 1)
  }
  structure(class = c("exactcomp_power", "power.htest"), list(
    k = k, n = n, n.control = plan$n_control, delta = delta, sd = sd, df = plan$df,
    sig.level = sig.level, power = chance_all_found(plan, effect, 1),
    power.any = chance_any_found(plan, effect, k), power.all = chance_all_found(plan, effect, k),
    alternative = alternative, method = "Comparisons with a control: exact power of Dunnett's test",
    note = "n is the number in *each* treatment; power is that for any given one"
  ))
}

# The difference, turned so that the alternative is a positive one.
directed_effect <- function(delta, alternative) {
  delta <- check_number(delta, "delta")
  effect <- switch(alternative, two.sided = abs(delta), less = -delta, greater = delta)
  if (effect < 0) {
    stop_input(
      "`delta` is ", delta, ", but `alternative` is \"", alternative, "\".",
      advice = "`delta` is the treatment minus the control; change its sign."
    )
  }
  effect
}

dunnett_plan <- function(k, n, n.control, df, alpha, two_sided) {
  check_size <- function(size, name) {
    check_number(size, name, "one finite number, 1 or more", function(x) is.finite(x) && x >= 1)
  }
  n <- check_size(n, "n")
  if (is.function(n.control)) n.control <- n.control(n)
  n_control <- if (is.null(n.control)) n else check_size(n.control, "n.control")
  df <- planned_df(df, n, k * (n - 1) + n_control - 1)
  lambda <- sqrt(n / (n + n_control))
  list(
    n_control = n_control, df = df, lambda = lambda, error = sqrt(1 / n + 1 / n_control),
    critical = critical_values(product_law(lambda, k, two_sided = two_sided), alpha, df)
  )
}

# All of `count` statistics exceed the critical value if the largest of their negatives is below its
# negative.
chance_all_found <- function(plan, effect, count) {
  law <- product_law(plan$lambda, count, -bounded_shift(effect / plan$error, plan$critical))
  exp(maxt_log_tail(law, -plan$critical, plan$df, TRUE))
}

chance_any_found <- function(plan, effect, count) {
  law <- product_law(plan$lambda, count, bounded_shift(effect / plan$error, plan$critical))
  max(-expm1(maxt_log_tail(law, plan$critical, plan$df, TRUE)), chance_all_found(plan, effect, 1))
}

n_for_power <- function(plan_at, effect, power) {
  smallest_n(
    function(n) chance_all_found(plan_at(n), effect, 1) >= power, paste("`power` =", power),
    "Assume a larger `delta`; or, if `n.control` or `df` is fixed, let it grow with n."
  )
}

effect_for_power <- function(plan, power) {
  excess <- function(effect) chance_all_found(plan, effect, 1) - power
  needed_shift(excess, plan$critical * plan$error, paste("`power` =", power), "Ask for more.")
}
