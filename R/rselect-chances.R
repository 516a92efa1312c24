# The operating characteristics of Hsu's method. `effects` are the true means in standard
# deviations, with the largest at 0.

# The sample sizes, the degrees of freedom, and each population's critical value.
selection_plan <- function(n, df, alpha) {
  df <- planned_df(df, if (all(n == n[1L])) n[1L] else n, sum(n) - length(n))
  first <- which(!duplicated(n))
  critical <- vapply(first, function(i) critical_values(planned_law(n, i), alpha, df), 0)
  list(n = n, df = df, critical = critical[match(n, n[first])])
}

planned_law <- function(n, i, shift = 0) product_law(sqrt(n[-i] / (n[-i] + n[i])), shift = shift)

# Population i is selected if every other's t statistic against it stays below d_i. Those statistics
# are noncentral, with product correlation (Sitek's formula (2), for unequal n).
selection_chances <- function(effects, plan) {
  n <- plan$n
  kind <- complex(real = effects, imaginary = n)
  first <- which(!duplicated(kind))
  chances <- vapply(first, function(i) {
    shift <- (effects[-i] - effects[i]) / sqrt(1 / n[-i] + 1 / n[i])
    law <- planned_law(n, i, bounded_shift(shift, plan$critical[i]))
    exp(maxt_log_tail(law, plan$critical[i], plan$df, TRUE))
  }, 0)
  chances[match(kind, kind[first])]
}

# The smallest common n at which the expected size is at most `size`.
n_for_size <- function(effects, size, df, alpha) {
  smallest_n(function(n) {
    sum(selection_chances(effects, selection_plan(rep(n, length(effects)), df, alpha))) <= size
  }, paste("`size` =", size), "The best means are about equal. Ask for a larger `size`.")
}

# The lead of the first population, in standard deviations, at which the expected size is `size`.
lead_for_size <- function(plan, size, alpha) {
  k <- length(plan$n)
  excess <- function(lead) size - sum(selection_chances(leading_means(k, lead), plan))
  advice <- paste0("With equal means the expected size is ", k * (1 - alpha), ". Ask for less.")
  needed_shift(excess, max(plan$critical) * sqrt(2 / min(plan$n)), paste("`size` =", size), advice)
}
