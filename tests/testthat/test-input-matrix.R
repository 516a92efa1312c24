covariance_p_values <- function(data) {
  fit <- lm(as.matrix(data[-1L]) ~ data$Status)
  matrices <- lapply(split(data[-1L], data$Status), cov)
  c(
    roy.test(. ~ Status, data)$normal.p.value, boxm.test(. ~ Status, data)$normal.p.value,
    wilks.test(data[-1L], c(2, 4))$p.value, unlist(manova.exact(fit)[c(5L, 7L)]),
    boxm.test(matrices, n = 100)$p.value, roy.test(matrices[[1L]], matrices[[2L]], n = 100)$p.value
  )
}

test_that("rescaling variables by 1e100 or 1e-100 changes no p-value", {
  scaled <- transform(banknotes, Length = Length * 1e100, Top = Top * 1e-100, Left = Left * -1e100)
  expect_relative(covariance_p_values(scaled), covariance_p_values(banknotes), 1e-8)
  extreme <- transform(banknotes, Length = Length * 1e300, Top = Top * 1e-300)
  for (test in list(roy.test, boxm.test, wilks.test)) {
    p <- function(data, exact) test(. ~ Status, data, exact = exact)$p.value
    for (exact in list(NULL, TRUE)) expect_relative(p(extreme, exact), p(banknotes, exact), 1e-8)
  }
})

test_that("long data give the factor of their covariance matrix", {
  set.seed(12)
  x <- normal_rows(4001, 3) + 1e6
  x[1:2000, 2L] <- 1e6
  expect_relative(crossprod(data_factor(x, "x")), cov(x), 1e-9)
})

test_that("no default call touches the random seed, and results survive saving", {
  set.seed(1)
  rm(".Random.seed", envir = globalenv())
  covariance_p_values(banknotes)
  c(qroy(0.5, 2, 5, 5), qwilks(0.5, 2, 5, 5), qboxm(0.5, 2, c(5, 5)))
  expect_false(exists(".Random.seed", globalenv()))
  result <- roy.test(. ~ Status, banknotes)
  expect_identical(unserialize(serialize(result, NULL)), result)
})

test_that("broom tidies each test to one row", {
  skip_if_not_installed("broom")
  for (test in list(roy.test, boxm.test, wilks.test)) {
    result <- test(. ~ Status, banknotes)
    expect_identical(suppressMessages(broom::tidy(result))$p.value, result$p.value)
  }
})

test_that("columns and groups of every kind give the result of clean input", {
  clean <- data.frame(a = mtcars$hp, b = mtcars$disp, c = mtcars$carb, g = factor(mtcars$am))
  expected <- boxm.test(. ~ g, clean)$p.value
  odd <- data.frame(
    as.Date("2020-01-01") + clean$a, as.difftime(clean$b, units = "mins"), as.integer(clean$c),
    clean$g
  )
  names(odd) <- c("first day", "dur\u00e9e", "c", "g")
  class(odd) <- c("tbl_df", "tbl", "data.frame")
  expect_relative(boxm.test(. ~ g, odd)$p.value, expected, 1e-10)
  groups <- list(mtcars$am, mtcars$am > 0, letters[mtcars$am + 1], factor(mtcars$am, 0:5), odd[4L])
  for (g in groups) expect_relative(boxm.test(odd[1:3], g)$p.value, expected, 1e-10)
  clean$both <- cbind(clean$a, clean$b)
  expect_relative(boxm.test(cbind(both, c) ~ g, clean)$p.value, expected, 1e-10)
  expect_relative(boxm.test(cbind(a - b, a + b, 2 * c) ~ g, clean)$p.value, expected, 1e-10)
})

test_that("rows with missing values are dropped and counted", {
  data <- rbind(banknotes, NA)
  data$Top[3L] <- NaN
  data$Status[150L] <- NA
  expected <- boxm.test(. ~ Status, banknotes[-c(3L, 150L), ])$p.value
  results <- list(
    boxm.test(. ~ Status, data), boxm.test(. ~ Status, data, na.action = na.omit),
    boxm.test(data[-1L], data$Status)
  )
  for (result in results) expect_identical(c(result$p.value, result$n.missing), c(expected, 3))
  expect_output(print(result), "3 observations dropped")
  expect_identical(roy.test(data[1:100, -1L], data[101:201, -1L])$n.missing, 2L)
  expect_input_error(boxm.test(. ~ Status, cbind(data, X = NA)), "`X` has no values")
})

test_that("subset picks rows, and the first level is x", {
  result <- roy.test(. ~ Species, iris, subset = Species != "setosa")
  expect_identical(result$roots, roy.test(iris[51:100, 1:4], iris[101:150, 1:4])$roots)
  expect_identical(result$n, c(versicolor = 50, virginica = 50))
})

test_that("columns are matched by name, and in common units", {
  x <- counterfeit_notes()
  y <- genuine_notes()
  roots <- roy.test(x, y)$roots
  expect_identical(roy.test(x, y[6:1])$roots, roots)
  expect_relative(roy.test(cov(x), cov(y[6:1]), n = 100)$roots, roots, 1e-11)
  expect_identical(roy.test(x, setNames(y, letters[1:6]))$roots, roots)
  expect_input_error(roy.test(x[1:3], y[2:4]), "same names")
  expect_input_error(roy.test(x, y[-1L]), "`x` has 6 variables, but `y` has 5")
  x$Top <- as.difftime(x$Top, units = "hours")
  y$Top <- as.difftime(60 * y$Top, units = "mins")
  expect_relative(roy.test(x, y)$roots, roots, 1e-11)
})

test_that("text, factors and infinite values are never used as numbers", {
  data <- banknotes
  data$Top[7L] <- "9,6"
  expect_input_error(boxm.test(cbind(Left, Top) ~ Status, data), "`Top`.*row 7 is \"9,6\"")
  expect_input_error(boxm.test(as.matrix(data[-1L]), data$Status), "\\[7, 5\\] is \"9,6\"")
  expect_input_error(wilks.test(Left ~ Top, data), "`Top` is text that holds numbers")
  data$Top <- factor(banknotes$Top)
  expect_input_error(roy.test(cbind(Left, Top) ~ Status, data), "`Top` must be numeric")
  data$Top <- replace(banknotes$Top, 9L, Inf)
  expect_input_error(wilks.test(data[-1L]), "`x\\$Top` must be finite, but row 9")
})

test_that("a wrong formula says how to write it", {
  expect_input_error(boxm.test(Left + Top ~ Status, banknotes), "like `cbind\\(a, b\\) ~ group`")
  expect_input_error(boxm.test(Left ~ Status | Top, banknotes), "must be like")
  expect_input_error(boxm.test(mpg ~ am + offset(vs), mtcars), "must be like")
  expect_input_error(boxm.test(. ~ Species, cbind(iris, iris[1L])), "distinct names")
  expect_input_error(wilks.test(Girth ~ log(.), trees), "must be like")
  expect_input_error(wilks.test(len ~ dose + offset(supp), ToothGrowth), "must be numeric")
  expect_input_error(boxm.test(Left ~ 1, banknotes), "must be like")
  expect_input_error(boxm.test(cbind(Left, top) ~ Status, banknotes), "columns of `data` are")
  expect_input_error(boxm.test(. ~ Status), "Give `data =`")
  for (test in list(roy.test, boxm.test, wilks.test)) {
    expect_input_error(test(banknotes, . ~ Status), "formula must come first")
  }
})

test_that("a singular matrix is refused with its group and its cause", {
  box <- function(data) boxm.test(. ~ Species, data)
  expect_input_error(box(iris[-(5:50), ]), "\"setosa\" is singular: it has too few rows, with 3")
  level <- c(1:100, rep(c(0.1 + 0.2, 0.3), 25L))
  expect_input_error(box(cbind(iris, level)), "\"virginica\" is singular: `level` is constant")
  data <- transform(iris, sum = Sepal.Length + 1e-3 * Petal.Width)
  expect_input_error(box(data), "`sum` is collinear with `Sepal.Length`, `Petal.Width`\\.")
  expect_input_error(wilks.test(cov(data[-5L]), n = 150), "`sum` is collinear with `Sepal.Length`")
  # So large an offset leaves rounding errors that look like variation.
  far <- transform(iris, copy = Sepal.Width + 1e11)
  expect_input_error(box(far), "`copy` is collinear with `Sepal.Width`\\.")
})

test_that("a matrix that is no covariance matrix is refused", {
  given <- function(s, n = 20) boxm.test(list(a = diag(3), b = s), n = n)
  expect_input_error(given(replace(diag(3), 2L, 0.5)), "b` is not symmetric: \\[2, 1\\] is 0.5")
  expect_input_error(given(1.9 * diag(3) - 0.9), "not positive definite.*eigenvalue -0.8")
  expect_input_error(given(2 - diag(3)), "not positive definite.*correlation beyond 1")
  expect_input_error(given(diag(c(1, -1, 1))), "not positive definite.*`V2`")
  expect_input_error(given(diag(c(1, 0, 1))), "`V2` is constant")
  expect_input_error(given(replace(diag(3), 2L, NA)), "missing values")
  expect_input_error(given(matrix(1, 5L, 3L)), "5 by 3")
  expect_input_error(given(diag(3), c(20, 3)), "`n` is 3 for `x\\$b`")
  expect_input_error(given(diag(3), 1:3), "`n` must be one whole number, or one for each")
})

test_that("a formula that would spread into thousands of columns is refused", {
  y <- matrix(sin(seq_len(3L * 4002L)), ncol = 3L)
  g <- gl(2001L, 2L)
  expect_limit_error(wilks.test(y ~ g), "groups in `g` is 2,001, past the limit of 2,000")
  expect_limit_error(sphericity.test(y ~ as.character(g)), "is 2,001")
  crossed <- data.frame(a = gl(50L, 1L, 4002L), b = gl(41L, 50L, 4002L))
  expect_limit_error(sphericity.test(y ~ a * b, crossed), "`a:b` is 2,050")
  wide <- data.frame(matrix(y[1:8004], 4L), g = gl(2L, 2L))
  expect_limit_error(boxm.test(. ~ g, wide), "variables in `formula` is 2,001")
})

test_that("values that have lost their digits to underflow are refused", {
  tiny <- as.matrix(iris[1:4]) * 1e-320
  expect_input_error(boxm.test(tiny, iris$Species), "`Sepal.Length` is beyond the range")
  expect_input_error(wilks.test(tiny), "beyond the range")
})

test_that("sample sizes with a mistyped name are not taken by position against their names", {
  matrices <- list(men = diag(2), women = diag(2:3))
  expect_input_error(boxm.test(matrices, n = c(women = 9, man = 30)), "in other places")
  expect_identical(boxm.test(matrices, n = c(man = 30, women = 9))$n, c(men = 30, women = 9))
})

test_that("a column of labels among the measurements is named", {
  expect_input_error(wilks.test(iris), "`x\\$Species` must be numeric.*\"setosa\"")
})

test_that("a named formula chooses the method wherever it stands", {
  for (test in list(roy.test, boxm.test, wilks.test, sphericity.test)) {
    model <- cbind(Left, Top) ~ Status
    expect_identical(test(data = banknotes, formula = model), test(model, banknotes))
  }
})

test_that("censored times are never taken for two variables", {
  skip_if_not_installed("survival")
  data <- transform(survival::aml, z = sin(time))
  data$y <- survival::Surv(data$time, data$status)
  for (test in list(roy.test, boxm.test, wilks.test, sphericity.test)) {
    expect_input_error(test(survival::Surv(time, status) ~ x, data), "censored")
    expect_input_error(test(cbind(y, z) ~ x, data), "censored")
  }
  expect_input_error(boxm.test(data$y, data$x), "censored")
  expect_input_error(wilks.test(data[c("y", "z")]), "censored")
})

test_that("the labels of a formula are cleaned, and a fit's slips are named", {
  data <- transform(iris[c(1:2, 5L)], Species = as.character(Species))
  typed <- transform(data, Species = replace(Species, 1:5, "setosa "))
  total <- rbind(data, c(lapply(data[1:2], sum), Species = "Total"))
  blank <- transform(data, Species = replace(Species, 1:5, ""))
  for (test in list(boxm.test, wilks.test, sphericity.test)) {
    expect_identical(test(. ~ Species, typed), test(. ~ Species, data))
    expect_input_error(test(. ~ Species, total), "\"Total\", whose value is the sum")
  }
  fit <- function(data) lm(cbind(Sepal.Length, Sepal.Width) ~ Species, data)
  expect_identical(boxm.test(fit(typed)), boxm.test(fit(data)))
  for (test in list(manova.exact, wilks.test, sphericity.test)) {
    expect_warning(test(fit(typed)), "\"setosa \"", class = "exactcomp_warning_input")
    expect_warning(test(fit(blank)), "blank", class = "exactcomp_warning_input")
    expect_input_error(test(fit(total)), "\"Total\"")
  }
})

test_that("a factor among a fit's responses is refused, however the data were given", {
  fits <- list(
    manova(cbind(len, supp) ~ factor(dose), ToothGrowth),
    lm(cbind(len, supp) ~ factor(dose), subset(ToothGrowth, len > 5)),
    lm(cbind(len, arm = factor(dose)) ~ supp, data = ToothGrowth),
    with(ToothGrowth, lm(cbind(len, supp) ~ factor(dose)))
  )
  for (fit in fits) {
    for (test in list(manova.exact, boxm.test, wilks.test, sphericity.test)) {
      expect_input_error(test(fit), "`(supp|arm)` is a factor")
    }
  }
  expect_silent(manova.exact(lm(cbind(len, as.integer(supp)) ~ dose, ToothGrowth)))
})
