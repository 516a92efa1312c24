skip_if_not_installed("broom")

test_that("comparisons of means are tidied as multcomp's are", {
  skip_if_not_installed("multcomp")
  set.seed(1L)
  fit <- lm(weight ~ dose, multcomp::litter)
  peer <- multcomp::glht(fit, multcomp::mcp(dose = "Dunnett"))
  ours <- broom::tidy(dunnett.test(fit, control = 0), conf.level = 0.99)
  for (theirs in list(broom::tidy(peer), broom::tidy(peer, conf.int = TRUE, conf.level = 0.99))) {
    expect_equal(ours[names(theirs)], theirs, tolerance = 5e-3, ignore_attr = TRUE)
  }
})

test_that("an estimate lies within its limits, which follow `conf.level`", {
  analyses <- list(
    function(...) rselect(weight ~ feed, chickwts, successive = TRUE, ...),
    function(...) rselect(weight ~ feed, chickwts, control = "soybean", ...),
    function(...) dunnett.test(weight ~ feed, chickwts, standard = 250, step.down = TRUE, ...),
    function(...) dunnett.test(breaks ~ tension, warpbreaks, control = "L", by = "wool", ...)
  )
  for (analyse in analyses) {
    table <- broom::tidy(analyse(), conf.level = 0.8)
    expect_identical(table, broom::tidy(analyse(conf.level = 0.8)))
    expect_true(all(table$conf.low <= table$estimate & table$estimate <= table$conf.high))
    expect_false("conf.low" %in% names(broom::tidy(analyse(), conf.int = FALSE)))
  }
})

test_that("a test gives its interval only at the level at which it was computed", {
  test <- rankscore.test(len ~ supp, ToothGrowth, conf.int = TRUE)
  expect_identical(broom::tidy(test, conf.int = TRUE, conf.level = 0.95), broom::tidy(test))
  expect_false("conf.low" %in% names(broom::tidy(test, conf.int = FALSE)))
  expect_input_error(broom::tidy(test, conf.level = 0.99), "with `conf.level = 0.99`")
  plain <- rankscore.test(len ~ supp, ToothGrowth)
  expect_input_error(broom::tidy(plain, conf.int = TRUE), "Repeat the test with `conf.int = TRUE`")
})

test_that("an argument that would be ignored is refused, for every class", {
  results <- list(
    rankscore.test(len ~ supp, ToothGrowth), pairwise.rank.test(weight ~ group, PlantGrowth),
    rselect(weight ~ feed, chickwts), dunnett.test(weight ~ feed, chickwts, control = "casein"),
    rselect(breaks ~ tension, warpbreaks, by = "wool"), power.rselect(3, 5, 1),
    manova.exact(lm(cbind(mpg, hp) ~ factor(am), mtcars))
  )
  for (result in results) {
    expect_input_error(broom::tidy(result, exponentiate = TRUE), "Unknown argument `exponentiate`")
    expect_input_error(broom::glance(result, digits = 2), "Unknown argument `digits`")
  }
})
