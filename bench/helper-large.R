# Random cases of which most are too large to count.

large_values <- function(size) {
  switch(pick(1:5),
    seq_len(size),
    seq_len(size),
    rounded_data(size, between(10, 2000)),
    likert_data(size, pick(5:9)),
    zero_inflated_data(size, max(60, round(size * log_uniform(0.02, 0.7))), either())
  )
}

large_case <- function(scores) {
  tiny <- stats::runif(1L) < 0.2
  size <- if (tiny) between(5000, 60000) else between(80, 30000)
  m <- if (tiny) pick(1:6) else max(7, round(size * log_uniform(0.02, 0.5)))
  choices <- if (scores == 1L) c(real_scores, lattice_scores) else two_scores
  leaning_case(large_values(size), m, pick(choices))
}

# One row of the study: the default route for the smaller tail.
timed_case <- function(scores, seed) {
  set.seed(seed)
  case <- large_case(scores)
  side <- if (case_tail(case, "less", exact = FALSE)$value > 0.5) "greater" else "less"
  seconds <- system.time(p <- case_tail(case, side), gcFirst = FALSE)[["user.self"]]
  data.frame(
    seed = seed, size = length(case$y), p = p$value, exact = p$route == 1L, claimed = p$relative,
    goal = p$goal, seconds = seconds
  )
}
