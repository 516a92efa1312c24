# How the user wants a p-value found, and what that allows the planner.

# `tests` is the number that share the call's time for counting, and `screen` whether they are rows.
rank_route <- function(exact = NULL, simulate.p.value = FALSE, B = 9999, tol = NULL) {
  check_flag(exact, "exact", null_ok = TRUE)
  B <- check_count(B, "B")
  kind <- if (is.null(exact)) "auto" else if (exact) "count" else "asymptotic"
  if (check_flag(simulate.p.value, "simulate.p.value")) {
    if (kind == "count") stop_contradiction("`exact = TRUE`", "`simulate.p.value = TRUE`")
    kind <- "simulate"
    check_limit(B, "replicates", "`B`")
  }
  if (!is.null(tol)) {
    wanted <- "NULL or one relative error between 0 and 1, such as 1e-4"
    tol <- check_number(tol, "tol", wanted, function(x) x > 0 && x < 1)
    if (kind == "simulate") stop_contradiction("`tol`", "`simulate.p.value = TRUE`")
    if (kind == "asymptotic") stop_contradiction("`tol`", "`exact = FALSE`")
  }
  list(kind = kind, B = B, tol = tol, tests = 1, screen = FALSE)
}

stop_contradiction <- function(one, other) {
  stop_input(one, " contradicts ", other, ".", advice = "Give one of them.")
}

# A Request of src/rank/pipeline/plan.h. Tests and studies name a method in an option, to force it
# or to turn it off.
request_of <- function(route, alternative) {
  limits <- counting_limits()
  c(route, list(
    alternative = alternative, work = limits[[1L]], memory = limits[[2L]],
    only = getOption("exactcomp.only.method"), without = getOption("exactcomp.without.method")
  ))
}

stop_refused <- function(model, route) {
  samples <- paste("samples of", quoted_list(model$samples, 6L, quote = ""))
  if (!is.null(model[["doses"]])) samples <- count_of(sum(model$samples), "observation")
  raise <- "or raise the limit: see help(\"exactcomp-limits\")."
  if (route$kind == "count") {
    stop_limit(
      "`exact = TRUE`: counting for ", samples, " is past the limit of work or memory.",
      advice = c("Use `exact = NULL` or `simulate.p.value = TRUE`,", raise)
    )
  }
  stop_limit(
    "No route reached a probability for ", samples, " within the limit of work.",
    advice = c("Give `tol`, which allows more work, or use `simulate.p.value = TRUE`,", raise)
  )
}
