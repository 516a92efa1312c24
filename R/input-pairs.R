# Pairs, and one sample. Their samples are `paired`, and have the `values` x and y, or x alone.
# Pairs that were two groups have their labels as `members`.

has_differences <- function(samples) !is.null(samples$paired)

# `y` is NULL for one sample. A pair with a missing member is one missing observation.
paired_samples <- function(x, y, names, data_name, weights = NULL) {
  given <- list(x)
  if (!is.null(y)) given[[2L]] <- in_order_of(y, names(x), paste0("`", names[2:1], "`"))
  reject_one_way_tables(given, names)
  given <- as_responses(given, names, ranked = TRUE)
  differences <- given[[1L]]
  if (!is.null(y)) {
    if (length(differences) != length(given[[2L]])) {
      stop_input(
        "`paired = TRUE`, but `", names[1L], "` has ", count_of(length(differences), "value"),
        " and `", names[2L], "` has ", length(given[[2L]]), ".",
        advice = "Give both members of every pair, in the same order, with NA for a lost one."
      )
    }
    check_pair_of_totals(given, names)
    differences <- differences - given[[2L]]
  }
  weights <- as_weights(weights, length(differences))
  n_missing <- count_rows(is.na(differences), weights)
  kept <- !is.na(differences)
  if (!is.null(weights)) kept <- kept & weights > 0L
  if (!any(kept)) {
    stop_input(
      if (is.null(y)) paste0("`", names[1L], "` has no values that are not missing."),
      if (!is.null(y)) paste0("`", names[1L], "` and `", names[2L], "` have no complete pair."),
      advice = "Check how the data were selected."
    )
  }
  values <- `names<-`(lapply(given, `[`, kept), c("x", "y")[seq_along(given)])
  if (!is.null(weights)) weights <- rep(list(weights[kept]), length(given))
  c(new_samples(values, n_missing, data_name, weights, levels(x)), paired = TRUE)
}

# From `x` alone, which with `paired` may hold both members of each pair.
lone_samples <- function(x, data_name, weights, paired) {
  if (paired && inherits(x, c("table", "ftable")) && length(dim(x)) > 1L) {
    return(paired_table(x, data_name, weights))
  }
  if (inherits(x, "Pair") || paired && is.matrix(x) && ncol(x) == 2L) {
    return(paired_samples(x[, 1L], x[, 2L], c("x[, 1]", "x[, 2]"), data_name, weights))
  }
  if (is_sample_list(x)) {
    labels <- group_labels(x)
    require_two_samples(labels, "`paired = TRUE`")
    return(paired_samples(x[[1L]], x[[2L]], element_words(labels, "x"), data_name, weights))
  }
  if (paired) {
    stop_input(
      "`paired = TRUE`, but `y` is missing.",
      advice = "Give both members of the pairs; or for their differences, leave `paired` out."
    )
  }
  paired_samples(x, NULL, "x", data_name, weights)
}

# From a table that counts the pairs by the value of x, in rows, and that of y, in columns.
paired_table <- function(x, data_name, weights) {
  reject_table_weights(weights)
  table <- table_counts(x)
  counts <- table$counts
  sides <- list(rownames(counts), colnames(counts))
  numbered <- !anyNA(suppressWarnings(as.numeric(unlist(sides)))) && all(lengths(sides) > 0L)
  if (!numbered && (nrow(counts) != ncol(counts) || !identical(sides[[1L]], sides[[2L]]))) {
    stop_input(
      "`paired = TRUE`, but the rows and columns of the table `x` are not the same values.",
      advice = "Tabulate two factors with the same levels."
    )
  }
  warn_alphabetical_values(sides[[2L]], "Pair(ordered(x), ordered(y)) ~ 1")
  values <- Map(table_values, sides, dim(counts))
  samples <- paired_samples(
    values[[1L]][row(counts)], values[[2L]][col(counts)], c("x", "x"),
    paste0(data_name, ", counts of pairs (row less column)"), as.vector(counts)
  )
  samples$n_missing <- table$n_missing
  if (!numbered) samples$levels <- sides[[2L]]
  samples
}

reject_table_weights <- function(weights) {
  if (!is.null(weights)) {
    stop_input("`x` is a table of counts, so `weights` must be left out.")
  }
}

# For `difference ~ 1` and `Pair(x, y) ~ 1`.
formula_pairs <- function(formula, call, env) {
  left <- formula[[2L]]
  members <- if (is_call_of(left, c("Pair", "stats::Pair")) && length(left) == 3L) {
    as.list(match.call(stats::Pair, left))[c("x", "y")]
  }
  # Pair() itself would strip the classes of its members, and recycle the shorter.
  flat <- formula
  if (!is.null(members)) flat[2:3] <- lapply(members, function(code) call("identity", code))
  frame <- model_frame(flat, call, env, formula, weighted = TRUE)
  weights <- attr(frame, "weights")
  samples <- if (is.null(members)) {
    reject_censored(frame[[1L]], names(frame)[1L])
    if (inherits(frame[[1L]], "Pair")) {
      lone_samples(frame[[1L]], names(frame)[1L], weights, TRUE)
    } else if (NCOL(frame[[1L]]) == 2L) {
      stop_input(
        "`", names(frame)[1L], "` has two columns.", advice = "For pairs, write `Pair(a, b) ~ 1`."
      )
    } else {
      paired_samples(frame[[1L]], NULL, names(frame)[1L], names(frame)[1L], weights)
    }
  } else {
    names <- vapply(members, deparse1, "")
    data_name <- paste(names, collapse = " and ")
    paired_samples(frame[[1L]], unname(frame[[ncol(frame)]]), names, data_name, weights)
  }
  samples$n_missing <- samples$n_missing + attr(frame, "n_missing")
  samples
}

# Samples from a formula, where the user has asked for pairs: each block must be one.
blocks_as_pairs <- function(samples) {
  if (is.null(samples$blocks)) {
    stop_input(
      "`paired = TRUE`, but the groups do not say which values belong together.",
      advice = "Write `response ~ group | subject`, or `Pair(after, before) ~ 1`."
    )
  }
  labels <- names(samples$values)
  require_two_samples(labels, "`paired = TRUE`")
  if (any(vapply(samples$blocks, anyDuplicated, 0L) > 0L) || any(unlist(samples$weights) != 1L)) {
    stop_input(
      "`paired = TRUE`, but a block has more than one value of a group.",
      advice = "Leave `paired` out, to test within the blocks; or give each pair its own block."
    )
  }
  blocks <- union(samples$blocks[[1L]], samples$blocks[[2L]])
  members <- Map(function(values, own) values[match(blocks, own)], samples$values, samples$blocks)
  pairs <- paired_samples(members[[1L]], members[[2L]], labels, samples$data_name)
  pairs$levels <- samples$levels
  c(pairs, list(members = labels))
}
