# The cells of an interval: the stretches of shifts or ratios over which the ranking stays the same.

# Returns a function that gives the cell just after a position: its ranking, with the jumps `from`
# and `to` that bound it, its `model`, its `observed` statistics, and the part of them that is
# `rising`.
cell_finder <- function(samples, procedure, adjustment) {
  is_ratio <- procedure$kind == "scale"
  adjustment[[if (is_ratio) "ratio" else "mu"]] <- if (is_ratio) 1 else 0
  rows <- adjusted_values(rank_row(samples), procedure, adjustment)
  order <- order(rows$value)
  # Each block is two sorted samples.
  blocks <- lapply(split(order, rows$block[order]), function(own) {
    lapply(1:2, function(j) lapply(rows[c("value", "weight")], `[`, own[rows$sample[own] == j]))
  })
  contrary <- if (is_ratio) unlist(lapply(blocks, contrary_scores, procedure), use.names = FALSE)
  observe <- cell_observer(procedure)
  function(at) {
    cell <- observe(joined_orderings(lapply(blocks, function(block) {
      cpp_ordering_after(block[[1L]], block[[2L]], at, is_ratio, rows$offset)
    })))
    if (is_ratio) cell$rising <- sum(cell$counts * block_sums(contrary, cell$size) / cell$size)
    cell
  }
}

# Returns a function that makes a cell of a ranking. Most have the same ties, and so one model.
cell_observer <- function(procedure) {
  model <- NULL
  function(ranking) {
    if (!identical(model$size, ranking$size)) model <<- null_model(procedure, ranking)
    c(ranking, list(model = model, observed = cpp_observed(model, ranking$counts), rising = 0))
  }
}

# One ranking from those of the blocks.
joined_orderings <- function(parts) {
  cell <- parts[[1L]]
  if (length(parts) > 1L) {
    field <- function(name) unlist(lapply(parts, `[[`, name), use.names = FALSE)
    cell <- list(
      size = field("size"), counts = field("counts"), from = max(field("from")),
      to = min(field("to")), lengths = lengths(lapply(parts, `[[`, "size"), use.names = FALSE)
    )
  }
  cell$samples <- c(sum(cell$counts), sum(cell$size - cell$counts))
  cell
}

# Shrinking x moves it towards the centre. That lowers its scores, but for the ranks between the
# centre and the least score. Returns their scores above the least, and 0 for the other ranks.
contrary_scores <- function(block, procedure) {
  rows <- joined(block)
  count <- function(own) sum(rows$weight[own])
  total <- check_limit(count(TRUE), "observations", "For a ratio, the sample size")
  rank <- seq_len(total)
  scores <- untied_model(procedure, total)$scores
  least <- which.min(scores)
  contrary <- ifelse(rank < least, rank > count(rows$value < 0), rank <= count(rows$value <= 0))
  (scores - scores[least]) * contrary
}

# As the differences are shifted down, their order by size changes where one of them passes 0, and
# where the mean of two does.
signed_cell_finder <- function(samples, procedure, adjustment) {
  row <- rank_row(samples)
  members <- row$matrix$x
  offset <- if (length(samples$values) == 2L) max(0, abs(members[is.finite(members)])) else 0
  differences <- Reduce(`-`, samples$values)
  value <- sort(unique(differences))
  weights <- if (is.null(samples$weights)) rep(1L, length(differences)) else samples$weights[[1L]]
  size <- as.vector(rowsum(weights, match(differences, value)))
  ranked_at <- function(at) tested_row(row, procedure, replace(adjustment, "mu", at))
  observe <- cell_observer(procedure)
  function(at) {
    passed <- at + if (is.finite(at)) 4 * .Machine$double.eps * (abs(at) + offset) else 0
    last <- min(findInterval(passed, value), sum(value < Inf))
    side <- function(own, sign) list(value = sign * value[own], weight = size[own])
    above <- side(last + seq_len(length(value) - last), 1)
    ordering <- cpp_ordering_after(above, side(rev(seq_len(last)), -1), 2 * at, FALSE, offset)
    observe(list(
      size = c(0L, ordering$size), counts = c(0L, ordering$counts), samples = row$sizes,
      from = max(ordering$from / 2, value[last]),
      to = min(ordering$to / 2, value[last + 1L], na.rm = TRUE), ranked_at = ranked_at
    ))
  }
}

# At a jump, the groups that change places are tied: only the borders that both cells have remain.
# A cell of differences has its own way, because they may become zeros there.
ranked_at_jump <- function(left, right, procedure) {
  if (!is.null(left$ranked_at)) {
    return(left$ranked_at(jump_between(left, right)))
  }
  borders <- function(cell) complex(real = cumsum(cell$size), imaginary = cumsum(cell$counts))
  kept <- borders(left) %in% borders(right)
  merged <- function(x) diff(c(0L, cumsum(x)[kept]))
  cell_observer(procedure)(list(
    size = merged(left$size), counts = merged(left$counts), samples = left$samples,
    lengths = if (!is.null(left$lengths)) block_sums(kept, left$lengths)
  ))
}

# How far other ties than those of `model` may move a critical value. A tie can lengthen or cut
# each of Haga's runs by all but one of its members. Averaging the scores of ties moves a sum by
# `moved`, as a standard deviation. In a lumpy distribution that can move a critical value as far.
# In a smooth one the moves cancel, but for the variance that is lost.
tie_slack <- function(model, procedure) {
  most_deviations <- 3
  lumpy_groups <- 10
  if (model$family == "haga") {
    return(2 * (max(model$size) - 1))
  }
  sd <- null_support(without_ties(model, procedure))[["sd"]]
  moved <- sqrt(abs(sd^2 - null_support(model)[["sd"]]^2))
  lumpiness <- (lumpy_groups / length(model$size))^2 + moved / max(sd, .Machine$double.xmin)
  most_deviations * moved * min(1, lumpiness)
}

# Beside the long tie groups of a table, groups that are far shorter will do as well as no ties.
without_ties <- function(model, procedure) {
  times_finer <- 30
  groups <- length(model$size)
  totals <- if (is.null(model$lengths)) sum(model$size) else block_sums(model$size, model$lengths)
  sizes <- lapply(totals, function(total) {
    count <- if (are_long_groups(total, groups)) times_finer * groups else total
    as.integer(diff(round(seq(0, total, length.out = count + 1))))
  })
  model$size <- c(if (model$family == "signed") 0L, unlist(sizes))
  if (!is.null(model$lengths)) model$lengths <- lengths(sizes)
  model$scores <- cpp_group_scores(model, procedure, length(model$size) < sum(totals))
  model
}
