feeds <- rselect(weight ~ feed, chickwts)

test_that("the print states the conclusion in words", {
  expect_match(printed(feeds), "95% confidence, the best .* 3 of 6: sunflower, casein, meatmeal")
  expect_no_match(printed(feeds), "p-value =")
  expect_match(printed(select_roses(control = "H")), "smallest p-value = 0.02378")
  expect_match(printed(select_roses(control = "E")), "as good as E .* 0 of 9: none")
  expect_match(printed(select_roses(successive = TRUE)), "2: A, H, C, I 3: J")
  expect_match(printed(feeds, max.rows = 2), "4 more rows")
})

test_that("the print says when a level is only nominal", {
  expect_match(printed(select_roses(method = "sitek")), "nominal 95%.*can fall short")
  expect_no_match(printed(rselect(weight ~ group, PlantGrowth, method = "sitek")), "nominal")
})

test_that("a p-value below the smallest double is printed in full", {
  # log10(pnorm(-50)) is -544.966.
  expect_match(printed(rselect(c(0, 50), n = 2, sd = 1, df = Inf)), "1.08e-545")
})

test_that("confint gives the table's limits, or recomputes them for another level", {
  expect_equal(confint(feeds), as.matrix(feeds$table[7:8]), ignore_attr = TRUE)
  expect_identical(confint(feeds, "casein"), confint(feeds)[2L, , drop = FALSE])
  expect_identical(confint(feeds, 2:3), confint(feeds)[2:3, ])
  against <- function(...) select_roses(control = "H", best = "smallest", ...)
  expect_identical(confint(against(), level = 0.99), confint(against(conf.level = 0.99)))
  expect_false("H" %in% rownames(confint(against())))
  expect_input_error(confint(feeds, "oats"), "not one of the groups")
  expect_input_error(confint(feeds, 7), "from 1 to 6")
})

test_that("as.data.frame gives the table, with the successive groups", {
  expect_identical(as.data.frame(feeds), feeds$table)
  expect_identical(as.data.frame(select_roses(successive = TRUE))$group, rep(1:3, c(1L, 4L, 5L)))
})

test_that("broom finds tidy and glance", {
  skip_if_not_installed("broom")
  expect_s3_class(broom::tidy(feeds), "tbl_df")
  expect_identical(broom::tidy(feeds)$estimate, feeds$table$difference)
  overview <- broom::glance(feeds)
  expect_equal(unlist(overview[c("n.selected", "df", "nobs")]), c(3, 65, 71), ignore_attr = TRUE)
})

test_that("the plot holds every finite limit, and restores the margins", {
  pdf(NULL)
  on.exit(dev.off())
  margins <- par("mai")
  results <- list(
    feeds, select_roses(control = "H"), select_roses(control = "H", best = "smallest"),
    rselect(1:150, paste(strrep("long name ", 12L), 1:150), n = 3, sd = 9)
  )
  for (result in results) {
    expect_identical(plot(result, max.rows = Inf), result)
    limits <- range(confint(result), finite = TRUE)
    expect_true(par("usr")[1L] < limits[1L] && limits[2L] < par("usr")[2L])
    expect_identical(par("mai"), margins)
  }
})

test_that("the table has each difference with its standard error", {
  fit <- lm(weight ~ relevel(feed, "sunflower"), chickwts)
  expected <- coef(summary(fit))[-1L, ]
  rows <- match(setdiff(levels(chickwts$feed), "sunflower"), feeds$table$population)
  expect_relative(feeds$table$difference[rows], expected[, "Estimate"], 1e-10)
  expect_relative(feeds$table$se[rows], expected[, "Std. Error"], 1e-10)
  expect_identical(feeds$table$difference[1L], -feeds$table$difference[2L])
  expect_match(printed(feeds), "difference se critical .* casein 323.6 12 -5.3 22.4 2.282")
  for (result in list(feeds, select_roses(control = "H", best = "smallest"))) {
    stored <- result
    stored$table[c("difference", "se")] <- NULL
    expect_identical(printed(stored), printed(result))
  }
})

test_that("long labels leave each row of the print on one line", {
  long <- rselect(weight ~ paste("starter ration", feed), chickwts)
  expect_length(grep("^starter ration casein", capture.output(print(long))), 1L)
})

test_that("hundreds of entries and long labels stay readable", {
  pdf(NULL)
  on.exit(dev.off())
  plot.new()
  entries <- sprintf("G%03d", 1:272)
  square <- column_layout(entries, c(6.6, 5.2))
  expect_identical(square$text, entries)
  expect_gte(square$cex, 0.5)
  expect_lte(square$rows * strheight("G", "inches", cex = square$cex), 5.2)
  crowded <- column_layout(sprintf("G%04d", 1:3000), c(6.6, 3.2))
  expect_gte(crowded$cex, 0.5)
  expect_lte(sum(nzchar(crowded$text[seq_len(crowded$rows)])) * 0.08, 3.2)
  long <- paste("Advanced line of the winter nursery", 10:39, "selected for drought tolerance")
  shortened <- column_layout(long, c(6.6, 4))
  expect_identical(shortened$text, paste0("...", 10:39, " "))
  wrapped <- column_layout(long[1:4], c(6.6, 4))
  expect_identical(gsub("\n", " ", wrapped$text), long[1:4])
  expect_lte(max(strwidth(wrapped$text, "inches", wrapped$cex, 2L)), wrapped$label_width)
})
