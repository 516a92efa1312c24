test_that("a print names the first group, the members of pairs and the order of the levels", {
  expect_output(print(rankscore.test(len ~ supp, ToothGrowth)), "x = OJ \\(30\\), y = VC \\(30\\)")
  expect_output(print(rankscore.test(extra ~ group | ID, sleep, paired = TRUE)), "\"1\" - \"2\"")
  pain <- ordered(rep(c("none", "mild", "bad"), 4))
  for (result in list(
    rankscore.test(pain ~ gl(2, 6)), lepage.test(pain[1:5], pain[6:12]),
    rankscore.test(pain ~ gl(2, 1, 12) | gl(2, 6)), pairwise.rank.test(pain, gl(3, 4)),
    rankscore.test(pain[1:6], rev(pain[7:12]), paired = TRUE)
  )) {
    expect_output(print(result), "levels: bad < mild < none")
  }
  expect_identical(
    plot_caption(rankscore.test(pain ~ gl(2, 6))),
    "pain by gl(2, 6); x = 1, y = 2; bad < mild < none"
  )
})

test_that("the plot of several groups takes one figure of the user's layout", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  par(mfrow = c(2, 2))
  before <- par("mar", "plt", "mfrow")
  for (column in 1:2) {
    plot(rankscore.test(weight ~ group, PlantGrowth))
    expect_identical(par("mfg"), c(1L, column, 2L, 2L))
  }
  expect_equal(par("mar", "plt", "mfrow"), before)
})

test_that("with heavy ties, the level achieved is that of the tests beside the interval", {
  x <- rep(1:5, c(20, 50, 90, 50, 20))
  y <- rep(1:5, c(22, 52, 88, 48, 20))
  beside <- vapply(c(-0.5, 0.5), function(mu) rankscore.test(x, y, mu = mu)$p.value, 0)
  for (level in c(0.8, 0.95)) {
    interval <- rankscore.test(x, y, conf.int = TRUE, conf.level = level)$conf.int
    expect_equal(attr(interval, "achieved"), 1 - sum(beside) / 2)
  }
})
