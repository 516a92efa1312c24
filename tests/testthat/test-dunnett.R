test_feeds <- function(...) dunnett.test(weight ~ feed, chickwts, control = "soybean", ...)
feeds <- test_feeds()

test_that("one treatment gives the t test, for each alternative, margin and variance", {
  samples <- list(new = c(5.1, 6.3, 4.8, 7.7, 9.2), old = c(4.9, 4.2, 5.5))
  for (alternative in c("two.sided", "less", "greater")) {
    for (pooled in c(TRUE, FALSE)) {
      options <- list(alternative = alternative, mu = 0.3, conf.level = 0.9, var.equal = pooled)
      student <- do.call(t.test, c(unname(samples), options))
      ours <- do.call(dunnett.test, c(list(samples, control = "old"), options))
      expect_relative(
        c(ours$statistic, ours$parameter, ours$p.value, confint(ours)),
        c(student$statistic, student$parameter, student$p.value, student$conf.int), 1e-9
      )
    }
  }
})

test_that("the result has its columns, and p-values that a dense grid confirms", {
  expect_s3_class(feeds, c("dunnett", "htest"), exact = TRUE)
  expect_named(feeds$table, c(
    "population", "estimate", "difference", "se", "statistic", "p.value", "conf.low", "conf.high"
  ))
  n <- c(12, 10, 12, 11, 12)
  tail <- function(q) {
    gridded_maxt(q, sqrt(n / (n + 14)), rep(1, 5L), 65, TRUE, FALSE, -30:25 / 30, -45:45 / 5)
  }
  expect_relative(feeds$table$p.value, vapply(abs(feeds$table$statistic), tail, 0), 1e-9)
  expect_relative(tail(feeds$critical[1L]), 0.05, 1e-9)
  expect_identical(feeds$p.value, min(feeds$table$p.value))
  expect_match(feeds$method, "exact")
})

test_that("p-values and intervals agree with multcomp, also for several controls and step-down", {
  skip_if_not_installed("multcomp")
  set.seed(1L)
  fit <- lm(decrease ~ 0 + treatment + factor(rowpos), OrchardSprays[-c(3L, 12L, 20L, 41L), ],
    subset = treatment %in% c("A", "B", "C", "D", "E")
  )
  for (controls in list(1L, 2:3)) {
    contrasts <- cbind(control_contrasts(5L, controls), matrix(0, 5L - length(controls), 7L))
    for (alternative in c("two.sided", "greater")) {
      margin <- rep(2, nrow(contrasts))
      peer <- multcomp::glht(fit, contrasts, rhs = margin, alternative = alternative)
      for (type in c("single-step", "free")) {
        ours <- dunnett.test(fit, "treatment",
          control = LETTERS[controls], alternative = alternative, mu = 2, step.down = type == "free"
        )
        test <- summary(peer, test = multcomp::adjusted(type, abseps = 2e-4, maxpts = 1e6))$test
        expect_relative(ours$table$statistic, test$tstat, 1e-9)
        expect_lte(max(abs(ours$table$p.value - test$pvalues)), 2 * 2e-4 + ours$p.error)
      }
      expect_relative(ours$critical[1L], abs(attr(confint(peer)$confint, "calpha")), 3e-3)
    }
  }
})

test_that("p-values, limits and the step-down never disagree", {
  set.seed(2L)
  for (case in seq_len(20L)) {
    k <- sample(3:8, 1L)
    options <- list(
      rnorm(k), n = sample(2:9, k, TRUE), sd = runif(k, 0.5, 1),
      control = sample(k, 1L + case %% 2L),
      alternative = sample(c("two.sided", "less", "greater"), 1L), mu = rnorm(1L, sd = 0.3),
      conf.level = sample(c(0.6, 0.95), 1L), var.equal = case %% 3L > 0L
    )
    single <- do.call(dunnett.test, options)$table
    stepped <- do.call(dunnett.test, c(options, step.down = TRUE))$table
    outside <- single$conf.low > options$mu | single$conf.high < options$mu
    expect_identical(single$p.value <= 1 - options$conf.level, outside)
    expect_true(all(stepped$p.value <= single$p.value & stepped$p.value > 0))
    expect_identical(stepped[-6L], single[-6L])
  }
})

test_that("the step-down ends with Student's test", {
  table <- test_feeds(step.down = TRUE)$table
  last <- which.min(abs(table$statistic))
  earlier <- max(table$p.value[-last])
  expect_relative(table$p.value[last], max(2 * pt(-abs(table$statistic[last]), 65), earlier), 1e-9)
  expect_identical(min(table$p.value), feeds$p.value)
})

test_that("several controls with unequal variances have Satterthwaite's df", {
  result <- dunnett.test(count ~ spray, InsectSprays, control = c("A", "B"), var.equal = FALSE)
  v <- tapply(InsectSprays$count, InsectSprays$spray, var) / 12
  parts <- c(v[["C"]], v[c("A", "B")] / 4)
  expect_relative(result$table$se[1L], sqrt(sum(parts)), 1e-12)
  expect_relative(result$df[1L], sum(parts)^2 / sum(parts^2 / 11), 1e-12)
})

test_that("one side is rselect() against the same controls", {
  for (control in list("soybean", c("soybean", "casein"))) {
    selection <- rselect(weight ~ feed, chickwts, control = control)
    test <- dunnett.test(weight ~ feed, chickwts, control = control, alternative = "less")$table
    rows <- match(test$population, selection$table$population)
    columns <- c("difference", "se", "p.value", "conf.high")
    expect_equal(selection$table[rows, columns], test[columns], ignore_attr = TRUE)
    expect_setequal(selection$table$population[is.na(selection$table$selected)], control)
  }
})

test_that("the methods show and extract the table", {
  expect_match(printed(feeds), "soybean is not equal to 0 .* casein 323.6 77.2 21.6 3.58 0.00312")
  expect_match(printed(feeds, max.rows = 2), "horsebean .* sunflower .* 3 more rows")
  expect_match(printed(test_feeds(step.down = TRUE)), "limits are those of the single step")
  expect_identical(as.data.frame(feeds), feeds$table)
  expect_identical(confint(feeds, level = 0.99), confint(test_feeds(conf.level = 0.99)))
  expect_identical(confint(feeds, "linseed"), confint(feeds)[3L, , drop = FALSE])
  pdf(NULL)
  on.exit(dev.off())
  for (result in list(feeds, test_feeds(alternative = "greater", mu = -300))) {
    expect_identical(plot(result), result)
    limits <- range(confint(result), result$null.value, finite = TRUE)
    expect_true(par("usr")[1L] < limits[1L] && limits[2L] < par("usr")[2L])
  }
  skip_if_not_installed("broom")
  expect_identical(broom::tidy(feeds)$estimate, feeds$table$difference)
  expect_identical(broom::glance(feeds)$n.significant, 3L)
})

test_that("the print and the plot name the response, and keep the order of the doses", {
  doses <- dunnett.test(-len ~ dose, ToothGrowth, control = 0.5)
  expect_match(printed(doses), "a mean -len minus dose 0.5 is not equal to 0")
  doses <- dunnett.test(ToothGrowth$len, 1e5 * as.integer(2 * ToothGrowth$dose), control = 100000L)
  expect_identical(doses$table$population, c("2e+05", "4e+05"))
  named <- dunnett.test(data = chickwts, formula = weight ~ feed, control = "soybean")
  expect_identical(named, feeds)
  expect_identical(drawn_text(plot(feeds))[1:5], feeds$table$population)
  expect_true("Mean weight minus soybean" %in% drawn_text(plot(feeds)))
})

test_that("a test that cannot be made is refused", {
  expect_input_error(dunnett.test(weight ~ feed, chickwts), "`control` is missing.*\"casein\"")
  expect_input_error(dunnett.test(weight ~ feed, chickwts, control = "soy"), "not one of the")
  expect_input_error(dunnett.test(len ~ supp, ToothGrowth, control = c("OJ", "VC")), "every group")
  expect_input_error(test_feeds(mu = 1:2), "`mu` must be one")
  expect_input_error(test_feeds(stepdown = TRUE), "Did you mean `step.down`")
  expect_input_error(test_feeds(alternative = "both"), "\"two.sided\", \"less\"")
})
