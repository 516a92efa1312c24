# The fixtures hold the published tables' entries, recomputed in exact arithmetic.

test_that("Hojek's and Sidak's worked examples come out", {
  x <- c(18, 31, 20, 34)
  y <- c(27, 36, 35, 42, 37, 32)
  expect_identical(
    haga.test(x, y, "less")[c("statistic", "p.value")],
    list(statistic = c(H = -6), p.value = 4 / 105)
  )
  expect_identical(haga.test(x, y)$p.value, 8 / 105)

  x <- c(98, 112, 121, 127, 146)
  y <- c(4, 51, 80, 97, 115, 132, 150, 171, 208, 259)
  both <- function(result) c(unname(result$statistic), result$p.value)
  expect_relative(both(capon.test(x, y, "less", score.digits = 2)), c(1.21, 20 / 3003), 1e-14)
  expect_relative(both(capon.test(x, y, "less")), c(1.205634963, 16 / 3003), 1e-9)
  expect_identical(pcapon(c(1.33, 1.325), 5, 10, score.digits = 2), c(31, 27) / 3003)

  x <- c(14, 79, 143, 208)
  y <- c(51, 85, 94, 112, 138)
  expect_relative(both(klotz.test(x, y, "greater", score.digits = 2)), c(4.26, 5 / 126), 1e-14)
  expect_relative(both(klotz.test(x, y)), c(4.268071029, 5 / 63), 1e-9)
})

test_that("with ties, the squared-rank statistic uses average scores", {
  result <- lepage.sq.test(count ~ spray, InsectSprays, spray %in% c("C", "E"))
  expect_equal(unname(result$statistic), 4.368, tolerance = 2e-4)
})

test_that("Hojek's tails and limits come out", {
  table <- read_fixture("haga-tails.csv")
  expect_relative(
    100 * phaga(table$k, table$m, table$n, lower.tail = FALSE, inclusive = TRUE), table$exact, 1e-12
  )
  limits <- read_fixture("haga-limit.csv")
  ours <- mapply(function(p, k) {
    # x holds the top k - 1 values and y the lowest, and the rest alternate: H is k.
    m <- round(100 * p)
    labels <- c("y", "x", rep(c("x", "y"), c(m - k, 98 - m)), "y", rep("x", k - 1))
    haga.test(which(labels == "x"), which(labels == "y"), "greater", exact = FALSE)$p.value
  }, limits$p, limits$k)
  expect_relative(100 * ours, limits$exact, 1e-12)
})

test_that("Sidak's scores and critical values come out", {
  for (name in c("capon", "klotz")) {
    scores <- read_fixture(paste0(name, "-scores.csv"))
    ours <- mapply(function(size, k) rankscores(size, name)[k], scores$N, scores$k)
    expect_lte(max(abs(ours - scores$unrounded)), 1e-13)
    expect_equal(round(100 * ours), scores$exact)

    table <- read_fixture(paste0(name, "-critical.csv"))
    sizes <- unique(table[c("m", "n")])
    ours <- do.call(
      rbind, Map(critical.table, name, sizes$m, sizes$n, score.digits = 2, rule = "closest")
    )
    both <- merge(table, ours, by = c("m", "n", "tail", "alpha"))
    expect_identical(nrow(both), nrow(table))
    expect_lte(max(abs(100 * both$critical.y - both$critical.x)), 1e-9)
    expect_relative(100 * both$level.y, both$level.x, 1e-12)
  }
})

test_that("Sidak's normal approximation comes out", {
  table <- read_fixture("capon-normal-approx.csv")
  ours <- mapply(function(m, n, tail, quantity, critical) {
    if (quantity == "level") {
      return(pcapon(critical / 100, m, n, 2, lower.tail = tail == "lower", inclusive = TRUE))
    }
    model <- untied_model(linear_procedure("capon"), c(m, n))
    null_distribution(model, asymptotic_route)$tail(critical / 100, tail == "upper")$value
  }, table$m, table$n, table$tail, table$quantity, table$critical)
  expect_relative(100 * ours, table$exact, 1e-11)
})

test_that("Rublik's pairs of critical values come out", {
  table <- read_fixture("lepage-sq-critical.csv")
  ours <- do.call(rbind, lapply(split(table, paste(table$m, table$n)), function(rows) {
    cbind(
      rows, critical.table("lepage.sq", rows$m[1], rows$n[1], rows$alpha, rule = "both")[-(1:4)]
    )
  }))
  expect_identical(is.na(ours$critical), is.na(ours$w_under))
  expect_relative(c(ours$critical.liberal, ours$level.liberal), c(ours$w_bar, ours$p_bar), 1e-12)
  ours <- ours[!is.na(ours$critical), ]
  expect_relative(c(ours$critical, ours$level), c(ours$w_under, ours$p_under), 1e-12)
})

test_that("the default critical value is conservative", {
  table <- critical.table("haga", c(2, 6), 7:8, c(0.01, 0.05))
  expect_identical(dim(table), c(16L, 7L))
  expect_true(all(table$level <= table$alpha, na.rm = TRUE))
  expect_true(all(is.na(table$critical[table$m == 2 & table$alpha == 0.01])))
  wilcoxon <- critical.table("wilcoxon", 9, 12, 0.025)
  expect_equal(wilcoxon$critical[wilcoxon$tail == "lower"], qwilcox(0.025, 9, 12) - 1 + 45)
  expect_input_error(critical.table("haga", 3, 4, 5), "`alpha` must be")
})

test_that("Rublik's powers come out", {
  table <- read_fixture("lepage-sq-power.csv")
  set.seed(1)
  ours <- vapply(split(table, seq_len(nrow(table))), function(row) {
    result <- power.rank.test(
      row$n, row$m, row$mu_y, row$sigma_y, row$test,
      distribution = row$distribution, sig.level = row$alpha, B = 1e4
    )
    c(result$size, (result$power - row$exact) / sqrt(result$se^2 + row$se^2))
  }, numeric(2))
  expect_relative(ours[1, ], table$size, 1e-12)
  expect_lt(max(abs(ours[2, ])), 3.5)
})

test_that("yes-or-no answers give the tests of Fisher, and of Mantel and Haenszel", {
  ours <- function(formula, data) {
    rankscore.test(formula, data, scores = "data", alternative = "less")$p.value
  }
  expect_equal(
    ours(Admit == "Admitted" ~ Gender, UCBAdmissions[, , "A"]),
    fisher.test(UCBAdmissions[, , "A"], alternative = "less")$p.value
  )
  expect_relative(
    ours(Admit == "Admitted" ~ Gender | Dept, UCBAdmissions),
    mantelhaen.test(UCBAdmissions, alternative = "less", exact = TRUE)$p.value, 1e-4
  )
})
