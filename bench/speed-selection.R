# Speed of the multivariate t, selection and Dunnett's test, beside mvtnorm and multcomp at their
# default accuracy.

require_peers("mvtnorm", "multcomp", "agridat")

variety_trial <- function(n) {
  variety <- factor(rep(seq_along(n), n))
  data.frame(variety, yield = stats::rnorm(length(n), sd = 0.5)[variety] + stats::rnorm(sum(n)))
}

# What rselect() needs: each variety as the control, with its critical value and p-values.
select_with_multcomp <- function(trial) {
  fit <- stats::lm(yield ~ variety, trial)
  lapply(seq_len(nlevels(trial$variety)), function(i) {
    contrasts <- multcomp::contrMat(table(trial$variety), "Dunnett", base = i)
    test <- multcomp::glht(fit, multcomp::mcp(variety = contrasts), alternative = "greater")
    list(summary(test), stats::confint(test))
  })
}

n <- c(19, 21, 28, 25, 24, 29, 27, 22, 23, 20)
lambda <- sqrt(n[-10L] / (n[-10L] + n[10L]))
correlation <- tcrossprod(lambda) + diag(1 - lambda^2)
df <- sum(n) - 10
ten <- variety_trial(n)
thousand <- variety_trial(rep_len(3:22, 1000L))
multcomp_cost <- measure(function() select_with_multcomp(ten))

speed_table("Selection")
compare_speed(
  "`qmaxt`, 9 unequal groups", function() qmaxt(0.95, df = df, lambda = lambda),
  "`mvtnorm::qmvt`", function() mvtnorm::qmvt(0.95, df = df, corr = correlation), 200
)
compare_speed(
  "`rselect`, 10 unequal groups", function() rselect(yield ~ variety, ten, var.equal = TRUE),
  "multcomp", multcomp_cost, 100
)
compare_speed(
  "`rselect`, 1,000 varieties of 20 sizes, pooled",
  function() rselect(yield ~ variety, thousand, var.equal = TRUE),
  "multcomp, the 10 groups", multcomp_cost, 1
)
compare_speed(
  "`dunnett.test`, 10 unequal groups",
  function() dunnett.test(yield ~ variety, ten, control = 1, var.equal = TRUE),
  "multcomp's summary and intervals", local({
    test <- multcomp::glht(stats::lm(yield ~ variety, ten), multcomp::mcp(variety = "Dunnett"))
    function() list(summary(test), stats::confint(test))
  }), 100
)

eight <- variety_trial(5:12)
multcomp_cost <- local({
  test <- multcomp::glht(stats::lm(yield ~ variety, eight), multcomp::mcp(variety = "Tukey"))
  measure(function() suppressWarnings(list(summary(test), stats::confint(test))))
})
for (pooled in c(TRUE, FALSE)) {
  compare_speed(
    paste("`tukey.test`, 8 unequal groups,", if (pooled) "pooled" else "own variances"),
    function() tukey.test(yield ~ variety, eight, var.equal = pooled),
    "multcomp's summary and intervals", multcomp_cost, 50
  )
}

fits <- trial_fits()
for (name in names(fits)) {
  fit <- fits[[name]]
  correlation <- trial_correlation(fit)
  compare_speed(
    paste0("`rselect`, ", name, ", ", nrow(correlation) + 1L, " entries"),
    function() rselect(fit, "gen"), "one `mvtnorm::qmvt`",
    function() mvtnorm::qmvt(0.95, df = fit$df.residual, corr = correlation),
    if (name == "durban.rowcol") 3 else 10
  )
}

table_head("All 1,540 pairs of `stroup.nin`, with letters (target: 2 s)", "Work", "exactcomp")
nin <- agridat::stroup.nin
analyses <- list(
  "In blocks" = function() tukey.test(yield ~ gen | rep, nin),
  "In blocks, two plots lost" = function() tukey.test(yield ~ gen | rep, nin[-c(20L, 80L), ]),
  "Without blocks, own variances" = function() tukey.test(yield ~ gen, nin)
)
for (name in names(analyses)) table_row(name, format_cost(measure(analyses[[name]])))

table_head("Far from product form", "Work", "exactcomp")
for (size in c(50L, 300L, 2000L)) {
  serial <- 0.8^abs(outer(seq_len(size), seq_len(size), `-`))
  cost <- measure(function() qmaxt(0.95, df = 30, corr = serial))
  table_row(paste("`qmaxt`, AR(1) at 0.8,", size, "variables"), format_cost(cost))
}
circle <- cos(outer(1:500, 1:500, `-`) * pi / 250)
cost <- measure(function() pmaxt(3, df = Inf, corr = circle, lower.tail = FALSE))
table_row("`pmaxt`, 500 variables in 2 dimensions", format_cost(cost))
