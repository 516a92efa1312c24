#' Linear rank tests: Wilcoxon, Capon, Klotz and any scores
#'
#' Permutation tests on the sum of the scores of the first sample's ranks: for two or more samples,
#' in blocks or not, for pairs and for one sample, from values or from counts. `capon.test()` and
#' `klotz.test()` compare scales; `rankscore.test()` takes any scores.
#'
#' @section Scores:
#' For rank \eqn{i} of \eqn{N}, with \eqn{Z_{(i)}} the order statistic of a standard normal sample:
#'
#' | `scores` | Score | Tests |
#' |---|---|---|
#' | `"wilcoxon"` | \eqn{i} | location |
#' | `"normal"` | `qnorm(i / (N + 1))` (van der Waerden) | location |
#' | `"fisher-yates"` | \eqn{E Z_{(i)}} | location |
#' | `"savage"` | the expected exponential order statistic, less 1 | location |
#' | `"median"` | 1 above rank \eqn{(N + 1) / 2}, else 0 | location |
#' | `"data"` | the value itself (Fisher and Pitman) | location |
#' | `"ansari"` | \eqn{\min(i, N + 1 - i)} | scale |
#' | `"mood"` | \eqn{(i - (N + 1) / 2)^2} | scale |
#' | `"siegel-tukey"` | 1 for the lowest, 2 and 3 for the two highest, and so on | scale |
#' | `"capon"` | \eqn{E Z_{(i)}^2} | scale |
#' | `"klotz"` | `qnorm(i / (N + 1))^2` | scale |
#' | `"brown-forsythe"` | the distance from the sample's median itself | scale |
#' | `"fligner"` | `qnorm((1 + i / (N + 1)) / 2)`, of distances from the medians | scale |
#' | `"conover"` | \eqn{i^2}, of distances from the means or medians | scale |
#'
#' For every named score, `"greater"` means that `x` lies higher or is more dispersed, even where
#' the sum is then small. For your own scores it means a larger sum. See also [rankscores()].
#'
#' @section Pairs and one sample:
#' Give pairs as `x, y, paired = TRUE`, as `Pair(x, y) ~ 1`, or as `response ~ group | subject` with
#' `paired = TRUE`. Where `x` and `y` carry the same names, the names match them. Give one sample as
#' `x` alone, or as `x ~ 1`. The null hypothesis is that the
#' differences, or the sample, are symmetric about `mu`, so that all signs are equally likely. The
#' statistic adds up, over the positive differences, the scores of the ranks of their sizes:
#'
#' | `scores` | Score of rank \eqn{i} of \eqn{n} |
#' |---|---|
#' | `"wilcoxon"` | \eqn{i} |
#' | `"normal"` | `qnorm((1 + i / (n + 1)) / 2)` |
#' | `"fisher-yates"` | the expected order statistic of the sizes of a normal sample |
#' | `"data"` | the size itself |
#' | `"sign"`, `"median"` | 1 |
#'
#' A pair with a missing member is dropped. Differences that are equal but for the rounding error of
#' the subtraction are tied. The differences of ordered factors are in levels.
#'
#' @section Counts:
#' `weights` say how often each value occurs. A two-way [table] has a row for each group and a
#' column for each value: the number that labels the column or, where the labels are not all
#' numbers, its position. Three or more words in the order of the alphabet get a warning, since
#' `table()` may have chosen that order. With `paired = TRUE`, a table counts the pairs by `x` in
#' its rows and `y` in its columns. A table of any dimensions may be the `data` of a formula, as in
#' `ordered(value) ~ group | block`.
#'
#' The result is that of the expanded data, and the work follows the number of distinct values. Your
#' own scores, `score.digits`, an interval for a ratio and `simulate.p.value` do take work for every
#' observation. A plain matrix and one-way tables are refused, and the columns of a data frame are
#' samples: give counts that were read from a file as `as.table(as.matrix(x))`.
#'
#' @section The p-value:
#' All splits of the pooled sample are equally likely, given its ties, and a tail includes the
#' splits whose statistic equals the observed one. `method` names the route:
#'
#' * **exact**: the splits were counted, and `p.error` is 0.
#' * **numerical inversion**: the same probability from its Fourier transform, where counting would
#'   take more than about 20 ms. The aim is a relative error of 1e-4; for the Lepage tests it is
#'   1e-3, and 1e-2 below p = 1e-12. A result that misses its aim has a `note` that says so.
#' * **series**: the same aim, where many values are tied at one level and the others are smooth.
#' * **importance sampling**: where the distribution is too large to count and too lumpy to invert.
#'   It runs on a fixed stream of the package's own, so the same data always give the same answer.
#'   `p.error` is at least 3.5 standard errors.
#' * **counted to within bounds**: counted, but for a part that is known only to lie within
#'   `p.error`.
#' * **Monte Carlo**: `(b + 1) / (B + 1)`, where `b` of `B` random splits are as extreme as the
#'   data. `p.error` is the distance to the farther end of a 99% interval.
#' * **asymptotic**: the large-sample approximation, without a continuity correction. `p.error` is
#'   `NA`.
#'
#' Values are tied if they are equal or differ by rounding error alone, as `0.1 + 0.2` and `0.3` do.
#' Missing values are dropped and counted; infinite values are ranked.
#'
#' @section Centres:
#' Where the centres are unknown, compare spreads by `scores = "brown-forsythe"`. It permutes the
#' distances from each sample's median, which is approximate, and holds its level for skewed data
#' and ratings too. `"fligner"` ranks those distances. `"conover"` ranks the distances from the
#' means, or from the medians where the data are skewed, long-tailed or heavily tied. These two
#' reject somewhat too often for skewed data; `vignette("validation")` has the figures.
#'
#' The five other scores of scale assume one centre, and `center = NULL` checks that:
#'
#' 1. Unless van der Waerden's test finds at the 1% level that the locations differ, the result is
#'    the classical, exact one.
#' 2. Otherwise each sample is centred at its median, and `method` says "approximate".
#' 3. That is unsafe where the centred data are skewed, where over a tenth of them lie at the
#'    centre, or where a sample's median rests on under four values. `p.value` is then `NA`, with
#'    a warning.
#'
#' No check sees a small shift in skewed data, where these five tests may still reject half of the
#' true hypotheses. It also misses shifts in very long-tailed data, above all of a small sample
#' against a large one. Use them on data that are roughly normal, or whose centres are known.
#'
#' A `center` that you give is taken as it is. `"none"` assumes one centre, and known centres keep
#' the test exact. `"median"` and `"mean"` warn where the data are plainly unfit for them.
#'
#' @section Several groups, and blocks:
#' With three or more groups the statistic `Q` is the between-group sum of squares of the scores
#' over their variance: Kruskal and Wallis's for Wilcoxon scores, van der Waerden's for normal ones.
#' It is counted where that is cheap, as for three groups of 10 with Wilcoxon scores. Otherwise
#' `method` names one of these routes, and `exact = FALSE` alone gives chi-squared.
#'
#' * **series**: from the permutation moments of `Q`.
#' * **importance sampling**: for any depth of the tail, and for lumpy distributions. It runs on a
#'   fixed stream of the package's own, so the same data always give the same answer. Many rows of
#'   [rowwise.test()] may instead share plain **Monte Carlo** draws from that stream.
#'
#' The relative error is within 2e-2 down to p = 1e-3 and 0.1 down to 1e-20, and below that the
#' error is within 0.3% of log p; or else `p.error` says so and the print shows it.
#'
#' With `response ~ group | block`, values are centred and permuted within each block, and
#' the blocks' sums are added. For three or more groups, `Q` is the quadratic form of the groups'
#' sums in their permutation covariance, so cells may be replicated, unequal or empty. With Wilcoxon
#' scores and one value in every cell, this is Friedman's test. Unlike [stats::friedman.test()], it
#' keeps the rest of a block that has a missing value. `block.ranks` says what is ranked:
#'
#' | `block.ranks` | Ranks | Suits |
#' |---|---|---|
#' | `"within"` | of each block by itself | blocks of one size |
#' | `"van-elteren"` | the same, over the block's size plus 1 (Wilcoxon scores) | unequal blocks |
#' | `"pooled"` | of all the values together, as in \pkg{coin} | blocks at one level |
#' | `"aligned"` | the same, after each block's mean is subtracted | many small blocks |
#'
#' @section Censored times:
#' A right-censored response, [survival::Surv()], takes `scores = "logrank"` (its default),
#' `"gehan"` or `"peto"`. The last two weight each time by the number at risk or by the estimate of
#' survival just before it, and so stress early differences. `S` is the weighted number of events
#' that `x` was expected to have, less those it had: `"greater"` means that `x` survives longer.
#' Blocks are strata, each with its own risk sets, and may be written `+ strata(block)`. There is no
#' estimate or interval; [pairwise.rank.test()] gives each group's median and draws its curve.
#'
#' The splits are equally likely only if the groups are censored alike. So by default the test is
#' that of [survival::survdiff()], with `method` saying "approximate", where a log-rank test of the
#' censoring rejects at 20%. `exact = TRUE`, a `tol` or `simulate.p.value` insists on permutation,
#' as suits a randomised trial with one plan of follow-up. `exact = FALSE` insists on the
#' approximation, which rejects too often for a group of under five.
#'
#' @section Effect sizes:
#' Two samples that are not centred have a `superiority`: the share of all pairs of an `x - mu` and
#' a `y` (from one block) in which the first is greater, a tie counting as a half. For pairs and one
#' sample it is that share of the differences. It needs no units, so it suits ratings, whose shift
#' says little.
#'
#' Its interval, `superiority.conf.int`, is approximate, and assumes neither equal spreads nor one
#' effect in every block. It is Agresti and Coull's interval for a share, with as many trials as
#' match the variance estimated from the pairs. It keeps its level from ten values in each sample,
#' is cautious near 0 and 1, and has a width even where the samples lie apart. It is not the
#' inverse of the test, so in a close case it can hold 0.5 although the test rejects, or the
#' reverse.
#'
#' Three or more groups have an `effect.size` from 0 to 1: `Q` over the number of observations less
#' that of the blocks. That is epsilon squared, the share of the scores' variance that lies between
#' the groups; for Friedman's test it is Kendall's W. Chance alone gives about `parameter` over the
#' same number.
#'
#' @section Estimates and intervals:
#' The interval holds the shifts of `x` (for scale scores, the ratios of its scale to that of `y`)
#' that the test does not reject; where those have a gap, it spans the gap. With heavy ties the test
#' may reject them all: both ends are then the estimate, and a `note` says so. For an ordered factor
#' a shift is in levels. As in [stats::wilcox.test()], a p-value exactly at the level does
#' not reject, unless that would leave an infinite end. A sample too small for the level gives an
#' infinite end (0 or `Inf` for a ratio). The estimate is where the statistic passes its null mean.
#' The attribute `"achieved"` is the level really achieved, which discreteness puts above
#' `conf.level`; with ties it rests on the tests just outside the two ends.
#'
#' With `scores = "data"`, and with pooled or aligned ranks, each end is found by testing one shift
#' after another. Where those tests are not counted, it may lie too far out by up to 0.5% of its
#' distance from the estimate. The p-value of pooled and aligned ranks, and of
#' `zero.method = "wilcoxon"`, need not fall steadily; the search goes on outwards until it is a
#' third of the level, or has been below the level at 25 successive jumps.
#'
#' @param x The first sample: numbers, dates, times, an ordered factor or censored times. Or a list
#'   of samples, or a two-way table of counts.
#' @param y The second sample; left out for a list or a table, and for a test of one sample.
#' @param scores A name from the table below, a function of `N` that returns `N` scores, or such a
#'   vector, in rank order.
#' @param alternative `"two.sided"`, `"less"` or `"greater"`: how `x` compares with `y`.
#' @param ... For a formula, `capon.test()` and `klotz.test()`: the options of the default method.
#'   Options must be spelt out, and any other argument is an error.
#' @param mu The shift of `x` under the null hypothesis; for one sample, its centre.
#' @param ratio The ratio of the scale of `x` to that of `y` under the null hypothesis. It needs
#'   `center`.
#' @param center `NULL`, `"none"`, `"median"`, `"mean"`, one known centre, or one for each sample;
#'   see "Centres".
#' @param conf.int Whether to compute an estimate and a confidence interval.
#' @param conf.level The level of the intervals.
#' @param score.digits If given, scores are rounded to so many decimals; 2 gives those of Sidak's
#'   tables.
#' @param ties.method `"average-scores"` gives tied values the average of their scores.
#'   `"mid-ranks"` gives them the score of their average rank, as \pkg{coin} does; it is not
#'   available for scores that exist only at whole ranks.
#' @param tsmethod For a two-sided p-value, `"central"` doubles the smaller tail. `"abs"` is the
#'   probability of being as far from the mean, as in \pkg{coin}.
#' @param exact `NULL` counts the splits if that is quick, and otherwise inverts numerically. `TRUE`
#'   counts, or refuses at once (see [exactcomp-limits]). `FALSE` takes the large-sample
#'   approximation.
#' @param simulate.p.value Whether to estimate the p-value from random splits.
#' @param B The number of random splits.
#' @param digits.rank Values are rounded to so many significant digits before they are ranked.
#' @param tol The relative error of the p-value that will do, such as `1e-4`. The cheapest route
#'   that meets it is taken, which need not be a count. Where it cannot be met within the limit of
#'   work (see [exactcomp-limits]), the result gives the error reached. `NULL` counts if that is
#'   quick, and otherwise aims at the errors under "The p-value".
#' @param weights How often each value occurs: whole numbers, 0 or more. For a formula they are
#'   looked for in `data`. Otherwise give a list with a vector for each sample, or one vector for
#'   all the samples in turn; for pairs, one for each pair.
#' @param paired Whether `x` and `y` are the two members of each pair.
#' @param zero.method For differences of zero. `"pratt"` ranks them with the others and then leaves
#'   them out, as \pkg{coin} does. `"wilcoxon"` drops them before ranking.
#' @param block.ranks See "Several groups, and blocks".
#' @param formula `response ~ group`, where the first level of the group is `x`. Blocks follow a
#'   bar, and `| a + b` crosses two factors of them.
#' @param data,subset,na.action As in [stats::model.frame()].
#' @return An object of class `c("exactcomp_test", "htest")`. Beside the usual fields it has
#'   `log.p.value`, which goes on where `p.value` underflows; `p.error`, a safe estimate of the
#'   absolute error of `p.value` (and, where that underflows, `log.p.error`, of its log);
#'   `tol`, the relative error that an estimate aimed at; `algorithm`, the name of the one used;
#'   `n.missing`; `sample.sizes`; and `test` and `null.model`, which
#'   [plot()][plot.exactcomp_test] uses. For three or more groups, `parameter` holds the degrees of
#'   freedom, and the data frame `groups` has each `group` with its `size`, its `mean.score`, and
#'   the `expected.score` under the null hypothesis.
#'
#'   For `superiority`, `superiority.conf.int` and `effect.size`, see "Effect sizes". With Wilcoxon
#'   scores, `U` is the number of pairs that `x` wins, Mann and Whitney's statistic. For pairs and
#'   one sample, `n.zeros` counts the zero differences. Haga's test has `counts` in their place. See
#'   also [confint()][exactcomp-tidy].
#' @references
#' Agresti, A. and Coull, B. A. (1998). Approximate is better than "exact" for interval estimation
#' of binomial proportions. *The American Statistician* 52, 119-126.
#'
#' Brown, M. B. and Forsythe, A. B. (1974). Robust tests for the equality of variances. *Journal of
#' the American Statistical Association* 69, 364-367.
#'
#' Capon, J. (1961). Asymptotic efficiency of certain locally most powerful rank tests. *Annals of
#' Mathematical Statistics* 32, 88-100.
#'
#' Conover, W. J., Johnson, M. E. and Johnson, M. M. (1981). A comparative study of tests for
#' homogeneity of variances, with applications to the outer continental shelf bidding data.
#' *Technometrics* 23, 351-361.
#'
#' Hodges, J. L. and Lehmann, E. L. (1962). Rank methods for combination of independent experiments
#' in analysis of variance. *Annals of Mathematical Statistics* 33, 482-497.
#'
#' Klotz, J. (1962). Nonparametric tests for scale. *Annals of Mathematical Statistics* 33, 498-512.
#'
#' Pratt, J. W. (1959). Remarks on zeros and ties in the Wilcoxon signed rank procedures. *Journal
#' of the American Statistical Association* 54, 655-667.
#'
#' Sidak, Z. (1973). Tables for two normal-scores rank tests for the two-sample scale problem.
#' *Aplikace Matematiky* 18, 346-363.
#' @seealso [haga.test()], [lepage.test()], [pairwise.rank.test()], [pklotz()], [rowwise.test()],
#'   [power.rank.test()]; for ordered groups, [ranktrend.test()].
#' @examples
#' rankscore.test(len ~ supp, ToothGrowth, conf.int = TRUE)
#' rankscore.test(count ~ spray, InsectSprays, scores = "brown-forsythe")
#' klotz.test(weight ~ feed, chickwts)
#'
#' rankscore.test(extra ~ group | ID, sleep, paired = TRUE, conf.int = TRUE)
#' rankscore.test(as.table(rbind(new = c(5, 1, 5, 11, 5), old = c(12, 7, 7, 4, 2))))
#'
#' x <- c(98, 112, 121, 127, 146)
#' y <- c(4, 51, 80, 97, 115, 132, 150, 171, 208, 259)
#' capon.test(x, y, "less", score.digits = 2)
#' capon.test(x, y, center = 120, conf.int = TRUE, conf.level = 0.9)
#'
#' rankscore.test(weight ~ group, PlantGrowth)
#' rankscore.test(yield ~ interaction(N, K) | block, npk)
#' rankscore.test(len ~ supp | dose, ToothGrowth, block.ranks = "aligned", conf.int = TRUE)
#' @export
rankscore.test <- function(x, ...) UseMethod("rankscore.test", dispatched_on(x, ...))

#' @rdname rankscore.test
#' @export
rankscore.test.default <- function(x, y, scores = "wilcoxon",
                                   alternative = c("two.sided", "less", "greater"), ..., mu = 0,
                                   ratio = 1, center = NULL, conf.int = FALSE, conf.level = 0.95,
                                   score.digits = NULL,
                                   ties.method = c("average-scores", "mid-ranks"),
                                   tsmethod = c("central", "abs"), exact = NULL,
                                   simulate.p.value = FALSE, B = 9999, digits.rank = Inf,
                                   tol = NULL, weights = NULL, paired = FALSE,
                                   zero.method = c("pratt", "wilcoxon"),
                                   block.ranks = c("within", "van-elteren", "pooled", "aligned")) {
  samples <- rank_samples(x, y, substitute(x), substitute(y), weights, check_flag(paired, "paired"))
  reject_dots(...)
  read <- if (is.character(scores)) remembered_linear_options else linear_options
  censored <- !is.null(samples$censored)
  options <- read(
    if (censored) "data" else scores, alternative, score.digits, ties.method, tsmethod,
    paired || has_differences(samples), zero.method, block.ranks, mu, ratio, center, digits.rank,
    exact, simulate.p.value, B, tol
  )
  if (censored) options <- censored_options(options, if (!missing(scores)) scores, conf.int)
  if (paired && !has_differences(samples)) samples <- blocks_as_pairs(samples)
  run_rank_test(samples, options$procedure, options$adjustment, options$route, conf.int, conf.level)
}

#' @rdname rankscore.test
#' @export
rankscore.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  samples <- rank_formula_samples(formula, match.call(), parent.frame(), linear = TRUE)
  rankscore.test.default(samples, NULL, ...)
}

#' @rdname rankscore.test
#' @export
capon.test <- function(x, ...) UseMethod("capon.test", dispatched_on(x, ...))

#' @rdname rankscore.test
#' @export
capon.test.default <- function(x, y, alternative = c("two.sided", "less", "greater"), ...,
                               weights = NULL) {
  samples <- rank_samples(x, y, substitute(x), substitute(y), weights)
  fixed_score_test(samples, "capon", alternative, ...)
}

#' @rdname rankscore.test
#' @export
capon.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  samples <- rank_formula_samples(formula, match.call(), parent.frame(), linear = TRUE)
  capon.test.default(samples, NULL, ...)
}

#' @rdname rankscore.test
#' @export
klotz.test <- function(x, ...) UseMethod("klotz.test", dispatched_on(x, ...))

#' @rdname rankscore.test
#' @export
klotz.test.default <- function(x, y, alternative = c("two.sided", "less", "greater"), ...,
                               weights = NULL) {
  samples <- rank_samples(x, y, substitute(x), substitute(y), weights)
  fixed_score_test(samples, "klotz", alternative, ...)
}

#' @rdname rankscore.test
#' @export
klotz.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  samples <- rank_formula_samples(formula, match.call(), parent.frame(), linear = TRUE)
  klotz.test.default(samples, NULL, ...)
}

linear_options <- function(scores, alternative, score.digits, ties.method, tsmethod, paired,
                           zero.method, block.ranks, mu, ratio, center, digits.rank, ...) {
  procedure <- linear_procedure(
    scores, alternative, score.digits, ties.method, tsmethod, paired, zero.method, block.ranks
  )
  list(
    procedure = procedure, adjustment = rank_adjustment(mu, ratio, center, digits.rank, procedure),
    route = rank_route(...)
  )
}

# Not for a user's own scores, which may be large, and should not outlive the call.
remembered_linear_options <- remembering(linear_options)

# The dotted names cannot be matched by a user's misspelt option.
fixed_score_test <- function(.samples, .scores, .alternative, ...) {
  if (...length() > 0L && "scores" %in% ...names()) {
    stop_input("This test has its own `scores`.", advice = "For others, use rankscore.test().")
  }
  rankscore.test.default(
    x = handed_over(.samples), y = NULL, scores = .scores, alternative = .alternative, ...
  )
}
