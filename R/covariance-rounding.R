# Columns with a fixed sum, or a column that adds up others, but for the rounding of their values.
# Their covariance matrix has full rank, so a test would take the rounding errors for a variable.

sum_rule <- list(
  rows = 1000L, # so many show a sum, and the digits of its terms
  share = 1 / 3, # a sum that varies by less than this, relative to its terms, is nearly fixed
  chance = 1e-6, # that unrelated columns come so close, in so few rows
  decimals = 7L, # the most that a rounded file holds
  least_step = 1e-6 # in standard deviations, which allows for single precision
)

check_rounded_sums <- function(x) {
  rows <- min(nrow(x), max(sum_rule$rows, 2L * ncol(x)))
  x <- x[seq(1L, nrow(x), length.out = rows), , drop = FALSE]
  factor <- triangular_factor(centre_columns(x) / sqrt(rows - 1))
  if (rows <= ncol(x) || !isTRUE(all(diag(factor) != 0))) {
    return(invisible())
  }
  # The sum of all columns, and the signs of each column's regression on those before it.
  signs <- cbind(1, sign(round(backsolve(factor, diag(diag(factor), ncol(x))))))
  for (j in which(colSums(signs != 0) > 1L)) {
    used <- signs[, j] != 0
    if (report_sum(x[, used], signs[used, j], abs(diag(factor))[used])) break
  }
}

# `spreads` are the standard deviations that earlier columns leave. Returns whether it warned.
report_sum <- function(terms, signs, spreads) {
  sums <- drop(terms %*% signs)
  is_fixed <- function(spread) {
    share <- stats::sd(sums) / spread
    isTRUE(share < sum_rule$share && share^(nrow(terms) - ncol(terms)) < sum_rule$chance)
  }
  if (!is_fixed(max(spreads))) {
    return(FALSE)
  }
  slack <- sum(apply(terms, 2L, rounding_step)) / 2
  whole <- 10^round(log10(abs(mean(sums))))
  columns <- quoted_list(colnames(terms), quote = "`")
  advice <- "Leave out any one of them: the others hold all that it says."
  if (all(signs > 0) && whole > 2 * slack && all(abs(sums - whole) <= slack)) {
    stop_input(columns, " add up to ", whole, " in each row, but for rounding.", advice = advice)
  }
  # Instruments that agree leave each other nothing, so their differences are not such sums.
  found <- ncol(terms) > 2L && is_fixed(min(spreads[-ncol(terms)])) &&
    diff(range(sums)) <= 2 * slack
  if (found) {
    warn_input(
      "A sum or difference of ", columns, " is constant but for rounding.",
      advice = "If one was computed from the others, leave it out: it adds only rounding errors."
    )
  }
  found
}

# The last decimal place of most of the values.
rounding_step <- function(x) {
  x <- unique(x)
  is_last <- function(k) mean(abs(x - round(x, k)) <= 8 * .Machine$double.eps * abs(x)) > 0.5
  decimals <- Find(is_last, 0:sum_rule$decimals, nomatch = Inf)
  max(10^-decimals, sum_rule$least_step * stats::sd(x))
}
