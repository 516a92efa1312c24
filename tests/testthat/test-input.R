x <- c(12, 15, 9, 22, 31, 17)
y <- c(14, 16, 18, 13, 19)
clean <- klotz.test(x, y)$p.value
long <- data.frame(value = c(x, y), group = rep(c("a", "b"), 6:5))

test_that("measurements of any usual class give the result of plain numbers", {
  forms <- list(
    as.integer, cbind, data.frame, array, I, ts, function(v) setNames(v, letters[seq_along(v)]),
    function(v) as.Date("2020-01-01") + v, function(v) as.POSIXlt(as.Date("2020-01-01") + v),
    function(v) as.difftime(v, units = "mins"), function(v) ordered(v, 1:40)
  )
  for (form in forms) expect_identical(klotz.test(form(x), form(y))$p.value, clean)
  minutes <- as.difftime(x, units = "mins")
  expect_identical(klotz.test(minutes, as.difftime(60 * y, units = "secs"))$p.value, clean)
  expect_input_error(klotz.test(minutes, y), "a time difference, but `y` is plain numbers")
  expect_input_error(klotz.test(ordered(x), ordered(y)), "one scale")
})

test_that("other packages' classes are converted by their own methods", {
  # lubridate asks for the time zone as it loads, which warns on a system without one.
  suppressWarnings(lapply(c("bit64", "haven", "lubridate", "units"), skip_if_not_installed))
  forms <- list(
    function(v) bit64::as.integer64(c(v - 15, NA)),
    function(v) haven::labelled_spss(c(v, 99), na_values = 99),
    function(v) lubridate::seconds_to_period(17 * v), lubridate::dminutes
  )
  for (form in forms) expect_identical(klotz.test(form(x), form(y))$p.value, clean)
  metres <- units::set_units(x, "m")
  expect_identical(klotz.test(metres, units::set_units(100 * y, "cm"))$p.value, clean)
  expect_input_error(klotz.test(metres, units::set_units(y, "kg")), "is in m, but `y` is in kg")
  expect_input_error(klotz.test(metres, y), "one scale")
  less <- klotz.test(x, y, "less")$p.value
  codes <- rep(c(1, 2), 6:5)
  for (g in list(haven::labelled(codes, c(treated = 1, control = 2)), bit64::as.integer64(codes))) {
    expect_identical(klotz.test(long$value ~ g, alternative = "less")$p.value, less)
  }
})

test_that("censored times are refused by name", {
  skip_if_not_installed("survival")
  times <- survival::Surv(long$value, rep_len(0:1, 11))
  for (test in list(klotz.test, lepage.test, rselect)) {
    expect_input_error(test(times ~ long$group), "censored times")
  }
  expect_input_error(rankscore.test(times), "censored times")
})

test_that("m times n may exceed the largest integer", {
  set.seed(1)
  big <- sample(1e6, 1e5)
  result <- rankscore.test(big[1:5e4], big[-(1:5e4)], "wilcoxon")
  expect_relative(result$p.value, wilcox.test(big[1:5e4], big[-(1:5e4)])$p.value, 1e-4)
})

test_that("groups of any usual class give the same result", {
  first <- long$group == "a"
  groups <- list(
    long$group, 2 - first, !first, factor(long$group, c("z", "a", "q", "b")),
    replace(long$group, c(2, 9), c("a ", "\u00a0b")), factor(replace(long$group, 9, " b"))
  )
  less <- klotz.test(x, y, "less")$p.value
  for (g in groups) expect_identical(klotz.test(long$value ~ g, alternative = "less")$p.value, less)
  names(long) <- c("dry weight", "vari\u00e9t\u00e9")
  formula <- as.formula(call("~", as.name(names(long)[1]), as.name(names(long)[2])))
  if (l10n_info()[["UTF-8"]]) expect_identical(klotz.test(formula, long)$p.value, clean)
})

test_that("missing values and empty rows are dropped and counted", {
  messy <- rbind(long, data.frame(value = c(NA, 3, NA, NaN), group = c("a", NA, "", "b")))
  omitted <- klotz.test(value ~ group, messy, na.action = na.omit)
  for (result in list(klotz.test(value ~ group, messy), omitted)) {
    expect_identical(result$p.value, clean)
    expect_output(print(result), "4 observations dropped as missing")
  }
  expect_input_error(klotz.test(value ~ group, messy, na.action = na.fail), "missing values")
  blank <- rbind(long, data.frame(value = 5, group = " "))
  expect_warning(
    expect_identical(klotz.test(value ~ group, blank)$p.value, clean), "blank in 1 row"
  )
  expect_input_error(klotz.test(x, c(NA, NA)), "`y` has no values")
  expect_input_error(klotz.test(value ~ group, long, group == "a"), "1 group with data")
})

test_that("text gets an error that quotes the first bad value", {
  for (value in c("4,2", "1,234", "12 kg", "5%", "$5", "n/a", "<0.5", "Total")) {
    long$value[3] <- value
    for (test in list(klotz.test, rselect)) {
      error <- expect_input_error(test(value ~ group, long), "must be numeric")
      expect_match(conditionMessage(error), paste0("row 3 is \"", value), fixed = TRUE)
    }
  }
  expect_input_error(haga.test(as.character(x), y), "as.numeric")
  expect_input_error(haga.test(factor(x), y), "factor")
  error <- expect_input_error(rankscore.test(c("None", "Mild", "Bad", "Bad") ~ gl(2, 2)), "ordered")
  expect_false(grepl("NA|na.strings", conditionMessage(error)))
})

test_that("merged cells and rows of totals are refused, and real categories are not", {
  merged <- c("a", rep("", 5), "b", rep("", 4))
  for (g in list(merged, replace(merged, merged == "", NA), factor(merged))) {
    expect_input_error(rankscore.test(long$value ~ g), "fill it down")
  }
  for (label in c("Total", "all", "Summe")) {
    expect_input_error(rselect(value ~ group, rbind(long, list(186, label))), "sum of the others")
  }
  expect_warning(rselect(value ~ group, rbind(long, list(16.9, "Mean"))), "sums up")
  expect_silent(rankscore.test(value ~ group, rbind(long, list(11, "average"))))
  expect_silent(rankscore.test(1:9 ~ rep(c("poor", "average", "good"), 3)))
  expect_input_error(rankscore.test(c(x, sum(x)), c(x^2, sum(x^2)), paired = TRUE), "totals")
})

test_that("counts must come as a two-way table, whose order is shown where it may be chance", {
  for (test in list(rankscore.test, lepage.test, pairwise.rank.test)) {
    expect_input_error(test(rbind(a = 11:15, b = 21:25)), "plain matrix")
  }
  expect_input_error(rankscore.test(table(c(1, 1, 2)), table(c(1, 2, 2))), "table of counts")
  answers <- rep(c("low", "high", "medium"), c(10, 10, 20))
  expect_warning(rankscore.test(table(gl(2, 20), answers)), "high < low < medium")
  expect_warning(rankscore.test(table(answers, rev(answers)), paired = TRUE), "high < low < medium")
  expect_silent(rankscore.test(table(gl(2, 20), factor(answers, c("low", "medium", "high")))))
  expect_silent(rankscore.test(table(gl(2, 20), answers == "low")))
})

test_that("names match the members of pairs and the labels to their values", {
  before <- setNames(x, letters[1:6])
  after <- before + c(3, -1, 4, 2, 6, 5)
  expected <- rankscore.test(after, before, paired = TRUE)$p.value
  expect_identical(rankscore.test(after, rev(before), paired = TRUE)$p.value, expected)
  expect_input_error(rankscore.test(after[-1], before[-6], paired = TRUE), "partly")
  g <- setNames(rep(c("p", "q"), 3), letters[1:6])
  expect_identical(
    pairwise.rank.test(before, rev(g))$statistic, pairwise.rank.test(before, g)$statistic
  )
})

test_that("strata cross, a named formula may come second, and a number finds its label", {
  crossed <- rankscore.test(mpg ~ am | vs + I(cyl > 6), mtcars)
  expect_identical(crossed$p.value, rankscore.test(mpg ~ am | paste(vs, cyl > 6), mtcars)$p.value)
  expect_identical(klotz.test(data = long, formula = value ~ group)$p.value, clean)
  doses <- rep(c(100000L, 200000L, 400000L), each = 4)
  expect_identical(colnames(pairwise.rank.test(sin(1:12), doses, control = 1e5)$p.value), "100000")
})

test_that("labels that nearly match are pointed out", {
  for (twin in c("A", "a.")) {
    long$group[2] <- twin
    expect_warning(
      klotz.test(value ~ group, long), "differ only", class = "exactcomp_warning_input"
    )
    expect_warning(rselect(value ~ group, long), "differ only")
  }
  long$group <- rep(c("1.5", "15"), 6:5)
  expect_silent(klotz.test(value ~ group, long))
})

test_that("a slip in the call says what was probably meant", {
  expect_input_error(with(long, klotz.test(value, group)), "write `value ~ group`")
  expect_input_error(with(long, haga.test(value, factor(group))), "group labels")
  expect_warning(with(long, lepage.test(value, rep(0:1, 6:5))), "group labels")
  expect_warning(with(PlantGrowth, rankscore.test(weight, as.integer(group))), "group labels")
  expect_input_error(klotz.test(long), "write `value ~ group`")
  for (test in list(rankscore.test, rselect)) {
    expect_warning(test(data.frame(g = rep(1:2, 6:5), y = c(x, y))), "write `y ~ g`")
    expect_warning(test(value ~ group, rbind(long, list(18, "Total"))), "sums up")
  }
  expect_output(print(klotz.test(weight ~ group, PlantGrowth)), "groups: ctrl \\(10\\), trt1")
  expect_input_error(klotz.test(value ~ group, long, "less"), "Write `alternative =")
  expect_input_error(klotz.test(list(x, y), "less"), "Name the option")
  expect_input_error(critical.table("klotz", 5), "`n` must be given")
  expect_input_error(rankscore.test(x, y, 1e15 + 1:11), "last digits")
  expect_input_error(
    klotz.test(value ~ group, long, center = c(b = 1, A = 2)), "not one of the groups"
  )
  expect_identical(klotz.test(x + 3, y, center = c(y = 0, x = 3))$p.value, clean)
  expect_input_error(long |> klotz.test(value ~ group), "formula must come first")
  expect_input_error(klotz.test(x), "`y` is missing")
  expect_input_error(klotz.test(valeu ~ group, long), "The columns of `data` are `value`, `group`")
  expect_input_error(klotz.test(value ~ group + rank(value), long), "must be `response ~ group`")
  expect_input_error(klotz.test(cbind(x, x), y), "2 columns")
  expect_input_error(rankscore.test(x, long$valeu), "`y` is missing or NULL")
  expect_input_error(rankscore.test(x, y, 1:5), "must give 11 numbers")
  expect_input_error(capon.test(x, y, ties.method = "mid-ranks"), "whole ranks")
  expect_input_error(klotz.test(x, y, exact = TRUE, simulate.p.value = TRUE), "contradicts")
})

test_that("no argument is swallowed", {
  for (test in all_rank_tests) {
    expect_input_error(test(x, y, exakt = TRUE), "Did you mean `exact`")
    expect_input_error(test(value ~ group, long, simulate = TRUE), "`simulate.p.value`")
    expect_input_error(test(x, y, correct = TRUE), "Unknown argument `correct`")
    expect_input_error(test(x, y, exact = "yes"), "`exact` must be TRUE, FALSE or NULL")
  }
  expect_input_error(lepage.test(x, y, "less"), "unnamed argument")
  expect_input_error(klotz.test(x, y, scores = "mood"), "own `scores`")
})

test_that("`subset` and `na.action` keep the meaning of classed columns", {
  for (package in c("bit64", "haven")) skip_if_not_installed(package)
  coded <- data.frame(keep = rep(TRUE, 8L))
  coded$g <- haven::labelled(rep(1:2, each = 4L), labels = c(old = 1, new = 2))
  coded$spss <- haven::labelled_spss(c(9, 10, 11, 999, 5, 6, 7, 999), na_values = 999)
  coded$wide <- bit64::as.integer64(c(9, 10, 11, NA, -1, 6, 13, NA))
  for (formula in c(spss ~ g, wide ~ g)) {
    for (result in list(rselect(formula, coded, keep), rselect(formula, coded, , "na.omit"))) {
      expect_identical(selection_column(result, "estimate"), c(old = 10, new = 6))
      expect_identical(result$n.missing, 2L)
    }
  }
})

test_that("a mistyped label and an empty response are named", {
  typed <- function(label) list(y = sin(1:12), g = c(rep("Control", 5), label, rep("Dose", 6)))
  for (label in c("Contorl", "Contrl", "Kontrol")) {
    expect_warning(rselect(y ~ g, typed(label)), "looks like \"Control\"")
  }
  for (label in c("Control2", "Placebo")) expect_silent(rselect(y ~ g, typed(label)))
  for (test in list(klotz.test, rselect)) {
    expect_input_error(test(y ~ g, data.frame(y = NA, g = gl(2, 3))), "`y` has no values")
  }
})

test_that("an intercept in the formula is ignored, and `data` may be a table", {
  for (formula in c(value ~ group - 1, value ~ 0 + group)) {
    expect_identical(klotz.test(formula, long)$p.value, clean)
  }
  expect_identical(
    rselect(Freq ~ Hair, HairEyeColor, Sex == "Male")$table,
    rselect(Freq ~ Hair, as.data.frame(HairEyeColor[, , "Male"]))$table
  )
})

test_that("a label that differs from another only by its markup is pointed out", {
  for (marked in c("<b>Aster</b>", "**Aster**", "\033[31mAster\033[0m")) {
    g <- c(marked, rep(c("Aster", "Briar"), 3))
    expect_warning(
      rankscore.test(seq_along(g) ~ g), "case, blanks or marks", class = "exactcomp_warning_input"
    )
  }
})
