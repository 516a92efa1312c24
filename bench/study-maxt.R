# Accuracy of pmaxt() for any correlation matrix, against references that share none of its routes.

require_peers("agridat")
source("tests/testthat/helper-maxt.R", local = TRUE)
set.seed(2027L)
levels <- c(0.5, 0.05, 1e-3, 1e-6, 1e-12)

# The true and the stated relative error at each level.
case_errors <- function(case, df, two_sided) {
  law <- exactcomp:::correlated_law(case$corr, two_sided)
  q <- exactcomp:::maxt_quantile(law, log(levels), df, FALSE)
  data.frame(
    route = names(exactcomp:::maxt_routes)[exactcomp:::maxt_route(law)],
    miss = abs(levels / case_tails(case, q, df, two_sided) - 1),
    stated = exactcomp:::maxt_relative_error(law, q, df)
  )
}

error_row <- function(name, errors, ...) {
  table_row(
    name, ..., signif(c(max(errors$miss), max(errors$stated)), 2L),
    paste(sum(errors$miss <= errors$stated), "of", nrow(errors))
  )
}

# Any matrix --------------------------------------------------------------------------------------

random_clusters <- function(mixed) {
  common <- stats::runif(1L, 0, if (mixed) 0.2 else 0.6)
  sizes <- rep_len(sample(2:12, 2L), sample(2:8, 1L))
  clustered_case(sizes, common, (1 - common) * stats::runif(2L, 0, 0.75), mixed)
}

families <- list(
  Clustered = function() random_clusters(FALSE),
  "Clustered, with negative correlations" = function() random_clusters(TRUE),
  "AR(1), from -0.9 to 0.9" = function() serial_case(sample(4:60, 1L), stats::runif(1L, -0.9, 0.9)),
  "Singular: rank 2" = function() rank_two_case(stats::runif(sample(4:30, 1L), 0, 2 * pi)),
  "Singular: all differences" = function() range_case(sample(3:10, 1L))
)
table_head(
  "Random matrices, one- and two-sided, on 2.5 to Inf df", "Matrices", "By the series", "Sampled",
  "Largest relative error", "Largest stated", "Stated covers true"
)
for (name in names(families)) {
  errors <- do.call(rbind, lapply(seq_len(24L), function(i) {
    case_errors(families[[name]](), c(2.5, 30, rep(Inf, 6L))[i %% 8L + 1L], i %% 3L == 0L)
  }))
  routes <- table(factor(errors$route, c("series", "sampling"))) / length(levels)
  error_row(name, errors, routes)
}
large <- list(
  "AR(1) at 0.8, 2,000 variables" = serial_case(2000L, 0.8),
  "200 clusters of 10" = clustered_case(rep(10L, 200L), 0.4, 0.08)
)
for (name in names(large)) {
  errors <- case_errors(large[[name]], Inf, FALSE)
  error_row(name, errors, +(errors$route[1L] == c("series", "sampling")))
}

# Real trials -------------------------------------------------------------------------------------

# Sums, and sums of squares, of two unbiased estimates of each normal tail. The first integrates
# along the sum of the variables. The second makes one variable exceed x, and weighs the draw by the
# number that do (Owen, Maximov and Chertkov, 2019).
tail_sums <- Rcpp::cppFunction(depends = "RcppEigen", "
Eigen::MatrixXd tail_sums(Eigen::MatrixXd corr, Eigen::VectorXd x, int blocks) {
  const int k = corr.rows(), block = 100, picks = 4;
  const Eigen::MatrixXd root = corr.llt().matrixL();
  const double spread = std::sqrt(corr.sum());
  const Eigen::ArrayXd slope = corr.rowwise().sum() / spread, run = slope.inverse();
  Eigen::MatrixXd normals(k, block), sums = Eigen::MatrixXd::Zero(x.size(), 4);
  Eigen::ArrayXd rest(k);
  Eigen::ArrayXd single = x;
  for (int j = 0; j < x.size(); ++j) single[j] = R::pnorm(x[j], 0, 1, 0, 0);
  for (int b = 0; b < blocks; ++b) {
    for (int i = 0; i < k * block; ++i) normals(i) = norm_rand();
    const Eigen::MatrixXd z = root.triangularView<Eigen::Lower>() * normals;
    for (int d = 0; d < block; ++d) {
      rest = z.col(d).array() - slope * (z.col(d).sum() / spread);
      for (int j = 0; j < x.size(); ++j) {
        const double along = R::pnorm(((x[j] - rest) * run).minCoeff(), 0, 1, 0, 0);
        double weighed = 0;
        for (int pick = 0; pick < picks && x[j] > 2; ++pick) {
          const int i = unif_rand() * k;
          const double move = R::qnorm(single[j] * unif_rand(), 0, 1, 0, 0) - z(i, d);
          const int count = ((z.col(d) + move * corr.col(i)).array() > x[j]).count();
          weighed += k * single[j] / picks / std::max(count, 1);
        }
        sums.row(j) += Eigen::RowVector4d(along, weighed, along * along, weighed * weighed);
      }
    }
  }
  return sums;
}")

# The better estimate at each x, as a smooth ratio to the tail at one common correlation.
sampled_case <- function(corr, draws) {
  x <- c(0, 1, 1.75, 2.5, 3.25, 4, 5, 6, 7.5)
  means <- tail_sums(corr, x, draws / 100) / draws
  errors <- sqrt((means[, 3:4] / means[, 1:2]^2 - 1) / draws)
  better <- cbind(seq_along(x), ifelse(x > 2 & (x > 4 | errors[, 2L] < errors[, 1L]), 2L, 1L))
  rho <- mean(corr[lower.tri(corr)])
  common <- function(x) pmaxt(x, nrow(corr), Inf, rho, lower.tail = FALSE)
  ratio <- stats::splinefun(x, means[better] / common(x), "natural")
  upper <- function(x, two_sided) ratio(min(x, 7.5)) * common(x)
  list(corr = corr, upper = upper, error = max(errors[better]))
}

table_head(
  "Real trials, on their own df", "Trial", "Route", "Largest relative gap", "Largest stated error",
  "Reference's standard error"
)
fits <- trial_fits()
for (name in names(fits)) {
  case <- sampled_case(trial_correlation(fits[[name]]), 1e6)
  errors <- case_errors(case, fits[[name]]$df.residual, FALSE)
  table_row(name, errors$route[1L], signif(c(max(errors$miss), max(errors$stated), case$error), 2L))
}
