#' Exact p-values for a multivariate analysis of variance
#'
#' Pillai's trace, Wilks' lambda, the Hotelling-Lawley trace and Roy's largest root for each term of
#' a multivariate linear model, with their exact p-values. [summary.manova()] and `car::Anova()`
#' give the same statistics, but their *F* tests are in general approximations, and their p-value
#' for Roy's root is only a lower bound, which can be far too small.
#'
#' The p-values are exact if the errors are independent and normal with one covariance matrix.
#' Weights and offsets are respected. A term that the others make redundant is left out.
#'
#' The residuals need at least as many degrees of freedom as there are responses, and no response
#' may be fitted exactly or be collinear with others. Shares that add up to 1 or 100 are refused,
#' also when rounded. The smaller of the number of responses and a term's degrees of freedom may be
#' at most 200.
#'
#' @section Hypotheses:
#' | `type` | Each term is tested after | As in |
#' |:--|:--|:--|
#' | `"I"` | the terms before it | [summary.manova()] |
#' | `"II"` | all terms that do not contain it | `car::Anova()` |
#' | `"III"` | all other terms | `car::Anova(type = "III")` with [contr.sum()] |
#'
#' Type III recodes the factors to sum to zero, so it tests a term on average over the factors that
#' it interacts with, whatever the fit's contrasts. It tests a term at the value 0 of a covariate
#' that it interacts with, so centre those. It needs a model without aliased coefficients.
#'
#' `intercept = TRUE` adds a test that the mean is 0: the mean of all rows in types I and II, and
#' the intercept itself in type III. For `lm(y ~ 1)` this is Hotelling's one-sample test, with
#' \eqn{T^2} equal to `hotelling * df.residual`; subtract any other hypothesised mean from `y`.
#'
#' For **repeated measures**, give the result of `car::Anova()` with `idata` and `idesign`. Such a
#' table brings its own type and terms, the intercept among them unless `intercept = FALSE` is
#' given. Neither it nor an error stratum can be recoded: for type III, fit them under
#' `options(contrasts = c("contr.sum", "contr.poly"))`, or there is a warning.
#'
#' @param fit A result of [manova()], or of [lm()] or [aov()] with a matrix response, or of
#'   `car::Anova()` for one of those. For a model with `Error()` strata, give one stratum, such as
#'   `fit$Within`.
#' @param ... Not used; options must be named.
#' @param type `"I"`, `"II"` or `"III"` (or 1, 2 or 3); see Hypotheses.
#' @param intercept Whether to test the intercept too.
#' @return A data frame of class `"manova_exact"`, with one row for each term and the columns
#' \item{term, df, df.residual, dim}{the term, its degrees of freedom, those of the residuals, and
#'   the number of responses or of their contrasts.}
#' \item{pillai, wilks, hotelling, roy}{the statistics. With `r` the eigenvalues of
#'   `solve(E) %*% H`, they are `sum(r / (1 + r))`, `prod(1 / (1 + r))`, `sum(r)` and `max(r)`.}
#' \item{pillai.p.value, wilks.p.value, hotelling.p.value, roy.p.value}{their p-values.}
#' \item{pillai.log.p.value, ...}{the logs of the p-values.}
#' \item{pillai.p.error, ...}{safe estimates of their absolute errors.}
#' \item{pillai.method, hotelling.method}{`"exact for normal data"`; or, past the limits in
#'   [ppillai()], the route and its relative error, or `"upper bound"`. The print shows these too.}
#'
#' `broom::tidy()` gives a row for each term and statistic, with the columns `term`, `test`, `df`,
#' `df.residual`, `statistic`, `p.value`, `log.p.value`, `p.error` and `method`.
#' @seealso [ppillai()], [pwilks()], [photelling()], [proy()]; [boxm.test()] for the assumption of
#'   one covariance matrix; [sphericity.test()]
#' @examples
#' fit <- manova(cbind(mpg, hp, wt, qsec) ~ factor(cyl) + factor(carb), mtcars)
#' manova.exact(fit)
#' manova.exact(fit, type = "II")
#'
#' # The bound that R gives for Roy's root
#' summary(fit, test = "Roy")
#'
#' # Hotelling's test: did either drug change the hours of sleep?
#' gains <- matrix(sleep$extra, ncol = 2)
#' manova.exact(lm(gains ~ 1), intercept = TRUE)
#'
#' # Repeated measures: uptake of 12 plants at seven concentrations
#' if (requireNamespace("car", quietly = TRUE)) {
#'   curves <- matrix(CO2$uptake, ncol = 7, byrow = TRUE)
#'   fit <- lm(curves ~ Type * Treatment, CO2[CO2$conc == 95, ])
#'   manova.exact(car::Anova(fit, idata = data.frame(conc = gl(7, 1)), idesign = ~conc))
#' }
#' @export
manova.exact <- function(fit, ..., type = c("I", "II", "III"), intercept = FALSE) {
  reject_dots(...)
  require_arguments(fit = missing(fit))
  given <- c(type = !missing(type), intercept = !missing(intercept))
  type <- match_type(type)
  check_flag(intercept, "intercept")
  if (inherits(fit, "Anova.mlm")) {
    check_car_options(fit, if (given[["type"]]) type, intercept)
    type <- fit$type
    data_name <- code_text(substitute(fit))
    hypotheses <- car_hypotheses(fit)
    if (given[["intercept"]] && !intercept) hypotheses <- hypotheses[fit$terms != intercept_label]
  } else {
    fit <- read_fit(fit, "fit")
    data_name <- fit_name(fit)
    hypotheses <- fit_hypotheses(fit, type, intercept)
  }
  if (length(hypotheses) == 0L) {
    stop_input(
      "`fit` has no term to test.",
      advice = "Put a predictor on the formula's right, or test the mean with `intercept = TRUE`."
    )
  }
  columns <- do.call(Map, c(list(c), hypotheses))
  structure(
    list2DF(columns),
    class = c("manova_exact", "data.frame"), type = type, n.missing = length(fit$na.action),
    data.name = data_name
  )
}

match_type <- function(type) {
  types <- c("I", "II", "III")
  is_number <- (is.numeric(type) || is.character(type)) && length(type) == 1L && type %in% 1:3
  if (is_number) types[as.integer(type)] else match_option(type, types, "type")
}

check_car_options <- function(table, type, intercept) {
  if (!is.null(type) && !identical(type, table$type)) {
    stop_input(
      "`type` is \"", type, "\", but `fit` is a table of type ", table$type, ".",
      advice = "Give the type to car::Anova(), or give the model itself as `fit`."
    )
  }
  if (intercept && !intercept_label %in% table$terms) {
    stop_input(
      "`intercept` is TRUE, but the table `fit` has no test of the intercept.",
      advice = "Give the model itself as `fit`."
    )
  }
}

# A row of the result, from the nonzero `roots` of solve(E) %*% H with the largest first.
manova_row <- function(term, roots, dim, df1, df2) {
  check_trace_limits(dim, df1, df2, pillai = FALSE)
  x <- sum(log1p(roots))
  # Pillai's trace and what it lacks of its greatest value are summed apart, to keep their digits.
  v <- sum(roots / (1 + roots))
  pillai <- trace_route(trace_tails(log(v) - log(sum(1 / (1 + roots))), dim, df1, df2, TRUE))
  hotelling <- trace_route(trace_tails(log(sum(roots)), dim, df1, df2, FALSE))
  wilks <- upper_tail_probability(wilks_tails(x, dim, df1, df2))
  roy <- upper_tail_probability(cpp_roy_tails(log(roots[1L] * df2 / df1), dim, df1, df2, TRUE))
  list(
    term = term, df = df1, df.residual = df2, wilks = exp(-x),
    wilks.p.value = wilks$value, roy = roots[1L], roy.p.value = roy$value,
    wilks.log.p.value = wilks$log, roy.log.p.value = roy$log, wilks.p.error = wilks$error,
    roy.p.error = roy$error, pillai = v, pillai.p.value = pillai$p$value, hotelling = sum(roots),
    hotelling.p.value = hotelling$p$value, pillai.log.p.value = pillai$p$log,
    hotelling.log.p.value = hotelling$p$log, pillai.p.error = pillai$p$error,
    hotelling.p.error = hotelling$p$error, pillai.method = pillai$name,
    hotelling.method = hotelling$name, dim = dim
  )
}
