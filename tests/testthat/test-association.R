all_orders <- function(n) {
  if (n == 1L) {
    return(matrix(1L))
  }
  rest <- all_orders(n - 1L)
  do.call(rbind, lapply(seq_len(n), function(i) cbind(i, rest + (rest >= i), deparse.level = 0)))
}

association_of <- function(x, y, method) {
  switch(method,
    spearman = sum(rank(x) * rank(y)), pearson = sum(x * y), cuzick = sum(x * rank(y)),
    kendall = sum(sign(outer(x, x, "-")) * sign(outer(y, y, "-"))) / 2
  )
}

# The lower and the upper tail, from every pairing within every block.
paired_every_way <- function(x, y, method, block = rep(1L, length(x))) {
  values <- observed <- 0
  for (own in split(seq_along(x), block)) {
    each <- apply(all_orders(length(own)), 1L, function(at) {
      association_of(x[own], y[own][at], method)
    })
    values <- outer(values, each, `+`)
    observed <- observed + association_of(x[own], y[own], method)
  }
  c(mean(values <= observed + 1e-9), mean(values >= observed - 1e-9))
}

both_tails <- function(test, ...) {
  c(test(..., alternative = "less")$p.value, test(..., alternative = "greater")$p.value)
}

dependent_pairs <- function(n, rho, levels = c(Inf, Inf)) {
  x <- rnorm(n)
  y <- rho * x + sqrt(1 - rho^2) * rnorm(n)
  coarse <- function(z, k) if (is.finite(k)) findInterval(z, sort(rnorm(k - 1L, 0, 0.8))) else z
  data.frame(x = coarse(x, levels[1L]), y = coarse(y, levels[2L]))
}

test_that("counts equal enumeration, with ties on either side or both", {
  set.seed(1)
  for (case in 1:24) {
    data <- dependent_pairs(6L, runif(1L, -1, 1), sample(c(2, 3, 5, 8, Inf), 2L, TRUE))
    if (case %% 3L == 0L) data <- round(data, 1L) + 20.1
    for (method in c("spearman", "kendall", "pearson")) {
      expected <- paired_every_way(data$x, data$y, method)
      expect_relative(both_tails(rankcor.test, data$x, data$y, method), expected, 1e-12)
      counted <- by_method("tables", both_tails(rankcor.test, data$y, data$x, method))
      expect_relative(counted, expected, 1e-12)
    }
  }
})

test_that("counts in blocks equal enumeration", {
  set.seed(2)
  for (case in 1:15) {
    block <- rep(1:4, c(1L, 2L, sample(3:4, 1L), 4L))
    data <- dependent_pairs(length(block), runif(1L, -1, 1), sample(c(3, 6, Inf), 2L, TRUE))
    data$block <- block
    for (method in c("spearman", "kendall", "pearson")) {
      expected <- paired_every_way(data$x, data$y, method, block)
      tails <- function() both_tails(rankcor.test, ~ x + y | block, data = data, method = method)
      expect_relative(tails(), expected, 1e-12)
      expect_relative(by_method("tables", tails()), expected, 1e-12)
    }
    expect_relative(
      both_tails(ranktrend.test, y ~ x | block, data = data, scores = "wilcoxon"),
      paired_every_way(data$x, data$y, "cuzick", block), 1e-12
    )
  }
})

test_that("untied data give R's own exact values and estimates", {
  set.seed(3)
  for (method in c("spearman", "kendall")) {
    data <- dependent_pairs(if (method == "kendall") 45L else 9L, 0.4)
    theirs <- cor.test(data$x, data$y, method = method, exact = TRUE)
    expect_relative(rankcor.test(data$x, data$y, method)$p.value, theirs$p.value, 1e-9)
  }
  counted <- by_method("inversions", rankcor.test(data$x, data$y, "kendall"))
  expect_relative(counted$p.value, theirs$p.value, 1e-9)
  for (method in c("spearman", "kendall", "pearson")) {
    result <- rankcor.test(~ cyl + carb, mtcars, method = method, exact = FALSE)
    theirs <- cor.test(mtcars$cyl, mtcars$carb, method = method, exact = FALSE)
    expect_equal(unname(result$estimate), unname(theirs$estimate))
    z <- if (method == "kendall") theirs$statistic else theirs$estimate * sqrt(31)
    expect_equal(result$p.value, 2 * pnorm(-abs(unname(z))))
  }
})

test_that("`exact = TRUE` counts far, and otherwise refuses", {
  set.seed(4)
  data <- dependent_pairs(500L, 0.3)
  counted <- rankcor.test(data$x, data$y, "kendall", exact = TRUE)
  expect_identical(counted$p.error, 0)
  expect_relative(rankcor.test(data$x, data$y, "kendall")$p.value, counted$p.value, 1e-4)
  expect_limit_error(rankcor.test(data$x, data$y, exact = TRUE), "past the limit")
  counts <- as.table(matrix(c(4, 3, 2, 1, 3, 3, 2, 1, 1, 3, 4, 3, 1, 1, 3, 5), 4L))
  expect_identical(rankcor.test(counts, exact = TRUE)$p.error, 0)
})

test_that("perfect and nearly perfect agreement are counted at any size", {
  for (method in c("spearman", "kendall", "pearson")) {
    expect_equal(rankcor.test(1:3000, 3000:1, method, "less")$log.p.value, -lfactorial(3000))
    swapped <- rankcor.test(1:200, c(2, 1, 3:200), method, "greater")
    expect_equal(swapped$log.p.value, log(200) - lfactorial(200))
  }
  expect_lt(rankcor.test(1:20, 1:20)$conf.int[1L], 0.9)
})

test_that("each estimate is within its own error of the count", {
  set.seed(5)
  shapes <- list(c(14, Inf, Inf), c(15, 9, Inf), c(36, 4, 4), c(70, 3, 3), c(30, 3, 8))
  for (shape in shapes) {
    data <- dependent_pairs(shape[1L], 0.55, shape[-1L])
    for (method in c("spearman", "kendall")) {
      test <- function(...) rankcor.test(data$x, data$y, method, "greater", ...)
      counted <- test(exact = TRUE)$p.value
      for (by in c("saddlepoint", if (method == "kendall") "mallows" else "contrast")) {
        found <- tryCatch(by_method(by, test(tol = 0.1)), exactcomp_error_limit = function(e) NULL)
        if (by != "saddlepoint") expect_lte(found$p.error, 0.11 * found$p.value)
        if (!is.null(found)) expect_lte(abs(found$p.value - counted), found$p.error + 1e-15)
      }
    }
  }
})

test_that("the series agrees with the sampler where nothing can be counted", {
  set.seed(6)
  data <- round(dependent_pairs(150L, 0.6), 1L)
  data$block <- rep(1:3, c(100L, 46L, 4L))
  for (method in c("spearman", "kendall")) {
    test <- function(...) rankcor.test(~ x + y | block, data, method = method, ...)
    series <- test()
    expect_match(series$method, "series")
    sampled <- by_method(if (method == "kendall") "mallows" else "contrast", test(tol = 0.3))
    expect_lte(abs(series$p.value - sampled$p.value), series$p.error + sampled$p.error)
  }
})

test_that("values, weights and tables agree, in any order, and leave the generator alone", {
  set.seed(7)
  data <- dependent_pairs(90L, 0.4, c(5, 6))
  counts <- table(data)
  cells <- transform(as.data.frame(counts), x = as.ordered(x), y = as.ordered(y))
  seed <- .Random.seed
  for (method in c("spearman", "kendall")) {
    p <- rankcor.test(data$x, data$y, method, tol = 0.2)$p.value
    expect_identical(rankcor.test(rev(data$x), rev(data$y), method, tol = 0.2)$p.value, p)
    expect_identical(rankcor.test(counts, method = method, tol = 0.2)$p.value, p)
    weighted <- rankcor.test(~ x + y, cells, weights = Freq, method = method, tol = 0.2)
    expect_identical(weighted$p.value, p)
  }
  expect_identical(.Random.seed, seed)
  simulated <- rankcor.test(data$x, data$y, simulate.p.value = TRUE)
  expect_lte(abs(simulated$p.value - rankcor.test(data$x, data$y)$p.value), 2 * simulated$p.error)
})

test_that("rounding error makes no ties and breaks none", {
  x <- c(0.1 + 0.2, 0.3, 0.5, 0.7, 0.9, 0.2, 0.6)
  y <- c(2, 1, 4, 7, 5, 3, 3)
  for (method in c("spearman", "kendall", "pearson")) {
    expected <- paired_every_way(round(10 * x), y, method)
    expect_relative(both_tails(rankcor.test, x, y, method), expected, 1e-12)
    expect_relative(both_tails(rankcor.test, x + 1e7, y / 10 + 1e9, method), expected, 1e-12)
  }
  blurred <- rankcor.test(c(sqrt(1:6), 1e16), sqrt(y), "pearson")
  expect_gt(blurred$p.error, 0)
})

test_that("the standard error is that of the delta method", {
  set.seed(8)
  data <- transform(dependent_pairs(400L, 0.5, c(3, 4)), y = y^2)
  for (method in c("spearman", "kendall", "pearson")) {
    cells <- aggregate(n ~ x + y, cbind(data, n = 1), sum)
    without <- vapply(seq_len(nrow(cells)), function(k) {
      at <- which(data$x == cells$x[k] & data$y == cells$y[k])[1L]
      cor(data$x[-at], data$y[-at], method = method)
    }, 0)
    r <- cor(data$x, data$y, method = method)
    jackknife <- sqrt(sum(cells$n * (without - weighted.mean(without, cells$n))^2)) / (1 - r^2)
    least <- sqrt(c(spearman = 1.06, kendall = 0.437, pearson = 1)[[method]] / 397)
    limits <- rankcor.test(data$x, data$y, method, exact = FALSE)$conf.int
    expect_relative(diff(atanh(limits)) / (2 * qt(0.975, 398)), max(jackknife, least), 0.02)
  }
})

test_that("a trend takes the name that its data earn, and its usual statistic", {
  skip_if_not_installed("kSamples")
  samples <- list(c(1, 3, 3, 7), c(2, 3, 8), c(7, 9, 9, 10))
  theirs <- kSamples::jt.test(samples, method = "exact", Nsim = 1e5)$JT
  ours <- ranktrend.test(samples, alternative = "greater")
  expect_match(ours$method, "^Jonckheere.*exact")
  expect_equal(c(ours$U, ours$p.value), unname(theirs[c(1L, 5L)]), tolerance = 1e-6)
  expect_match(ranktrend.test(samples, method = "linear")$method, "^Cuzick")
  expect_match(ranktrend.test(uptake ~ conc | Plant, CO2, method = "linear")$method, "^Page")

  counts <- as.table(cbind(no = c(19, 17, 14, 10), yes = c(1, 3, 6, 10)))
  doses <- c(0, 10, 30, 100)
  approximate <- ranktrend.test(counts, doses = doses, exact = FALSE)
  expect_match(approximate$method, "^Cochran-Armitage")
  chi_squared <- prop.trend.test(counts[, 2L], rowSums(counts), doses)$statistic * 79 / 80
  expect_equal(approximate$p.value, pchisq(unname(chi_squared), 1, lower.tail = FALSE))
  cases <- subset(expand.grid(0:20, 0:20, 0:20, 0:20), Var1 + Var2 + Var3 + Var4 == 20)
  chances <- apply(choose(20, as.matrix(cases)), 1L, prod) / choose(80, 20)
  expect_relative(
    ranktrend.test(counts, alternative = "greater", doses = doses)$p.value,
    sum(chances[as.matrix(cases) %*% doses >= sum(doses * counts[, 2L])]), 1e-10
  )
})

test_that("Page's test in many blocks is within 1e-4 of a convolution", {
  set.seed(9)
  data <- expand.grid(dose = 1:5, block = 1:300)
  data$y <- rnorm(1500L, 0.12 * data$dose)
  law <- tabulate(all_orders(5L) %*% 1:5 - 34) / 120
  total <- 1
  for (block in 1:300) {
    total <- rowSums(vapply(0:20, function(k) {
      law[k + 1L] * c(numeric(k), total, numeric(20L - k))
    }, numeric(length(total) + 20L)))
  }
  result <- ranktrend.test(y ~ dose | block, data, method = "linear", alternative = "greater")
  expected <- sum(total[seq_along(total) > result$statistic - 35 * 300])
  expect_relative(result$p.value, expected, 1e-4)
})

test_that("doses come from numbers, from an order, or from the user", {
  p <- function(g, ...) ranktrend.test(mtcars$mpg[1:12], g[1:12], "linear", ...)$p.value
  carb <- mtcars$carb
  words <- c("one", "two", "three", "four")
  expect_identical(p(factor(carb)), p(carb))
  expect_identical(p(ordered(words[carb], words)), p(carb))
  expect_identical(p(words[carb], doses = c(four = 4, one = 1, three = 3, two = 2)), p(carb))
  expect_identical(p(carb, doses = c(1, 5, 1, 2)), p(c(1, 5, 1, 2)[carb]))
  expect_identical(
    p(ordered(carb, 4:1), alternative = "less"), p(carb, alternative = "greater")
  )
  as_text <- split(mtcars$mpg[1:12], as.character(5 * carb[1:12]))
  expect_identical(ranktrend.test(as_text, method = "linear")$p.value, p(carb))
  expect_input_error(p(words[carb]), "numbers or an ordered factor")
  expect_input_error(p(words[carb], doses = 1:3), "labels as names")
  expect_input_error(p(carb, doses = 1:2), "one number for each group")
  expect_input_error(p(rep(1, 12)), "one dose")
  expect_input_error(p(carb, scores = "klotz"), "compare spreads")
  expect_input_error(ranktrend.test(mtcars$mpg, carb, "jonckheere", scores = "normal"), "takes no")
  expect_input_error(rankscore.test(mpg ~ cyl, mtcars, alternative = "less"), "ranktrend.test")
})

test_that("awkward data get an answer or a clear error", {
  constant <- rankcor.test(1:5, rep(2, 5))
  expect_identical(unname(c(constant$p.value, constant$estimate)), c(1, NA))
  expect_identical(rankcor.test(c(1, 2, NA, Inf), c(1, 3, 2, 4))$n.missing, 1L)
  expect_identical(rankcor.test(1:2, 1:2, "kendall", "greater")$p.value, 0.5)
  expect_input_error(rankcor.test(1:5, 1:4), "has 4 values, but")
  expect_input_error(rankcor.test(c(1, 2, Inf), 1:3, "pearson"), "finite")
  expect_input_error(rankcor.test(1e-200 * 1:3, 1:3, "pearson"), "Change their unit")
  expect_input_error(rankcor.test(1:5), "`y` is missing")
  expect_input_error(rankcor.test(~ mpg + wt + hp, mtcars), "must be `~ x \\+ y`")
  expect_input_error(rankcor.test(~ Species + Sepal.Width, iris), "ordered")
  expect_input_error(rankcor.test(table(mtcars$cyl, mtcars$am), "kendall"), "must be left out")
})

test_that("McNemar's test and Cochran's Q are where the package's page says", {
  answers <- as.table(matrix(c(30, 4, 13, 21), 2L, dimnames = list(0:1, 0:1)))
  expect_equal(rankscore.test(answers, paired = TRUE)$p.value, binom.test(4, 17)$p.value)
  yes <- matrix(c(1, 1, 0, 1, 1, 1, 0, 1, 0, 0, 1, 1, 0, 0, 0, 1, 0, 0), 6L)
  q <- 2 * (3 * sum(colSums(yes)^2) - sum(yes)^2) / (3 * sum(yes) - sum(rowSums(yes)^2))
  expect_equal(unname(rankscore.test(c(yes) ~ c(col(yes)) | c(row(yes)))$statistic), q)
})

test_that("results print, plot and make a table", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  result <- rankcor.test(~ hp + qsec | am, mtcars, method = "kendall", tol = 0.2)
  expect_output(print(result), "hp and qsec within am.*true tau")
  expect_identical(as.vector(confint(result)), as.vector(result$conf.int))
  expect_identical(plot(result), result)
  trend <- ranktrend.test(len ~ ordered(dose), ToothGrowth, method = "linear")
  expect_output(print(trend), "0.5 < 1 < 2")
  expect_identical(plot(trend), trend)
  skip_if_not_installed("broom")
  expect_identical(unname(broom::tidy(result)$estimate), unname(result$estimate))
})

test_that("a trend's estimate shows its direction", {
  estimate <- function(...) unname(ranktrend.test(mpg ~ cyl, mtcars, ..., exact = FALSE)$estimate)
  expect_equal(estimate(), cor(mtcars$mpg, mtcars$cyl, method = "kendall"))
  expect_equal(estimate(doses = c(0, 1, 4)), cor(rank(mtcars$mpg), (mtcars$cyl / 2 - 2)^2))
  expect_equal(estimate(scores = "data"), cor(mtcars$mpg, mtcars$cyl))
})

test_that("two outliers that may be paired do not escape the error of Pitman's test", {
  # Skewness and kurtosis are small here, and the series is a sixth too low.
  set.seed(210)
  size <- round(40 * 25^runif(1))
  rho <- sqrt(-expm1(-runif(1, 1, 5)^2 / size))
  x <- rnorm(size)
  y <- rho * x + sqrt(1 - rho^2) * rnorm(size)
  test <- function(...) rankcor.test(exp(0.49 * x), exp(0.75 * y), "pearson", "greater", ...)
  expect_no_match(test()$method, "series")
  drawn <- test(tol = 0.05)
  old <- options(exactcomp.only.method = "saddlepoint")
  on.exit(options(old))
  series <- test()
  expect_lte(abs(series$p.value - drawn$p.value), series$p.error + drawn$p.error)
})
