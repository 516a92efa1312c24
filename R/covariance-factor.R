# Covariance matrices are held as triangular factors: `crossprod(factor)` is the matrix, and the
# columns are named. No square of the data is formed, so their units do not matter.

# `what` names the matrix's owner in messages, such as 'group "a"'.
data_factor <- function(x, what) {
  if (nrow(x) <= ncol(x)) {
    stop_few_rows(what, nrow(x) - 1L, ncol(x), if (isSymmetric(unname(x), tol = 1e-3)) {
      "If that is a covariance matrix rather than data, give its sample size as `n =`."
    })
  }
  checked_factor(x, what, function(x) centre_columns(x) / sqrt(nrow(x) - 1), .Machine$double.eps)
}

# The factor of `residuals(x)`, which must be linear. Meanwhile each column is divided by a power of
# 2 near its largest value, which loses nothing. `...` is for check_full_rank(), in those units.
checked_factor <- function(x, what, residuals, ...) {
  largest <- vapply(seq_len(ncol(x)), function(j) max(abs(x[, j])), 0)
  units <- 2^pmin.int(pmax.int(floor(log2(largest)), -1022), 1023)
  factor <- triangular_factor(residuals(x / rep(units, each = nrow(x))))
  check_full_rank(factor, what, ...)
  factor <- factor * rep(units, each = nrow(factor))
  # Below the least normal number, a value has lost its digits.
  lost <- abs(diag(factor, names = FALSE)) < .Machine$double.xmin | colSums(is.infinite(factor)) > 0
  if (any(lost)) {
    stop_input(
      "In ", what, ", the spread of `", colnames(factor)[lost][1L], "` is beyond the range of R's ",
      "numbers.",
      advice = "Change its units."
    )
  }
  factor
}

centre_columns <- function(x) {
  # The second pass removes the rounding error of the first mean.
  for (pass in 1:2) x <- x - rep(colMeans(x), each = nrow(x))
  x
}

triangular_factor <- function(x) {
  # Rows are taken in batches, because one long qr() cannot be interrupted.
  batch <- max(2000, 2 * ncol(x))
  factor <- NULL
  for (first in seq.int(1, nrow(x), batch)) {
    rows <- x[first:min(first + batch - 1, nrow(x)), , drop = FALSE]
    factor <- qr.R(qr.default(rbind(factor, rows), tol = 0))
  }
  dimnames(factor) <- list(NULL, colnames(x))
  factor
}

log_determinant <- function(factor) 2 * sum(log(abs(diag(factor, names = FALSE))))

# Multiplies `x` from the right by the factor's inverse.
divide_by_factor <- function(x, factor) t(backsolve(factor, t(x), transpose = TRUE))

# The nonzero roots of solve(crossprod(error)) %*% crossprod(hypothesis), for a triangular `error`.
hypothesis_roots <- function(hypothesis, error) {
  svd(divide_by_factor(hypothesis, error), nu = 0L, nv = 0L)$d^2
}

# trace(T) - dim - log|T|, with T one factor's matrix relative to another's. No term of the sum is
# negative, so a small distance is not lost among large log-determinants.
covariance_distance <- function(factor, reference) {
  relative <- divide_by_factor(factor, reference)
  logs <- 2 * log(abs(diag(factor, names = FALSE) / diag(reference, names = FALSE)))
  distance <- sum(relative[upper.tri(relative)]^2, expm1(logs) - logs)
  rounding <- (64 * ncol(factor) * .Machine$double.eps)^2
  if (distance < rounding) 0 else distance
}

stop_singular <- function(what, ..., advice) {
  stop_input("The covariance matrix of ", what, " is singular: ", ..., ".", advice = advice)
}

stop_few_rows <- function(what, df, dim, advice = NULL) {
  stop_singular(
    what, "it has too few rows, with ", count_of(max(df, 0L), "degree"), " of freedom for ",
    count_of(dim, "variable"),
    advice = c(advice, "It needs more rows, or fewer variables, chosen regardless of the result.")
  )
}

# `noise` is the rounding error of a value, in the units of `factor`. A column is collinear when the
# earlier ones leave less than `tolerance` of its standard deviation (as in lm), or only noise.
check_full_rank <- function(factor, what, noise = 0, tolerance = 1e-7) {
  spread <- sqrt(colSums(factor^2))
  if (any(spread <= 2 * noise)) stop_constant(colnames(factor)[spread <= 2 * noise], what)
  collinear <- abs(diag(factor, names = FALSE)) < tolerance * spread
  if (!any(collinear)) {
    collinear <- colSums(abs(backsolve(factor, diag(ncol(factor))))) * noise > 0.5
  }
  if (any(collinear)) stop_collinear(factor, which(collinear)[1L], spread, what)
}

stop_constant <- function(columns, what) {
  stop_singular(
    what, quoted_list(columns, quote = "`"), if (length(columns) == 1L) " is" else " are",
    " constant there",
    advice = c("Leave out a variable that varies nowhere, or is fitted exactly.", singular_advice)
  )
}

singular_advice <- "What holds in some groups only is itself a difference, and needs no test."

# Names the earlier columns whose share in `column` stands out from what they leave of it.
stop_collinear <- function(factor, column, spread, what) {
  earlier <- seq_len(column - 1L)
  shares <- abs(backsolve(factor, factor[earlier, column], k = column - 1L)) * spread[earlier]
  floor <- min(max(1e-6 * spread[column], 4 * abs(factor[column, column])), max(shares))
  stop_singular(
    what, "`", colnames(factor)[column], "` is collinear with ",
    quoted_list(colnames(factor)[earlier][shares >= floor], quote = "`"),
    advice = c("Leave out a total or a copy of other variables: it adds nothing.", singular_advice)
  )
}

whole_matrix_advice <- "With `n`, give whole covariance matrices; for raw data, leave `n` out."

# The one reader of a given covariance matrix: square, symmetric and without negative variances.
# The attribute `named` says whether its columns had names.
as_covariance <- function(x, name, advice = whole_matrix_advice) {
  columns <- matrix_columns(if (isS4(x)) as.matrix(x) else x, name)
  s <- as_data_matrix(columns)
  refuse <- function(...) stop_input("The matrix `", name, "` ", ..., ".", advice = advice)
  if (nrow(s) != ncol(s)) refuse("must be square, but it is ", nrow(s), " by ", ncol(s))
  if (anyNA(s)) refuse("has missing values")
  negative <- colnames(s)[diag(s) < 0][1L]
  if (!is.na(negative)) stop_indefinite(name, paste0("the variance of `", negative, "` is < 0"))
  at <- which(abs(s - t(s)) > 1e-8 * tcrossprod(sqrt(diag(s))), arr.ind = TRUE)
  entry <- function(i) paste0("[", toString(i), "] is ", format(s[t(i)], digits = 10L))
  if (nrow(at) > 0L) refuse("is not symmetric: ", entry(at[1L, ]), ", but ", entry(at[1L, 2:1]))
  structure(s + (t(s) - s) / 2, named = attr(columns, "named"))
}

# The factor of a covariance matrix from as_covariance(), for the variables that `pick()` makes of
# its columns. The entries were already squares, so rounding hides more than it does in data.
covariance_factor <- function(s, name, pick = identity) {
  checked_factor(pick(covariance_root(s, name)), paste0("`", name, "`"), identity, tolerance = 1e-6)
}

# A square matrix whose crossprod() is `s`, which may be singular.
covariance_root <- function(s, name) {
  variances <- diag(s, names = FALSE)
  if (any(variances == 0)) stop_constant(colnames(s)[variances == 0], paste0("`", name, "`"))
  spread <- sqrt(variances)
  correlation <- s / spread / rep(spread, each = nrow(s))
  if (any(abs(correlation) > 1 + 1e-8)) stop_indefinite(name, "it has a correlation beyond 1")
  parts <- eigen(correlation, symmetric = TRUE)
  least <- min(parts$values)
  if (least < -1e-12 * nrow(s)) {
    stop_indefinite(name, paste("its correlations have the eigenvalue", format(least, digits = 2L)))
  }
  root <- sqrt(pmax(parts$values, 0)) * t(parts$vectors)
  colnames(root) <- colnames(s)
  root * rep(spread, each = nrow(s))
}

stop_indefinite <- function(name, cause) {
  stop_input(
    "`", name, "` is not positive definite: ", cause, ".",
    advice = "Look for a typing error, heavy rounding, or covariances from different sets of rows."
  )
}
