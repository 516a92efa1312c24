# Calls whose speed rests on the planner's choices. With the library of an earlier release in the
# environment variable EXACTCOMP_EARLIER, they are timed beside it.

require_peers("psych")

bfi <- psych::bfi
speed_table("A tolerance")
compare_speed(
  "Wilcoxon, six-point item, N = 2,778, `tol = 1e-4`",
  function() rankscore.test(N1 ~ gender, bfi, scores = "wilcoxon", tol = 1e-4),
  "`wilcox.test`, normal approximation", function() stats::wilcox.test(N1 ~ gender, bfi), 1
)

# Each call has its own R, because two versions of a package cannot share one.
time_in <- function(library, call) {
  code <- sprintf("library(exactcomp, lib.loc = '%s'); cat(system.time(%s)[[1]])", library, call)
  as.numeric(system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)), stdout = TRUE))
}

targets <- c(
  `critical.table("lepage.sq", 10, 400)` = 10, `critical.table("normal", 20, 20)` = 5,
  `power.rank.test(26, ratio = 2, B = 10, tsmethod = "abs")` = 10,
  `lepage.sq.test(c(10, 300, 700) + 0.5, 1:760)` = NA
)
earlier <- Sys.getenv("EXACTCOMP_EARLIER")
table_head("Beside release 0.1.0", "Work", "Now", "Release", "Times faster", "Target")
for (call in names(targets)) {
  now <- time_in(dirname(find.package("exactcomp")), call)
  before <- if (nzchar(earlier)) time_in(earlier, call) else NA
  table_row(
    paste0("`", call, "`"), format_seconds(now), if (is.na(before)) "" else format_seconds(before),
    signif(before / now, 3L), if (is.na(targets[[call]])) "none" else targets[[call]]
  )
}
