# Means from any model that the emmeans package reads, or from one of its grids.

families_from_emmeans <- function(model, which, by, code) {
  if (!requireNamespace("emmeans", quietly = TRUE)) {
    stop_input(
      "`x` is of class ", class(model)[1L], ", which is read by the emmeans package.",
      advice = "Install it with install.packages(\"emmeans\")."
    )
  }
  if (inherits(model, "emm_list")) model <- model[[1L]]
  given <- inherits(model, "emmGrid")
  whole <- if (given) model else through_emmeans(emmeans::ref_grid(model), model)
  if (given && is.null(by)) by <- setdiff(whole@misc$by.vars, which)
  factors <- grid_factors(whole, which, by, given)
  grid <- whole
  if (!given || !setequal(unlist(factors), varying_factors(whole))) {
    grid <- through_emmeans(emmeans::emmeans(whole, unlist(factors, use.names = FALSE)), model)
  }
  rows <- grid_rows(grid, factors)
  means <- means_from_grid(grid, rows)
  group <- paste(factors$which, collapse = ":")
  means$data_name <- paste(group, "in", model_text(model, code))
  averaged <- setdiff(names(whole@levels), names(grid@levels))
  partners <- intersect(grid_partners(whole, factors$which), averaged)
  means$notes <- c(means$notes, averaged_interaction_words(group, partners))
  split_means(means, rows$cells, paste(factors$by, collapse = ":"))
}

# emmeans' messages are its advice on its own calls; what matters of them becomes our notes. For
# some models it finds degrees of freedom by perturbing the data at random.
through_emmeans <- function(code, model) {
  tryCatch(with_fixed_seed(suppressMessages(code)), error = function(error) {
    stop_input(
      "emmeans could not read `x`, of class ", class(model)[1L], ": ",
      trimws(conditionMessage(error)),
      advice = c(
        "Give the result of your own call of emmeans() as `x`; or else the estimates, with their",
        "full covariance matrix as `vcov`, and the `df` of a difference between two of them."
      )
    )
  })
}

model_text <- function(model, code) {
  formula <- if (!inherits(model, "emmGrid")) {
    if (inherits(model, "aovlist")) model <- attr(model, "terms")
    tryCatch(stats::formula(model), error = function(error) NULL)
  }
  if (inherits(formula, "formula")) deparse1(formula) else code_text(code)
}

varying_factors <- function(grid) names(grid@levels)[lengths(grid@levels) > 1L]

# The variables of the grid that `which` and `by` name. emmeans knows factor(dose) as dose.
grid_factors <- function(grid, which, by, given) {
  known <- varying_factors(grid)
  find <- function(wanted, name) {
    vapply(wanted, function(text) {
      inside <- tryCatch(all.vars(str2lang(text)), error = function(error) NULL)
      found <- if (text %in% names(grid@levels)) text else intersect(inside, known)
      if (length(found) != 1L || name == "which" && !found %in% known) {
        stop_unknown_factor(name, text, known)
      }
      found
    }, "", USE.NAMES = FALSE)
  }
  by <- find(by, "by")
  if (is.null(which)) {
    which <- setdiff(known, by)
    if (length(which) == 0L || length(which) > 1L && !given) {
      stop_unknown_factor("which", NULL, known)
    }
  }
  list(which = find(which, "which"), by = by)
}

# The rows of the grid that can be estimated, in the order of their `cells`. Nested factors leave
# rows that stand for nothing, which emmeans does not display.
grid_rows <- function(grid, factors) {
  shown <- seq_len(nrow(grid@grid))
  if (length(grid@misc$display) == length(shown)) shown <- which(grid@misc$display)
  combined <- function(names) {
    columns <- lapply(grid@grid[shown, names, drop = FALSE], function(x) factor(x, unique(x)))
    if (length(names) > 0L) crossed_factor(columns)
  }
  cells <- family_cells(combined(factors$which), combined(factors$by))
  if (anyDuplicated(cells$cell)) {
    stop_input(
      "`x` has several rows for ", quoted_list(cells$cell[anyDuplicated(cells$cell)]), ".",
      advice = "Name the factor that tells them apart in `which` or `by`."
    )
  }
  order <- order(cells$cell)
  estimate <- stats::predict(grid, type = "link")[order]
  known <- !is.na(estimate)
  list(
    index = shown[order][known], estimate = estimate[known], label = levels(cells$cell)[known],
    cells = cells, note = left_out_note(levels(cells$cell), known)
  )
}

means_from_grid <- function(grid, rows) {
  check_population_count(length(rows$index), "x")
  check_correlated_count(length(rows$index))
  vcov <- grid_vcov(grid, rows$index)
  scale <- sqrt(max(diag(vcov)))
  transformation <- grid_transformation(grid)
  n <- grid@grid$.wgt.[rows$index]
  if (is.null(n) || !all(is_whole(n))) n <- rep(NA, length(rows$index))
  means <- new_means(
    rows$label, transformation$sign * rows$estimate, n, scale, NA_real_, "",
    n_missing = 0L, notes = c(rows$note, transformation$note),
    approximate = if (!is_linear_model_grid(grid)) "the model's estimated covariances",
    coefficients = grid@linfct[rows$index, !is.na(grid@bhat), drop = FALSE],
    df_function = function(coefficients) {
      through_emmeans(apply(coefficients, 1L, grid@dffun, grid@dfargs), grid)
    }
  )
  c(means, difference_variances(vcov / scale^2))
}

# Versions of emmeans differ in whether vcov() has the rows that are not displayed.
grid_vcov <- function(grid, index) {
  grid@misc$display <- NULL
  vcov <- unname(as.matrix(stats::vcov(grid)))[index, index]
  if (!all(is.finite(vcov)) || all(diag(vcov) <= 0)) {
    stop_input(
      "`x` gives its means no finite, positive variances.",
      advice = "Check that the model converged, and has residual degrees of freedom."
    )
  }
  (vcov + t(vcov)) / 2
}

# Only then are the differences exactly t. A grid from lm() keeps the residual standard deviation,
# unless it was moved to another scale; newer versions of emmeans note a user's covariance matrix.
is_linear_model_grid <- function(grid) {
  call <- grid@model.info$call
  is.call(call) && deparse1(call[[1L]]) %in% c("lm", "aov", "stats::lm", "stats::aov") &&
    identical(names(grid@dfargs), "df") && !is.null(grid@misc$sigma) &&
    !any(grepl("user", grid@misc$initMesg))
}

# Means are compared on the scale on which the model is linear. Where that reverses the order of
# the response, as the inverse link does, they are negated, so that "largest" keeps its meaning.
grid_transformation <- function(grid) {
  link <- grid@misc$tran
  name <- if (is.list(link)) c(link$name, "transformed")[1L] else link
  if (length(name) != 1L || name %in% c("identity", "none")) {
    return(list(sign = 1))
  }
  on_scale <- function(type) suppressWarnings(stats::predict(grid, type = type))
  rising <- diff(on_scale("response")[order(on_scale("link"))]) >= 0
  reversed <- any(!rising, na.rm = TRUE) && mean(rising, na.rm = TRUE) <= 0.5
  list(sign = if (reversed) -1 else 1, note = paste0(
    "Means, differences and any `standard` or `mu` are on the ", name, " scale",
    if (reversed) ", negated so that they rise with the response", "."
  ))
}

# The variables that share a term of the model with the `compared` ones.
grid_partners <- function(grid, compared) {
  incidence <- term_incidence(grid@model.info$terms)
  variables <- lapply(rownames(incidence), function(text) all.vars(str2lang(text)))
  compared <- which(vapply(variables, function(names) any(names %in% compared), NA))
  unlist(variables[interacting_columns(incidence, compared)])
}
