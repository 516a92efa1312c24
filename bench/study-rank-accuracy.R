# Every route of the rank tests against a count. That is written apart from the package, but for
# several groups, whose count the tests hold to enumeration.

first_seed <- 49000000L
force(reference_counter)

# One case in fifty is large enough for a `tol` to choose an estimate.
cases <- in_parallel(first_seed + seq_len(20000L), function(seed) {
  kind <- names(case_kinds)[1L + seed %% length(case_kinds)]
  if (seed %% 50L == 0L) checked_case(kind, seed, 2, 1e8) else checked_case(kind, seed)
})
# Pairs are nearly always counted, so they need more cases for a thousand estimates.
pairs <- grep("^Pairs", names(case_kinds), value = TRUE)
cases <- rbind(cases, in_parallel(first_seed - seq_len(1800L), function(seed) {
  checked_case(pairs[1L + seed %% length(pairs)], seed, only = "strata")
}))
cases$beyond <- pmax(cases$error - 1e-10, 0)

accuracy_rows <- function(title, heading, by) {
  table_head(
    title, heading, "Cases", "Called exact", "Wrongly so", "Estimated", "Error above `p.error`",
    "Worst error / `p.error`", "Least log10 p"
  )
  parts <- c(split(cases, by), list(All = cases))
  for (name in names(parts)) {
    part <- parts[[name]]
    estimated <- part[!part$exact, ]
    table_row(
      name, nrow(part), sum(part$exact), sum(part$exact & part$beyond > 0), nrow(estimated),
      sum(estimated$beyond > estimated$claimed),
      short(max(0, estimated$beyond / estimated$claimed)), round(min(part$log_p) / log(10))
    )
  }
}

accuracy_rows("By family", "Family", sub(":.*", "", cases$kind))
accuracy_rows("By kind of data", "Data", factor(cases$kind, names(case_kinds)))
method <- paste0(sub(":.*", ": ", cases$kind), ifelse(nzchar(cases$by), cases$by, "none needed"))
accuracy_rows("By method", "Method", method)
