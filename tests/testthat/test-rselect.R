test_that("the roses fall into the paper's three groups under both methods", {
  groups <- list("E", c("A", "H", "C", "I"), c("J", "F", "G", "D", "B"))
  expect_identical(select_roses(successive = TRUE)$groups, groups)
  expect_identical(select_roses(successive = TRUE, method = "sitek")$groups, groups)
  expect_identical(select_roses()$parameter, c(df = 227))
})

test_that("each step of the rose example has its critical values and p-values", {
  step <- function(k, method) {
    trial <- roses[seq_len(k), ]
    rselect(trial$mean, trial$variety, n = trial$n, sd = 6.87, df = 227, method = method)
  }
  leading <- function(method) vapply(c(10, 9, 5), function(k) step(k, method)$table$critical[1L], 0)
  expect_identical(round(leading("hsu"), 6L), c(2.410856, 2.373224, 2.178395))
  expect_identical(round(leading("sitek"), 6L), c(2.438241, 2.401867, 2.190606))
  expect_relative(signif(selection_column(step(10, "hsu"), "p.value")["A"], 4L), 1.402e-8, 1e-12)
  expect_identical(round(selection_column(step(9, "hsu"), "p.value")[["J"]], 6L), 0.015038)
})

test_that("against the control H, only Sitek's larger critical value keeps F", {
  hsu <- select_roses(control = "H")
  sitek <- select_roses(control = "H", method = "sitek")
  expect_identical(hsu$selected, c("E", "A", "C", "I", "J"))
  expect_identical(sitek$selected, c("E", "A", "C", "I", "J", "F"))
  expect_identical(round(c(hsu$table$critical[1L], sitek$table$critical[1L]), 6L),
    c(2.424097, 2.448585)
  )
  expect_identical(round(selection_column(hsu, "p.value")[["F"]], 6L), 0.048161)
  expect_equal(hsu$p.value, min(hsu$table$p.value, na.rm = TRUE))
  expect_equal(hsu$log.p.value, log(hsu$p.value))
  expect_true(all(is.na(hsu$table[hsu$table$population == "H", -(1:3)])))
})

test_that("three chick feeds could be the best, and there is no overall p-value", {
  feeds <- rselect(weight ~ feed, chickwts)
  expect_s3_class(feeds, c("rselect", "htest"), exact = TRUE)
  expect_identical(feeds$selected, c("sunflower", "casein", "meatmeal"))
  expect_named(feeds$table, c(
    "population", "estimate", "n", "critical", "selected", "p.value", "conf.low", "conf.high",
    "difference", "se"
  ))
  expect_identical(feeds$p.value, NA_real_)
  expect_match(feeds$method, "exact")
  expect_identical(unserialize(serialize(feeds, NULL)), feeds)
})

test_that("two groups give the one-sided t test and its bounds", {
  x <- c(5.1, 6.3, 4.8, 7.7)
  y <- c(4.9, 3.2, 5.5)
  student <- function(alternative) t.test(y, x, alternative, var.equal = TRUE)
  result <- rselect(list(x = x, y = y), var.equal = TRUE)$table
  expect_relative(result$p.value, c(student("greater")$p.value, student("less")$p.value), 1e-10)
  expect_relative(result$conf.high[2L], student("less")$conf.int[2L], 1e-10)
  expect_relative(result$conf.low[2L], student("greater")$conf.int[1L], 1e-10)
})

# The definitions, pair by pair.
hsu_by_definition <- function(x, n, sd, df, level) {
  k <- seq_along(x)
  error <- sd * sqrt(outer(1 / n, 1 / n, `+`))
  lambda <- lapply(k, function(i) sqrt(n[-i] / (n[-i] + n[i])))
  d <- vapply(lambda, function(l) qmaxt(level, df = df, lambda = l), 0)
  high <- vapply(k, function(i) max(0, min(x[i] - x[-i] + d[i] * error[i, -i])), 0)
  low <- vapply(k, function(i) min(0, (x[i] - x - d * error[i, ])[high > 0 & k != i]), 0)
  p <- vapply(k, function(i) {
    pmaxt(max((x[-i] - x[i]) / error[i, -i]), df = df, lambda = lambda[[i]], lower.tail = FALSE)
  }, 0)
  data.frame(critical = d, p.value = p, conf.low = low, conf.high = high)[order(-x), ]
}

test_that("the table follows the definitions, and its columns never disagree", {
  set.seed(1L)
  for (case in seq_len(25L)) {
    k <- sample(2:9, 1L)
    n <- sample(c(1, 2, 5, 5, 40), k, TRUE)
    x <- rnorm(k)
    level <- sample(c(0.6, 0.95, 0.999), 1L)
    table <- rselect(x, n = n, sd = 0.8, df = 14, conf.level = level)$table
    expected <- hsu_by_definition(x, n, 0.8, 14, level)
    expect_equal(table[names(expected)], expected, ignore_attr = TRUE, tolerance = 1e-9)
    expect_identical(table$selected, table$p.value > 1 - level)
    expect_identical(table$selected, table$conf.high > 0)
    expect_true(table$selected[1L] && all(table$p.value > 0 & table$p.value <= 1))
  }
})

test_that("a population drops out at its p-value", {
  for (options in list(list(), list(method = "sitek"), list(control = "casein"))) {
    run <- function(...) do.call(rselect, c(list(weight ~ feed, chickwts, ...), options))
    p <- selection_column(run(), "p.value")[["meatmeal"]]
    expect_true("meatmeal" %in% run(conf.level = 1 - p + 1e-9)$selected)
    expect_false("meatmeal" %in% run(conf.level = 1 - p - 1e-9)$selected)
    edge <- run(conf.level = 1 - p)
    expect_identical(edge$table$selected, edge$table$p.value > 1 - edge$conf.level)
  }
})

test_that("the smallest is the mirror image of the largest", {
  for (control in list(NULL, "soybean")) {
    largest <- rselect(weight ~ feed, chickwts, control = control)
    smallest <- rselect(-weight ~ feed, chickwts, control = control, best = "smallest")
    expect_identical(smallest$selected, largest$selected)
    expect_equal(smallest$table$p.value, largest$table$p.value)
    expect_equal(smallest$table$conf.low, -largest$table$conf.high)
    expect_equal(smallest$table$conf.high, -largest$table$conf.low)
  }
})

test_that("the order of rows and the units change nothing", {
  set.seed(2L)
  p <- rselect(weight ~ feed, chickwts)$table$p.value
  shuffled <- chickwts[sample(71L), ]
  for (unit in c(1e-200, 1, 1e200)) {
    expect_relative(rselect(unit * (weight + 1e4) ~ feed, shuffled)$table$p.value, p, 1e-10)
  }
})

test_that("with equal samples the two methods are the same", {
  sitek <- rselect(count ~ spray, InsectSprays, method = "sitek")
  hsu <- rselect(count ~ spray, InsectSprays, var.equal = TRUE)
  expect_equal(sitek$table, hsu$table, tolerance = 1e-10)
})

test_that("equal means are all kept, each with p = 1 - 1 / k", {
  for (method in c("hsu", "sitek")) {
    result <- rselect(rep(3, 5L), n = 4, sd = 1, method = method, successive = TRUE)
    expect_identical(result$groups, list(as.character(1:5)))
    expect_relative(result$table$p.value, rep(0.8, 5L), 1e-10)
  }
})

test_that("a precise runner-up can exclude a population that the leader does not", {
  means <- c(leader = 1, precise = 0.9, third = 0)
  run <- function(method) rselect(means, n = c(1, 100, 100), sd = 1, method = method)$selected
  expect_identical(run("hsu"), c("leader", "precise"))
  expect_identical(run("sitek"), names(means))
})

test_that("successive groups are repeated selections", {
  set.seed(3L)
  x <- setNames(rnorm(24L, sd = 2), LETTERS[1:24])
  n <- setNames(sample(c(2, 6, 9), 24L, TRUE), names(x))
  for (method in c("hsu", "sitek")) {
    run <- function(left, ...) rselect(x[left], n = n[left], sd = 1, df = 50, method = method, ...)
    left <- names(x)
    for (group in run(left, successive = TRUE)$groups) {
      expect_identical(group, if (length(left) == 1L) left else run(left)$selected)
      left <- setdiff(left, group)
    }
    expect_length(left, 0L)
  }
})

test_that("n.good protects the least correlated populations, and leaves the overall test alone", {
  critical <- function(...) select_roses(control = "H", ...)$table$critical[1L]
  expect_relative(critical(n.good = 1), qt(0.95, 227), 1e-10)
  expect_identical(critical(n.good = 9), critical())
  n <- c(19, 20, 20)
  expect_relative(critical(n.good = 3), qmaxt(0.95, df = 227, lambda = sqrt(n / (n + 22))), 1e-10)
  expect_relative(critical(n.good = 3, method = "sitek"), qmaxt(0.95, 3, 227, 19 / 41), 1e-10)
  expect_equal(select_roses(control = "H", n.good = 2)$p.value, select_roses(control = "H")$p.value)
})

test_that("many distinct sample sizes give what pmaxt gives", {
  n <- 2:41
  result <- rselect(c(1, numeric(39L)), n = n, sd = 1, control = 1)
  law <- function(f, x) f(x, df = 820, lambda = sqrt(n[-1L] / (n[-1L] + 2)), lower.tail = FALSE)
  expect_relative(result$table$critical[2L], law(qmaxt, 0.05), 1e-10)
  expect_relative(result$p.value, law(pmaxt, 1 / sqrt(1 / 2 + 1 / 41)), 1e-9)
})

test_that("no default call touches the random numbers", {
  set.seed(4L)
  rm(".Random.seed", envir = globalenv())
  select_roses(successive = TRUE)
  power.rselect(3, 5, 1)
  pmaxt(qmaxt(0.9, 3, 5), 3, 5)
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("options that make no sense are refused", {
  expect_input_error(select_roses(control = "Z"), "The groups are \"B\", \"D\"")
  expect_input_error(select_roses(conf.level = 0.05), "above 0.5")
  expect_input_error(select_roses(conf.lev = 0.9), "Did you mean `conf.level`")
  expect_input_error(select_roses(best = "highest"), "\"largest\", \"smallest\"")
  expect_input_error(select_roses(n.good = 2), "Name it with `control =`")
  expect_input_error(select_roses(control = "H", n.good = 10), "at most 9")
  expect_input_error(select_roses(control = "H", successive = TRUE), "separate calls")
  expect_limit_error(rselect(1:10001, n = 2, sd = 1), "limit of 10,000")
  expect_limit_error(rselect(1:2001, n = 1:2001, sd = 1), "limit of 2,000")
  expect_limit_error(rselect(1:3, n = 2, sd = 1, df = 1e-5), "beyond the range")
})
