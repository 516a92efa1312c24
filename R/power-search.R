# The sample size that reaches a power. `power_at(m, B)` simulates one size.

largest_sample_size <- 20000

usual_replicates <- 1e5

# A rough search on few replicates, better guesses from more, and then a fine search on all of them.
# Returns the result at an m that reaches `target` where m - 1 does not. `replicates_for(m)` gives
# the replicates `B` for a size, or refuses it; where they are `fewer` than usual, the last step is
# not searched but predicted.
size_for_power <- function(power_at, replicates_for, target, level) {
  rough_replicates <- 500
  rough_width <- 1 / 6 # of the size: about what so few replicates can tell
  pilot_share <- 1 / 10
  B <- replicates_for(1)$B
  is_rough <- B > rough_replicates
  found <- least_size(
    function(m) power_at(m, min(B, rough_replicates)), target, 8, 8, is_rough * rough_width
  )
  if (!is.null(found) && is_rough) {
    replicates <- replicates_for(found$m)
    B <- replicates$B
    pilot <- power_at(found$m, max(ceiling(B * pilot_share), rough_replicates))
    first <- power_at(predicted_size(pilot, target, level), B)
    size <- predicted_size(first, target, level)
    if (replicates$fewer && is_near(size, first$m)) {
      shift <- normal_shift(first$power, level) * sqrt(size / first$m)
      return(replace(first, c("m", "n", "power", "simulated"), list(
        size, size, stats::pnorm(shift + qnorm(level / 2)), first$m
      )))
    }
    found <- least_size(function(m) if (m == first$m) first else power_at(m, B), target, size, 1)
  }
  if (is.null(found)) {
    stop_limit(
      "`power` of ", target, " is not reached with up to ",
      format(largest_sample_size, big.mark = ","), " values in `x`.",
      advice = "Check that `test` and `alternative` can see this `shift` and `ratio`."
    )
  }
  found
}

# Over this distance, a tenth too much or too little in the slope of the power is lost in its noise.
is_near <- function(size, tried) abs(size / tried - 1) <= 0.08 && size < largest_sample_size

# The mean of a normal statistic with this `power`. It grows as the root of the size.
normal_shift <- function(power, level) max(qnorm(min(power, 1 - 1e-9)) - qnorm(level / 2), 0.1)

# The guess is kept near the size that was tried.
predicted_size <- function(tried, target, level) {
  factor <- (normal_shift(target, level) / normal_shift(tried$power, level))^2
  min(ceiling(tried$m * min(max(factor, 0.8), 1.25)), largest_sample_size)
}

# A size found from `B` replicates has a relative error of about 1 / sqrt(B), so the fewest keep it
# within 2% in 99 searches of 100. The prediction needs equal sizes, and a statistic that is a sum.
search_replicates <- function(study, m, n, B) {
  most_draws <- 1.5e7
  fewest <- 2e4
  sizes <- group_sizes(study, m, n)
  may_cut <- is.null(B) && is.null(n) && study$procedure$family != "haga"
  if (is.null(B)) B <- usual_replicates
  own <- if (may_cut) min(B, max(fewest, signif(most_draws / sum(sizes), 1L))) else B
  check_simulation_size(sizes, own)
  list(B = own, fewer = own < B)
}

# Steps that double from `start`, and then bisection to a relative `width`; NULL if no size reaches
# `target`.
least_size <- function(power_at, target, start, step, width = 0) {
  low <- 0
  high <- NULL
  m <- start
  while (is.null(high) || high$m - low > max(1, width * low)) {
    result <- power_at(m)
    if (result$power >= target) high <- result else low <- m
    if (low >= largest_sample_size) {
      return(NULL)
    }
    m <- if (is.null(high)) {
      min(low + step, largest_sample_size)
    } else {
      max(high$m - step, (low + high$m) %/% 2)
    }
    step <- 2 * step
  }
  high
}
