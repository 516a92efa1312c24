# The between-sample sum of squares of one or two scores, for three or more samples.
#
# The `counts` of a ranking are triples: tie group, sample and count, the first two from 0. With
# blocks it has `cells` too: block, sample and size. A model's cells know the samples by `numbers`
# that do not depend on the order of the levels.

several_procedure <- function(procedure, symbol) {
  utils::modifyList(procedure, list(family = "several", symbol = symbol, alternative = "greater"))
}

#' @export
pooled_ranking.several_family <- function(procedure, samples, adjustment) {
  if (is.null(samples$blocks)) {
    return(NextMethod())
  }
  k <- length(samples$values)
  block <- unlist(samples$blocks, use.names = FALSE)
  cell <- (block - 1) * k + rep(seq_len(k), lengths(samples$values)) - 1L
  order <- order(cell)
  cells <- rle(cell[order])
  if (!is.null(samples$weights)) {
    cells$lengths <- block_sums(unlist(samples$weights, use.names = FALSE)[order], cells$lengths)
  }
  complete <- length(cells$values) == as.double(k) * max(block)
  if (!complete || any(cells$lengths != cells$lengths[seq_len(k)])) {
    check_limit(k, "groups", "The number of groups, in blocks that are not all alike,")
  }
  ranking <- NextMethod()
  ranking$cells <- as.integer(rbind(cells$values %/% k, cells$values %% k, cells$lengths))
  ranking
}

#' @export
model_fields.several_family <- function(procedure, ranking) {
  if (is.null(ranking$cells)) {
    return(NextMethod())
  }
  rule <- procedure$rules[[1L]]
  numbers <- cpp_canonical_numbers(ranking$counts, ranking$lengths, length(ranking$samples))
  cells <- matrix(ranking$cells, 3L)
  cells[2L, ] <- numbers[cells[2L, ] + 1L]
  list(
    sign = 1, scores = rule$sign * group_scores(rule, ranking),
    lengths = ranking$lengths, cells = as.vector(cells), numbers = numbers
  )
}

#' @export
observed_statistics.several_family <- function(model, counts) {
  numbers <- if (is.null(model$numbers)) seq_along(model$samples) - 1L else model$numbers
  cpp_several_statistics(model, counts, numbers)
}

#' @export
permutation_null.several_family <- function(model, route, queries) {
  effort <- effort_of(route, queries)
  planned_null(model, route, cpp_several_null(model, effort))
}

#' @export
random_statistics.several_family <- function(model, B) {
  if (is.null(model$cells)) {
    return(NextMethod())
  }
  draws <- cpp_random_in_blocks(model, B)
  list(upper = draws, lower = draws)
}

#' @export
result_fields.several_family <- function(procedure, model, ranking, p, labels, adjustment) {
  counts <- matrix(ranking$counts, 3L)
  by_sample <- function(scores) {
    own <- as.matrix(scores)[counts[1L, ] + 1L, , drop = FALSE]
    unname(rowsum(own * counts[3L, ], counts[2L, ]))
  }
  signs <- vapply(procedure$rules, `[[`, 0, "sign")
  scores <- sweep(matrix(model$scores, length(model$size)), 2L, signs, `*`)
  lengths <- if (is.null(model$lengths)) length(model$size) else model$lengths
  block <- rep(seq_along(lengths), lengths)
  block_means <- rowsum(scores * model$size, block) / rowsum(model$size, block)[, 1L]
  means <- cbind(by_sample(scores), by_sample(block_means[block, , drop = FALSE])) / model$samples
  two <- length(signs) == 2L
  kinds <- if (two) c(".location", ".scale") else ".score"
  colnames(means) <- c(paste0("mean", kinds), paste0("expected", kinds))
  list(
    statistic = `names<-`(p$statistic, procedure$symbol),
    parameter = c(df = p$support[["mean"]]), title = usual_title(procedure, model),
    groups = data.frame(group = labels, size = model$samples, means),
    components = if (two) {
      sums <- by_sample(centred_scores(model))
      `rownames<-`(standardised_components(model, sums, model$samples), labels)
    }
  )
}

# Wilcoxon's scores go by other names here.
usual_title <- function(procedure, model) {
  if (procedure$title != score_types$wilcoxon$title || pools_blocks(procedure)) {
    return(NULL)
  }
  if (is.null(model$cells)) {
    return("Kruskal-Wallis rank sum test")
  }
  cells <- length(model$cells) / 3
  if (cells == sum(model$samples) && all(model$samples == length(model$lengths))) {
    "Friedman rank sum test"
  } else {
    "Kruskal-Wallis rank sum test within blocks"
  }
}

# Results of format 1 have no `groups`. The two panels share one figure of the user's layout.
#' @export
plot_null.several_family <- function(model, result, ...) {
  if (is.null(result[["groups"]])) {
    return(plot_density(model, result, TRUE, ..., null = pictured_null(model)))
  }
  border <- 0.55 # of the figure's width
  region <- graphics::par("plt")
  saved <- graphics::par(mar = graphics::par("mar"), cex.main = 1)
  on.exit(graphics::par(saved))
  graphics::par(plt = replace(region, 2L, max(border, region[1L] + 0.1)))
  plot_density(model, result, TRUE, ..., null = pictured_null(model))
  plot_groups(result$groups, replace(region, 1L, min(border, region[2L] - 0.1)))
}

# Fifty tails would each take a route of their own. One sample of splits draws them all.
pictured_null <- function(model, steps = 3e8) {
  draws <- sort(cpp_shuffled_statistics(model, steps))
  list(
    support = null_support(model), release = function() NULL,
    tail = function(t, upper) {
      list(value = 1 - findInterval(t, draws, left.open = TRUE) / length(draws))
    }
  )
}

# Each group's mean scores, joined to what the null hypothesis expects of them, in that `region` of
# the present figure.
plot_groups <- function(groups, region) {
  means <- as.matrix(groups[startsWith(names(groups), "mean")])
  expected <- as.matrix(groups[startsWith(names(groups), "expected")])
  two <- ncol(means) == 2L
  if (two) means <- means / expected
  if (two) expected[] <- 1
  labels <- paste0(strtrim(encodeString(groups$group), 16L), " (", groups$size, ")")
  width <- max(graphics::strwidth(paste0(labels, "MM"), "figure", cex = 0.8))
  region[1L] <- min(region[1L] + width, mean(region[c(1L, 2L, 2L)]))
  graphics::par(plt = region, new = TRUE)
  rows <- rev(seq_along(labels))
  open_plot(list(
    xlim = range(means, expected), ylim = c(0.5, length(rows) + if (two) 1.2 else 0.5), yaxt = "n",
    xlab = if (two) "mean / expected score" else "mean score", ylab = "", main = "Groups (sizes)"
  ))
  graphics::axis(2L, rows, labels, las = 1L, tick = FALSE, cex.axis = 0.8, line = -0.5)
  heights <- outer(rows, if (two) c(0.12, -0.12) else 0, `+`)
  colours <- plot_colours[c("tail", "approximation")][col(means)]
  graphics::segments(expected, heights, means, heights, col = "grey60")
  graphics::segments(expected, rows - 0.5, expected, rows + 0.5, col = "grey40", lty = 3)
  graphics::points(means, heights, pch = c(19, 17)[col(means)], col = colours)
  if (two) {
    graphics::legend(
      "top", c("location", "scale"), pch = c(19, 17), col = unique(colours), horiz = TRUE,
      bty = "n", cex = 0.8
    )
  }
}
