# The containers that hold a screen's data, and what their columns are.

# Rows are worked through in batches of so many stored values, which bounds the memory. Only the
# rows of one batch share null distributions.
batch_cells <- 2^24

# A list with the `dim` of the data, the `names` of its rows and `columns`, the columns'
# `annotations`, the `assay`, the matrix `x` itself, and `read(rows)`, which gives those rows as
# C++ takes them.
screen_data <- function(x, assay) {
  annotations <- NULL
  if (inherits(x, "SummarizedExperiment")) {
    annotations <- SummarizedExperiment::colData(x)
    names <- SummarizedExperiment::assayNames(x)
    count <- length(SummarizedExperiment::assays(x, withDimnames = FALSE))
    assay <- match_assay(assay, names, count)
    data <- row_reader(SummarizedExperiment::assay(x, assay, withDimnames = FALSE))
    assay <- names[assay]
  } else if (inherits(x, "ExpressionSet")) {
    annotations <- Biobase::pData(x)
    names <- union("exprs", Biobase::assayDataElementNames(x))
    assay <- names[match_assay(if (is.null(assay)) 1 else assay, names)]
    data <- row_reader(Biobase::assayDataElement(x, assay))
  } else if (is.null(assay) || is.numeric(assay) && identical(as.double(assay), 1)) {
    data <- row_reader(x)
    assay <- NULL
  } else {
    stop_input("`assay` is given, but `x` is a single matrix.", advice = "Leave `assay` out.")
  }
  names <- if (!is.data.frame(x) || .row_names_info(x) > 0L) rownames(x)
  c(data, list(names = names, columns = colnames(x), annotations = annotations, assay = assay))
}

# Raw counts follow each cell's depth, so they are never preferred unasked.
match_assay <- function(assay, names, count = length(names)) {
  if (is.null(assay)) assay <- if (count == 1L) 1 else intersect("logcounts", names)
  found <- if (length(assay) == 1L) match(assay, if (is.numeric(assay)) seq_len(count) else names)
  if (length(found) == 0L || is.na(found)) {
    held <- if (is.null(names)) count_of(count, "assay") else quoted_list(names)
    stop_input(
      "`assay` must be the name or number of an assay of `x` (", held, ")",
      if (length(assay) > 0L) paste(", but it is", describe_value(assay)), ".",
      advice = "Pick the values that are comparable between columns, such as normalised ones."
    )
  }
  found
}

row_reader <- function(x) {
  if (length(dim(x)) != 2L || !(is.matrix(x) || is.data.frame(x) || isS4(x))) {
    stop_argument(x, "x", "a matrix or a data frame, with a row for each variable")
  }
  cells <- batch_cells
  if (inherits(x, "DelayedArray")) {
    cells <- DelayedArray::getAutoBlockSize() / 8
    # A file is read by whole chunks, so a batch takes whole rows of them where it can.
    band <- c(DelayedArray::chunkdim(x), 1)[1L] * max(1, ncol(x))
    if (2 * cells > band) cells <- round(cells / band) * band
  }
  if (inherits(x, "DataFrame")) x <- as.data.frame(x)
  # What would have to be copied is copied a batch at a time.
  read <- if (inherits(x, c("DelayedArray", "SparseArray")) || is.integer(x) && !is.object(x)) {
    function(rows) stored_columns(x[rows, , drop = FALSE])
  } else {
    whole <- stored_columns(x)
    cells <- cells * max(1, prod(dim(x)) / max(1, length(whole$x)))
    function(rows) c(whole, skipped = max(0L, rows[1L] - 1L, na.rm = TRUE), count = length(rows))
  }
  list(x = x, dim = dim(x), cells = cells, read = read)
}

# Lets R grow its heap now. A collection in the middle of DelayedArray's reading would age its
# frames, so that each block outlived all but a full collection, which takes longer than reading it.
make_room <- function(cells) {
  cpp_allocate(cells)
  gc(verbose = FALSE, full = FALSE)
}

# The values `x` by columns; for a sparse matrix, with the slots `i` and `p` of a dgCMatrix. A block
# of a DelayedArray is read dense, because its sparse reader may turn NA into 0.
stored_columns <- function(x) {
  if (inherits(x, "DelayedArray")) make_room(length(x))
  if (!inherits(x, c("sparseMatrix", "SparseArray"))) {
    return(list(dim = dim(x), x = dense_values(if (isS4(x)) as.matrix(x) else x)))
  }
  fault <- methods::validObject(x, test = TRUE)
  if (is.character(fault)) {
    stop_input("`x` is not a valid sparse matrix: ", fault[1L], ".", advice = "Build it anew.")
  }
  if (!inherits(x, "sparseMatrix")) x <- methods::as(x, "dgCMatrix")
  for (class in c("CsparseMatrix", "generalMatrix", "dMatrix")) x <- methods::as(x, class)
  list(dim = dim(x), x = x@x, i = x@i, p = x@p)
}

dense_values <- function(x) {
  if (is.data.frame(x)) {
    words <- paste0("x$", names(x))
    labels <- vapply(x, function(own) !is.ordered(own) && is_plain_labels(own), NA)
    if (any(labels) && any(vapply(x, is.numeric, NA))) {
      stop_input(
        "`", words[labels][1L], "` must be numeric, but it holds labels: ",
        quoted_list(unique(x[labels][[1L]]), 4L), ".",
        advice = "Leave it out of the measurements. Read a file's row names with `row.names = 1`."
      )
    }
    columns <- as_responses(as.list(x), words, ranked = TRUE)
    return(as.double(unlist(columns, use.names = FALSE)))
  }
  if (is.double(x) && !is.object(x)) x else as_response(`dim<-`(x, NULL), "x", ranked = TRUE)
}

# The `labels` of the groups, and each column's `sample` and `block`, numbered from 0. A column
# without either is in sample -1.
column_design <- function(data, g, block, procedure, against_rest) {
  g <- column_labels(data, g, "g")
  if (!is.null(block)) block <- as_groups(column_labels(data, block, "block"), "block", !is.na(g))
  rows <- grouped_rows(if (is.null(block)) rep(TRUE, length(g)) else !is.na(block), g, "g")
  sample <- replace(rep(-1L, length(g)), rows$kept, as.integer(rows$group) - 1L)
  design <- list(labels = levels(rows$group), sample = sample, against_rest = against_rest)
  if (procedure$family == "signed") {
    return(paired_columns(design, block))
  }
  check_column_blocks(block[rows$kept], rows$group, procedure)
  c(design, list(block = if (!is.null(block)) pmax(as.integer(block) - 1L, 0L, na.rm = TRUE)))
}

# The numbers of the two sides of each comparison, `group` and `versus`. They are `in_pairs` where
# each takes two of the groups and leaves out the others.
compared_sides <- function(labels, versus, control) {
  if (!is.null(control) && versus == "rest") stop_contradiction("`control`", "`versus = \"rest\"`")
  if (!is.null(control) || versus == "pairs") {
    pairs <- compared_pairs(labels, control)
    return(list(group = pairs$row, versus = pairs$column, in_pairs = TRUE))
  }
  list(group = if (versus == "rest") seq_along(labels) else 1L, versus = 2L, in_pairs = FALSE)
}

column_labels <- function(data, labels, name) {
  columns <- data$dim[2L]
  if (is.character(labels) && length(labels) == 1L && !is.null(data$annotations)) {
    if (!labels %in% names(data$annotations)) {
      stop_input(
        "`", name, "` is ", quoted_list(labels), ", but `x` has no such annotation of its columns.",
        advice = paste0("It has ", quoted_list(names(data$annotations), 20L), ".")
      )
    }
    labels <- data$annotations[[labels]]
  } else {
    labels <- in_order_of(labels, data$columns, c(paste0("`", name, "`"), "the columns of `x`"))
  }
  labels <- single_column(labels, name)
  if (length(labels) != columns) {
    transposed <- length(labels) == data$dim[1L]
    stop_input(
      "`", name, "` has ", count_of(length(labels), "label"), ", but `x` has ",
      count_of(columns, "column"), ".",
      advice = if (transposed) "Variables must be in rows: use t(x)." else "Give one for each."
    )
  }
  labels
}

check_column_blocks <- function(block, group, procedure) {
  if (is.null(block)) {
    if (is.null(procedure$block_ranks)) {
      return(invisible())
    }
    stop_input("`block.ranks` is given, but there are no blocks.", advice = "Give `block` too.")
  }
  if (procedure$family != "linear") {
    stop_input(
      "`block` is given, but the ", procedure$title, " has no form within blocks.",
      advice = "Use scores, such as `test = \"wilcoxon\"` or \"klotz\"."
    )
  }
  if (!compares_within_blocks(list(blocks = split(as.integer(block), group)))) {
    stop_input(
      "No `block` holds two groups, so none compares them.",
      advice = "Where each donor is in one group, sum its cells first, and leave `block` out."
    )
  }
  if (nlevels(group) == 2L && is_sign_test(procedure, max(tabulate(block)))) {
    warn_input(
      "The blocks are pairs, so ranks within them give the sign test.",
      advice = "For the signed-rank test add `paired = TRUE`."
    )
  }
}

# The blocks are the pairs. A column without a partner is left out.
paired_columns <- function(design, block) {
  if (design$against_rest) stop_contradiction("`paired = TRUE`", "`versus = \"rest\"`")
  require_two_samples(design$labels, "`paired = TRUE`")
  if (is.null(block) && any(design$sample < 0L)) {
    stop_input(
      "`paired = TRUE`, but `g` is missing for a column, so the order does not tell the pairs.",
      advice = "Name the pairs in `block`."
    )
  }
  members <- lapply(0:1, function(j) which(design$sample == j))
  ids <- lapply(members, if (is.null(block)) seq_along else function(columns) block[columns])
  if (is.null(block) && length(ids[[1L]]) != length(ids[[2L]]) || anyDuplicated(ids[[1L]]) > 0L ||
        anyDuplicated(ids[[2L]]) > 0L || !any(ids[[1L]] %in% ids[[2L]])) {
    stop_input(
      "`paired = TRUE` needs each pair to have one column in each group.",
      advice = "Name the pairs in `block`, or give two groups of one size, in the same order."
    )
  }
  pairs <- intersect(ids[[1L]], ids[[2L]])
  pair <- rep(0L, length(design$sample))
  for (j in 1:2) pair[members[[j]]] <- match(ids[[j]], pairs, nomatch = 0L)
  design$sample[pair == 0L] <- -1L
  c(design, list(block = pair - 1L))
}
