# From a grid of the emmeans package, and its "source" (see selection-model.R), to means.

# The rows of the grid that can be estimated, in the order of their `cells`. Nested factors leave
# rows that stand for nothing, which emmeans does not display.
grid_rows <- function(grid, factors) {
  shown <- seq_len(nrow(grid@grid))
  if (length(grid@misc$display) == length(shown)) shown <- which(grid@misc$display)
  columns <- lapply(grid@grid[shown, unlist(factors), drop = FALSE], function(x) {
    factor(x, unique(x))
  })
  by <- if (length(factors$by) > 0L) crossed_factor(columns[factors$by])
  cells <- family_cells(crossed_factor(columns[factors$which]), by)
  if (anyDuplicated(cells$cell)) {
    stop_input(
      "`x` has several rows for ", quoted_list(cells$cell[anyDuplicated(cells$cell)]), ".",
      advice = "Name the factor that tells them apart in `which` or `by`."
    )
  }
  warn_similar_labels(unique(cells$label), paste(factors$which, collapse = ":"))
  order <- order(cells$cell)
  estimate <- stats::predict(grid, type = "link")[order]
  known <- !is.na(estimate)
  list(
    index = shown[order][known], estimate = estimate[known], label = levels(cells$cell)[known],
    cells = cells, variables = names(columns), note = left_out_note(levels(cells$cell), known)
  )
}

# Warns of the means that are not `estimable`, and returns the words for the print.
left_out_note <- function(label, estimable) {
  if (!all(estimable)) {
    is_enough <- sum(estimable) >= 2L
    note <- paste0(
      "The means of ", quoted_list(label[!estimable]), " are not estimable",
      if (is_enough) ", and are left out", "."
    )
    (if (is_enough) warn_input else stop_input)(note, advice = c(
      "They meet an empty cell, or are confounded with another term. Compare the combinations",
      "that occur, as in `which = \"a:b\"`, or compare within the other factor, with `by`."
    ))
    note
  }
}

means_from_grid <- function(grid, rows, source, with_standard) {
  check_population_count(length(rows$index), "x")
  check_correlated_count(length(rows$index))
  vcov <- grid_vcov(grid, rows$index)
  coefficients <- grid@linfct[rows$index, !is.na(grid@bhat), drop = FALSE]
  error <- if (is.null(grid@misc$df)) linear_error(grid, coefficients, source, with_standard)
  if (!is.null(error$sd)) {
    check_residual_sd(error$sd, 4 * error$df * .Machine$double.eps * max(abs(rows$estimate)))
  }
  scale <- c(error$sd, sqrt(max(diag(vcov))))[1L]
  link <- grid_link(grid, source)
  if (link$name %in% unit_free_links) check_finite_estimates(vcov, rows$label)
  n <- grid_counts(grid, rows, source)
  df <- c(grid@misc$df, error$df)
  # emmeans takes the dispersion of these as known, where summary.glm() does not.
  if (is.null(df) && grepl("quasi|inverse.gaussian", source$family) && !anyNA(n)) {
    df <- sum(used_rows(source$data)) - ncol(coefficients)
  }
  means <- new_means(
    rows$label, link$sign * rows$estimate, n, scale, if (is.null(df)) NA_real_ else df, "",
    sd = error$sd, n_missing = length(if_possible(stats::na.action(source$model))),
    notes = c(rows$note, link$note, cluster_df_note(grid, source)),
    approximate = if (is.null(error)) "the model's estimated covariances"
  )
  if (is.null(df)) {
    means$coefficients <- coefficients
    means$df_function <- function(rows) through_emmeans(apply(rows, 1L, grid@dffun, grid@dfargs))
  }
  c(means, difference_variances(vcov / scale^2))
}

# Versions of emmeans differ in whether vcov() has the rows that are not displayed.
grid_vcov <- function(grid, index) {
  grid@misc$display <- NULL
  vcov <- unname(as.matrix(stats::vcov(grid)))[index, index]
  if (!all(is.finite(vcov)) || all(diag(vcov) <= 0)) {
    stop_input(
      "`x` gives its means no finite, positive variances.",
      advice = "It may have zero variance or no degrees of freedom left, or not have converged."
    )
  }
  (vcov + t(vcov)) / 2
}

# The `sd` and `df` of the one mean square behind all differences, which are then exactly t; else
# NULL. It is that of one Error() stratum, or that of a linear model.
linear_error <- function(grid, coefficients, source, with_standard) {
  strata <- grid@dfargs[["wts"]]
  if (!is.null(strata)) {
    if (!with_standard) coefficients <- sweep(coefficients, 2L, coefficients[1L, ])
    used <- rownames(strata)[strata %*% (colSums(abs(coefficients)) > grid_rounding) > 0]
    df <- unname(grid@dfargs$Vdf[used])
    residuals <- if (length(used) == 1L) source$model[[used]]$residuals
    return(if (length(used) == 1L) {
      list(sd = if (!is.null(residuals)) root_mean_square(residuals, df), df = df)
    })
  }
  has_link <- source$family != "NULL" && grid_link(grid, source)$name != "none"
  if (class(source$model)[1L] %in% c("lm", "aov") || !has_link && has_classical_vcov(grid)) {
    list(sd = grid@misc$sigma, df = grid@dfargs$df)
  }
}

# Whether the covariances are still sigma^2 (X'X)^-1, so that X V X' / sigma^2 is a projection. A
# grid keeps the triangular factor of X.
has_classical_vcov <- function(grid) {
  root <- grid@model.info$model.matrix
  if (!identical(ncol(root), length(grid@bhat)) || length(grid@misc$sigma) != 1L ||
        !isTRUE(is.finite(grid@dfargs[["df"]]))) {
    return(FALSE)
  }
  root <- root[, !is.na(grid@bhat), drop = FALSE]
  hat <- root %*% tcrossprod(as.matrix(grid@V), root) / grid@misc$sigma^2
  isTRUE(max(abs(hat %*% hat - hat), abs(sum(diag(hat)) - ncol(root))) < grid_rounding)
}

grid_rounding <- 1e-6

# emmeans has no small-sample df for glmer() or glmmTMB(), and gives up on a large lmer().
cluster_df_note <- function(grid, source) {
  if ("|" %in% all.names(source$formula) && is.null(grid@misc$df) &&
        !isTRUE(attr(grid@dffun, "mesg") %in% c("kenward-roger", "satterthwaite"))) {
    paste(
      "The degrees of freedom do not allow for the random effects. With few clusters the p-values",
      "are too small; give emmeans(..., df = ) with the df between clusters."
    )
  }
}

used_rows <- function(data) {
  if (is.null(data[["(weights)"]])) rep(TRUE, NROW(data)) else data[["(weights)"]] > 0
}

# The mean to which each row of the `data` belongs; NULL if they do not tell.
grid_cells <- function(grid, rows, data) {
  if (!is.null(data)) names(data) <- sub(".*\\$", "", names(data))
  key <- function(table) do.call(paste, c(unname(table[rows$variables]), sep = "\r"))
  if (all(rows$variables %in% names(data))) {
    factor(key(data), key(grid@grid)[rows$index], rows$label)
  }
}

# The observations behind each mean, or NA. A user's grid may be older than the data, so its own
# weights must bear them out.
grid_counts <- function(grid, rows, source) {
  cell <- grid_cells(grid, rows, source$data)
  n <- tabulate(as.integer(cell[used_rows(source$data)]), length(rows$index))
  weights <- grid@grid$.wgt.[rows$index]
  is_borne_out <- isTRUE(all.equal(n / sum(n), weights / sum(weights)))
  if (any(n > 0) && (!is.null(source$model) || is_borne_out)) n else n * NA
}

# Means are compared on the scale on which the model is linear. Where that reverses the order of
# the response, as the inverse link and the hazard do, they are negated, so that "largest" keeps its
# meaning. A function that the formula applies is part of the response, and no link.
grid_link <- function(grid, source) {
  misc <- grid@misc
  name <- c(if (is.list(misc$tran)) c(misc$tran$name, "transformed") else misc$tran, "none")[1L]
  left <- if (length(source$formula) == 3L) source$formula[[2L]]
  functions <- setdiff(all.names(left), all.vars(left))
  is_written <- is.null(misc$tran2) && any(startsWith(name, functions))
  is_hazard <- source$is_hazard
  if (!is_hazard && (name %in% c("identity", "none") || is_written)) {
    return(list(name = "none", sign = 1))
  }
  on_scale <- function(type) suppressWarnings(stats::predict(grid, type = type))
  rising <- diff(on_scale("response")[order(on_scale("link"))]) >= 0
  reversed <- is_hazard || any(!rising, na.rm = TRUE) && mean(rising, na.rm = TRUE) <= 0.5
  list(name = name, sign = if (reversed) -1 else 1, note = paste0(
    "Means, differences and any `standard` or `mu` are on the ",
    paste(c(setdiff(name, "none"), if (is_hazard) "hazard"), collapse = " "), " scale",
    if (reversed) ", negated so that they rise with ",
    if (is_hazard) "survival" else if (reversed) "the response", "."
  ))
}

# On these scales a larger standard error spans every value that a rate or a chance can take. It
# is what a fit leaves where an estimate runs off to infinity, and Wald's test then finds nothing.
unit_free_links <- c("log", "logit", "probit", "cloglog", "cauchit")
largest_link_error <- 10

check_finite_estimates <- function(vcov, label) {
  is_vague <- outer(diag(vcov), diag(vcov), `+`) - 2 * vcov > largest_link_error^2
  if (any(is_vague)) {
    worst <- rowSums(is_vague) == max(rowSums(is_vague))
    stop_input(
      "`x` has no finite estimate for ", quoted_list(label[worst]), ", as where a group has no ",
      "events, or nothing else. Tests from its standard errors would miss the largest effects.",
      advice = c(
        "Fit with a penalty that keeps the estimates finite, such as Firth's; or compare the",
        "observations themselves by pairwise.rank.test()."
      )
    )
  }
}
