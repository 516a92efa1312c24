# Means from an aov() fit with Error() strata. Where the compared factor is balanced and lies in one
# stratum, its plain means need no adjusting, and that stratum's residual mean square gives the
# standard errors of their differences. Combinations of factors mix the strata, and so do the
# errors of the means themselves; emmeans reads those.

families_from_strata <- function(fit, which, by, with_standard) {
  frame <- fit_frame(fit)
  terms <- treatment_terms(fit)
  variables <- vapply(as.list(attr(terms, "variables"))[-1L], deparse1, "")
  dropped <- length(attr(frame, "na.action"))
  even_units <- has_even_units(fit, frame)
  frame <- frame[intersect(variables, names(frame))]
  columns <- compared_columns(frame, terms, which, by)
  fixed <- unlist(columns)
  group <- crossed_factor(frame[fixed])
  name <- paste(variables[columns$which], collapse = ":")
  check_population_count(nlevels(group), name)
  if (!even_units || !is_balanced(group, frame[-c(1L, fixed)])) stop_unserved_strata(name)
  if (length(fixed) > 1L || with_standard) {
    # emmeans needs contrasts that sum to zero; its own refit finds only global data.
    fit <- refitted(fit, contrasts = lapply(attr(fit, "contrasts"), function(...) "contr.sum"))
    return(families_from_emmeans(fit, variables[columns$which], variables[columns$by], NULL))
  }
  stratum <- sole_stratum(fit, terms, fixed)
  if (is.null(stratum)) stop_unserved_strata(name)
  check_residual_df(stratum$df.residual, "The factor's stratum has no residuals")
  sd <- root_mean_square(stratum$residuals, stratum$df.residual)
  response <- as_response(frame[[1L]], variables[1L])
  check_residual_sd(sd, 4 * length(response) * .Machine$double.eps * max(abs(response)))
  n <- tabulate(group)
  partners <- setdiff(interacting_columns(term_incidence(terms), fixed), fixed)
  list(new_means(
    levels(group), tapply(response, group, mean), n, sd, stratum$df.residual,
    paste(name, "in", model_text(fit)),
    variance = 1 / n, sd = sd, n_missing = dropped,
    notes = averaged_interaction_words(name, variables[partners])
  ))
}

# The model without its Error() term. Only the strata that hold a treatment carry it.
treatment_terms <- function(fit) {
  stratum <- Find(function(stratum) !is.null(stratum[["terms"]]), fit)
  if (is.null(stratum)) stats::terms(y ~ 1) else stratum$terms
}

stop_unserved_strata <- function(name) {
  stop_input(
    "`x` has Error() strata, which are served only if factors divide them into units of equal ",
    "size, and `", name, "` is a balanced main effect within one of them.",
    advice = c(
      "For fixed blocks, refit with lm(response ~ block + ...). For random ones, fit a mixed",
      "model, such as lme4::lmer(response ~ ... + (1 | block)), and give that as `x`."
    )
  )
}

# The one stratum that estimates the factor's main effect, or NULL.
sole_stratum <- function(fit, terms, column) {
  incidence <- term_incidence(terms)
  main_effect <- which(incidence[column, ] & colSums(incidence) == 1L)
  strata <- unclass(fit)[names(fit) != "(Intercept)"]
  holding <- Filter(function(stratum) any(stratum$assign %in% main_effect), strata)
  if (length(holding) == 1L && attr(terms, "intercept") == 1L) holding[[1L]]
}

# With units of unequal size, a stratum's mean square is not that of any one difference.
has_even_units <- function(fit, frame) {
  strata <- gsub("`", "", setdiff(names(fit), c("(Intercept)", "Within")), fixed = TRUE)
  all(vapply(strsplit(strata, ":", fixed = TRUE), function(factors) {
    all(factors %in% names(frame)) && is_balanced(rep(1L, nrow(frame)), frame[factors])
  }, NA))
}

# Whether every level meets every combination of the other factors equally often.
is_balanced <- function(group, others) {
  if (!all(vapply(others, is.factor, NA))) {
    return(FALSE)
  }
  cell <- do.call(paste, c(list(character(length(group))), lapply(unname(others), as.integer)))
  counts <- table(group, cell)
  all(counts == counts[1L])
}
