#' Exact comparison of samples
#'
#' Each p-value is the permutation or normal-theory probability itself, at any sample size. The
#' result says how it was obtained (`method`) and how accurate it is (`p.error`).
#'
#' @section From your question to a function:
#' | Question | Usual name | Function |
#' |---|---|---|
#' | **One or two samples** | | |
#' | Does one lie higher? | Wilcoxon, Mann-Whitney | [rankscore.test()] |
#' | | van der Waerden, Fisher-Pitman | The same, with `scores` |
#' | | Haga | [haga.test()] |
#' | Within strata? | van Elteren | [rankscore.test()] with blocks |
#' | In yes-or-no answers? | Fisher, Mantel-Haenszel | The same, with `scores = "data"` |
#' | Did pairs change? | Signed ranks, sign test | [rankscore.test()], `paired = TRUE` |
#' | In yes-or-no answers? | McNemar | The same, on 0 and 1 or a table |
#' | Is one centred at a value? | Signed ranks | [rankscore.test()] with `mu` |
#' | Is one more dispersed? | Brown-Forsythe, Fligner | [rankscore.test()] with `scores` |
#' | About one centre? | Klotz, Capon | [klotz.test()], [capon.test()] |
#' | | Ansari, Mood, Siegel-Tukey | [rankscore.test()] with `scores` |
#' | Higher or more dispersed? | Lepage | [lepage.test()], [lepage.sq.test()] |
#' | By how much? | Hodges-Lehmann | [rankscore.test()], `conf.int = TRUE` |
#' | **Any number of groups** | | |
#' | Do they differ? | Kruskal-Wallis | [rankscore.test()], also on a table |
#' | Within blocks? | Friedman, Kendall's W | The same, with blocks |
#' | In yes-or-no answers? | Cochran's Q | The same, on 0 and 1 |
#' | In survival? | Log-rank, Gehan, Peto | The same, on `Surv` |
#' | Which pairs differ? | Dunn, Nemenyi, Dwass-Steel | [pairwise.rank.test()] |
#' | Which from a control? | Steel | The same, with `control` |
#' | In which of many variables? | Marker genes | [rowwise.test()] |
#' | How many observations? | Power | [power.rank.test()] |
#' | **Trend and correlation** | | |
#' | Does it rise with dose? | Jonckheere, Cuzick, Page | [ranktrend.test()] |
#' | Does a share? | Cochran-Armitage | The same, `method = "linear"` |
#' | Do two rise together? | Spearman, Kendall, Pitman | [rankcor.test()] |
#' | **Means of normal data** | | |
#' | Which pairs differ? | Tukey, Games-Howell | [tukey.test()] |
#' | Which from a control? | Dunnett | [dunnett.test()] |
#' | Do planned contrasts? | Williams | [contrast.test()] |
#' | Which could be the best? | Gupta, Hsu, Sitek | [rselect()] |
#' | How many plots? | Power | [power.dunnett()], [power.rselect()] |
#' | **Several responses** | | |
#' | Do their means differ? | MANOVA | [manova.exact()] |
#' | Do their covariances? | Box's M | [boxm.test()] |
#' | In which combination? | Roy | [roy.test()] |
#' | Are they independent? | Wilks | [wilks.test()] |
#' | Are they spherical? | Mauchly | [sphericity.test()] |
#' | **Not here** | | |
#' | Counts without an order | Chi-squared, Fisher | [chisq.test()], [fisher.test()] |
#' | Any difference in shape | Kolmogorov-Smirnov | [ks.test()] |
#' | One test of all means | t, F | [t.test()], [oneway.test()], [aov()] |
#' | Ranks with covariates | Proportional odds | `MASS::polr()`, package ordinal |
#' | Interactions of ranks | Aligned rank transform | Package ARTool |
#' | Superiority, any spreads | Brunner-Munzel | Package brunnermunzel |
#' | Hazard ratios | Cox | `survival::coxph()` |
#' | Interval censoring | | Package interval |
#' | A dose-response curve | ED50 | Package drc |
#' | Other permutation tests | | Package coin |
#'
#' For a report, the results of [pairwise.rank.test()] and [tukey.test()] have a table of `groups`
#' with letters. `as.data.frame()` lists their pairs, and `plot()` draws the data.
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
