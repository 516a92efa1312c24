# The default call on the corpus, and what it loses without each method. About ten minutes.

corpus <- corpus_rows(35000000L + seq_len(4000L))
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
  "Without one method", "Family", "Method", "Answers", "No longer counted",
  "Newly miss the promise", "No answer", "Five times slower, and over 50 ms", "Time with it",
  "Time without"
)
for (family in names(family_methods)) {
  for (method in family_methods[[family]]) {
    ablation_row(family, method, ablation(corpus, family, method))
  }
}

require_peers("Matrix", "multtest")
set.seed(1L)
golub <- package_data("multtest", "golub")
clusters <- uneven_clusters(5000L, 20L)
scaled <- normalised(count_matrix(200L, 5000L, clusters = clusters))
small <- matrix(stats::rnorm(500L * 24L), 500L)
screens <- list(
  `sparse Wilcoxon` = function() rowwise.test(scaled, clusters, versus = "rest", threads = 1L),
  shuffling = function() rowwise.test(small, gl(8L, 3L), "klotz", center = "none", threads = 1L),
  convolution = function() rowwise.test(scaled, as.integer(clusters) %% 5L, threads = 1L),
  grid = function() rowwise.test(golub$golub, golub$golub.cl, "normal", threads = 1L)
)
table_head("Screens without one method", "Method", "Time with it", "Time without")
for (method in names(screens)) {
  without <- with_options(list(exactcomp.without.method = method), measure(screens[[method]]))
  table_row(method, format_cost(measure(screens[[method]])), format_cost(without))
}
