# The note on treatments that interact with the blocks or sites of a trial.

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

# The F test of the cells against the additive model, where cells are replicated. For
# `group | site / block`, and for `group | block`, where the blocks are the sites.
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
  df <- c(df - within[["df"]], within[["df"]])
  ratio <- max(sum(residuals^2) / within[["squares"]] - 1, 0) * df[2L] / df[1L]
  p <- if (all(df > 0)) stats::pf(ratio, df[1L], df[2L], lower.tail = FALSE)
  if (isTRUE(p < interaction_level)) {
    site <- names[[if (is.null(plots$site)) "block" else "site"]]
    random <- unique(c(site, names[["block"]], paste0(site, ":", names[["group"]])))
    paste0(
      "The effects of ", names[["group"]], " interact with ", site, " (F = ", signif(ratio, 3L),
      " on ", df[1L], " and ", df[2L], " df, p = ", format(p, digits = 2L), "). This analysis ",
      "pools that with the plot error, so its confidence does not carry over to other levels of ",
      site, ". For that, fit lme4::lmer(", names[["response"]], " ~ ", names[["group"]],
      paste0(" + (1 | ", random, ")", collapse = ""), ") and give it as `x`. For each level on ",
      "its own, use `by`."
    )
  }
}
