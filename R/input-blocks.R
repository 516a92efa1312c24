# The `blocks` of wilks.test().

# A list with the positions, among the columns named `labels`, of each block's variables.
block_positions <- function(blocks, labels) {
  positions <- if (is.null(blocks)) {
    as.list(seq_along(labels))
  } else if (is.list(blocks) && !is.data.frame(blocks)) {
    lapply(blocks, listed_positions, labels)
  } else {
    split(seq_along(labels), block_of_each_column(blocks, length(labels)), drop = TRUE)
  }
  twice <- anyDuplicated(unlist(positions))
  if (twice > 0L) {
    stop_input(
      "`blocks` has `", labels[unlist(positions)[twice]], "` twice.",
      advice = "Put each variable in one block only."
    )
  }
  check_block_count(positions)
  unname(positions)
}

check_block_count <- function(blocks) {
  if (length(blocks) < 2L) {
    stop_input(
      "Independence needs two or more blocks of variables, but there is ", length(blocks), ".",
      advice = "Give two or more variables, and divide them with `blocks` or the formula's terms."
    )
  }
}

listed_positions <- function(block, labels) {
  if (is.factor(block)) block <- as.character(block)
  if (!(is.character(block) || is.numeric(block)) || length(block) == 0L) {
    stop_argument(block, "blocks", "a list whose every element has column names or numbers")
  }
  known <- if (is.character(block)) labels else seq_along(labels)
  known[known %in% known[duplicated(known)]] <- NA
  found <- match(block, known, incomparables = NA)
  if (anyNA(found)) {
    stop_input(
      "`blocks` has ", describe_value(block[is.na(found)][1L]), ", which is not one column of `x`.",
      advice = paste0("The columns are ", quoted_list(labels, 20L, "`"), ".")
    )
  }
  found
}

block_of_each_column <- function(blocks, count) {
  if (is.numeric(blocks) && is.null(dim(blocks))) {
    if (all(is_whole(blocks) & blocks >= 1) && sum(blocks) == count) {
      return(rep(seq_along(blocks), blocks))
    }
  } else if ((is.character(blocks) || is.factor(blocks)) && length(blocks) == count) {
    if (!anyNA(blocks)) {
      return(as_groups(blocks, "blocks", rep(TRUE, count)))
    }
  }
  stop_input(
    "`blocks` must be sizes that add up to the ", count_of(count, "column"), " of `x`, or a text ",
    "label for each, but it is ",
    if (is.vector(blocks, "numeric")) toString(blocks, 40L) else describe_value(blocks), ".",
    advice = "To pick each block's columns, use a list, as in `list(1:2, c(\"a\", \"b\"))`."
  )
}
