semicolon_numbers <- function(text) as.numeric(strsplit(text, ";", fixed = TRUE)[[1L]])

# Rows of covariance-precise.csv, whose probabilities were computed in multiple precision.
precise_covariance_rows <- function(distribution) {
  rows <- read_fixture("covariance-precise.csv")
  rows[rows$distribution == distribution, ]
}

# `tails_of(row, df)` must reproduce the rows of covariance-extremes.csv within the error that it
# claims, and to 1e-8 up to a million degrees of freedom.
expect_extreme_rows <- function(distribution, tails_of) {
  rows <- read_fixture("covariance-extremes.csv")
  rows <- rows[rows$distribution == distribution, ]
  expect_gt(nrow(rows), 10L)
  for (row in split(rows, seq_len(nrow(rows)))) {
    df <- semicolon_numbers(row$df)
    tails <- tails_of(row, df)
    error <- abs(tails[if (row$lower_tail) 1L else 2L] - row$log_p)
    expect_lte(error, if (max(df) <= 1e6) min(tails[3L], 1e-8) else tails[3L])
  }
}

# `p(q, ...)` and `q(p, ...)` are a distribution's functions with the parameters filled in.
expect_quantile_inverts <- function(p, q, levels = c(1e-30, 1e-6, 0.05, 0.5, 0.99)) {
  for (lower in c(TRUE, FALSE)) {
    expect_relative(p(q(levels, lower.tail = lower), lower.tail = lower), levels, 1e-8)
  }
}

normal_rows <- function(n, dim) {
  matrix(stats::rnorm(n * dim), n, dimnames = list(NULL, letters[seq_len(dim)]))
}

counterfeit_notes <- function() banknotes[banknotes$Status == "counterfeit", -1L]
genuine_notes <- function() banknotes[banknotes$Status == "genuine", -1L]

# The upper tail of a trace of two or three roots, from the roots' density. With y = 1 - x, the
# smallest y is integrated in closed form, and the others by the tanh-sinh rule between the kinks.
quadrature_trace_tail <- function(q, dim, df1, df2, pillai) {
  roots <- min(dim, df1)
  alpha <- (abs(df1 - dim) + 1) / 2
  beta <- (df2 - dim + 1) / 2
  term <- function(y) if (pillai) 1 - y else 1 / y - 1
  y_of <- function(t) if (pillai) pmin(pmax(1 - t, 0), 1) else 1 / (1 + pmax(t, 0))
  step <- 1 / 20
  s <- seq(-3.6, 3.6, step)
  u <- stats::plogis(pi * sinh(s))
  weights <- step * pi * cosh(s) * u * rev(u)
  # The mass of the `left` roots below `top`, whose terms must exceed `need`; `above` are the rest.
  mass <- function(left, need, top, above) {
    if (left == 1L) {
      end <- pmin(top, y_of(need))
      part <- function(k) beta(beta + k, alpha) * stats::pbeta(end, beta + k, alpha)
      first <- top * part(0) - part(1)
      return(if (roots == 2L) first else above * first - (top * part(1) - part(2)))
    }
    kinks <- y_of(c(need / left, (need - 1) / (left - 1), need - left + 1))
    edges <- sort(unique(pmin(c(0, kinks, top), top)))
    sum(mapply(function(low, high) {
      y <- low + (high - low) * u
      density <- y^(beta - 1) * (1 - high + (high - low) * rev(u))^(alpha - 1)
      inner <- if (left == 2L) {
        mass(1L, need - term(y), y, top) * (if (roots == 3L) top - y else 1)
      } else {
        vapply(y, function(y) mass(2L, need - term(y), y, NULL), 0)
      }
      (high - low) * sum(weights * density * inner)
    }, edges[-length(edges)], edges[-1L]))
  }
  j <- (seq_len(roots) - 1) / 2
  selberg <- lgamma(alpha + j) + lgamma(beta + j) + lgamma(j + 1.5) - lgamma(1.5) -
    lgamma(alpha + beta + j + (roots - 1) / 2)
  mass(roots, q, 1, NULL) * factorial(roots) / exp(sum(selberg))
}

# Both traces of `count` pairs of Wishart matrices, a row for each trace.
simulated_traces <- function(count, dim, df1, df2) {
  wishart <- function(df) crossprod(matrix(stats::rnorm(df * dim), df))
  replicate(count, {
    h <- wishart(df1)
    e <- wishart(df2)
    c(pillai = sum(diag(solve(h + e, h))), hotelling = sum(diag(solve(e, h))))
  })
}
