#' Power of the rank tests
#'
#' The power of a rank test under a shift and a change of scale, or between two or more sets of
#' chances of ordered categories; or the sample size that reaches a given power. It is found by
#' simulation against the exact critical value.
#'
#' `y` is drawn from `distribution`, and `x` is `shift + ratio` times such a draw. With a `shift` or
#' `ratio` for each of several groups, every group is drawn like `x`, and has `m` values. With
#' `paired = TRUE`, the `m` differences are drawn like `x`.
#'
#' A shift or ratio of a discrete distribution gets a warning, unless whole numbers are shifted by a
#' whole number: it moves `x` off the values that `y` can take, and so breaks every tie in one
#' direction. For ratings, give each group's chances as a row of `distribution`.
#'
#' Samples with ties, and all samples for `test = "data"`, get their own exact test, which takes
#' longer; `B = 1e4` still gives a standard error of at most 0.005. For three or more groups, and
#' from 100 values, such replicates are tested in the order of their asymptotic p-values, outwards
#' from `sig.level`. Once ten of those in a row give the verdict of the test, they decide the rest.
#'
#' The simulation follows from R's generator, so [set.seed()] makes it repeatable, with or without
#' `cl`. Because the tests are discrete, power does not rise steadily with the sample size: the size
#' found by a search on all the replicates reaches `power`, and the one before it does not.
#'
#' @param m,n The sizes of `x` and `y`. With `m = NULL` it is found from `power`: for equal sizes,
#'   or for the given `n`. For pairs and for several groups, `n` is left out.
#' @param shift,ratio The shift of `x`, and the ratio of its scale to that of `y`; or those of each
#'   of two or more groups.
#' @param test `"haga"`, `"lepage"`, `"lepage.sq"`, or scores as for [rankscore.test()]. `NULL` is
#'   `"wilcoxon"`, but `"klotz"` for a `ratio` alone; a `shift` with a `ratio` needs a `test`.
#'   Without `center`, a test of scale is the classical one, as with `center = "none"`.
#' @param ... Options of that test, such as `alternative`, `statistic` or `center`.
#' @param distribution `"normal"`, `"logistic"` or `"cauchy"`, in their standard forms; or a
#'   function that returns as many random values as its argument says; or a matrix with a row for
#'   each group, which holds its chances of the ordered categories.
#' @param sig.level The test rejects if its p-value is at most this.
#' @param power The power to reach, if `m` is `NULL`.
#' @param B The number of simulated data sets. `NULL` is 100,000, but a search that finds over about
#'   150 values in all takes as few as 20,000, and predicts the size from one nearby. That is within
#'   2%, and takes seconds.
#' @param cl `NULL`, or workers as for [rowwise.test()]. They are sent the variables that
#'   `distribution` names.
#' @param paired Whether the data are `m` pairs, or one sample.
#' @return A `"power.htest"` with the sample sizes, the `power`, its standard error `se`, and
#'   `size`, the true level of the test on samples without ties (`NA` where that is unknown, or the
#'   data are categories).
#' @examples
#' set.seed(1)
#' power.rank.test(20, ratio = 2, test = "klotz", B = 1e4)
#' power.rank.test(shift = 1, ratio = 1.5, test = "lepage.sq", power = 0.6, B = 2000)
#' power.rank.test(shift = 0.5, paired = TRUE, power = 0.8, B = 2000)
#' power.rank.test(10, shift = c(0, 0.5, 1), test = "wilcoxon", B = 2000)
#'
#' ratings <- rbind(new = c(0.1, 0.2, 0.3, 0.4), old = c(0.25, 0.25, 0.25, 0.25))
#' power.rank.test(50, distribution = ratings, B = 1000)
#' @export
power.rank.test <- function(m = NULL, n = m, shift = 0, ratio = 1, test = NULL, ...,
                            distribution = "normal", sig.level = 0.05, power = NULL, B = NULL,
                            cl = NULL, paired = FALSE) {
  if (is.null(m) == is.null(power)) {
    stop_input("Exactly one of `m` and `power` must be NULL.", advice = "That one is computed.")
  }
  check_flag(paired, "paired")
  study <- power_population(shift, ratio, distribution, paired)
  if (is.null(test)) test <- test_for(study)
  study <- c(study, power_test(test, list(...), paired, length(study$shift)))
  study$level <- check_level(sig.level, "sig.level")
  if (!is.null(B)) B <- check_count(B, "B")
  if (is.null(m)) check_level(power, "power") else check_count(m, "m")
  if (!is.null(n) && check_count(n, "n") != c(m, 0)[1L] && length(study$shift) != 2L) {
    stop_input(
      "`n` is for the second of two samples.",
      advice = "Leave it out: `m` is the number of pairs, or the size of every group."
    )
  }
  if (is.null(m)) reject_null_hypothesis(study)
  check_cluster(cl)
  if (!is.null(cl)) study$draw <- self_contained(study$draw)

  stream <- new_streams(1L)[[1L]]
  warn_discrete_shift(study, stream)
  if (is.null(m) && is.null(cl) && study$is_sequential) study$kept <- new.env()
  power_at <- function(m, B) simulated_power(study, m, n, B, stream, cl)
  found <- if (is.null(m)) {
    size_for_power(power_at, function(m) search_replicates(study, m, n, B), power, study$level)
  } else {
    power_at(m, c(B, usual_replicates)[1L])
  }
  name <- if (is.character(distribution)) distribution else code_text(substitute(distribution))
  power_result(found, study, list(shift = shift, ratio = ratio, distribution = name))
}

power_result <- function(found, study, asked) {
  B <- found$B
  groups <- length(study$shift)
  procedure <- study$procedure
  sizes <- switch(min(groups, 3L),
    "m = n is the number of pairs", "m is the size of x, and n that of y",
    paste("m = n is the size of each of", groups, "groups")
  )
  if (!is.null(study$chances)) asked[c("shift", "ratio")] <- NULL
  title <- if (groups > 2L) usual_title(procedure, NULL)
  is_undirected <- procedure$kind == "both" || groups > 2L
  fields <- c(list(m = found$m, n = if (groups == 2L) found$n else found$m), asked, list(
    sig.level = study$level, size = found$size, power = found$power,
    se = sqrt(found$power * (1 - found$power) / B),
    alternative = if (is_undirected) "two.sided" else procedure$alternative,
    method = paste("Power of the", c(title, procedure$title)[1L], "(Monte Carlo)"),
    note = paste0(sizes, "; ", count_of(B, "simulated data set"), if (!is.null(found$simulated)) {
      paste(", with m =", found$simulated)
    })
  ))
  structure(fields[lengths(fields) > 0L], class = c("exactcomp_power", "power.htest"))
}

# The `procedure` and `adjustment`, and the `test` and its `options` as the user gave them.
power_test <- function(test, options, paired, groups) {
  if ("block.ranks" %in% names(options)) stop_input("`block.ranks` has no use without blocks.")
  if (paired && is.character(test) && match_score(test, "test", other_tests) %in% other_tests) {
    stop_input("`test` \"", test, "\" has no form for pairs.", advice = "Use \"wilcoxon\".")
  }
  study <- named_test(test, c(options, if (paired) list(paired = TRUE)), "adjustment")
  # Every replicate gets the same test, so the data do not choose its centre.
  if (isTRUE(study$adjustment$is_open)) options$center <- study$adjustment$center
  study$adjustment$is_open <- NULL
  study$procedure <- for_samples(study$procedure, seq_len(groups), study$adjustment)
  c(study, list(test = test, options = options))
}

test_for <- function(study) {
  varies <- function(moves) any(moves != moves[1L])
  if (varies(study$shift) && varies(study$ratio)) {
    stop_input(
      "`test` must be given, since the groups differ by both a `shift` and a `ratio`.",
      advice = "Use \"wilcoxon\" to see the shift, \"fligner\" the ratio, or \"lepage\" either."
    )
  }
  if (varies(study$ratio)) "klotz" else "wilcoxon"
}

reject_null_hypothesis <- function(study) {
  groups <- length(study$shift)
  null <- list(shift = study$adjustment$mu, ratio = study$adjustment$ratio)
  is_null <- if (!is.null(study$chances)) {
    nrow(unique(study$chances)) == 1L && null$shift == 0
  } else if (groups == 1L) {
    study$shift == null$shift && study$is_symmetric
  } else {
    all(study$shift[1L] - study$shift[-1L] == null$shift) &&
      all(study$ratio[1L] / study$ratio[-1L] == null$ratio)
  }
  if (is_null) {
    stop_input(
      if (is.null(study$chances)) "`shift` and `ratio`" else "The rows of `distribution`",
      " are those of the null hypothesis, so no sample size gives `power`.",
      advice = "State the difference that you want to detect."
    )
  }
}
