# Comparisons of pairs that permute all groups together (src/rank/joint/).

permutes_all <- function(rule) rule$ranks == "all" || rule$adjust == "joint"

# `given` are the options as the user gave them.
check_joint_options <- function(options, given, rule) {
  what <- if (rule$ranks == "all") "`ranks = \"all\"`" else "`p.adjust.method = \"joint\"`"
  advice <- "Leave that out; or use `ranks = \"pairs\"` with `p.adjust.method = \"holm\"`."
  if (!identical(options$procedure$rules[[1L]]$name, "wilcoxon")) {
    stop_input(what, " has Wilcoxon's scores only, and no censored times.", advice = advice)
  }
  others <- setdiff(names(Filter(Negate(isFALSE), given)), joint_options)
  if (length(others) > 0L) {
    stop_input(what, " does not take `", others[1L], "`.", advice = advice)
  }
}

joint_options <- c("alternative", "exact", "tol", "digits.rank")

joint_title <- function(samples, rule) {
  within <- if (!is.null(samples$blocks)) " within blocks"
  if (rule$ranks == "pairs") {
    paste0(if (rule$has_control) "Steel's test" else "Dwass-Steel test", within)
  } else if (!is.null(within) && largest_cell(samples) == 1L) {
    "Nemenyi's test"
  } else {
    paste0("Dunn's test", within)
  }
}

largest_cell <- function(samples) {
  max(unlist(lapply(samples$blocks, tabulate)), unlist(samples$weights))
}

# The `row` of all samples, and the tested `pairs` as C++ takes them: a statistic is large where
# sample `high` lies above `low`. Times `sign`, it is that of the table's row against its column.
pair_contrasts <- function(samples, pairs, options, ranks) {
  alternative <- options$procedure$alternative
  sides <- list(pairs$row[pairs$tested] - 1L, pairs$column[pairs$tested] - 1L)
  names(sides) <- if (alternative == "less") c("low", "high") else c("high", "low")
  list(
    row = rank_row(samples), sign = if (alternative == "less") -1 else 1,
    pairs = c(sides, separate = ranks == "pairs", two_sided = alternative == "two.sided")
  )
}

# The worded record of each pair's own p-value, or its `joint` one, with its `statistic`. If
# `extreme`, each statistic is as far out as it could be.
contrast_p_values <- function(contrasts, options, joint, extreme = FALSE) {
  route <- options$route
  is_asymptotic <- route$kind == "asymptotic"
  found <- cpp_pair_contrasts(
    contrasts$row$matrix, contrasts$row$columns, options$procedure, options$adjustment,
    c(contrasts$pairs, joint = joint, extreme = extreme),
    if (!is_asymptotic) request_of(route, options$procedure$alternative)
  )
  p <- if (is_asymptotic) normal_p_values(found$z, contrasts, joint) else found$p
  if (any(p$route == routes[["refused"]])) stop_joint_refused(route)
  p <- worded(p, options$procedure, route, options$adjustment)
  bounds <- which(p$relative == 1)
  p$words[bounds] <- "upper bound"
  c(p, list(statistic = contrasts$sign * found$z))
}

stop_joint_refused <- function(route) {
  if (route$kind == "count") {
    stop_limit(
      "`exact = TRUE`: counting for all groups together is past the limit of work or memory.",
      advice = "Use `exact = NULL`, or raise the limit: see help(\"exactcomp-limits\")."
    )
  }
  stop_limit(
    "Permuting all groups together is past the limit of work, for so many observations or groups.",
    advice = c(
      "For large groups, use `exact = FALSE`. Or give `tol`, which allows more work; or use",
      "`ranks = \"pairs\"` with `p.adjust.method = \"holm\"`, which has no such limit."
    )
  )
}

normal_p_values <- function(z, contrasts, joint) {
  two_sided <- contrasts$pairs$two_sided
  if (two_sided) z <- abs(z)
  log_p <- if (joint && length(z) > 1L) {
    law_tails(normal_contrast_law(contrasts), z, Inf)$log_p
  } else {
    stats::pnorm(z, lower.tail = FALSE, log.p = TRUE) + two_sided * log(2)
  }
  same <- list(relative = NA_real_, goal = NA_real_, route = routes[["asymptotic"]])
  c(list(value = exp(log_p), log = log_p), lapply(same, rep, length(z)))
}

# In large samples, either kind of statistic is correlated as differences of means are.
normal_contrast_law <- function(contrasts) {
  require_proportional_blocks(contrasts$row$columns)
  pairs <- contrasts$pairs
  variance <- 1 / contrasts$row$sizes
  if (pairs$two_sided && length(pairs$high) == choose(length(variance), 2)) {
    variances <- outer(variance, variance, `+`)
    return(pairwise_law(variance, variances, cbind(pairs$high, pairs$low) + 1L))
  }
  check_correlated_count(length(pairs$high), "pairs")
  unit <- diag(sqrt(variance))
  correlation <- stats::cov2cor(tcrossprod(unit[pairs$high + 1L, ] - unit[pairs$low + 1L, ]))
  correlated_law(correlation, pairs$two_sided)
}

require_proportional_blocks <- function(columns) {
  if (!is.null(columns$block)) {
    weight <- if (is.null(columns$weight)) rep(1, length(columns$block)) else columns$weight
    cells <- tapply(as.double(weight), columns[c("block", "sample")], sum, default = 0)
    if (any(cells * sum(cells) != outer(rowSums(cells), colSums(cells)))) {
      stop_input(
        "`exact = FALSE` has no joint adjustment where the groups' shares differ between blocks.",
        advice = "Leave `exact` out, or use `p.adjust.method = \"holm\"`."
      )
    }
  }
}

# Lower bounds on the p-values that the pairs could have had, before any classical adjustment.
least_p_values <- function(samples, pairs, options, rule) {
  options$procedure <- linear_procedure("wilcoxon", options$procedure$alternative)
  options$route <- rank_route()
  contrasts <- pair_contrasts(samples, pairs, options, rule$ranks)
  tryCatch(
    {
      p <- contrast_p_values(contrasts, options, rule$adjust == "joint", extreme = TRUE)
      p$value - p$error
    },
    exactcomp_error_limit = function(condition) 0
  )
}
