# Correlation matrices without product form whose laws can still be had by plain quadrature. Each
# function returns the matrix `corr`, and `upper(x, two_sided)`, its normal upper tail.
# They share no code with pmaxt(), and build each tail from positive terms.

normal_grid <- function(step, reach = 12) {
  z <- step * seq(-ceiling(reach / step), ceiling(reach / step))
  list(z = z, weight = step * stats::dnorm(z))
}

chance_outside <- function(x, mean, sd, two_sided) {
  pmin(stats::pnorm((mean - x) / sd) + two_sided * stats::pnorm((-mean - x) / sd), 1)
}

# Clusters of the given `sizes`. All variables share the variance `common`; those of cluster g also
# share `own[g]`, with a sign that alternates if `mixed`.
clustered_case <- function(sizes, common, own, mixed = FALSE) {
  own <- rep_len(own, length(sizes))
  cluster <- rep(seq_along(sizes), sizes)
  loading <- sqrt(own[cluster]) * (if (mixed) (-1)^sequence(sizes) else 1)
  corr <- common + outer(cluster, cluster, `==`) * tcrossprod(loading)
  diag(corr) <- 1
  kinds <- table(paste(sizes, own))
  first <- match(names(kinds), paste(sizes, own))
  upper <- function(x, two_sided) {
    grid <- normal_grid(0.2 * sqrt(1 - common - max(own)))
    log_inside <- 0
    for (kind in seq_along(kinds)) {
      g <- first[kind]
      mean <- outer(sqrt(common) * grid$z, sqrt(own[g]) * grid$z, `+`)
      single <- log1p(-chance_outside(x, mean, sqrt(1 - common - own[g]), two_sided))
      dim(single) <- dim(mean)
      mirrored <- if (mixed) single[, rev(seq_along(grid$z))] else single
      all <- sizes[g] %/% 2 * single + (sizes[g] + 1) %/% 2 * mirrored
      log_inside <- log_inside + kinds[[kind]] * log1p(-pmin(-expm1(all) %*% grid$weight, 1))
    }
    sum(grid$weight * -expm1(log_inside))
  }
  list(corr = corr, upper = upper)
}

# An autoregressive chain: the chances of leaving first at each step are summed.
serial_case <- function(size, rho) {
  upper <- function(x, two_sided) {
    from <- if (two_sided) -x else min(x, 0) - 9
    sd <- sqrt(1 - rho^2)
    panels <- ceiling(3 * (x - from) / sd)
    half <- (x - from) / panels / 2
    # Gauss and Legendre's rule of three points, on each panel.
    z <- c(outer(half * sqrt(0.6) * -1:1, from + half * (2 * seq_len(panels) - 1), `+`))
    weight <- half * rep(c(5, 8, 5) / 9, panels)
    move <- weight * stats::dnorm(outer(z, rho * z, `-`), sd = sd)
    leave <- chance_outside(x, rho * z, sd, two_sided)
    mass <- weight * stats::dnorm(z)
    total <- chance_outside(x, 0, 1, two_sided)
    for (step in seq_len(size - 1L)) {
      total <- total + sum(mass * leave)
      mass <- drop(move %*% mass)
    }
    total
  }
  list(corr = rho^abs(outer(seq_len(size), seq_len(size), `-`)), upper = upper)
}

# Directions in a plane, so of rank 2, and with correlations of either sign. The squared radius is
# exponential.
rank_two_case <- function(angles) {
  turn <- (seq_len(20000L) - 0.5) * pi / 10000
  cosines <- cos(outer(turn, angles, `-`))
  largest <- list(apply(cosines, 1L, max), apply(abs(cosines), 1L, max))
  upper <- function(x, two_sided) mean(exp(-(x / pmax(largest[[1L + two_sided]], 0))^2 / 2))
  list(corr = cos(outer(angles, angles, `-`)), upper = upper)
}

# All differences among `groups` means, in both directions: their largest is the range.
range_case <- function(groups) {
  pairs <- which(diag(groups) == 0, arr.ind = TRUE)
  contrasts <- diag(groups)[pairs[, 1L], ] - diag(groups)[pairs[, 2L], ]
  grid <- normal_grid(0.05, 16)
  upper <- function(x, two_sided) {
    above <- stats::pnorm(-grid$z)
    beyond <- stats::pnorm(-grid$z - sqrt(2) * x) / above
    groups * sum(grid$weight * above^(groups - 1) * -expm1((groups - 1) * log1p(-beyond)))
  }
  list(corr = tcrossprod(contrasts) / 2, upper = upper)
}

# The upper tails of a case's t law at positive `q`, from a spline through its normal tails.
case_tails <- function(case, q, df, two_sided = FALSE) {
  if (df == Inf) {
    return(vapply(q, case$upper, 0, two_sided))
  }
  x <- c(seq(1e-9, 5, by = 0.125), seq(5.5, 10, by = 0.5))
  ratio <- stats::splinefun(x, log(vapply(x, case$upper, 0, two_sided) / stats::pnorm(-x)))
  step <- min(0.02, 0.2 / sqrt(df))
  s <- exp(seq(-12 - 40 / df, 3, by = step))
  weight <- 2 * df * s^2 * stats::dchisq(df * s^2, df) * step
  vapply(q, function(q) sum(weight * exp(ratio(pmin(q * s, 10))) * stats::pnorm(-q * s)), 0)
}
