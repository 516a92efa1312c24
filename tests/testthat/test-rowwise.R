screen <- function(rows, columns) {
  x <- matrix(rnorm(rows * columns), rows, dimnames = list(paste0("v", seq_len(rows))))
  x[1:4, ] <- round(x[1:4, ])
  x[cbind(5:7, 1:3)] <- c(NA, NaN, Inf)
  x
}

test_that("each row gets the result of its own test", {
  set.seed(1)
  x <- screen(12, 13)
  g <- rep(c("b", "a"), length.out = 13)
  for (name in names(all_rank_tests)) {
    rows <- classical_rows(x, g, name)
    singly <- apply(
      x, 1, function(row) unlist(all_rank_tests[[name]](row ~ g)[c("statistic", "p.value")])
    )
    expect_equal(rows$statistic, unname(singly[1, ]))
    expect_relative(rows$p.value, singly[2, ], 1e-13)
    expect_identical(rownames(rows), rownames(x))
  }
  centred <- rowwise.test(as.data.frame(x), g, "klotz", alternative = "less", center = "median")
  singly <- suppressWarnings(apply(
    x, 1, function(row) klotz.test(row ~ g, alternative = "less", center = "median")$p.value
  ))
  expect_relative(centred$p.value, singly, 1e-13)
  three <- rep(1:3, length.out = 13)
  expect_relative(
    rowwise.test(x, three)$p.value, apply(x, 1, function(row) rankscore.test(row ~ three)$p.value),
    1e-13
  )
})

test_that("many rows beyond counting stay within their stated error", {
  set.seed(2)
  x <- matrix(rnorm(400 * 120), 400)
  g <- gl(2, 60)
  for (name in c("klotz", "lepage.sq")) {
    rows <- classical_rows(x, g, name)
    expect_lt(max(rows$p.error / rows$p.value), if (name == "klotz") 1e-6 else 1e-3)
    for (i in 1:8) {
      single <- all_rank_tests[[name]](x[i, ] ~ g)
      expect_lte(abs(rows$p.value[i] - single$p.value), rows$p.error[i] + single$p.error)
      expect_relative(rows$p.value[i], single$p.value, if (name == "klotz") 1e-6 else 1e-3)
    }
  }
})

test_that("a bad row gets a note and loses no other", {
  x <- rbind(1:8, c(NA, NA, NA, NA, 1:4), NA, 5)
  rows <- rowwise.test(x, gl(2, 4), "wilcoxon")
  expect_equal(rows$p.value, c(2 / 70, NA, NA, NA))
  expect_identical(is.na(rows$note), c(TRUE, FALSE, FALSE, FALSE))
  expect_match(rows$note[2], "no usable values in group \"1\"")
  set.seed(3)
  refused <- classical_rows(rbind(rnorm(120), rep(0:1, 60)), gl(2, 60), "klotz", exact = TRUE)
  expect_match(refused$note[1], "past the limit")
  expect_identical(refused$p.value[2], 1)
  expect_identical(nrow(rowwise.test(x[0, ], gl(2, 4))), 0L)
  expect_input_error(rowwise.test(t(x), gl(2, 4)), "use t\\(x\\)")
  expect_input_error(rowwise.test(x, gl(2, 4), alternativ = "less"), "Did you mean `alternative`")
  expect_input_error(rowwise.test(x, gl(2, 4), "lepage", mu = 1), "Unknown argument `mu`")
})

test_that("a long run shows its progress", {
  before <- options(exactcomp.progress.after = 0)
  on.exit(options(before))
  shown <- capture.output(
    result <- map_jobs(as.list(1:3), sqrt, show_progress = TRUE), type = "message"
  )
  expect_match(paste(shown, collapse = ""), "100%")
  expect_identical(result, as.list(sqrt(1:3)))
})

test_that("a socket cluster gives the same results as none", {
  skip_on_cran()
  cl <- parallel::makePSOCKcluster(2)
  on.exit(parallel::stopCluster(cl))
  set.seed(4)
  x <- round(screen(30, 70), 2)
  twice <- function(run) {
    lapply(list(NULL, cl), function(cl) {
      set.seed(5)
      list(run(cl), runif(1))
    })
  }
  for (run in list(
    function(cl) classical_rows(x, gl(2, 35), "klotz", cl = cl),
    function(cl) rowwise.test(x, gl(2, 35), "haga", simulate.p.value = TRUE, B = 99, cl = cl),
    function(cl) power.rank.test(12, ratio = 2, B = 12000, cl = cl)
  )) {
    results <- twice(run)
    expect_identical(results[[2]], results[[1]])
  }
  expect_input_error(power.rank.test(5, distribution = function(n) 1, cl = cl), "`distribution`")
})

test_that("rows that share a tilt state an honest error beside a floor and a ceiling", {
  skip_on_cran()
  set.seed(11)
  # The floor, the untied values, the ceiling and the first sample. The lumps are faint in some.
  designs <- list(c(193, 78, 0, 69), c(573, 108, 0, 202), c(224, 107, 209, 113), c(424, 78, 0, 236))
  for (sizes in designs) {
    values <- c(rep(0, sizes[1]), seq_len(sizes[2]), rep(1e3, sizes[3]))
    lean <- scale(rank(values))[, 1] / sqrt(sizes[4])
    x <- t(replicate(150, values[order(log(rexp(length(values))) - runif(1, -4, 4) * lean)]))
    g <- seq_along(values) > sizes[4]
    counted <- rowwise.test(x, g, "wilcoxon", exact = TRUE)$p.value
    rows <- by_method("inversion", rowwise.test(x, g, "wilcoxon", tol = 1e-3))
    expect_lte(max((abs(rows$p.value - counted) - rows$p.error) / counted), 1e-10)
  }
})

test_that("at the same effort, a row and the single test are identical", {
  set.seed(21)
  fields <- c("statistic", "p.value", "p.error", "log.p.value")
  designs <- list(
    list("wilcoxon", gl(2, 1, 90)), list("normal", rep(1:2, c(12, 108))),
    list("brown-forsythe", gl(2, 20)), list("haga", gl(2, 15)), list("lepage", gl(2, 20)),
    list("wilcoxon", gl(3, 1, 36)), list("wilcoxon", gl(2, 1, 60), gl(3, 20))
  )
  for (design in designs) {
    x <- awkward_rows(length(design[[2L]]))[-2L, ] # no two rows share a null distribution
    for (effort in list(list(tol = 0.02), list(exact = FALSE))) {
      options <- c(list(g = design[[2L]], test = design[[1L]], block = design[3L][[1L]]), effort)
      rows <- do.call(rowwise.test, c(list(x), options))
      singly <- apply(x, 1L, function(y) do.call(row_test, c(list(y), options)))
      for (field in fields) expect_identical(rows[[field]], single_field(singly, field))
    }
  }
})

test_that("rows with real scores look their tails up in one table, within its bounds", {
  set.seed(22)
  g <- rep(1:2, c(9, 21))
  shifted <- matrix(rnorm(600 * 30), 600) + outer(runif(600, -1, 2), g == 1)
  for (x in list(shifted, pmax(t(apply(shifted, 1L, rank)), 4))) {
    for (scores in c("normal", "savage")) {
      tabled <- by_method("grid", rowwise.test(x, g, scores))
      counted <- rowwise.test(x, g, scores, exact = TRUE)
      answered <- !is.na(tabled$p.value)
      expect_gt(mean(tabled$p.error < 1e-3 * tabled$p.value & answered), 0.7)
      gap <- abs(tabled$p.value - counted$p.value) - 1e-12 * counted$p.value
      expect_true(all((gap <= tabled$p.error)[answered]))
    }
  }
})
