laws <- list(
  haga = list(p = phaga, q = qhaga, test = haga.test),
  capon = list(p = pcapon, q = qcapon, test = capon.test),
  klotz = list(p = pklotz, q = qklotz, test = klotz.test),
  lepage = list(p = plepage, q = qlepage, test = lepage.test),
  lepage.sq = list(p = plepagesq, q = qlepagesq, test = lepage.sq.test)
)

test_that("p and q functions agree with the enumerated distribution", {
  splits <- t(combn(9, 4, function(i) c(i, setdiff(1:9, i))))
  for (name in names(laws)) {
    law <- laws[[name]]
    all <- sort(classical_rows(splits, rep(1:2, 4:5), name)$statistic)
    atoms <- all[c(TRUE, diff(all) > 1e-9)]
    below <- vapply(atoms, function(q) mean(all <= q + 1e-9), 0)
    expect_relative(law$p(atoms, 4, 5), below, 1e-13)
    expect_relative(law$p(atoms, 4, 5, lower.tail = FALSE), 1 - below, 1e-13)
    reached <- 1 - c(0, head(below, -1))
    expect_relative(law$p(atoms, 4, 5, lower.tail = FALSE, inclusive = TRUE), reached, 1e-13)
    expect_equal(law$q(below, 4, 5), atoms, tolerance = 1e-11)
    expect_equal(law$q(log(below - 0.001), 4, 5, log.p = TRUE), atoms, tolerance = 1e-11)
    expect_equal(law$q(1 - below, 4, 5, lower.tail = FALSE), atoms, tolerance = 1e-11)
    expect_equal(
      law$q(reached, 4, 5, lower.tail = FALSE, inclusive = TRUE), atoms, tolerance = 1e-11
    )
    expect_equal(law$q(0:1, 4, 5), range(atoms), tolerance = 1e-11)
  }
})

test_that("q inverts p beyond counting", {
  for (name in c("haga", "klotz", "capon")) {
    q <- laws[[name]]$q(c(-200, -20, -1), 300, 200, lower.tail = FALSE, log.p = TRUE)
    log_p <- laws[[name]]$p(q, 300, 200, lower.tail = FALSE, log.p = TRUE)
    expect_equal(
      laws[[name]]$q(log_p, 300, 200, lower.tail = FALSE, log.p = TRUE), q, tolerance = 1e-6
    )
    if (name != "haga") expect_lte(max(abs(log_p - c(-200, -20, -1))), 1e-4) # the promise
  }
  expect_relative(plepagesq(qlepagesq(0.95, 60, 70), 60, 70), 0.95, 1e-4)
})

test_that("the distribution functions follow R's habits", {
  for (law in laws) {
    expect_identical(law$p(c(NA, NaN, -Inf, Inf), 3, 4), c(NA, NaN, 0, 1))
    expect_identical(law$p(c(-Inf, Inf), 300, 400, lower.tail = FALSE), c(1, 0))
    expect_identical(law$p(numeric(), 3, 4), numeric())
    expect_identical(law$q(0.5, integer(), 4), numeric())
    expect_identical(law$q(c(NA, 0.5), c(3, NA), 4), c(NA_real_, NA_real_))
    expect_identical(law$p(2, 3:4, c(4, 5, 6, 7)), mapply(law$p, 2, c(3, 4, 3, 4), 4:7))
    expect_identical(dim(law$p(diag(2), 3, 4)), c(2L, 2L))
    expect_named(law$q(c(a = 0.1), 3, 4), "a")
    expect_warning(expect_identical(law$p(1, c(0, 2.5, Inf), 4), rep(NaN, 3)), "NaN")
    expect_warning(expect_identical(law$q(c(-1, 2), 3, 4), c(NaN, NaN)), "NaN")
    expect_input_error(law$p("1", 3, 4), "`q` must be numeric")
    expect_limit_error(law$p(1, 1e9, 1e9), "limit")
  }
})

test_that("Haga's densities add up to one, and its random values follow them", {
  set.seed(1)
  for (statistic in c("H", "A+B", "E")) {
    for (m in c(1, 4, 30)) {
      density <- dhaga(-40:40, m, 6, statistic)
      expect_equal(cumsum(density), phaga(-40:40, m, 6, statistic), tolerance = 1e-13)
      expect_equal(sum(density), 1, tolerance = 1e-13)
      draws <- rhaga(20000, m, 6, statistic)
      expect_lt(max(abs(ecdf(draws)(-40:40) - cumsum(density))), 0.014)
    }
  }
  expect_identical(dhaga(c(9, 0.5, 11, Inf), 4, 6), numeric(4))
  expect_identical(rhaga(0, 3, 4), integer())
  expect_length(rhaga(c(7, 7), 1:5, 4), 2)
  expect_warning(expect_identical(rhaga(1, -1, 4), NA_integer_), "NaN")
})

test_that("normal order statistics' moments hold their identities at large sizes", {
  for (size in c(1, 2, 301, 20000)) {
    expect_relative(sum(rankscores(size, "capon")), size, 1e-13)
  }
  # David and Nagaraja (2003), relation 3.4.1.
  i <- 1:999
  means <- rankscores(1000, "fisher-yates")
  expect_lt(
    max(abs((1000 - i) * means[i] + i * means[i + 1] - 1000 * rankscores(999, "fisher-yates"))),
    1e-10
  )
})

test_that("a small lower tail of the Lepage statistics is computed, not left over", {
  q <- c(1e-3, 0.05)
  counted <- by_method("table", plepage(q, 100, 100))
  expect_relative(counted + by_method("table", plepage(q, 100, 100, FALSE)), c(1, 1), 1e-13)
  expect_relative(by_method("inversion", plepage(q, 100, 100)), counted, 1e-3)
  expect_relative(expect_silent(plepage(1e-5, 400, 400)), 5.09e-6, 1e-3)
})

test_that("critical values beyond counting lie on either side of their level", {
  table <- critical.table("lepage.sq", 40, 60, c(0.01, 0.05), rule = "both")
  expect_true(all(table$level <= table$alpha & table$level.liberal > table$alpha))
  expect_relative(plepagesq(table$critical, 40, 60, FALSE), table$alpha, 1e-3)
})

test_that("critical values of real scores are neighbouring attainable sums", {
  for (m in c(9, 10)) {
    sums <- sort(combn(qnorm(1:20 / 21), m, sum))
    table <- critical.table("normal", m, 20 - m, c(0.01, 0.05), rule = "both")
    outward <- ifelse(table$tail == "upper", 1, -1)
    level <- function(value, sign) mean(sign * (sums - value) > -1e-11)
    expect_relative(table$level, mapply(level, table$critical, outward), 1e-12)
    expect_relative(table$level.liberal, mapply(level, table$critical.liberal, outward), 1e-12)
    just_beyond <- table$critical.liberal + 1e-9 * outward
    expect_relative(table$level, mapply(level, just_beyond, outward), 1e-12)
    expect_true(all(table$level <= table$alpha & table$level.liberal > table$alpha))
  }
})
