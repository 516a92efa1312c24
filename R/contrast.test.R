#' Test a family of contrasts between means
#'
#' Adjusted p-values and simultaneous confidence intervals for contrasts of your own, or for
#' Williams' contrasts of rising doses with a control. The chance of any false claim is at most
#' `1 - conf.level`, if the contrasts were chosen before the data were seen. The data are given as
#' for [dunnett.test()]: raw, in blocks, as a table of means, or as a fitted model.
#'
#' Each contrast, less `mu` and over its standard error, is referred to the largest of all those
#' statistics (of their absolute values, for two sides), whose distribution is that of [pmaxt()].
#' With each group's own variance, a contrast has Satterthwaite's degrees of freedom.
#'
#' `contrasts = "williams"` takes **the first level as the control, and the others as rising
#' doses**. It compares the control with the highest dose, with the average of the two highest, and
#' so on, weighted by the sample sizes (Bretz, 2006). The smallest p-value tests for a trend. Text
#' labels stand in the order of the alphabet, so give the doses as numbers, or as a factor with its
#' levels in order.
#'
#' @inheritSection rselect One variance, or each group's own
#' @inheritSection rselect Blocks, sites and factorial trials
#' @inheritSection rselect Fitted models
#' @inheritSection rselect Exact and approximate results
#' @inheritParams dunnett.test
#' @param contrasts `"williams"`, or a matrix with a row for each contrast and a column for each
#'   group; a vector is one contrast. Each row must sum to 0. Row names label the results. Named
#'   columns are matched to the groups, and a group that is left out gets 0.
#' @param alternative `"two.sided"`; `"greater"`, that a contrast is above `mu`; or `"less"`.
#' @param mu The value of every contrast under the null hypothesis.
#' @return With `by`, a [list of results][exactcomp_by]. Otherwise a list of class
#'   `c("exactcomp_contrasts", "htest")`, with
#'   \item{table}{a data frame with a row for each `contrast`: its `estimate`, the standard error
#'     `se`, the t `statistic`, the adjusted `p.value`, `conf.low` and `conf.high`.}
#'   \item{contrasts}{the matrix of contrasts.}
#'   \item{p.value, log.p.value, statistic}{those of the strongest contrast. They test that all are
#'     equal to `mu`.}
#'   \item{p.error}{a safe estimate of the largest absolute error among the p-values.}
#'   \item{critical, df}{for each row, the critical value and the degrees of freedom. `parameter`
#'     has the smallest df.}
#'   \item{method}{the test, and how its probabilities were computed.}
#' @references
#' Bretz, F. (2006). An extension of the Williams trend test to general unbalanced linear models.
#' *Computational Statistics & Data Analysis* 50, 1735-1748.
#'
#' Williams, D. A. (1971). A test for differences between treatment means when several dose levels
#' are compared with a zero dose control. *Biometrics* 27, 103-117.
#' @seealso The [methods][contrast-methods] for the result; [tukey.test()] for all pairs, and
#'   [dunnett.test()] for each group against a control.
#' @examples
#' contrast.test(len ~ dose | supp, ToothGrowth, contrasts = "williams", alternative = "greater")
#'
#' planned <- rbind(
#'   "treated - control" = c(ctrl = -1, trt1 = 0.5, trt2 = 0.5),
#'   "second - first" = c(0, -1, 1)
#' )
#' contrast.test(weight ~ group, PlantGrowth, contrasts = planned)
#'
#' # Linear and quadratic trends
#' contrast.test(breaks ~ tension, warpbreaks, contrasts = t(contr.poly(3)))$table
#' @usage contrast.test(x, ...)
#' @export contrast.test
contrast.test <- function(x, ...) UseMethod("contrast.test", dispatched_on(x, ...))

#' @rdname contrast.test
#' @method contrast.test default
#' @export
contrast.test.default <- function(x, g = NULL, ..., n = NULL, sd = NULL, df = NULL, vcov = NULL,
                                  contrasts, alternative = c("two.sided", "less", "greater"),
                                  mu = 0, conf.level = 0.95, var.equal = NULL, by = NULL,
                                  which = NULL) {
  reject_dots(...)
  require_arguments(contrasts = missing(contrasts))
  rule <- c(family_rule(alternative, mu, conf.level, var.equal), contrast_option(contrasts))
  summary <- list(n = n, sd = sd, df = df, vcov = vcov)
  code <- list(x = substitute(x), g = substitute(g), by = substitute(by))
  analyse_families(default_families(x, g, summary, which, by, rule, code), contrast_result, rule)
}

#' @rdname contrast.test
#' @method contrast.test formula
#' @export
contrast.test.formula <- function(formula, data, subset, na.action, ..., by = NULL) {
  contrast.test.default(formula_means(formula, match.call(), parent.frame(), by), NULL, ...)
}

# The option, checked as far as it can be without the data.
contrast_option <- function(contrasts) {
  if (is.character(contrasts)) {
    return(list(contrasts = match_option(tolower(contrasts), "williams", "contrasts")))
  }
  if (is.data.frame(contrasts)) contrasts <- as.matrix(contrasts)
  if (!is.numeric(contrasts) || length(contrasts) == 0L || length(dim(contrasts)) > 2L ||
        !all(is.finite(contrasts))) {
    stop_argument(contrasts, "contrasts", "\"williams\", or a matrix of finite numbers")
  }
  if (!is.matrix(contrasts)) contrasts <- t(contrasts)
  check_correlated_count(nrow(contrasts), "contrasts")
  size <- rowSums(abs(contrasts))
  bad <- which(size == 0 | abs(rowSums(contrasts)) > sqrt(.Machine$double.eps) * size)[1L]
  if (!is.na(bad)) {
    total <- signif(sum(contrasts[bad, ]), 3L)
    stop_input(
      "Row ", bad, " of `contrasts` ",
      if (size[bad] == 0) "is all zeros." else paste0("sums to ", total, ", not 0."),
      advice = c(
        "Give each contrast as a row, with t() if it is a column, and write 1 / 3 and not 0.33.",
        "To compare means with a known value, use dunnett.test() with `standard`."
      )
    )
  }
  list(contrasts = unclass(contrasts))
}

contrast_result <- function(means, rule) {
  is_williams <- is.character(rule$contrasts)
  contrasts <- if (is_williams) williams_contrasts(means) else own_contrasts(rule$contrasts, means)
  if (!is.null(means[["df_function"]])) {
    means$reference_df <- model_df(means, contrasts %*% means$coefficients)
    means[c("coefficients", "df_function")] <- NULL
  }
  comparisons <- contrast_comparisons(means, contrasts)
  columns <- list(contrast = rownames(contrasts), estimate = comparisons$difference)
  title <- if (is_williams) "Williams' contrasts of doses with a control" else "Contrasts of means"
  result <- family_result(means, comparisons, rule, columns, title)
  result$contrasts <- contrasts
  if (is_williams) {
    doses <- quoted_list(means$label, quote = "")
    result$note <- c(result[["note"]], paste0("The doses are taken in the order ", doses, "."))
  }
  structure(result, class = c("exactcomp_contrasts", "htest"))
}

# The user's matrix, with a column for each of the `means` and a name for each row.
own_contrasts <- function(given, means) {
  label <- means$label
  names <- colnames(given)
  if (is.null(names) && ncol(given) != length(label)) {
    stop_input(
      "`contrasts` has ", count_of(ncol(given), "column"), " for ", length(label), " groups.",
      advice = paste0("Give one for each of ", quoted_list(label), ", or name the columns.")
    )
  }
  columns <- seq_along(label)
  if (!is.null(names)) columns <- vapply(names, match_label, 0L, label, "colnames(contrasts)")
  if (anyDuplicated(columns)) {
    stop_input("`contrasts` names ", quoted_list(label[columns[anyDuplicated(columns)]]), " twice.")
  }
  contrasts <- matrix(0, nrow(given), length(label), dimnames = list(rownames(given), label))
  contrasts[, columns] <- given
  rows <- if (is.null(rownames(given))) character(nrow(given)) else rownames(given)
  unnamed <- which(is.na(rows) | !nzchar(rows))
  rows[unnamed] <- vapply(unnamed, function(i) contrast_words(contrasts[i, ], label), "")
  `rownames<-`(contrasts, make.unique(rows))
}

# A contrast as one would write it, with the positive terms first.
contrast_words <- function(weights, label) {
  used <- c(which(weights > 0), which(weights < 0))
  used <- used[abs(weights[used]) > sqrt(.Machine$double.eps) * max(abs(weights))]
  size <- signif(abs(weights[used]), 3L)
  terms <- paste0(ifelse(size == 1, "", paste(size, "* ")), label[used])
  substring(paste(ifelse(weights[used] > 0, "+", "-"), terms, collapse = " "), 3L)
}

williams_contrasts <- function(means) {
  label <- means$label
  k <- length(label)
  check_correlated_count(k, "doses")
  warn_dose_order(label)
  n <- if (anyNA(means$n)) rep(1, k) else means$n
  weights <- t(n * outer(seq_len(k), k:2, `>=`))
  contrasts <- weights / rowSums(weights)
  contrasts[, 1L] <- -1
  doses <- c(label[k], paste0("mean(", label[k:2], " to ", label[k], ")")[-1L])
  `dimnames<-`(contrasts, list(paste(doses, "-", label[1L]), label))
}

# The alphabet puts "10 mg" before "5 mg", "high" before "low", and numbers before "placebo".
warn_dose_order <- function(label) {
  number <- sub("^\\D*?(-?\\d*\\.?\\d+(e[-+]?\\d+)?).*", "\\1", label, perl = TRUE)
  amounts <- suppressWarnings(as.numeric(number))
  are_codes <- all(nchar(label) == 1L)
  are_rising <- !anyNA(amounts[-1L]) && !is.unsorted(amounts, na.rm = TRUE)
  if (length(label) > 2L && !is.unsorted(label) && !are_codes && !are_rising) {
    warn_input(
      "The doses are in the order of the alphabet: ", quoted_list(label), ".",
      advice = "If that is not the control and then rising doses, set the levels with factor()."
    )
  }
}

# The comparisons (see selection-family.R) that the rows of `contrasts` make.
contrast_comparisons <- function(means, contrasts) {
  size <- apply(abs(unname(contrasts)), 1L, max)
  unit <- unname(contrasts) / size
  variance <- means[["variance"]]
  spread <- if (is.null(variance)) -means$pair_variance %*% t(unit) / 2 else variance * t(unit)
  covariance <- unit %*% spread
  fixed <- diag(covariance) <= least_variance_share * max(means[["pair_variance"]], 0)
  if (any(fixed)) {
    stop_input(
      "The model fixes the contrast ", quoted_list(rownames(contrasts)[fixed][1L]), " at 0.",
      advice = "To test an interaction, fit a model that has it."
    )
  }
  terms <- which(unit != 0)
  parts <- if (!is.null(means[["own_df"]])) {
    term_parts(means, row(unit)[terms], col(unit)[terms], unit[terms])
  }
  df <- if (is.null(parts)) means[["reference_df"]] else welch_df(parts)
  list(
    difference = size * drop(unit %*% (means$estimate - mean(means$estimate))),
    error = size * sqrt(diag(covariance)), correlation = stats::cov2cor(covariance + t(covariance)),
    df = if (is.null(df)) means$df else df, parts = parts
  )
}
