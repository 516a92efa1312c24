test_that("equal standard errors give the usual runs, from the first group in the order", {
  means <- c(`low-dose` = 1, b = 5, `a b` = 2, top = 9, c = 3)
  differ <- abs(outer(means, means, `-`)) > 1.5
  expect_identical(
    group_letters(differ, order(-means)),
    c(`low-dose` = "d", b = "b", `a b` = "cd", top = "a", c = "c")
  )
  expect_identical(unname(group_letters(differ & NA)), rep("a", 5L))
})

test_that("two groups share a letter exactly if they do not differ, for any pattern", {
  set.seed(1L)
  for (k in c(2L, 3L, 6L, 10L, 25L, 60L)) {
    for (share in c(0.1, 0.5, 0.9, 1)) {
      differ <- matrix(runif(k * k) < share, k) & lower.tri(diag(k))
      differ <- differ | t(differ)
      expect_identical(share_letters(group_letters(differ, sample(k))), !differ)
    }
  }
})
