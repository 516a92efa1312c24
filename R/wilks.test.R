#' Wilks' test of independence
#'
#' Tests whether normal variables, or blocks of them, are mutually independent, with the exact
#' distribution of the likelihood ratio.
#'
#' The statistic \eqn{\Lambda} is the determinant of the covariance matrix, divided by the product
#' of its diagonal blocks' determinants. With one variable in each block that is the determinant of
#' the correlation matrix, and `exact = FALSE` gives Bartlett's test of sphericity. For two
#' variables the test equals [cor.test()], and for two blocks the distribution is [pwilks()].
#'
#' The p-value is exact if the rows are independent and all blocks but one are normal. Rows with a
#' missing value are dropped. There must be more rows than variables, and no variable may be
#' constant or collinear with others. The variables' units do not matter.
#'
#' A fit is tested as its formula would be: the responses are one block and all the predictors the
#' other, which is the overall test of the model. With `blocks`, or for a fit without predictors,
#' the test is of its residuals: are the blocks of responses independent, given the predictors?
#'
#' For a fit's overall test, and for a formula with groups, `parameter` has the number of responses
#' (`dim`), the residual `df` and `df.hypothesis`. Otherwise `dim` counts all the variables, and
#' `df` belongs to their covariance matrix.
#'
#' @inheritParams boxm.test
#' @param x A matrix or data frame with a row for each observation; or, with `n`, a covariance or
#'   correlation matrix; or a fit of [lm()] or [manova()].
#' @param blocks `NULL` puts each variable in a block of its own. Otherwise a list with each block's
#'   column names or numbers (other columns are ignored); or the sizes of consecutive blocks, such
#'   as `c(2, 3)`; or a character vector or factor with each column's block.
#' @param exact `NULL` or `TRUE` for the exact distribution, `FALSE` for chi-squared.
#' @param n The sample size, when `x` is a covariance or correlation matrix.
#' @param formula `~ a + b + cbind(c, d)` has one block for each term, and `~ .` one for each column
#'   of `data`. `cbind(a, b) ~ c + d` has two blocks: the responses, and the terms as [lm()] reads
#'   them. So a factor on the right gives the one-way MANOVA, and numbers there are measurements.
#' @return An object of class `c("exactcomp_test", "htest")`. Beside the usual components it has
#'   `log.p.value`; `p.error`, a safe estimate of the absolute error of `p.value` at the computed
#'   statistic (`NA` for the approximation); and `blocks`, the names of each block's variables.
#' @references Anderson, T. W. (2003) *An Introduction to Multivariate Statistical Analysis*, 3rd
#'   edition. Wiley.
#' @seealso [pwilks()], [manova.exact()]
#' @examples
#' genuine <- subset(banknotes, Status == "genuine", -Status)
#' wilks.test(genuine)
#' wilks.test(genuine, list(c("Left", "Right"), c("Bottom", "Top"), "Diagonal"))
#' wilks.test(cbind(Length, Diagonal) ~ Bottom + Top, genuine)
#'
#' # A fit: the whole model, and then the two margins, given the status
#' fit <- manova(cbind(Bottom, Top) ~ Status, banknotes)
#' wilks.test(fit)
#' wilks.test(fit, blocks = list("Bottom", "Top"))
#'
#' # From correlations: two intelligence scores, against age and education, in 933 adults
#' wais <- rbind(
#'   c(1, 0.45, -0.19, 0.43), c(0.45, 1, -0.02, 0.62),
#'   c(-0.19, -0.02, 1, -0.29), c(0.43, 0.62, -0.29, 1)
#' )
#' wilks.test(wais, blocks = c(2, 2), n = 933)
#' @export
wilks.test <- function(x, ...) UseMethod("wilks.test", dispatched_on(x, ...))

#' @rdname wilks.test
#' @export
wilks.test.default <- function(x, blocks = NULL, ..., n = NULL, exact = NULL) {
  reject_piped_formula(blocks)
  reject_dots(...)
  data_name <- code_text(substitute(x))
  if (inherits(x, "aovlist")) check_linear_fit(x, "x")
  columns <- matrix_columns(x, "x")
  blocks <- block_positions(blocks, names(columns))
  used <- unlist(blocks)
  if (is.null(n)) {
    rows <- as_data_matrix(columns[used], attr(columns, "words")[used])
    return(wilks_from_rows(rows, lengths(blocks), exact, "`x`", data_name))
  }
  s <- as_covariance(x, "x")[used, used]
  df <- sample_sizes(n, "x", "x", length(used)) - 1
  factor <- covariance_factor(s, "x")
  wilks_result(factor, lengths(blocks), df, exact, data_name, 0L)
}

#' @rdname wilks.test
#' @export
wilks.test.formula <- function(formula, data, subset, na.action, ..., exact = NULL) {
  reject_dots(...)
  if (length(formula) == 3L) {
    fit <- formula_fit(formula, match.call(), parent.frame())
    return(wilks_from_fit(fit, exact, "the residuals", deparse1(formula), fit$has_groups))
  }
  frame <- formula_columns(formula, match.call(), parent.frame())
  if (any(attr(frame$terms, "order") > 1L)) {
    stop_input("`formula` takes only variables here, joined by `+`, but it has interactions.")
  }
  check_block_count(frame$right)
  rows <- as_data_matrix(do.call(c, unname(frame$right)))
  wilks_from_rows(rows, lengths(frame$right), exact, "the data", deparse1(formula), frame$n_missing)
}

#' @rdname wilks.test
#' @export
wilks.test.lm <- function(x, blocks = NULL, ..., exact = NULL) {
  reject_dots(...)
  fit <- read_fit(x, "x", several = FALSE)
  what <- "the residuals of `x`"
  if (is.null(blocks) && any(fit$assign > 0L)) {
    return(wilks_from_fit(fit, exact, what, fit_name(fit), as_manova = TRUE))
  }
  blocks <- block_positions(blocks, colnames(fit$effects))
  factor <- residual_factor(fit, what, function(x) x[, unlist(blocks), drop = FALSE])
  data_name <- paste("residuals of", fit_name(fit))
  wilks_result(factor, lengths(blocks), fit$df.residual, exact, data_name, fit$n_missing)
}

# The responses against the predictors.
wilks_from_fit <- function(fit, exact, what, data_name, as_manova) {
  predictors <- which(fit$assign[fit$qr$pivot[seq_len(fit$rank)]] > 0L)
  if (length(predictors) == 0L) {
    stop_input("`", data_name, "` has no predictor that varies, so there is nothing to test.")
  }
  # Any orthonormal basis of the predictors gives the same test, and in the fit's own they are the
  # first unit vectors.
  sizes <- c(ncol(fit$effects), length(predictors))
  basis <- diag(1, sum(sizes), sizes[2L])
  colnames(basis) <- colnames(fit$qr$qr)[predictors]
  explained <- fit$effects[predictors, , drop = FALSE] / sqrt(fit$df.residual)
  factor <- triangular_factor(cbind(rbind(explained, residual_factor(fit, what)), basis))
  df <- as.double(fit$df.residual + sizes[2L])
  wilks_result(factor, sizes, df, exact, data_name, fit$n_missing, as_manova)
}

wilks_from_rows <- function(rows, sizes, exact, what, data_name, n_missing = 0L) {
  kept <- complete_rows(rows)
  factor <- data_factor(kept, what)
  check_rounded_sums(kept)
  n_missing <- n_missing + nrow(rows) - nrow(kept)
  wilks_result(factor, unname(sizes), nrow(kept) - 1, exact, data_name, n_missing)
}

# The columns of `factor` are in blocks of `sizes`. `as_manova` words the parameters for responses
# in the first block and fixed predictors in the second.
wilks_result <- function(factor, sizes, df, exact, data_name, n_missing, as_manova = FALSE) {
  check_flag(exact, "exact", null_ok = TRUE)
  blocks <- split(seq_len(ncol(factor)), rep(seq_along(sizes), sizes))
  x <- sum(vapply(blocks[-1L], block_dependence, 0, factor))
  route <- if (isFALSE(exact)) {
    # Box's series, as in Anderson (2003).
    excess <- function(power) sum(sizes)^power - sum(sizes^power)
    box_series_route((df - 1 / 2 - excess(3) / (3 * excess(2))) * x, excess(2) / 2)
  } else {
    shape <- if (as_manova) {
      c(dim = sizes[[1L]], blocks = 2, df = df - sizes[[2L]], df.hypothesis = sizes[[2L]])
    } else {
      c(dim = sum(sizes), blocks = length(sizes), df = df)
    }
    normal_theory_route(wilks_block_tails(x, sizes, df), shape)
  }
  names <- unname(lapply(blocks, function(block) colnames(factor)[block]))
  shown <- paste0("(", vapply(names, toString, "", width = 60L), ")")
  hypothesis <- if (all(sizes == 1L)) "complete independence" else "independence of blocks"
  test_result(
    "wilks", c(Lambda = exp(-x)), route$p,
    paste0("Wilks' test of ", hypothesis, " (", route$name, ")"), data_name, n_missing,
    parameter = route$parameter, blocks = names,
    note = paste0("the blocks are ", quoted_list(shown, quote = ""), ".")
  )
}

# -log(lambda) for the columns `block`, regressed on all those before them.
block_dependence <- function(block, factor) {
  explained <- factor[seq_len(block[1L] - 1L), block, drop = FALSE]
  sum(log1p(hypothesis_roots(explained, factor[block, block, drop = FALSE])))
}
