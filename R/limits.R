#' Limits of size, work and memory
#'
#' Work past a limit is refused at once, with an error of class `exactcomp_error_limit`. Long
#' computations can be interrupted, and a failed allocation is an ordinary R error.
#'
#' @section Counting in the rank tests:
#' The work and memory of a count are predicted from the data, never measured on a clock. With
#' `exact = NULL`, a call counts where that takes 2e7 steps of a nanosecond, or 2e8 where nothing
#' quicker is within 1e-4. Beyond that it takes the cheapest route that meets the aim; all
#' the routes that are tried for one tail share 1.5e9 steps. With `exact = TRUE` or a `tol`, two
#' options set the limits. They also cap the counts of `exact = NULL`.
#'
#' | Option | Default | Meaning |
#' |---|---|---|
#' | `exactcomp.max.work` | 3e10 | Steps: about half a minute |
#' | `exactcomp.max.memory` | 6e8 | Bytes |
#'
#' Without ties, the defaults count up to about these sizes. Ties, unequal sizes and a statistic
#' near the end of its range all reach farther, and Haga's test is counted at any size.
#'
#' | Test | `exact = NULL` | `exact = TRUE` |
#' |---|---|---|
#' | Capon, Klotz | 24 + 24 | 38 + 38 |
#' | Normal scores | 19 + 19 | 30 + 30 |
#' | Wilcoxon | 130 + 130 | 660 + 660 |
#' | Mood | 65 + 65 | 180 + 180 |
#' | Wilcoxon, pairs | 600 | 2,000 |
#' | Lepage | 220 + 220 | 500 + 500 |
#' | Squared-rank Lepage | 28 + 28 | 39 + 39 |
#'
#' For three or more groups, `exact = NULL` counts the Kruskal-Wallis test for 3 groups of 15, and
#' Friedman's for 3 groups in 300 blocks or 4 in 30. `exact = TRUE` reaches 3 groups of 25, 4 of 7
#' and 5 of 4; 3 of 8 for the Klotz and Lepage tests; and 4 groups in 100 blocks or 5 in 15.
#'
#' @section Other limits:
#' | Function | Quantity | Limit |
#' |---|---|---|
#' | Rank tests | Observations | Memory: about 200 bytes each |
#' | | The sum of `weights`, or of a table | 1e9 |
#' | | The same with own scores, `score.digits`, an interval for a ratio, or simulation | 1e7 |
#' | | Groups, in blocks whose cells differ in size | 1,000 |
#' | [pairwise.rank.test()] | Pairs | 1e5 |
#' | [rowwise.test()] | Rows times comparisons | 2e7 |
#' | | `threads` | 256 |
#' | Distributions of rank statistics, [critical.table()], [rankscores()] | `m + n`, or `N` | 1e7 |
#' | [critical.table()] | Combinations of `m`, `n` and `alpha` | 1e6 |
#' | [rhaga()] | `nn` | 1e8 |
#' | | `nn` times the ratio of the sizes | 2e10 |
#' | `simulate.p.value`, in every test | `B` | 1e7 |
#' | | `B` times the rows; in a rank test, those outside the largest group | 2e10 |
#' | [power.rank.test()] | Observations in one data set | 1e7 |
#' | | `B` times those | 2e10 |
#' | | Groups | 1,000 |
#' | | The `m` that it searches for | 20,000 |
#' | [pmaxt()], [rselect()], [dunnett.test()], planning | Variables or populations | 10,000 |
#' | | With `by` and no blocks, those of all levels together | 10,000 |
#' | | The same with `corr`, or unevenly correlated | 2,000 |
#' | [rselect()] of the best; `step.down` | Distinct sample sizes or variances; steps | 2,000 |
#' | | Unevenly correlated means, or with their own df | 1,000 |
#' | | The same, if their correlations need Monte Carlo | 300 |
#' | [tukey.test()] | Groups | 500 |
#' | [contrast.test()] | Contrasts; also the pairs of an additive model's combinations | 2,000 |
#' | [power.rselect()] | Distinct pairs of mean and size | 500 |
#' | [proy()], [ppillai()], [photelling()], [roy.test()], [manova.exact()] | Nonzero roots | 200 |
#' | [photelling()], [manova.exact()] | Variables times hypothesis degrees of freedom | 1e7 |
#' | Covariance tests and distributions | Degrees of freedom of one matrix | 1e9 |
#' | | Variables in a formula; groups of one predictor | 2,000 |
#' | [pwilks()], [wilks.test()], [sphericity.test()] | Variables | 1e5 |
#' | [pboxm()], [boxm.test()] | Variables times distinct group sizes | 1e5 |
#'
#' With over about 1,000 variables or unevenly correlated means, one matrix factorisation takes
#' seconds, and an interrupt waits for it.
#'
#' The option `exactcomp.progress.after` gives the seconds (2 by default) after which
#' [rowwise.test()] and [power.rank.test()] show their progress in an interactive session.
#'
#' @examples
#' x <- sin(1:60)
#' y <- cos(1:60)
#' try(klotz.test(x, y, exact = TRUE))
#' klotz.test(x, y)
#' @name exactcomp-limits
NULL

size_limits <- c(
  observations = 1e7, counts = 1e9, replicates = 1e7, draws = 2e10, groups = 1000, pairs = 1e5,
  tests = 2e7, threads = 256, entries = 1e6, values = 1e8,
  populations = 1e4, variables = 1e4, `correlated variables` = 2000, `groups in pairs` = 500,
  laws = 2000, `laws from a matrix` = 1000, `sampled laws` = 300, `planned laws` = 500,
  `degrees of freedom` = 1e9, roots = 200, `gamma factors` = 1e5, parameters = 1e7, columns = 2000
)

check_limit <- function(value, limit, what,
                        advice = "Ask for less; see help(\"exactcomp-limits\").") {
  if (value > size_limits[[limit]]) {
    shown <- function(x) format(x, big.mark = ",", scientific = x > 1e15)
    stop_limit(
      what, " is ", shown(value), ", past the limit of ", shown(size_limits[[limit]]), " ", limit,
      ".",
      advice = advice
    )
  }
  value
}

counting_limits <- function() {
  limits <- c(exactcomp.max.work = 3e10, exactcomp.max.memory = 6e8)
  for (name in names(limits)) {
    value <- getOption(name)
    if (!is.null(value)) limits[[name]] <- check_positive(value, paste0("options(", name, ")"))
  }
  limits
}
