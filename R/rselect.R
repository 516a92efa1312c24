#' Select the populations that could be the best
#'
#' Finds a subset of normal populations that holds the one with the best mean, with probability at
#' least `conf.level`; or, with a `control`, a subset that holds all that are no worse than the
#' control. Each population gets an adjusted p-value and a simultaneous confidence interval. Sample
#' sizes may differ, and the means may be adjusted for blocks or covariates.
#'
#' Below, the largest mean is best, and \eqn{e_{ij}} is the standard error of the difference between
#' the means \eqn{x_i} and \eqn{x_j}.
#'
#' @section One variance, or each group's own:
#' For raw data in independent groups, the default pools the variances only where that is safe:
#' Bartlett's p exceeds 0.2, and the sizes are equal, or else all 10 or more and within a ratio of
#' 1.5. Otherwise each group keeps its own, as in Welch's test, and `method` says so. A group of
#' one, or without variation, then takes the pooled variance; with groups of one, Bartlett's test
#' decides alone. `var.equal = TRUE` gives the classical analysis.
#'
#' Blocks and tables of means are pooled, and the print says so where their variances plainly differ
#' (Bartlett's p below 0.01, and one standard deviation over twice another). A fitted model is taken
#' at its word.
#'
#' @section The two methods:
#' `"hsu"` is Gupta's subset selection, in the form of Hsu's multiple comparisons with the best. It
#' keeps population \eqn{i} if \eqn{x_i > x_j - d_i e_{ij}} for every other \eqn{j}, where \eqn{d_i}
#' is Dunnett's one-sided critical value with \eqn{i} as the control. It keeps the stated
#' probability for any sample sizes. Selection, p-values and intervals always agree: a population is
#' selected exactly if its p-value exceeds `1 - conf.level`, and exactly if its interval reaches
#' beyond 0 on the good side.
#'
#' `"sitek"` is Sitek's rule (8). It compares each mean with the largest one only, \eqn{x_M}, and
#' pools the variances. It has one critical value, with every correlation set to the smallest,
#' \eqn{\min(n) / (\min(n) + n_M)}. That value is computed, not read from her tables. With equal
#' sample sizes the two methods are the same. **With unequal sizes her rule can fall short of
#' `conf.level`** when the best population has the largest sample: it gives 92% for 95% with one
#' group of 200 and nineteen of 3. Use it to reproduce her analysis. Its p-values are the levels at
#' which her rule drops each population, and share that shortfall. Her rule has no intervals, so the
#' table shows Hsu's; in a close case they can disagree with her selection.
#'
#' Against a control, both methods keep \eqn{i} if \eqn{x_i > x_0 - d e_{i0}}, and both keep the
#' stated probability. `"hsu"` takes Dunnett's exact \eqn{d}; `"sitek"`, her rule (9), takes the
#' slightly larger value from the smallest correlation, also for the p-values and bounds. To be
#' kept is to be *not shown worse* than the control, which does not show that it is as good.
#'
#' @section Blocks, sites and factorial trials:
#' `yield ~ variety | block` fits additive block effects, and blocks may be incomplete or have lost
#' plots. `yield ~ variety | site / rep` has a block for each replicate of each site. Where
#' varieties are replicated within the blocks or sites and interact with them (p below 0.01), the
#' print says so, and names the mixed model that allows for it.
#'
#' Repeated measures are `score ~ time | subject`. That assumes that all differences between times
#' have one variance, which [sphericity.test()] checks. Otherwise compare the times in pairs, by
#' [pairwise.rank.test()] with `paired = TRUE`, or give a model with the covariances that they have.
#'
#' `yield ~ variety:dose`, or `which = c("variety", "dose")` for a model, compares the combinations
#' that occur. `by = "site"` makes a separate analysis for each level, on the error pooled over all
#' of them. With a formula, each level then has block effects of its own.
#'
#' @section Fitted models:
#' Every model is read by [emmeans::emmeans()], so it gives the same answer as its grid. The means
#' are averaged with equal weights over the other factors, with each covariate at its mean. For
#' other weights, covariate values, covariances or degrees of freedom, give the result of your own
#' call of `emmeans()`. Means that cannot be estimated are left out, with a warning.
#'
#' Means are compared on the scale of the link, which the print names. Where that falls as the
#' response rises, as the inverse link and a Cox model's hazard do, they are negated. A quasi family
#' has its residual degrees of freedom. A fit by `lmer()` has Kenward and Roger's, or past 3,000
#' rows Satterthwaite's, which need the packages pbkrtest and lmerTest.
#'
#' These are refused: a fit whose data have changed, unless it holds all it needs; an infinite
#' estimate, as from a group without events; and `Error()` strata that are not balanced.
#'
#' @section Exact and approximate results:
#' The probabilities come from [pmaxt()], and `method` names its route. It is "exact", to 9 digits,
#' where the correlations have product form, as in one-way layouts, complete blocks and balanced
#' incomplete blocks. Lost plots, covariates and other incomplete blocks usually take the series.
#' `p.error` gives the error of the route. Your random numbers are never used or disturbed.
#'
#' With unequal variances, mixed models and generalised linear models, the differences are only
#' roughly t, and `method` says "approximate". Each difference is then referred to the multivariate
#' t on its own degrees of freedom, Welch's or the model's. `p.error` does not cover that
#' approximation. With their own variances, groups should have five or more observations. Many
#' small groups beside a precise one would make that reference too lax; where a nominal error rate
#' of 5% is predicted to pass 5.75%, p-values and critical values are raised to hold it there. A
#' model with a variance for each group gets no such correction.
#'
#' @param x The data, as one of
#'   * a response, with its groups in `g`;
#'   * a list of samples, or a data frame with a column for each;
#'   * means, with `n` and `sd`;
#'   * estimates, with `vcov` and `df`;
#'   * any model that the emmeans package reads, such as from [lm()] or `lmer()`, with `which`;
#'   * an `emmGrid` from that package.
#' @param g The group of each observation; or the label of each mean or estimate, if `x` has no
#'   names.
#' @param ... For a formula, the options of the default method. Any other argument is an error.
#' @param n The sample sizes behind the means: one number, or one for each.
#' @param sd The pooled standard deviation, or that of each group.
#' @param df The degrees of freedom of the variance estimate, or `Inf` if the variance is known.
#'   With `n`, the default is `sum(n) - length(x)`. With `vcov`, give those of a *difference*
#'   between two estimates, which can be far more than those of one estimate.
#' @param vcov The estimated covariance matrix of the estimates. Names on `n`, `sd` and `vcov` are
#'   matched to the labels of `x`.
#' @param control The label of a population with which to compare the others. Several labels mean
#'   the average of those controls.
#' @param standard A known value, in place of a `control`.
#' @param var.equal `TRUE` pools the variances. With `FALSE` each of some independent groups has its
#'   own. `NULL` chooses; see below.
#' @param by For a separate analysis at each level of a second factor. With a formula or a model,
#'   that factor's name; otherwise its values, one for each element of `x`. An `emmGrid` brings its
#'   own.
#' @param conf.level The least probability of a correct selection, above 0.5.
#' @param best Whether the `"largest"` or the `"smallest"` mean is best.
#' @param method `"hsu"` or `"sitek"`; see below.
#' @param successive If `TRUE`, the selection is repeated on the populations left over, until all
#'   are in groups. The guarantee covers the first group only, because the data choose the
#'   candidates for the later ones.
#' @param n.good With a `control` or `standard`: the number of populations, at most, that are known
#'   to be no worse than it. The critical value then protects only that many, taken to be those
#'   with the smallest samples. The p-values and bounds hold jointly for the good ones only.
#' @param formula `response ~ group`, or `response ~ group | block` for additive block effects.
#'   `group` may be `a:b`, and `block` may be `site / rep`.
#' @param data,subset,na.action As in [model.frame()]. Missing values are dropped and counted.
#' @param which The name of the model's factor whose levels are compared, or several names, or
#'   `"a:b"`, for their combinations. It can be left out if the model has only one factor, and for
#'   an `emmGrid`.
#' @return With `by`, a [list of results][exactcomp_by]. Otherwise a list of class
#'   `c("rselect", "htest")`, with
#'   \item{selected}{the labels of the selected populations, best first, without the control.}
#'   \item{table}{a data frame with a row for each population, best first: `population`,
#'     `estimate`, `n`, the `critical` value, `selected`, `p.value`, `conf.low`, `conf.high`, and
#'     the `difference` from the best of the others (or from the control) with its standard error,
#'     `se`. Where differences have their own df, `critical` is that behind the limit that decides.
#'     The p-value tests "this population is the best", and is the level `1 - conf.level` at which
#'     it drops out. The interval is for its mean minus the best of the other means; by
#'     construction it includes 0. Against a control, the p-value tests "this population is no worse
#'     than the control", the bound is Dunnett's one-sided one for its mean minus the control's,
#'     and the control's own row has `NA` for these results.}
#'   \item{groups}{with `successive = TRUE`, a list of labels, best group first.}
#'   \item{p.value, log.p.value}{against a control, the smallest Dunnett p-value, which tests that
#'     no population is worse; otherwise `NA`, as there is no overall test.}
#'   \item{parameter}{the degrees of freedom; the smallest, if the differences have their own.}
#'   \item{p.error}{a safe estimate of the largest absolute error among the p-values.}
#'   \item{method}{the rule, and how its probabilities were computed.}
#' @references
#' Gupta, S. S. (1965). On some multiple decision (selection and ranking) rules. *Technometrics* 7,
#' 225-245.
#'
#' Hsu, J. C. (1984). Constrained simultaneous confidence intervals for multiple comparisons with
#' the best. *Annals of Statistics* 12, 1136-1144.
#'
#' Hsu, J. C. (1996). *Multiple Comparisons*. Chapman and Hall.
#'
#' Sitek, M. *Application of the selection procedure R to unequal observation numbers.*
#' @seealso [plot.rselect()] and the other methods; [dunnett.test()] to show which differ from a
#'   control; [power.rselect()] to plan a trial; the [limits][exactcomp-limits] of size;
#'   `vignette("roses", package = "exactcomp")`.
#' @examples
#' # Which feeds could be the best?
#' rselect(weight ~ feed, chickwts)
#'
#' # Which are no worse than soybean?
#' rselect(weight ~ feed, chickwts, control = "soybean")$selected
#'
#' # From a table of means, in successive groups
#' with(roses, rselect(mean, variety, n = n, sd = sd, successive = TRUE))$groups
#'
#' # A Latin square, where the smallest response is best
#' fit <- lm(log(decrease) ~ factor(rowpos) + factor(colpos) + treatment, OrchardSprays)
#' rselect(fit, which = "treatment", best = "smallest")
#'
#' # The combinations of two factors; one factor within the other
#' rselect(len ~ supp:dose, ToothGrowth)$selected
#' as.data.frame(rselect(len ~ supp, ToothGrowth, by = "dose"))
#'
#' # A generalised linear model
#' rselect(glm(count ~ spray, quasipoisson, InsectSprays), best = "smallest")
#' @export
rselect <- function(x, ...) UseMethod("rselect", dispatched_on(x, ...))

#' @rdname rselect
#' @export
rselect.default <- function(x, g = NULL, ..., n = NULL, sd = NULL, df = NULL, vcov = NULL,
                            control = NULL, conf.level = 0.95, best = c("largest", "smallest"),
                            method = c("hsu", "sitek"), successive = FALSE, n.good = NULL,
                            standard = NULL, var.equal = NULL, by = NULL, which = NULL) {
  reject_dots(...)
  rule <- selection_rule(control, conf.level, best, method, successive, n.good, standard, var.equal)
  summary <- list(n = n, sd = sd, df = df, vcov = vcov)
  code <- list(x = substitute(x), g = substitute(g), by = substitute(by))
  analyse_families(default_families(x, g, summary, which, by, rule, code), selection_result, rule)
}

#' @rdname rselect
#' @export
rselect.formula <- function(formula, data, subset, na.action, ..., by = NULL) {
  rselect.default(formula_means(formula, match.call(), parent.frame(), by), NULL, ...)
}

# The options, checked.
selection_rule <- function(control, conf.level, best, method, successive, n.good, standard,
                           var.equal) {
  reference <- reference_option(control, standard)
  if (check_flag(successive, "successive") && !is.null(reference)) {
    stop_input(
      "`successive = TRUE` groups the populations by the best, and cannot use a `",
      names(reference), "`.",
      advice = "Run the two analyses in separate calls."
    )
  }
  if (!is.null(n.good) && is.null(reference)) {
    stop_input(
      "`n.good` counts the populations that are no worse than a control, but there is none.",
      advice = "Name it with `control =`, or leave out `n.good`."
    )
  }
  method <- match_option(method, c("hsu", "sitek"), "method")
  if (method == "sitek" && is.null(var.equal)) var.equal <- TRUE # as her rule assumes
  list(
    control = control, conf.level = check_selection_level(conf.level, "conf.level"),
    best = match_option(best, c("largest", "smallest"), "best"), method = method,
    successive = successive, n.good = if (!is.null(n.good)) check_count(n.good, "n.good"),
    standard = reference$standard, var.equal = check_flag(var.equal, "var.equal", TRUE)
  )
}

# At 0.5 or below a critical value can be negative, and the subset empty.
check_selection_level <- function(level, name) {
  check_number(level, name, "one number above 0.5 and below 1, such as 0.95", function(x) {
    x > 0.5 && x < 1
  })
}
