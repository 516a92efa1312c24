# The samples of a rank test: how they arrive, how they are centred, and their tie groups.

# For a default method. `x_code` and `y_code` are the arguments as the user wrote them. Another
# method may hand over clean samples as `x`.
rank_samples <- function(x, y, x_code, y_code) {
  if (inherits(x, "exactcomp_samples")) {
    return(unclass(x))
  }
  x_name <- code_text(x_code)
  if (missing(y) || is.null(y)) {
    if (!is.list(x) || inherits(x, "POSIXlt")) {
      stop_input(
        "`y` is missing or NULL, so there is nothing to compare `x` with.",
        advice = "Give two samples, a list of samples, or a formula `response ~ group`."
      )
    }
    return(list_samples(x, "x", x_name, ranked = TRUE))
  }
  reject_piped_formula(y)
  if (is.list(x) && is.character(y)) {
    stop_input(
      "`x` is a list of samples, so `y` must be left out, but it is ", describe_value(y), ".",
      advice = "Name the option, as in `alternative = \"less\"` or `scores = \"wilcoxon\"`."
    )
  }
  y_name <- code_text(y_code)
  check_not_grouping(x, y, x_name, y_name)
  listed_samples(list(x = x, y = y), c("x", "y"), paste(x_name, "and", y_name), ranked = TRUE)
}

# A second sample that is as long as the first may be its group labels.
check_not_grouping <- function(x, y, x_name, y_name) {
  if (length(x) != length(y) || !is.numeric(x) || !is.atomic(y)) {
    return(invisible())
  }
  signal <- if (is.numeric(y)) {
    if (are_group_codes(y, x, most = 2L)) warn_input
  } else if (length(y) >= 4L && is_labels(y)) {
    stop_input
  }
  if (!is.null(signal)) {
    signal(
      "`y` looks like the group labels of `x`, and not like a second sample.",
      advice = paste0("To compare the groups, write `", x_name, " ~ ", y_name, "`.")
    )
  }
}

# For a formula method; `call` is its match.call() and `env` its parent.frame().
rank_formula_samples <- function(formula, call, env, blocks = FALSE) {
  variables <- formula_variables(formula, call, env, blocks)
  if (is.null(variables$block)) {
    return(handed_over(formula_samples(variables, ranked = TRUE)))
  }
  rows <- formula_plots(variables, ranked = TRUE)
  samples <- new_samples(split(rows$response, rows$group), rows$n_missing, variables$data_name)
  samples$blocks <- split(as.integer(rows$block), rows$group)
  if (!compares_within_blocks(samples)) {
    stop_input(
      "No block of `", variables$names[[3L]], "` holds two groups, so none compares them.",
      advice = "Check the order in `response ~ group | block`, or leave the blocks out."
    )
  }
  handed_over(samples)
}

compares_within_blocks <- function(samples) {
  anyDuplicated(unlist(lapply(samples$blocks, unique), use.names = FALSE)) > 0L
}

require_two_samples <- function(labels, what) {
  if (length(labels) != 2L) {
    stop_input(
      what, " needs two groups, but there are ", length(labels), ": ", quoted_list(labels), ".",
      advice = "Pick two with `subset`."
    )
  }
}

# A list with the two samples of each block, or with all the samples if there are no blocks.
by_block <- function(samples) {
  if (is.null(samples$blocks)) {
    return(list(samples$values))
  }
  levels <- sort(unique(unlist(samples$blocks, use.names = FALSE)))
  parts <- Map(split, samples$values, lapply(samples$blocks, factor, levels))
  Map(list, parts[[1L]], parts[[2L]])
}

no_adjustment <- list(mu = 0, ratio = 1, center = "none", digits = Inf)

# What is done to the values before they are ranked.
rank_adjustment <- function(mu = 0, ratio = 1, center = "none", digits.rank = Inf) {
  if (inherits(center, c("Date", "POSIXct"))) center <- unclass(center)
  if (is.character(center)) {
    center <- match_option(center, c("none", "median"), "center")
  } else if (!is.numeric(center) || length(center) == 0L || !all(is.finite(center))) {
    stop_argument(center, "center", "\"none\", \"median\" or finite numbers")
  }
  if (check_positive(ratio, "ratio") != 1) require_centre(center, "`ratio`")
  list(
    mu = check_number(mu, "mu"), ratio = as.double(ratio), center = center,
    digits = check_number(digits.rank, "digits.rank", "one number, 1 or more", function(d) d >= 1)
  )
}

require_centre <- function(center, what) {
  if (identical(center, "none")) {
    stop_input(
      what, " needs `center`: a scale is a spread about some centre.",
      advice = "Give the known centre, or `center = \"median\"` for an approximate result."
    )
  }
}

# Returns the adjusted `values`, and the `offset` that the rule for ties needs. Each sample is a
# vector, or a matrix with a row for each variable.
adjust_values <- function(values, adjustment) {
  offset <- 0
  if (!identical(adjustment$center, "none")) {
    centres <- sample_centres(values, adjustment$center)
    values <- Map(`-`, values, centres)
    centres[[1L]] <- centres[[1L]] / adjustment$ratio
    offset <- do.call(pmax, c(lapply(unname(centres), abs), na.rm = TRUE))
  }
  if (adjustment$mu != 0 || adjustment$ratio != 1) {
    values[[1L]] <- (values[[1L]] - adjustment$mu) / adjustment$ratio
    offset <- offset + abs(adjustment$mu) / adjustment$ratio
  }
  if (is.finite(adjustment$digits)) values <- lapply(values, signif, adjustment$digits)
  list(values = values, offset = offset)
}

sample_centres <- function(values, center) {
  if (is.numeric(center)) {
    if (!length(center) %in% c(1L, length(values))) {
      stop_argument(center, "center", paste("one centre, or", length(values), "of them"))
    }
    # Names that have nothing to do with the groups, as coef() gives them, are ignored.
    if (any(tolower(trimws(names(center))) %in% tolower(names(values)))) {
      at <- vapply(names(center), match_label, 0L, names(values), "names(center)")
      if (length(unique(at)) < length(values)) stop_argument(center, "center", "one for each group")
      center <- center[order(at)]
    }
    return(as.list(rep_len(center, length(values))))
  }
  lapply(values, function(x) {
    if (is.matrix(x)) {
      centre <- apply(x, 1L, stats::median, na.rm = TRUE)
      return(replace(centre, is.infinite(centre), NA))
    }
    centre <- stats::median(x)
    if (length(x) > 0L && !is.finite(centre)) {
      stop_input("`center = \"median\"` failed: half or more of a sample is infinite.")
    }
    if (length(x) > 0L) centre else 0
  })
}

# A ranking has the `size` of each tie group in ascending order, the `counts` of the first of two
# samples in them, and the sizes of the `samples`. With blocks, block b has the next `lengths[b]`
# groups.
rank_blocks <- function(blocks, ranker) {
  if (length(blocks) == 1L) {
    ranking <- ranker(blocks[[1L]])
    ranking$samples <- lengths(blocks[[1L]], use.names = FALSE)
    return(ranking)
  }
  parts <- lapply(blocks, ranker)
  field <- function(name) lapply(parts, `[[`, name)
  size <- unlist(field("size"), use.names = FALSE)
  counts <- unlist(field("counts"), use.names = FALSE)
  list(
    size = size, counts = counts, samples = c(sum(counts), sum(size - counts)),
    lengths = lengths(field("size"), use.names = FALSE),
    drawn = vapply(field("counts"), sum, 0L, USE.NAMES = FALSE),
    from = max(-Inf, unlist(field("from"))), to = min(Inf, unlist(field("to")))
  )
}
