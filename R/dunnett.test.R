#' Compare treatments with a control
#'
#' Dunnett's test of which treatments differ from a control, with adjusted p-values and simultaneous
#' confidence intervals. The chance of any false claim is at most `1 - conf.level`. Sample sizes may
#' differ, and the means may come from a blocked trial or a fitted model.
#'
#' Each treatment's statistic is its difference from the control, less `mu`, over the standard error
#' of that difference. It is referred to the largest of all those statistics (of their absolute
#' values, for two sides), whose distribution is that of [pmaxt()]. A p-value is at most
#' `1 - conf.level` exactly if the interval leaves out `mu`.
#'
#' A margin turns the test into one of superiority or non-inferiority. With
#' `alternative = "greater"`, `mu = 2` asks which treatments are above the control by more than 2,
#' and `mu = -2` which are less than 2 below it.
#'
#' With `step.down = TRUE`, the strongest comparison is tested as before, and each later one among
#' the weaker ones only. That finds more differences, with the same guarantee. The intervals remain
#' those of the single step, so one may include `mu` although its p-value is small.
#'
#' @inheritSection rselect One variance, or each group's own
#' @inheritSection rselect Blocks, sites and factorial trials
#' @inheritSection rselect Fitted models
#' @inheritSection rselect Exact and approximate results
#' @inheritParams rselect
#' @param control The label of the control. Several labels mean the average of those controls.
#' @param alternative `"two.sided"`; `"greater"`, that a treatment is above the control by more than
#'   `mu`; or `"less"`.
#' @param mu The difference from the control under the null hypothesis.
#' @param conf.level The confidence level of all the intervals together, above 0.5.
#' @param step.down If `TRUE`, the p-values are those of the step-down test.
#' @return With `by`, a [list of results][exactcomp_by]. Otherwise a list of class
#'   `c("dunnett", "htest")`, with
#'   \item{table}{a data frame with a row for each treatment: `population`, `estimate`, the
#'     `difference` from the control, its standard error `se`, the t `statistic`, the adjusted
#'     `p.value`, and `conf.low` and `conf.high` for the difference.}
#'   \item{p.value, log.p.value, statistic}{those of the strongest comparison. They test that no
#'     treatment differs.}
#'   \item{p.error}{a safe estimate of the largest absolute error among the p-values.}
#'   \item{critical, df}{for each row, the critical value and the degrees of freedom. `parameter`
#'     has the smallest df.}
#'   \item{control, control.mean}{the labels of the controls, and the value that was subtracted.}
#'   \item{method}{the test, and how its probabilities were computed.}
#' @references
#' Dunnett, C. W. (1955). A multiple comparison procedure for comparing several treatments with a
#' control. *Journal of the American Statistical Association* 50, 1096-1121.
#'
#' Dunnett, C. W. and Tamhane, A. C. (1991). Step-down multiple tests for comparing treatments with
#' a control in unbalanced one-way layouts. *Statistics in Medicine* 10, 939-947.
#' @seealso The [methods][contrast-methods] for the result; [power.dunnett()] to plan a trial;
#'   [rselect()] for the treatments that could be the best; [tukey.test()] and [contrast.test()].
#' @examples
#' dunnett.test(weight ~ feed, chickwts, control = "soybean")
#'
#' # Which feeds add more than 20 g to the average of two controls?
#' dunnett.test(weight ~ feed, chickwts,
#'   control = c("horsebean", "linseed"), alternative = "greater", mu = 20
#' )$table
#'
#' # A Latin square, with step-down p-values
#' fit <- lm(log(decrease) ~ factor(rowpos) + factor(colpos) + treatment, OrchardSprays)
#' dunnett.test(fit, "treatment", control = "H", step.down = TRUE)
#'
#' # From a table of means, against a known value
#' with(roses, dunnett.test(mean, variety, n = n, sd = sd, standard = 35))$p.value
#' @export
dunnett.test <- function(x, ...) UseMethod("dunnett.test", dispatched_on(x, ...))

#' @rdname dunnett.test
#' @export
dunnett.test.default <- function(x, g = NULL, ..., n = NULL, sd = NULL, df = NULL, vcov = NULL,
                                 control, alternative = c("two.sided", "less", "greater"), mu = 0,
                                 conf.level = 0.95, step.down = FALSE, standard = NULL,
                                 var.equal = NULL, by = NULL, which = NULL) {
  reject_dots(...)
  reference <- reference_option(if (!missing(control)) control, standard)
  rule <- c(family_rule(alternative, mu, conf.level, var.equal, step.down), reference)
  summary <- list(n = n, sd = sd, df = df, vcov = vcov)
  code <- list(x = substitute(x), g = substitute(g), by = substitute(by))
  analyse_families(default_families(x, g, summary, which, by, rule, code), dunnett_result, rule)
}

#' @rdname dunnett.test
#' @export
dunnett.test.formula <- function(formula, data, subset, na.action, ..., by = NULL) {
  dunnett.test.default(formula_means(formula, match.call(), parent.frame(), by), NULL, ...)
}

dunnett_result <- function(means, rule) {
  if (is.null(rule_reference(rule))) {
    stop_input("`control` is missing.", advice = paste0(
      "Name one or more of ", quoted_list(means$label), ", or give a known value as `standard`."
    ))
  }
  reference <- matched_reference(rule_reference(rule), means)
  rule["control"] <- list(reference$control)
  means <- with_difference_df(means, reference)
  comparisons <- reference_comparisons(means, reference)
  columns <- list(
    population = means$label[comparisons$rows], estimate = means$estimate[comparisons$rows],
    difference = comparisons$difference
  )
  result <- family_result(means, comparisons, rule, columns, paste0(
    "Dunnett's ", if (rule$step.down) "step-down ", "comparisons with a ", names(reference)
  ))
  result$control.mean <- comparisons$value
  result[["control"]] <- reference$control
  structure(result, class = c("dunnett", "htest"))
}
