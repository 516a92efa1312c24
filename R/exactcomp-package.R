#' Exact comparison of samples
#'
#' Each p-value is the permutation or normal-theory probability itself, at any sample size. The
#' result says how it was obtained (`method`) and how accurate it is (`p.error`).
#'
#' @section From your question to a function:
#' | Question | Function |
#' |---|---|
#' | Does one sample lie higher than another? (Wilcoxon) | [rankscore.test()], [haga.test()] |
#' | Did paired values change? (signed ranks) | [rankscore.test()] with `paired = TRUE` |
#' | Did paired yes-or-no answers change? (McNemar) | The same, on 0 and 1 |
#' | Is one sample centred at a given value? | [rankscore.test()] with `mu` |
#' | Do the rows of a table of ordered counts differ? | [rankscore.test()] on the table |
#' | Do three or more groups differ? (Kruskal-Wallis) | [rankscore.test()] |
#' | Do they, within blocks? (Friedman, van Elteren) | [rankscore.test()] with blocks |
#' | The same for yes-or-no answers? (Cochran's Q) | The same, on 0 and 1 |
#' | Which pairs of them differ, and by how much? (with letters) | [pairwise.rank.test()] |
#' | The same, by Dunn, Nemenyi, Steel or Dwass-Steel | [pairwise.rank.test()]: "Tests by name" |
#' | Does one group survive longer? (log-rank, Gehan, Peto) | [rankscore.test()] on `Surv` |
#' | Does the response rise with dose? (Jonckheere, Cuzick, Page) | [ranktrend.test()] |
#' | Does a share rise with dose? (Cochran-Armitage) | [ranktrend.test()], `method = "linear"` |
#' | Do two variables rise together? (Spearman, Kendall, Pitman) | [rankcor.test()] |
#' | Is one sample more dispersed? | [rankscore.test()] with `scores = "brown-forsythe"` |
#' | The same, about one centre? | [klotz.test()], [capon.test()] |
#' | Do samples differ in level or in spread? | [lepage.sq.test()], [lepage.test()] |
#' | By how much? | `conf.int = TRUE` in the tests of location and of scale |
#' | Which of thousands of variables differ? | [rowwise.test()] |
#' | How many observations does a rank test need? | [power.rank.test()] |
#' | Which treatments could be the best, or are no worse than a control? | [rselect()] |
#' | Which differ from a control? | [dunnett.test()] |
#' | Which pairs of means differ? (Tukey, with letters) | [tukey.test()] |
#' | Do contrasts of the means differ from 0? (Williams) | [contrast.test()] |
#' | How many plots does that need? | [power.rselect()], [power.dunnett()] |
#' | Do groups share one covariance matrix? | [boxm.test()] |
#' | In which combination of variables do two differ? | [roy.test()] |
#' | Are variables, or blocks of them, independent? | [wilks.test()] |
#' | Do repeated measures have spherical differences? | [sphericity.test()] |
#' | Which terms of a MANOVA matter? | [manova.exact()] |
#'
#' @section In place of printed tables:
#' [critical.table()], [phaga()], [pcapon()], [pklotz()], [plepage()], [plepagesq()], [pmaxt()],
#' [proy()], [pwilks()], [ppillai()], [photelling()] and [pboxm()], each with its quantile function;
#' and [rankscores()].
#'
#' @section Errors and warnings:
#' Bad input raises an error of class `exactcomp_error_input`, and work past a
#' [limit][exactcomp-limits] one of class `exactcomp_error_limit`. Input that is usable but suspect,
#' such as the labels `"Ctrl"` and `"ctrl"`, gives a warning of class `exactcomp_warning_input`.
#' A p or q function that misses its accuracy gives one of class `exactcomp_warning_accuracy`.
#'
#' @seealso The vignettes `rank-tests`, `screening`, `roses` and `banknotes` for worked examples,
#'   and `validation` for the measured accuracy. [confint(), tidy() and glance()][exactcomp-tidy].
#' @useDynLib exactcomp, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom stats qnorm
#' @keywords package
"_PACKAGE"
