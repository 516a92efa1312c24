item <- rep(1:6, c(131, 131, 85, 103, 67, 39))
in_x <- seq_along(item) %% 3 == 0 & seq_along(item) < 500 | seq_along(item) %% 41 == 0

test_that("`tol` is met", {
  counted <- rankscore.test(item[in_x], item[!in_x], "wilcoxon", exact = TRUE)
  for (tol in c(1e-2, 1e-4)) {
    result <- rankscore.test(item[in_x], item[!in_x], "wilcoxon", tol = tol)
    expect_lte(abs(result$p.value - counted$p.value), result$p.error + 1e-14)
    expect_lte(result$p.error, tol * result$p.value)
    expect_null(result$note)
  }
})

test_that("a `tol` that only a count can meet gets one, past the usual budget", {
  set.seed(1)
  x <- rnorm(300)
  y <- rnorm(300)
  expect_gt(rankscore.test(x, y, "wilcoxon")$p.error, 0)
  expect_match(rankscore.test(x, y, "wilcoxon", tol = 1e-12)$method, "exact")
})

test_that("every rank test takes `tol`, and small samples are still counted", {
  for (test in all_rank_tests) {
    expect_identical(test(1:5, 3:9, tol = 0.01)$p.value, test(1:5, 3:9)$p.value)
    expect_input_error(test(1:5, 3:9, tol = 0), "`tol` must be")
    expect_input_error(test(1:5, 3:9, tol = 0.01, exact = FALSE), "contradicts")
    expect_input_error(test(1:5, 3:9, tol = 0.01, simulate.p.value = TRUE), "contradicts")
  }
  rows <- rowwise.test(t(iris[1:100, 1:4]), iris$Species[1:100], tol = 0.01)
  expect_true(all(rows$p.error <= 0.01 * rows$p.value))
})

test_that("a result that misses its aim says so", {
  set.seed(2)
  x <- rnorm(60)
  y <- rnorm(60)
  result <- with_work_limit(1e8, klotz.test(x, y, tol = 1e-12))
  expect_match(result$note, "relative error may reach .* the aim is 1e-12")
  expect_output(print(result), "note: the relative error")
  expect_lte(result$p.error, 1e-6 * result$p.value)
  rows <- with_work_limit(1e8, classical_rows(rbind(c(x, y)), gl(2, 60), "klotz", tol = 1e-12))
  expect_match(rows$note, "the aim is 1e-12")
})

test_that("a p or q function warns where it misses the promise", {
  skip_on_cran()
  expect_warning(
    by_method("sampling", pklotz(20, 40, 40)), "aim is 0.0001", class = "exactcomp_warning_accuracy"
  )
})
