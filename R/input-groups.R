# Group labels as users hold them, turned into a factor.

# Returns a factor without unused levels, NA where the label is missing or blank. `observed` marks
# the rows that hold a measurement.
as_groups <- function(g, name, observed) {
  g <- single_column(g, name)
  if (inherits(g, "haven_labelled")) g <- haven::as_factor(haven::zap_missing(g))
  if (!is.atomic(g) || is.null(g)) stop_argument(g, name, "a vector of group labels")
  if (length(g) != length(observed)) {
    stop_input(
      "`", name, "` has ", count_of(length(g), "label"), " for ",
      count_of(length(observed), "observation"), ".",
      advice = "Give one label for each observation."
    )
  }
  values <- unique(g[!is.na(g)])
  values <- if (is.character(g)) values[order(trimmed(values))] else sort(values)
  given <- as.character(values)
  labels <- trimmed(given)
  # Of a factor's "a" and " a", the first says where the level stands.
  levels <- unique(labels[nzchar(labels) & (labels == given | !labels %in% given)])
  value <- if (is.object(g) && !is.factor(g)) match(as.character(g), given) else match(g, values)
  codes <- match(labels, levels)[value]
  if (anyNA(codes)) check_unlabelled(codes, observed, is_blank = !is.na(value), name)
  warn_similar_labels(levels, name)
  g <- structure(codes, levels = levels, class = c(if (is.ordered(g)) "ordered", "factor"))
  warn_mistyped_label(g, name)
  g
}

# Without the blanks around it, also those that do not show.
trimmed <- function(text) {
  text <- iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
  trimws(text, whitespace = "[\\s\u00a0\u200b\ufeff]")
}

# A spreadsheet's merged cells leave each label in the first row of its group alone.
check_unlabelled <- function(codes, observed, is_blank, name) {
  lost <- which(is.na(codes) & observed)
  labelled <- codes[!is.na(codes)]
  is_merged <- length(labelled) > 0L && length(lost) >= length(labelled) && !anyDuplicated(labelled)
  if (!is_merged) lost <- lost[is_blank[lost]]
  if (length(lost) > 0L) {
    (if (is_merged) stop_input else warn_input)(
      "`", name, "` is blank in ", count_of(length(lost), "row"), " with data (first: row ",
      lost[1L], ")", if (is_merged) ", and no label occurs twice." else "; left out as missing.",
      advice = "If a label stands once for several rows, as in merged cells, fill it down."
    )
  }
}

# A number for each combination of the `factors` that occurs, in the order of their levels; NA where
# any is missing. Unlike interaction(), it never lists the combinations that do not occur.
cell_codes <- function(factors) {
  Reduce(function(codes, factor) {
    codes <- (codes - 1) * nlevels(factor) + as.integer(factor)
    match(codes, sort(unique(codes)))
  }, factors, 1)
}

crossed_factor <- function(factors, sep = ":") {
  codes <- cell_codes(factors)
  first <- match(seq_len(max(0L, codes, na.rm = TRUE)), codes)
  labels <- do.call(paste, c(lapply(unname(factors), `[`, first), sep = sep))
  structure(codes, levels = make.unique(labels), class = "factor")
}

# The position of `label` among `labels`. A number has several spellings, such as 1e+05.
match_label <- function(label, labels, name) {
  if (!is.atomic(label) || length(label) != 1L || is.na(label)) {
    stop_argument(label, name, "one group's label")
  }
  text <- trimmed(as.character(label))
  found <- match(text, trimmed(labels))
  if (is.na(found)) found <- suppressWarnings(which(as.numeric(labels) == as.numeric(text)))
  if (length(found) != 1L) {
    stop_input(
      "`", name, "` is ", quoted_list(label), ", which is not one of the groups.",
      advice = paste0("The groups are ", quoted_list(labels, 50L), ".")
    )
  }
  found
}

# `values` in the order of the names `wanted`, where they carry those names. `words` are those of
# messages, for `values` and for the owner of the names.
in_order_of <- function(values, wanted, words) {
  own <- if (is.data.frame(values)) rownames(values) else names(values)
  is_named <- if (is.data.frame(values)) .row_names_info(values) > 0L else !is.null(own)
  if (!is_named || is.null(wanted) || anyDuplicated(wanted) || anyDuplicated(own)) {
    return(values)
  }
  at <- match(wanted, own)
  if (!anyNA(at)) {
    return(if (is.data.frame(values)) values[at, , drop = FALSE] else values[at])
  }
  if (any(at != seq_along(at), na.rm = TRUE)) {
    stop_input(
      "The names of ", words[1L], " are partly those of ", words[2L], ", in other places.",
      advice = "Give both the same names; or, if their order matches, use unname()."
    )
  }
  values
}
