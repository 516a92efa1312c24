# A "law" is the distribution of the largest of several normal variables, held by the C++ core for
# the length of one call. The maxt_*() functions turn it into a t law on any degrees of freedom.

# In the order of Route in src/maxt/normal_maximum.h.
maxt_routes <- c(quadrature = 1L, series = 2L, sampling = 3L)
maxt_route_words <- c(
  "exact multivariate t", "multivariate t by a series", "multivariate t by Monte Carlo"
)

# The relative error of an upper tail that every route promises.
maxt_promised_error <- 1e-2

# For correlations lambda[i] * lambda[j], with `count` variables for each lambda. To `condense` many
# distinct ones is faster, but far lower tails then lose their relative accuracy.
product_law <- function(lambda, count = 1, shift = 0, two_sided = FALSE, condense = TRUE) {
  key <- complex(real = lambda, imaginary = shift)
  first <- !duplicated(key)
  count <- count * tabulate(match(key, key[first]))
  maxt_product_law(Re(key)[first], count, Im(key)[first], two_sided, condense)
}

# For any correlation matrix, by the most accurate of `routes` that serves; NULL if none does.
correlated_law <- function(correlation, two_sided = FALSE, routes = maxt_routes) {
  maxt_correlated_law(correlation, two_sided, min(routes), max(routes))
}
