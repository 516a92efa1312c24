#' Plan a selection trial
#'
#' The probability of a correct selection and the expected size of the subset that [rselect()]
#' keeps, for given true means and sample sizes; or the sample size, or the lead, that brings the
#' expected size down to a target.
#'
#' Describe the true means by `k` and `delta`, where one population leads `k - 1` equal ones, or by
#' `means`. The largest is best; negate `means` if the smallest is. Leave one of `n`, `size` and
#' `delta` out, and it is computed.
#'
#' The rule keeps the best with probability at least `conf.level` at any sample size. What more
#' plots buy is a smaller subset: its expected size falls from `k * conf.level`, when all means are
#' equal, towards 1.
#'
#' The calculation is for the default method of [rselect()], which is also Sitek's when the sample
#' sizes are equal. For a blocked trial, give the residual standard deviation and `df`. In balanced
#' incomplete blocks, `n` is the number of replicates times the design's efficiency factor. Each
#' population's chance of being selected is a double integral, computed to about 9 digits without
#' simulation. The limits are 10,000 populations and 500 distinct pairs of mean and sample size.
#'
#' @param k The number of populations. It can be left out if `n` has an element for each.
#' @param n The sample size of every population, or one for each. With `delta`, the first population
#'   is the best.
#' @param delta How far the best mean lies above all the others.
#' @param sd The standard deviation within a population.
#' @param ... Not used; an argument left over is an error.
#' @param means The true means, in place of `k` and `delta`.
#' @param size The target for the expected number of selected populations.
#' @param conf.level As in [rselect()].
#' @param df The degrees of freedom of the variance estimate, or a function that gives them from
#'   `n`. The default, `sum(n) - k`, is that of a one-way layout. `n` complete blocks leave
#'   `(k - 1) * (n - 1)`.
#' @return A list that inherits from `"power.htest"`, with the arguments and
#'   \item{n}{if it was left out, the smallest whole number, from 2, that meets the target.}
#'   \item{size}{the expected size of the subset at that `n`.}
#'   \item{p.correct}{the probability that the subset holds the best population. If several share
#'     the best mean, the smallest of their probabilities.}
#'   \item{p.selected}{with `means` or unequal `n`, each population's probability of being
#'     selected.}
#' @references Section 2 of Sitek's paper; see [rselect()].
#' @seealso [power.dunnett()]
#' @examples
#' # Ten varieties, of which one leads by 5; how many will 20 plots each leave in the subset?
#' power.rselect(k = 10, n = 20, delta = 5, sd = 6.87)
#'
#' # How many plots bring that down to 2?
#' power.rselect(k = 10, delta = 5, sd = 6.87, size = 2)$n
#'
#' # The same in complete blocks, which cost degrees of freedom
#' power.rselect(k = 10, delta = 5, sd = 6.87, size = 2, df = function(n) 9 * (n - 1))$n
#'
#' # Any means, and unequal sample sizes
#' power.rselect(means = c(a = 10, b = 12, c = 13), n = c(4, 8, 8), sd = 2)
#' @export
power.rselect <- function(k = NULL, n = NULL, delta = NULL, sd = 1, ..., means = NULL, size = NULL,
                          conf.level = 0.95, df = NULL) {
  reject_dots(...)
  sd <- check_positive(sd, "sd")
  alpha <- 1 - check_selection_level(conf.level, "conf.level")
  check_one_unknown(n = is.null(n), size = is.null(size), delta = is.null(c(delta, means)))
  if (!is.null(means)) means <- planned_means(means)
  k <- planned_count(k, n, delta, means)
  if (!is.null(size)) size <- check_target_size(size, k)
  if (!is.null(n)) n <- planned_sizes(n, if (is.null(means)) seq_len(k) else names(means))
  kinds <- length(unique(paste(means, n)))
  check_limit(kinds, "planned laws", "The number of distinct means and sizes", "Round them.")
  plan <- if (!is.null(n)) selection_plan(n, df, alpha)
  if (is.null(means) && is.null(delta)) delta <- sd * lead_for_size(plan, size, alpha)
  effects <- if (is.null(means)) leading_means(k, delta / sd) else (means - max(means)) / sd
  if (is.null(n)) {
    n <- rep(n_for_size(effects, size, df, alpha), k)
    plan <- selection_plan(n, df, alpha)
  }
  chances <- selection_chances(effects, plan)
  equal_n <- all(n == n[1L])
  fields <- list(
    k = k, n = if (equal_n) n[1L] else n, delta = delta, means = means, sd = sd,
    conf.level = conf.level, p.correct = min(chances[effects == 0]), size = sum(chances),
    p.selected = if (!is.null(means) || !equal_n) stats::setNames(chances, names(means)),
    df = if (!is.null(df)) plan$df,
    method = "Selection of the best: exact probabilities for Hsu's method",
    note = "n is the number in *each* group; size is the expected number selected"
  )
  structure(fields[lengths(fields) > 0L], class = c("exactcomp_power", "power.htest"))
}

planned_means <- function(means) {
  label <- labels_of_estimates(means)
  means <- as_response(means, "means")
  names(means) <- if (is.null(label)) seq_along(means) else label
  check_each(means, "means", names(means), !is.na(means), "a number")
}

planned_count <- function(k, n, delta, means) {
  if (!is.null(k)) k <- check_count(k, "k", least = 2L)
  if (!is.null(delta)) {
    check_number(delta, "delta", "one finite number, 0 or more", function(x) is.finite(x) && x >= 0)
  }
  if (!is.null(means) && (!is.null(delta) || !is.null(k) && k != length(means))) {
    stop_input("`means` takes the place of `k` and `delta`.", advice = "Leave those out.")
  }
  if (!is.null(means)) k <- length(means)
  if (is.null(k) && length(n) > 1L) k <- length(n)
  if (is.null(k)) stop_input("`k` is missing.", advice = "Give the number of populations.")
  check_population_count(k, if (is.null(means)) "k" else "means")
  k
}

planned_sizes <- function(n, label) {
  n <- per_population(n, "n", label)
  check_each(n, "n", label, n >= 1, "at least 1")
}

check_target_size <- function(size, k) {
  wanted <- paste0("one number above 1 and below ", k, ", the number of populations")
  check_number(size, "size", wanted, function(x) x > 1 && x < k)
}

leading_means <- function(k, lead) c(0, rep(-lead, k - 1L))
