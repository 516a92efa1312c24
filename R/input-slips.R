# Slips in data that would otherwise be analysed as if they were meant.

# What is left of a label without its case, its blanks, a closing mark and the markup of a terminal,
# HTML or Markdown.
label_keys <- function(labels) {
  markup <- "\033\\[[0-9;]*m|</?[a-z]+/?>|&nbsp;|\\*\\*"
  keys <- gsub(paste0(markup, "|[\\s\u00a0\u200b]|[.,;]$"), "", trimmed(labels), perl = TRUE)
  # An accented letter can be typed as one character or as two, which print alike.
  plain <- iconv(keys, "UTF-8", "ASCII//TRANSLIT")
  tolower(ifelse(is.na(plain) | grepl("?", plain, fixed = TRUE), keys, plain))
}

warn_similar_labels <- function(labels, name) {
  keys <- label_keys(labels)
  is_genotype <- grepl("^(([a-z])\\2)+$", keys, perl = TRUE) # "AA", "Aa" and "aa" do differ
  twin <- anyDuplicated(keys, incomparables = keys[is_genotype])
  if (twin > 0L) {
    warn_input(
      "`", name, "` has labels that differ only by case, blanks or marks, and are taken as ",
      "separate groups: ", quoted_list(labels[keys == keys[twin]]), ".",
      advice = "If they are one group, give them one label."
    )
  }
}

# A group of one row, whose label is a slip of the finger away from that of a larger group. Labels
# that differ in their digits or their last letter only are taken for codes, and short ones too.
warn_mistyped_label <- function(g, name) {
  most_pairs <- 1e4 # beyond which lone labels are the rule, and edit distances slow
  counts <- tabulate(g, nlevels(g))
  if (!any(counts == 1L) || as.double(sum(counts == 1L)) * sum(counts > 2L) > most_pairs) {
    return(invisible())
  }
  keys <- label_keys(levels(g))
  lone <- which(counts == 1L & nchar(gsub("[^[:alpha:]]", "", keys)) >= 4L)
  full <- which(counts > 2L)
  same <- function(x) outer(x[lone], x[full], `==`)
  edits <- utils::adist(keys[lone], keys[full])
  letters_of <- vapply(strsplit(keys, ""), function(x) paste(sort(x), collapse = ""), "")
  slip <- (edits == 1L | edits == 2L & same(letters_of)) & same(gsub("\\D", "", keys)) &
    !same(sub(".$", "", keys))
  if (any(slip)) {
    pair <- which(slip, arr.ind = TRUE)[1L, ]
    warn_input(
      "`", name, "` has a group of one row labelled ", quoted_list(levels(g)[lone[pair[1L]]]),
      ", which looks like ", quoted_list(levels(g)[full[pair[2L]]]), ".",
      advice = "If it is mistyped, correct it."
    )
  }
}

total_words <- c("sum", "total", "totals", "grandtotal")

# So many values, none of them 0, do not add up to another by chance.
too_many_for_chance <- 5L

is_sum_of <- function(total, parts) {
  isTRUE(abs(total / sum(parts) - 1) < sqrt(.Machine$double.eps)) && all(parts > 0)
}

# A spreadsheet's last row is easily read as one more group. Its `response`, where that is given,
# tells it from a category of the same name.
check_summary_row <- function(group, response, name) {
  rounding <- 0.01 # of the standard deviation, in a mean as a sheet shows it
  counts <- tabulate(group, nlevels(group))
  if (!any(counts == 1L)) {
    return(invisible())
  }
  keys <- label_keys(levels(group))
  last <- as.integer(group[length(group)])
  suspects <- keys %in% c(total_words, "mean", "average") | seq_along(keys) == last
  for (level in which(counts == 1L & suspects)) {
    own <- as.integer(group) == level
    others <- response[!own]
    is_total <- keys[level] %in% total_words
    is_sum <- is_sum_of(response[own], others) &&
      (is_total || length(others) >= max(too_many_for_chance, nlevels(group)))
    is_mean <- keys[level] %in% c("mean", "average") && length(others) >= too_many_for_chance &&
      isTRUE(abs(response[own] - mean(others)) < rounding * stats::sd(others))
    if (is_sum || is_mean || is_total) {
      (if (is_sum) stop_input else warn_input)(
        "`", name, "` has a group of one row labelled ", quoted_list(levels(group)[level]),
        if (is_sum) ", whose value is the sum of the others", ".",
        advice = "If that row sums up the others, remove it."
      )
    }
  }
}

# Pairs have no labels by which to know such a row.
check_pair_of_totals <- function(members, names) {
  last <- length(members[[1L]])
  is_total <- function(x) is_sum_of(x[last], x[-last][!is.na(x[-last])])
  if (last > too_many_for_chance && is_total(members[[1L]]) && is_total(members[[2L]])) {
    stop_input(
      "The last values of `", names[1L], "` and `", names[2L], "` are the sums of the others.",
      advice = "Remove that row of totals."
    )
  }
}

# Refuses words, and points out numbers, that are given as a sample beside `response` but look like
# its group labels. `what` names them, and `formula` is the call that would compare the groups.
check_not_grouping <- function(g, response, what, formula) {
  if (!is.numeric(response) || !is.atomic(g) || length(g) != length(response)) {
    return(invisible())
  }
  if (if (is.numeric(g)) are_group_codes(g, response) else are_group_words(g)) {
    (if (is.numeric(g)) warn_input else stop_input)(
      what, " looks like group labels, and not like a sample.",
      advice = paste0("To compare the groups, write `", formula, "`.")
    )
  }
}

are_group_words <- function(g) {
  labels <- unique(g[!is.na(g)])
  is_kind <- is.factor(g) || is.logical(g) || is.character(g) && !all(grepl("^\\W*\\d", labels))
  is_kind && length(g) >= 4L && length(labels) > 0L && length(labels) <= length(g) / 2
}

# Codes are a few values, each repeated, beside a response with many. So may small counts be, but
# not in equal numbers, in order, or beside fractions.
are_group_codes <- function(g, response) {
  most_groups <- 50L
  most_ratings <- 7L
  first <- g[seq_len(min(length(g), 4L * most_groups))]
  if (is.object(g) || length(unique(first)) > min(most_groups, length(g) / 2)) {
    return(FALSE)
  }
  g <- g[!is.na(g)]
  codes <- unique(g)
  counts <- tabulate(match(g, codes))
  are_few <- length(codes) >= 2L && length(codes) <= most_groups && all(counts > 1L)
  if (!are_few || length(unique(response)) <= max(most_ratings, 2L * length(codes))) {
    return(FALSE)
  }
  response <- as.double(response[!is.na(response)])
  all(counts == counts[1L]) || !is.unsorted(g) && is.unsorted(response) ||
    all(is_whole(codes)) && (length(codes) == 2L || !all(is_whole(response)))
}

is_plain_labels <- function(x) {
  (is.factor(x) || is.character(x)) && !any(grepl("^\\W*[0-9]", unique(x), useBytes = TRUE))
}
