# Notes on treatments that interact with another factor, such as the sites of a trial.

# The level at which an interaction that the model leaves out is pointed out.
interaction_level <- 0.01

# The sum of squares and df that remain of `residuals` once each `cell` has a mean of its own.
# `others` holds the model's other columns, or is NULL.
within_cells <- function(residuals, cell, others) {
  cell <- match(cell, unique(cell))
  centred <- function(x) x - (rowsum(x, cell) / tabulate(cell))[cell, , drop = FALSE]
  left <- centred(cbind(residuals))
  df <- length(cell) - max(cell)
  if (df > 0L && !is.null(others)) {
    varying <- centred(others)
    decomposition <- qr(varying[, colSums(varying^2) > 1e-14 * colSums(others^2), drop = FALSE])
    left <- qr.resid(decomposition, left)
    df <- df - decomposition$rank
  }
  c(squares = sum(left^2), df = df)
}

# The F test of the cells against the additive model; NULL unless cells are replicated.
interaction_test <- function(residuals, df, within) {
  df <- c(df - within[["df"]], within[["df"]])
  if (all(df > 0)) {
    ratio <- max(sum(residuals^2) / within[["squares"]] - 1, 0) * df[2L] / df[1L]
    list(ratio = ratio, df = df, p = stats::pf(ratio, df[1L], df[2L], lower.tail = FALSE))
  }
}

# For `group | block` and `group | site / block`. In the first, the blocks are the sites.
block_interaction_note <- function(plots, residuals, df, names) {
  within <- if (is.null(plots$site)) {
    within_cells(residuals, cell_codes(list(plots$group, plots$block)), NULL)
  } else {
    Reduce(`+`, lapply(split(seq_along(residuals), plots$site), function(rows) {
      codes <- lapply(plots[c("group", "block")], function(x) as.integer(x[rows]))
      # Only the factor with fewer levels needs columns.
      codes <- codes[order(lengths(lapply(codes, unique)))]
      within_cells(residuals[rows], codes[[2L]], 1 * outer(codes[[1L]], unique(codes[[1L]]), `==`))
    }))
  }
  test <- interaction_test(residuals, df, within)
  if (isTRUE(test$p < interaction_level)) {
    site <- names[[if (is.null(plots$site)) "block" else "site"]]
    blocks <- unique(c(site, names[["block"]]))
    fixed <- paste(names[["response"]], "~", names[["group"]])
    pooled_interaction_words(test, names[["group"]], site, fixed, blocks)
  }
}

# For an lm() fit: the factors that share a term with the compared `columns`, or else the one that
# most plainly should. Those in `by` are expected to.
fit_interaction_note <- function(fit, frame, columns, by, residuals) {
  incidence <- term_incidence(stats::terms(fit))
  partners <- interacting_columns(incidence, columns)
  others <- setdiff(factor_columns(frame, stats::terms(fit)), partners)
  tests <- if (is.null(fit$weights)) {
    design <- stats::model.matrix(stats::terms(fit), frame, contrasts.arg = fit$contrasts)
    lapply(others, function(other) {
      cell <- cell_codes(frame[c(columns, other)])
      interaction_test(residuals, fit$df.residual, within_cells(residuals, cell, design))
    })
  }
  p <- vapply(tests, function(test) min(test$p, 1, na.rm = TRUE), 0)
  group <- paste(names(frame)[columns], collapse = ":")
  c(
    averaged_interaction_words(group, names(frame)[setdiff(partners, c(columns, by))]),
    if (any(p < interaction_level / length(p))) {
      site <- others[which.min(p)]
      terms <- split(colnames(incidence), ifelse(incidence[site, ], "random", "fixed"))
      fixed <- paste(names(frame)[1L], "~", paste(terms$fixed, collapse = " + "))
      test <- tests[[which.min(p)]]
      pooled_interaction_words(test, group, names(frame)[site], fixed, terms$random)
    }
  )
}

# `columns`, and the variables that share a term with any of them.
interacting_columns <- function(incidence, columns) {
  shared <- colSums(incidence[columns, , drop = FALSE]) > 0L
  which(rowSums(incidence[, shared, drop = FALSE]) > 0L)
}

averaged_interaction_words <- function(group, partners) {
  if (length(partners) > 0L) {
    paste0(
      "The model lets ", group, " interact with ", toString(partners),
      ". The result is for the average; it may differ from one condition to another."
    )
  }
}

# `fixed` is the formula without the `blocks`, which are the terms that hold `site`.
pooled_interaction_words <- function(test, group, site, fixed, blocks) {
  random <- paste0("(1 | ", c(blocks, paste0(site, ":", group)), ")", collapse = " + ")
  paste0(
    "The effects of ", group, " interact with ", site, " (F = ", signif(test$ratio, 3L), " on ",
    test$df[1L], " and ", test$df[2L], " df, p = ", format(test$p, digits = 2L),
    "). This analysis pools that with the plot error, so its confidence does not carry over to ",
    "other levels of ", site, ". For that, fit lme4::lmer(", fixed, " + ", random,
    ") and give it as `x`. For each level on its own, use `by`."
  )
}
