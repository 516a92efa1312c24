# The default call on the corpus, and what it loses without each method. About ten minutes.

corpus <- corpus_rows(31000000L + seq_len(2000L))
tests <- corpus[corpus$by != "screen", ]

table_head(
  "The corpus of single tests", "Family", "Cases", "Counted", "Miss the promise", "Median time",
  "99 in 100 within", "Longest"
)
parts <- c(split(tests, tests$family), list(All = tests))
for (family in names(parts)) {
  part <- parts[[family]]
  times <- vapply(stats::quantile(part$seconds, c(0.5, 0.99, 1)), format_seconds, "")
  table_row(family, nrow(part), sum(part$exact), sum(part$missed), times)
}

table_head(
  "Without one method", "Family", "Method", "Answers", "No longer counted", "Newly miss the promise",
  "Five times slower, and over 50 ms", "Time with it", "Time without"
)
for (family in names(family_methods)) {
  for (method in family_methods[[family]]) {
    ablation_row(family, method, ablation(corpus, family, method))
  }
}
