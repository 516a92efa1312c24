# Means from `response ~ group | block`, by the intra-block analysis (Yates, 1936). It equals
# lm(response ~ block + group), without a model matrix that grows with the blocks.

# With `by`, each level has blocks of its own, and the residuals of all are pooled.
families_from_blocks <- function(plots, variables) {
  rows <- seq_along(plots$response)
  rows <- if (is.null(plots$by)) list(rows) else split(rows, plots$by)
  parts <- lapply(rows, function(kept) {
    lapply(plots[c("response", "group", "block", "site")], function(x) x[kept, drop = TRUE])
  })
  fits <- lapply(parts, intrablock_fit)
  level_df <- vapply(fits, `[[`, 0, "df")
  df <- sum(level_df)
  check_residual_df(df, "Groups and blocks use up all the observations")
  sd <- root_mean_square(unlist(lapply(fits, `[[`, "residuals"), use.names = FALSE), df)
  noise <- 4 * nlevels(plots$group) * .Machine$double.eps * max(abs(plots$response))
  check_residual_sd(sd, noise)
  level_sd <- vapply(fits, function(fit) root_mean_square(fit$residuals, fit$df), 0)
  levels_note <- unequal_variance_note(names(fits), level_sd, level_df, "`subset` for each level")
  families <- Map(function(part, fit) {
    label <- levels(part$group)
    n <- tabulate(part$group)
    group_df <- n * fit$df / sum(n)
    group_sd <- sd * sqrt(rowsum((fit$residuals / sd)^2, part$group)[, 1L] / group_df)
    notes <- c(
      c(levels_note, unequal_variance_note(label, group_sd, group_df, "nlme::gls()"))[1L],
      block_interaction_note(part, fit$residuals / sd, fit$df, variables$names),
      lone_plot_note(part$block, variables$names[["block"]])
    )
    means <- new_means(
      label, fit$estimate, n, sd, df, variables$data_name,
      sd = sd, n_missing = plots$n_missing, notes = notes, names = variables$names
    )
    c(means, fit$variances)
  }, parts, fits)
  if (is.null(plots$by)) families else named_families(families, variables$names[["by"]])
}

# A mistyped label makes such a block, and would take its plot out of the analysis unseen.
lone_plot_note <- function(block, name) {
  lone <- levels(block)[tabulate(block) == 1L]
  if (length(lone) > 0L) {
    paste0(
      "A block with one plot adds nothing to the comparisons. In ", name, " that holds for ",
      quoted_list(lone, 4L), "."
    )
  }
}

intrablock_fit <- function(plots) {
  group <- as.integer(plots$group)
  block <- as.integer(plots$block)
  n <- tabulate(group)
  block_means <- function(x) rowsum(x, block)[, 1L] / tabulate(block)
  centre <- mean(plots$response)
  response <- plots$response - centre
  adjusted_totals <- rowsum(response - block_means(response)[block], group)[, 1L]
  design <- if (!blocks_are_complete(plots)) incomplete_design(plots)
  effect <- if (is.null(design)) adjusted_totals / n else drop(design$vcov %*% adjusted_totals)
  block_effect <- block_means(response - effect[group])
  list(
    estimate = centre + mean(block_effect) + effect,
    residuals = response - effect[group] - block_effect[block],
    df = length(response) - length(n) - length(block_effect) + 1,
    variances = if (is.null(design)) {
      list(variance = 1 / n)
    } else {
      difference_variances(design$vcov, design$own_variance)
    }
  )
}

# Whether each group occurs equally often in every block.
blocks_are_complete <- function(plots) {
  if (as.double(nlevels(plots$group)) * nlevels(plots$block) > length(plots$response)) {
    return(FALSE)
  }
  counts <- table(plots$group, plots$block)
  all(counts == counts[, 1L])
}

# `vcov` is a generalised inverse of the information matrix. Adding a constant removes the
# singularity that every design has; one that remains means that the blocks do not connect the
# groups. An adjusted mean is a contrast plus the mean of the block means, which are independent.
incomplete_design <- function(plots) {
  check_correlated_count(nlevels(plots$group))
  group <- as.integer(plots$group)
  block <- as.integer(plots$block)
  sizes <- tabulate(block)
  information <- information_matrix(group, block)
  completed <- information + length(group) / nrow(information)^2
  tolerance <- singular_design * max(diag(completed))
  # chol() warns of the rank, which is checked here.
  root <- suppressWarnings(chol(completed, pivot = TRUE, tol = tolerance))
  if (attr(root, "rank") < nrow(root)) {
    stop_input(
      "The adjusted means are not estimable: the groups fall into sets that never share a block.",
      advice = "Compare only groups that the blocks connect, by `subset`."
    )
  }
  place <- order(attr(root, "pivot"))
  vcov <- chol2inv(root)[place, place]
  average <- as.vector(rowsum(1 / sizes[block], group)) / length(sizes)
  towards <- drop(vcov %*% average)
  of_blocks <- mean(1 / sizes) / length(sizes)
  list(vcov = vcov, own_variance = diag(vcov) - 2 * towards + sum(average * towards) + of_blocks)
}

# A pivot below this share of the largest is rounding error.
singular_design <- 1e-10

# Block by block, because a table of all groups by all blocks can be far larger than the data.
information_matrix <- function(group, block) {
  information <- diag(tabulate(group))
  for (members in split(group, block)) {
    present <- unique(members)
    counts <- tabulate(match(members, present))
    shared <- tcrossprod(counts) / length(members)
    information[present, present] <- information[present, present] - shared
  }
  information
}
