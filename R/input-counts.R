# Counts: frequency weights, and two-way tables. Samples that have them carry `weights`, a list of
# positive integers in the shape of their `values`.

# Returns integers, or NULL for NULL. `size` is the number of observations that they must match.
# `place(i)` is the word for the position of a count.
as_weights <- function(weights, size, name = "weights", place = function(i) paste("element", i)) {
  if (is.null(weights)) {
    return(NULL)
  }
  if (is.factor(weights) || is.character(weights)) {
    if (length(weights) == 1L) stop_argument(weights, name, "the counts themselves, not a name")
    stop_text_response(weights, name, place = place)
  }
  weights <- as_response(weights, name, ranked = TRUE)
  if (length(weights) != size) {
    stop_input(
      "`", name, "` has ", count_of(length(weights), "count"), " for ",
      count_of(size, "value"), ".",
      advice = "Give one for each value: how often it occurs."
    )
  }
  # A share times its total is a count, but for rounding.
  whole <- round(weights)
  bad <- which(!is.finite(weights) | whole < 0 | abs(weights - whole) > 1e-9 * whole)[1L]
  if (!is.na(bad)) {
    stop_input(
      "`", name, "` must hold counts, whole and not negative, but ", place(bad), " is ",
      format(weights[bad], digits = 15L), ".",
      advice = if (is.na(weights[bad])) {
        "Write 0 where nothing was counted, and remove empty rows and columns."
      } else {
        "A rank test permutes observations, so it cannot take shares or survey weights."
      }
    )
  }
  check_limit(sum(whole), "counts", paste0("The sum of `", name, "`"))
  as.integer(whole)
}

# A list with the weights of each of the samples in `values`.
listed_weights <- function(weights, values) {
  sizes <- vapply(values, NROW, 0L)
  if (is.list(weights)) {
    if (!is.null(names(weights)) && identical(sort(names(weights)), sort(names(values)))) {
      weights <- weights[names(values)]
    }
    if (!identical(unname(lengths(weights)), unname(sizes))) {
      stop_input(
        "`weights` has vectors of length ", toString(lengths(weights), 40L),
        ", but the samples have ", toString(sizes, 40L), " values.",
        advice = "Give a vector of counts for each sample, in their order."
      )
    }
    weights <- unlist(lapply(weights, function(w) as_weights(w, length(w))), use.names = FALSE)
  }
  weights <- as_weights(weights, sum(sizes))
  sample <- factor(rep(seq_along(sizes), sizes), seq_along(sizes))
  unname(split(weights, sample))
}

# How many observations the marked `rows` stand for.
count_rows <- function(rows, weights) if (is.null(weights)) sum(rows) else sum(weights[rows])

is_count_table <- function(x) inherits(x, c("table", "ftable")) && length(dim(x)) > 1L

# The `counts` of a two-way table, without the row and column that `useNA` adds; and `n_missing`.
table_counts <- function(x) {
  if (inherits(x, "ftable")) x <- as.matrix(x)
  if (length(dim(x)) != 2L) {
    stop_input(
      "`x` is a table of ", length(dim(x)), " dimensions, but needs two: groups by values.",
      advice = "For blocks, use `ordered(value) ~ group | block` with the table as `data`."
    )
  }
  cell <- function(i) paste0("row ", row(x)[i], " of column ", col(x)[i])
  counts <- array(as_weights(as.vector(x), length(x), "x", cell), dim(x), dimnames(x))
  check_no_totals(counts, "row")
  check_no_totals(t(counts), "column")
  known <- Map(function(labels, size) {
    if (is.null(labels)) rep(TRUE, size) else !is.na(labels)
  }, list(rownames(counts), colnames(counts)), dim(counts))
  kept <- counts[known[[1L]], known[[2L]], drop = FALSE]
  if (sum(kept) == 0L) {
    stop_input("The table `x` counts no values that are not missing.", advice = "Check its data.")
  }
  list(counts = kept, n_missing = sum(counts) - sum(kept))
}

# A spreadsheet's totals would be one more group, or the highest value. "All" may also be a
# category, and with few counts a row may be the sum of the others by chance.
check_no_totals <- function(counts, side) {
  least_total <- 30L
  labels <- label_keys(as.character(rownames(counts)))
  adds_up <- nrow(counts) > 2L & colSums(2 * t(counts) != colSums(counts)) == 0L
  named <- labels %in% total_words | labels == "all" & adds_up
  if (any(named)) {
    stop_input(
      "`x` has a ", side, " of totals, ", quoted_list(rownames(counts)[named]), ".",
      advice = "Give the table without its margins."
    )
  }
  at <- which(adds_up & rowSums(counts > 0L) > 1L & rowSums(counts) >= least_total)
  if (length(at) > 0L) {
    warn_input(
      "In `x`, ", side, " ", at[1L], " is the sum of the others.",
      advice = "If it holds totals, remove it."
    )
  }
}

# The values that label a side of a table: the labels if they are numbers, else their positions.
table_values <- function(labels, size) {
  values <- suppressWarnings(as.numeric(labels))
  if (length(values) == size && !anyNA(values)) values else as.double(seq_len(size))
}

# table() puts text in the order of the alphabet. as.table() names bare columns A, B, C.
warn_alphabetical_values <- function(labels, formula, side = "columns") {
  is_text <- anyNA(suppressWarnings(as.numeric(labels))) &&
    !identical(labels, LETTERS[seq_along(labels)])
  if (length(labels) >= 3L && is_text && !is.unsorted(labels)) {
    warn_input(
      "The ", side, " of `x` are ranked in their order, which is that of the alphabet: ",
      level_order(labels), ".",
      advice = paste0("To state the order, write `", formula, "`, and give ordered() the `levels`.")
    )
  }
}

level_order <- function(levels) toString(paste(encodeString(levels), collapse = " < "), 200L)

# From a table with a row for each group and a column for each ordered value.
table_samples <- function(x, data_name, weights) {
  reject_table_weights(weights)
  table <- table_counts(x)
  counts <- table$counts
  labels <- group_labels(stats::setNames(seq_len(nrow(counts)), rownames(counts)))
  values <- table_values(colnames(counts), ncol(counts))
  warn_alphabetical_values(colnames(counts), "ordered(value) ~ group")
  shown <- if (is.null(colnames(counts))) values else colnames(counts)[order(values)]
  samples <- grouped_samples(
    values[col(counts)], factor(row(counts), labels = make.unique(labels)), c("x", "x"),
    paste0(data_name, ", counts of ", toString(paste(shown, collapse = " < "), 80L)),
    ranked = TRUE, weights = as.vector(counts)
  )
  samples$n_missing <- table$n_missing
  samples
}

# A table that was read from a file is a data frame, with its groups as row names or in its first
# column. As a list of samples it would be few rows of many whole numbers.
check_not_counts <- function(x, name) {
  if (!is.data.frame(x) || nrow(x) < 2L || nrow(x) > ncol(x)) {
    return(invisible())
  }
  has_labels <- is.character(x[[1L]]) || is.factor(x[[1L]]) && !is.ordered(x[[1L]])
  are_counts <- function(column) is.numeric(column) && all(is_whole(column) & column >= 0)
  if ((has_labels || is.character(attr(x, "row.names"))) &&
        all(vapply(if (has_labels) x[-1L] else x, are_counts, NA))) {
    (if (has_labels) stop_input else warn_input)(
      "`", name, "` looks like a table of counts, but a data frame's columns are taken as samples.",
      advice = c(
        "For counts, give as.table(as.matrix(x)), with the groups as row names.",
        "For samples, give as.list(x)."
      )
    )
  }
}

reject_one_way_tables <- function(samples, names) {
  for (i in seq_along(samples)) {
    if (inherits(samples[[i]], "table")) {
      stop_input("`", names[i], "` is a table of counts, and not a sample.", advice = c(
        "To compare the values that were counted, give one table of groups by values.",
        "If the counts themselves are the data, use as.vector()."
      ))
    }
  }
}
