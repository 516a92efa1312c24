# Records what a release returns, for tests/testthat/test-release.R. Run it once for each format
# version, with that release installed:  Rscript data-raw/release-results.R <format version>

library(exactcomp)

data <- list(
  x = c(98, 112, 121, 127, 146), y = c(4, 51, 80, 97, 115, 132, 150, 171, 208, 259),
  long_x = 1.3 * sin(1:80) + 0.1, long_y = cos(1:90),
  tied_x = rep(1:4, c(6, 2, 3, 7)), tied_y = rep(1:5, c(2, 7, 8, 3, 1)),
  teeth = within(ToothGrowth, len[3] <- NA), rows = t(iris[41:70, 1:4]),
  labels = droplevels(iris$Species[41:70]), setosa = iris[1:50, 1:3],
  virginica = iris[101:140, 1:3], oats = MASS::oats
)

two_sample_calls <- function(test, options) {
  templates <- expression(
    test(x, y), test(y = y, x = x), test(list(a = x, b = y)), test(long_x, long_y),
    test(tied_x, tied_y), test(len ~ supp, teeth, dose < 2, na.omit),
    test(formula = len ~ supp, data = teeth, subset = dose > 1, na.action = na.omit),
    test(x, y, exact = TRUE), test(x, y, exact = FALSE), test(x, y, digits.rank = 1),
    test(tied_x, tied_y, simulate.p.value = TRUE, B = 499)
  )
  lapply(templates, function(call) as.call(c(as.name(test), as.list(call)[-1L], options)))
}

tail_calls <- function(law, ..., optional = list()) {
  unlist(lapply(c("p", "q"), function(kind) {
    first <- if (kind == "p") list(q = list(...)$q) else list(p = c(0.05, 0.7))
    required <- c(first, list(...)[-1L])
    flags <- list(lower.tail = FALSE, log.p = kind == "p")
    later <- names(optional) == "inclusive"
    full <- c(required, optional[!later], flags, optional[later])
    lapply(list(unname(required), unname(full), rev(full)), function(arguments) {
      as.call(c(as.name(paste0(kind, law)), arguments))
    })
  }))
}

inclusive <- list(inclusive = TRUE)
rounded <- c(list(score.digits = 2), inclusive)
calls <- c(
  two_sample_calls("rankscore.test", list(scores = "savage")),
  unlist(lapply(
    c("haga.test", "capon.test", "klotz.test", "lepage.test", "lepage.sq.test"),
    two_sample_calls, list()
  )),
  lapply(names(exactcomp:::score_types), function(scores) {
    bquote(rankscore.test(tied_x, tied_y, .(scores), "greater"))
  }),
  tail_calls("haga", q = c(-2, 5), m = 6, n = 9, optional = c(list(statistic = "E"), inclusive)),
  tail_calls("klotz", q = c(2, 6), m = 6, n = 9, optional = rounded),
  tail_calls("capon", q = c(2, 6), m = 6, n = 9, optional = rounded),
  tail_calls("lepage", q = c(1, 5), m = 6, n = 9, optional = inclusive),
  tail_calls("lepagesq", q = c(1, 5), m = 6, n = 9, optional = inclusive),
  tail_calls(
    "maxt", q = c(1, 3), dim = 4, df = 12,
    optional = list(rho = 0.3, lambda = NULL, two.sided = TRUE)
  ),
  tail_calls("roy", q = c(0.5, 3), dim = 3, df1 = 8, df2 = 14, optional = list(root = "smallest")),
  tail_calls("wilks", q = c(0.2, 0.6), dim = 3, df1 = 4, df2 = 14),
  tail_calls("boxm", q = c(4, 20), dim = 3, df = c(9, 14)),
  as.list(expression(
    rankscore.test(x, y, sqrt(1:15), "less"),
    rankscore.test(x, y, function(size) log(seq_len(size)), conf.int = TRUE),
    rankscore.test(x, y, "wilcoxon", mu = 20, conf.int = TRUE, conf.level = 0.8),
    rankscore.test(x, y, scores = "mood", alternative = "less", ratio = 0.5, center = 120),
    rankscore.test(tied_x, tied_y, "normal", ties.method = "mid-ranks", tsmethod = "abs"),
    rankscore.test(len ~ supp | dose, teeth, scores = "wilcoxon", conf.int = TRUE),
    rankscore.test(list(x, y[1:4], y[5:8]), scores = "normal"),
    rankscore.test(weight ~ feed, chickwts, scores = "wilcoxon"),
    rankscore.test(weight ~ feed, chickwts, scores = "wilcoxon", exact = FALSE),
    capon.test(x, y, "less", score.digits = 2),
    capon.test(x, y, alternative = "greater", center = c(120, 125), conf.int = TRUE),
    klotz.test(x, y, "less", center = "median"),
    klotz.test(1:1500, c(-(1:700), 1501:2200), alternative = "less"),
    haga.test(x, y, "less", statistic = "A+B"), haga.test(y, x + 60, statistic = "A+B"),
    haga.test(x, y, alternative = "greater", statistic = "E", mu = -100),
    haga.test(x, y, conf.int = TRUE, conf.level = 0.8),
    lepage.test(list(x, y[1:4], y[5:8])), lepage.sq.test(weight ~ feed, chickwts),
    pklotz(c(40, 55), 50, 50), qcapon(0.01, 50, 60), plepagesq(7, 50, 50, FALSE),
    dhaga(2:3, 5, 6, "A+B", TRUE), dhaga(log = FALSE, statistic = "H", n = 6, m = 5, x = 0:3),
    rhaga(8, 5, 6, "E"), rhaga(statistic = "H", n = 6, m = 5, nn = 8),
    critical.table("capon", 5, 10, c(0.01, 0.05), score.digits = 2, rule = "closest"),
    critical.table(alpha = 0.05, n = 8, m = 5:6, test = "lepage.sq", rule = "both"),
    critical.table("haga", 6, 9, statistic = "A+B"),
    rowwise.test(rows, labels), rowwise.test(rows, labels, "lepage"),
    rowwise.test(cl = NULL, test = "wilcoxon", g = labels, x = rows, alternative = "less"),
    rowwise.test(rows, labels, "haga", simulate.p.value = TRUE, B = 199),
    power.rank.test(8, 9, 0.5, 2, "klotz", B = 500),
    power.rank.test(
      m = NULL, n = 30, shift = 1.5, ratio = 1, test = "wilcoxon", distribution = "logistic",
      sig.level = 0.1, power = 0.7, B = 500, cl = NULL, alternative = "greater"
    ),
    rselect(chickwts$weight, chickwts$feed),
    rselect(weight ~ feed, chickwts, weight > 120, na.omit),
    rselect(x = chickwts$weight, g = chickwts$feed, control = "soybean", n.good = 2),
    rselect(
      formula = weight ~ feed, data = chickwts, subset = weight > 120, na.action = na.omit,
      control = "linseed", conf.level = 0.9, best = "smallest", method = "sitek", n.good = 3
    ),
    with(roses, rselect(mean, variety, n = n, sd = sd, successive = TRUE, method = "sitek")),
    rselect(c(a = 1, b = 2, c = 4), vcov = diag(c(0.5, 0.4, 0.8)), df = 20, best = "smallest"),
    rselect(Y ~ N | B, oats, successive = TRUE),
    rselect(lm(Y ~ B + N, oats), "N", conf.level = 0.9),
    rselect(x = lm(Y ~ B + N, oats), which = "N", control = "0.0cwt", n.good = 2, method = "hsu"),
    rselect(aov(Y ~ V + N + Error(B / V), oats), "V", best = "smallest", successive = TRUE),
    confint(rselect(weight ~ feed, chickwts), 1:2, 0.9),
    confint(level = 0.9, parm = "casein", object = rselect(weight ~ feed, chickwts)),
    as.data.frame(rselect(weight ~ feed, chickwts, successive = TRUE), letters[1:6], FALSE),
    power.rselect(4, 10, 1, 1.5), power.rselect(k = 4, delta = 1, sd = 1, size = 1.5),
    power.rselect(n = 8, means = c(0, 0.5, 1), conf.level = 0.9),
    pmaxt(2, df = 10, lambda = c(0.3, 0.5, 0.8)),
    proy.between(0.3, 4, 3, 8, 14, TRUE, TRUE),
    proy.between(log.p = FALSE, outside = FALSE, df2 = 14, df1 = 8, dim = 3, upper = 4, lower = 1),
    roy.test(setosa, virginica, "less"), roy.test(. ~ Status, banknotes, Length > 214, na.omit),
    roy.test(y = cov(virginica), x = cov(setosa), n = c(50, 40), conf.level = 0.9),
    roy.test(setosa, virginica, alternative = "greater", simulate.p.value = TRUE, B = 199),
    roy.test(formula = . ~ Status, data = banknotes, subset = Length > 214, na.action = na.omit),
    boxm.test(iris[1:4], iris$Species), boxm.test(g = iris$Species, x = iris[1:2], exact = FALSE),
    boxm.test(list(cov(setosa), cov(virginica)), n = c(50, 40)),
    boxm.test(. ~ Species, iris, Sepal.Width > 2.5, na.omit, simulate.p.value = TRUE, B = 199),
    boxm.test(formula = . ~ Species, data = iris, subset = Sepal.Width > 2.5, na.action = na.omit),
    wilks.test(setosa, list(1, 2:3)), wilks.test(blocks = list(1, 2:3), x = cov(setosa), n = 50),
    wilks.test(setosa, exact = FALSE),
    wilks.test(cbind(mpg, hp) ~ wt + qsec, mtcars, cyl > 4, na.omit),
    wilks.test(
      formula = cbind(mpg, hp) ~ wt, data = mtcars, subset = cyl > 4, na.action = na.omit,
      exact = FALSE
    ),
    manova.exact(manova(cbind(mpg, hp) ~ factor(cyl) + wt, mtcars)),
    manova.exact(fit = lm(cbind(mpg, hp, qsec) ~ factor(gear), mtcars)),
    rankscore.test(extra ~ group | ID, sleep, paired = TRUE, conf.int = TRUE),
    rankscore.test(x, mu = 100, scores = "sign"), rankscore.test(x, y, "data"),
    rankscore.test(xtabs(Freq ~ Sex + Class, as.data.frame(Titanic)), tol = 1e-6),
    rankscore.test(yield ~ interaction(N, K) | block, npk),
    rankscore.test(len ~ supp | dose, teeth, block.ranks = "aligned"),
    pairwise.rank.test(weight ~ group, PlantGrowth), rankscores(6, "siegel-tukey"),
    rowwise.test(rows, rep(1:3, 10), "wilcoxon", versus = "rest"),
    dunnett.test(weight ~ group, PlantGrowth, control = "ctrl"),
    dunnett.test(Y ~ N | B, oats, control = "0.0cwt", by = "V"),
    rselect(weight ~ feed, chickwts, var.equal = FALSE), sphericity.test(setosa),
    ppillai(0.5, 3, 4, 14), photelling(0.5, 3, 4, 14)
  ))
)

values <- lapply(calls, function(call) {
  set.seed(1)
  eval(call, data)
})
saveRDS(
  list(data = data, calls = calls, values = values),
  paste0("tests/testthat/fixtures/release-", commandArgs(trailingOnly = TRUE)[1L], ".rds"),
  compress = "xz"
)
