#' A rank test for each row of a matrix
#'
#' Screens thousands of variables (genes, metabolites, sensors) with one call, and gives each its
#' permutation p-value. A row costs as its values that are not zero do, and rows with the same ties
#' share one null distribution.
#'
#' @section Accuracy:
#' A row is tested just as [rankscore.test()] would test it, but all the rows share one call's time
#' for counting, and the aim is a relative error of 1e-3, which is ample for ranking and thresholds.
#' With `tol`, every row takes the quickest route to that error, and so gets the single test's very
#' result, unless rows with the same ties can share a quicker route. The results do not depend on
#' `threads` or `cl`.
#'
#' @section Data:
#' A sparse matrix is never made dense, and a `DelayedArray` is read in blocks of rows, of about
#' the size that `DelayedArray::setAutoBlockSize()` sets. Missing values are left out of their row.
#' A long interactive run shows its progress, and can be interrupted.
#'
#' @param x A row for each variable and a column for each observation: a numeric matrix or data
#'   frame, a matrix of the Matrix package, a `DelayedArray`, a `SummarizedExperiment` (such as a
#'   `SingleCellExperiment`) or an `ExpressionSet`.
#' @param g The group of each column, or the name of a column of `colData(x)` or `pData(x)`. The
#'   first level is the first sample. Three or more groups get the test of several groups. Labels
#'   that carry the columns' names are matched by name.
#' @param test `"haga"`, `"lepage"`, `"lepage.sq"`, or scores as for [rankscore.test()]. So that
#'   all rows get one test, Klotz's and the other scores that assume one centre need `center`, and
#'   `"conover"` is about the medians. `"spearman"`, `"kendall"` and `"jonckheere"` test each row
#'   against a `g` of numbers or an ordered factor, as [rankcor.test()] and [ranktrend.test()] do.
#' @param ... Options of that test, such as `alternative`, `center`, `exact`, `paired` or
#'   `block.ranks`; not `conf.int` or `weights`.
#' @param cl `NULL`, a cluster from [parallel::makeCluster()] or a back end of BiocParallel, whose
#'   workers have exactcomp. Each ranks its own rows, and reads them itself where the matrix is on
#'   disk.
#' @param block `NULL`, or each column's block (batch, donor), given like `g`: groups are compared
#'   within blocks. With `paired = TRUE` it names the pairs; without it, the columns of the two
#'   groups are paired in their order.
#' @param versus `"all"` compares all the groups in one test. `"rest"` tests each group against all
#'   the others together, as for marker genes. `"pairs"` tests each against each earlier one.
#' @param control The label of a group, to test each of the others against it.
#' @param min.share A row is tested only where this share of its values, over both sides together,
#'   is not zero. The others, and constant rows, get `NA` and stay out of the adjustment.
#' @param p.adjust.method One of [stats::p.adjust.methods]. Each comparison of two sides is adjusted
#'   on its own.
#' @param tol `NULL`, or the relative error wanted in each p-value.
#' @param assay The name or number of the assay. `NULL` takes the only one, or else `"logcounts"`.
#'   Raw counts follow each cell's depth, and are never chosen for you.
#' @param threads How many threads to use, here and on each worker of `cl`.
#' @return A data frame with a row for each row of `x`, for one comparison after another. Its print
#'   names the test, the assay and the groups.
#'
#' | Column | Meaning |
#' |---|---|
#' | `statistic`, `p.value`, `p.error`, `log.p.value` | As in the single test |
#' | `method` | The route taken |
#' | `note` | Why a row has `NA` values, or what to know about its result |
#' | `variable` | The row's name, or else its number |
#' | `p.adjusted` | By `p.adjust.method` |
#' | `z` | The standardised sum of scores, above 0 if the first group is higher or more dispersed |
#' | `superiority` | P(X > Y) + P(X = Y) / 2 within blocks or pairs: the AUC |
#' | `n` | The number of values, or pairs, used |
#' | `z.location`, `z.scale` | For the Lepage tests, in place of `z` |
#' | `estimate` | For a trend: Spearman's rho, or else Kendall's tau-b |
#' | `group`, `versus` | The two sides; `group` is the first sample |
#' | `mean`, `mean.versus`, `difference` | For logged data, the difference is a log fold change |
#' | `share`, `share.versus` | Of each side's values, the share that is not zero |
#'
#' `z` and `superiority` are `NA` where they have no meaning: both for several groups and trends,
#' `z` for Haga's and Lepage's tests, and `superiority` after centring. A trend, or one test of
#' several groups, has no sides. The means and shares are of the values as given, whatever the
#' blocks.
#' @seealso `vignette("screening")`
#' @examples
#' measurements <- t(iris[51:150, 1:4])
#' rowwise.test(measurements, iris$Species[51:150], test = "lepage.sq")
#'
#' markers <- rowwise.test(t(iris[1:4]), iris$Species, versus = "rest")
#' markers[c("group", "variable", "difference", "superiority", "p.value")]
#' @export
rowwise.test <- function(x, g, test = "wilcoxon", ..., block = NULL,
                         versus = c("all", "rest", "pairs"), control = NULL, min.share = 0,
                         p.adjust.method = "BH", tol = NULL, assay = NULL,
                         threads = getOption("exactcomp.threads", 2), cl = NULL) {
  require_arguments(x = missing(x), g = missing(g))
  is_trend <- is.character(test) && isTRUE(test %in% screened_trends)
  options <- list(..., tol = tol)
  options <- if (is_trend) {
    named_trend(test, options)
  } else {
    named_test(test, options, c("adjustment", "route"))
  }
  require_stated_centre(options)
  if (isTRUE(options$adjustment$is_open)) options$adjustment$center <- "median"
  versus <- match_option(versus, c("all", "rest", "pairs"), "versus")
  min.share <- check_number(min.share, "min.share", "from 0 to 1", function(x) x >= 0 && x <= 1)
  p.adjust.method <- match_option(p.adjust.method, stats::p.adjust.methods, "p.adjust.method")
  threads <- check_limit(check_count(threads, "threads"), "threads", "`threads`")
  data <- screen_data(x, assay)
  if (is_trend) {
    if (versus != "all" || !is.null(control)) {
      stop_input("A test of trend takes all the groups at once, without `versus` or `control`.")
    }
    columns <- dosed_columns(data, g, block)
    options$procedure$doses <- columns$labels
  } else {
    columns <- column_design(data, g, block, options$procedure, versus == "rest")
  }
  sides <- compared_sides(columns$labels, versus, control)
  check_limit(as.double(data$dim[1L]) * length(sides$group), "tests", "Rows times comparisons")
  check_cluster(cl)
  screen <- c(options, list(columns = columns, sides = sides))
  screen[c("min_share", "threads")] <- list(min.share, threads)
  screen$adjustment <- for_labels(options$adjustment, columns$labels)
  if (versus == "all" && !sides$in_pairs && !is_trend) {
    screen$procedure <- for_samples(options$procedure, columns$labels, options$adjustment)
  }
  frame <- screen_frame(screen_rows(data, screen, cl), data$names, screen, p.adjust.method)
  heading <- screen_heading(screen, data$assay)
  structure(frame, class = c("exactcomp_screen", "data.frame"), heading = heading)
}
