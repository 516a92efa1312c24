# Ordinary designs whose tails are deep or lumpy, and other long searches. The target is 2 s.

require_peers("psych", "ggplot2", "carData", "agridat")

treatment <- gl(8L, 1L, 2400L)
effect <- stats::rnorm(2400L) + as.integer(treatment) / 4
school <- gl(50L, 200L)
rating <- pmin(5, pmax(1, round(stats::rnorm(1e4, 2.5) + as.integer(school) / 50)))
items <- unlist(psych::bfi[16:20])
y <- stats::rnorm(1e5)
circle <- cos(outer(1:500, 1:500, "-") * pi / 250)
panel <- gl(40L, 10L)
lumpy <- t(replicate(2L, exp(stats::rnorm(400L, as.integer(panel) / 12)) %/% 1))
calls <- list(
  `Two skewed rows of 40 groups, far in the tail` = function() {
    rowwise.test(lumpy, panel, "data", threads = 1L)
  },
  `Klotz, all pairs of 10 groups of 30` = function() {
    pairwise.rank.test(y[1:300], gl(10L, 30L), "klotz", center = "none")
  },
  `Friedman, 8 treatments in 300 blocks` = function() {
    rankscore.test(effect ~ treatment | gl(300L, 8L))
  },
  `Prices of diamonds by clarity, within colours` = function() {
    rankscore.test(price ~ clarity | color, ggplot2::diamonds)
  },
  `Ratings in 50 groups of 200` = function() rankscore.test(rating ~ school),
  `Five items by 2,800 people, some missing` = function() {
    rankscore.test(items ~ gl(5L, 2800L) | rep(1:2800, 5L))
  },
  `Views on poverty by country, within sexes` = function() {
    rankscore.test(poverty ~ country | gender, carData::WVS)
  },
  `50 wheat varieties in 3 blocks` = function() {
    rankscore.test(yield ~ gen | col, agridat::besag.elbatan)
  },
  `An aligned-rank interval, N = 1e5` = function() {
    rankscore.test(y ~ gl(2L, 5e4) | gl(10L, 1L, 1e5), block.ranks = "aligned", conf.int = TRUE)
  },
  `pmaxt, 500 variables of rank 2` = function() {
    pmaxt(3, df = Inf, corr = circle, lower.tail = FALSE)
  }
)
table_head("Hard calls", "Work", "Cost")
for (name in names(calls)) table_row(name, format_cost(measure(calls[[name]])))
