# Columns that are collinear but for the rounding of their values, such as shares that summed to 1
# before they were saved. Their matrix has full rank, so a test runs, with the rounding errors as
# one more variable. The values could also be just what they seem, so this is a warning.

rounding_rule <- list(
  # A relation is a combination of the columns with variance 1. Its tightness is the largest
  # standard deviation of one of its terms. Looser ones are usual in coarse measurements.
  least_tightness = 20,
  # Where the digits cannot be seen, a relation this tight is taken for rounding.
  blind_tightness = 1e4,
  # The chance that unrelated columns are so close, below which few rows do not explain it.
  chance = 1e-6,
  # Rounding explains a relation if it brings at least this standard deviation.
  least_share = 0.5,
  # A column whose rounding would bring far more than there is must be exact, like a count.
  most_share = 3,
  # Whole numbers with a smaller standard deviation are taken for counts, years or scores.
  least_whole_spread = 30,
  # So many values show a column's digits.
  values_read = 1000L
)

# For a factor on `df` degrees of freedom that came from the rows of `values`, which may be NULL if
# they are unknown. `scale` takes their rounding errors to the units of the factor.
warn_rounded_data <- function(factor, df, what, values, scale = 1) {
  # Most data have no tight relation, and their digits need not be read.
  delayedAssign("errors", scale * apply(values, 2L, rounding_error))
  warn_rounded_relation(factor, df, what, function(relation, tightness) {
    if (is.null(values)) {
      return(tightness > rounding_rule$blind_tightness)
    }
    shares <- abs(relation) * errors
    sum(shares[shares < rounding_rule$most_share]^2) > rounding_rule$least_share^2
  })
}

# For the factor of `s`, a covariance matrix whose own entries may be rounded, or whose data were.
warn_rounded_matrix <- function(factor, df, what, s) {
  delayedAssign("errors", rounding_steps(s)[diag(nrow(s)) == 1] / sqrt(12))
  warn_rounded_relation(factor, df, what, function(relation, tightness) {
    variance <- sum(relation^2 * errors)
    tightness > rounding_rule$blind_tightness || variance > rounding_rule$least_share^2
  })
}

# Each column has a relation: what is left of it after regression on those before it.
warn_rounded_relation <- function(factor, df, what, is_rounding) {
  units <- column_units(factor)
  factor <- factor / rep(units, each = nrow(factor))
  spread <- sqrt(colSums(factor^2))
  relations <- backsolve(factor, diag(ncol(factor)))
  tightness <- apply(abs(relations) * spread, 2L, max)
  for (j in which(tightness > rounding_rule$least_tightness)) {
    chance <- stats::pbeta((factor[j, j] / spread[j])^2, (df - j + 1) / 2, (j - 1) / 2)
    if (chance < rounding_rule$chance && is_rounding(relations[, j] / units, tightness[j])) {
      return(warn_rounded(what, collinear_words(factor, j, spread)))
    }
  }
}

warn_rounded <- function(what, relation) {
  warning(exactcomp_condition(
    c("exactcomp_warning_rounding", "exactcomp_warning_input", "warning"),
    paste0(
      "In ", what, ", ", relation, " but for rounding, so rounding errors are tested as one more ",
      "variable."
    ),
    "Leave out one of these variables; a total, or the last share of one, adds nothing."
  ))
}

# Groups tend to share a relation, and one warning says it all.
one_rounding_warning <- function(code) {
  warned <- FALSE
  withCallingHandlers(code, exactcomp_warning_rounding = function(warning) {
    if (warned) invokeRestart("muffleWarning")
    warned <<- TRUE
  })
}

# The standard deviation of the errors from rounding `x` to the digits that it has.
rounding_error <- function(x) {
  x <- utils::head(x, rounding_rule$values_read)
  if (all(is_whole(x)) && stats::sd(x) < rounding_rule$least_whole_spread) {
    return(0)
  }
  steps <- rounding_steps(x)
  norm(cbind(steps), "F") / sqrt(12 * length(steps))
}

# For each value, the step of the coarsest grid that holds them all: a fixed number of decimals, of
# significant digits, or of the bits of a single-precision number. 0 if there is none.
rounding_steps <- function(x) {
  x <- abs(as.vector(x))
  slack <- 8 * .Machine$double.eps * max(x)
  holds <- function(step) all(x <= slack | abs(x - step * round(x / step)) <= slack)
  coarsest <- function(leading) {
    for (digits in 0:12) if (isTRUE(holds(leading / 10^digits))) return(leading / 10^digits)
    0
  }
  single <- 2^(floor(log2(x)) - 23)
  pmax(
    coarsest(10^floor(log10(max(x)))), coarsest(10^floor(log10(x))),
    single * isTRUE(holds(single))
  )
}
