test_that("one treatment gives the power of the t test", {
  for (sides in c("two.sided", "one.sided")) {
    alternative <- if (sides == "two.sided") sides else "less"
    plan <- power.dunnett(1, 9, -1.2, 1.5, alternative = alternative)
    expected <- power.t.test(9, 1.2, 1.5, alternative = sides)$power
    expect_relative(unlist(plan[c("power", "power.any", "power.all")]), rep(expected, 3L), 1e-9)
  }
})

test_that("the three powers agree with simulated trials", {
  set.seed(1L)
  trials <- 1e5
  plan <- power.dunnett(4, 5, 1.6, n.control = 10, df = 12)
  critical <- dunnett.test(1:5, n = c(10, 5, 5, 5, 5), sd = 1, df = 12, control = 1)$critical[1L]
  difference <- matrix(rnorm(4 * trials, 1.6, sqrt(1 / 5)), trials) - rnorm(trials, 0, sqrt(0.1))
  found <- rowSums(difference > critical * sqrt(0.3 * rchisq(trials, 12) / 12))
  simulated <- c(mean(found) / 4, mean(found > 0), mean(found == 4))
  exact <- unlist(plan[c("power", "power.any", "power.all")])
  expect_lt(max(abs(simulated - exact) / sqrt(exact * (1 - exact) / trials)), 4)
  expect_relative(plan$power, pt(critical, 12, 1.6 / sqrt(0.3), lower.tail = FALSE), 1e-9)
})

test_that("without a difference, the chance of any claim is the level", {
  expect_relative(power.dunnett(7, 4, 0, alternative = "greater")$power.any, 0.05, 1e-8)
})

test_that("the size and the difference that are solved for give the power", {
  options <- list(k = 4, n.control = function(n) 2 * n, df = function(n) 5 * (n - 1))
  plan_for <- function(...) do.call(power.dunnett, c(options, list(...)))
  plan <- plan_for(delta = 1, power = 0.9)
  expect_true(plan$power >= 0.9 && plan_for(n = plan$n - 1, delta = 1)$power < 0.9)
  expect_identical(c(plan$n.control, plan$df), c(2 * plan$n, 5 * (plan$n - 1)))
  delta <- plan_for(n = 6, power = 0.8, sd = 3, alternative = "less")$delta
  expect_relative(plan_for(n = 6, delta = delta, sd = 3, alternative = "less")$power, 0.8, 1e-8)
  expect_identical(power.dunnett(3, delta = 1e300, power = 0.99)$n, 2)
})

test_that("a plan that cannot be made is refused", {
  expect_input_error(power.dunnett(n = 5, delta = 1), "`k` must be given")
  expect_input_error(power.dunnett(3, 5), "Exactly one")
  expect_input_error(power.dunnett(3, 5, 1, alternative = "less"), "change its sign")
  expect_input_error(power.dunnett(3, 1, 1), "no degree of freedom")
  expect_input_error(power.dunnett(3, delta = 1, power = 0.9, n.control = 2), "out of reach")
  expect_input_error(power.dunnett(3, 5, power = 0.001), "needs no difference")
  expect_input_error(power.dunnett(3, 5, 1, sig.level = 0.95), "below 0.5")
})
