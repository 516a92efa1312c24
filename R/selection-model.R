# From a fitted model to its grid of means, by the emmeans package.

# `which` and `by` are the names of factors, and `code` is the model as written.
model_families <- function(model, which, by, rule, code) {
  if (any(which %in% by)) {
    stop_input(
      "`which` and `by` both name ", quoted_list(intersect(which, by)), ".",
      advice = "Compare the levels of `which` within those of another factor."
    )
  }
  if (inherits(model, "emm_list")) model <- model[[1L]]
  if (inherits(model, "lm")) model <- with_plain_residuals(model)
  source <- if (inherits(model, "emmGrid")) given_grid(model) else model_grid(model, c(which, by))
  if (inherits(model, "emmGrid") && is.null(by)) by <- setdiff(model@misc$by.vars, which)
  factors <- grid_factors(source, which, by)
  grid <- marginal_grid(source, unlist(factors, use.names = FALSE))
  rows <- grid_rows(grid, factors)
  means <- if (isFALSE(rule$var.equal)) {
    unpooled_fit(model, grid_cells(grid, rows, source$data))
  } else {
    means_from_grid(grid, rows, source, with_standard = !is.null(rule$standard))
  }
  group <- paste(factors$which, collapse = ":")
  means$names <- c(group = group, response = if (length(source$formula) == 3L) {
    deparse1(source$formula[[2L]])
  })
  origin <- if (inherits(model, "emmGrid")) code else source$formula
  means$data_name <- paste(group, "in", code_text(if (is.null(origin)) code else origin))
  means$notes <- c(means$notes, interaction_notes(source$grid, grid, factors))
  split_means(means, rows$cells, paste(factors$by, collapse = ":"))
}

# A response lends its class to the residuals and fitted values, and dates cannot be squared.
with_plain_residuals <- function(fit) {
  if (is.factor(fit$residuals)) {
    stop_input("The response of `x` is a factor, and the fit took its codes.", advice = c(
      "If it holds numbers, convert it and fit again. For ordered categories, use",
      "pairwise.rank.test()."
    ))
  }
  for (field in c("residuals", "fitted.values")) {
    if (is.object(fit[[field]])) fit[[field]] <- as.double(fit[[field]])
  }
  fit
}

# For unequal variances a fit only holds the samples, so it may have nothing but their means.
unpooled_fit <- function(fit, cell) {
  is_plain <- class(fit)[1L] %in% c("lm", "aov") && is.null(c(fit$weights, fit$offset))
  response <- if (is_plain && fit$rank == nlevels(cell)) unname(fit$fitted.values + fit$residuals)
  left <- if (!is.null(response)) abs(tapply(fit$residuals, cell, mean)) / stats::sigma(fit)
  if (is.null(response) || any(left > 1e-8, na.rm = TRUE)) {
    stop_unequal_variances("a model that has more than a mean for each group")
  }
  means_from_samples(new_samples(split(response, cell), length(fit$na.action), "x"), FALSE)
}

# emmeans' notes on nesting and interactions become ours, and its doubts on undoing a
# transformation do not apply. For some models it finds degrees of freedom from random numbers.
through_emmeans <- function(code, ...) {
  ours <- list(msg.interaction = FALSE, msg.nesting = FALSE, save.ref_grid = FALSE, ...)
  old <- options(emmeans = utils::modifyList(as.list(getOption("emmeans")), ours))
  on.exit(options(old))
  heeded <- function(warning) {
    text <- conditionMessage(warning)
    if (!grepl("unevaluated constants", text)) warn_input("While emmeans read `x`: ", text)
    invokeRestart("muffleWarning")
  }
  tryCatch(withCallingHandlers(with_fixed_seed(code), warning = heeded), error = function(error) {
    stop_input(
      "emmeans could not read `x`: ", trimws(conditionMessage(error)),
      advice = c(
        "Give the result of your own call of emmeans() as `x`; or else the estimates, with their",
        "full covariance matrix as `vcov`, and the `df` of a difference between two of them."
      )
    )
  })
}

# The value of `code`, or NULL where a class of model cannot give it.
if_possible <- function(code) tryCatch(suppressWarnings(code), error = function(error) NULL)

# A "source" is a `grid` with what is known of its origin: the `formula`, the name of the `family`,
# whether it `is_hazard`, the `data` of the predictors, and the `model` unless the user made the
# grid. clogit() calls coxph() with constant times.
given_grid <- function(grid) {
  call <- grid@model.info$call
  data <- if_possible(emmeans::recover_data(call, grid@model.info$terms, NULL))
  list(
    grid = grid, formula = Find(function(part) is_call_of(part, "~"), as.list(call)),
    family = deparse1(as.list(call)$family), data = if (is.data.frame(data)) data,
    is_hazard = grepl("^(\\w+::)?cox(?!.*Surv\\(rep\\()", deparse1(call), perl = TRUE)
  )
}

# A larger grid is slow, so the factors that only add to the others are averaged out beforehand.
largest_whole_grid <- 1000L
largest_grid <- 100000L

# `named` are the factors that the call names.
model_grid <- function(model, named) {
  if (inherits(model, "aovlist")) model <- with_sum_contrasts(model)
  stored <- stored_predictors(model)
  data <- through_emmeans(emmeans::recover_data(model, data = stored))
  if (is.character(data)) through_emmeans(stop(data))
  check_data_unchanged(model, data)
  if (inherits(model, "aovlist")) check_balanced(model, data)
  # Past its limit Kenward and Roger's method is too slow, and emmeans would fall back on df = Inf.
  is_large <- nrow(data) > emmeans::get_emm_option("pbkrtest.limit")
  build <- function(...) {
    arguments <- c(list(quote(model), ...), if (!is.null(stored)) list(data = stored))
    through_emmeans(
      do.call(emmeans::ref_grid, arguments),
      rg.limit = largest_grid, lmerTest.limit = Inf, disable.pbkrtest = if (is_large) TRUE
    )
  }
  sizes <- lengths(lapply(data[factor_variables(data)], unique))
  others <- setdiff(names(sizes), c(named, unlist(lapply(named, variables_in))))
  grid <- if (length(named) > 0L && prod(sizes) > largest_whole_grid) build(nuisance = others)
  if (is.null(grid) || anyNA(stats::predict(grid))) grid <- build()
  if (identical(attr(grid@dffun, "mesg"), "asymptotic")) {
    stop_input(
      "emmeans finds no degrees of freedom for the mixed model `x`.",
      advice = "Install the packages pbkrtest and lmerTest, or give your own emmeans(..., df = )."
    )
  }
  terms <- if (inherits(model, "aovlist")) attr(model, "terms") else model
  list(
    grid = grid, formula = if_possible(stats::formula(terms)), data = data, model = model,
    family = if (inherits(model, "glm")) model$family$family else "NULL",
    is_hazard = inherits(model, c("coxph", "coxme")) && !inherits(model, "clogit")
  )
}

variables_in <- function(text) if_possible(all.vars(str2lang(text)))

# The formula's own warnings were given when it was fitted.
recovered_frame <- function(data) suppressWarnings(stats::model.frame(attr(data, "terms"), data))

# The variables of emmeans' recovered `data` that the model takes as factors.
factor_variables <- function(data) {
  frame <- recovered_frame(data)
  columns <- names(frame)[vapply(frame, function(x) is.factor(x) || is.character(x), NA)]
  inside <- c(columns, unlist(lapply(columns, variables_in)))
  names(data)[names(data) %in% inside | vapply(data, is.logical, NA)]
}

stored_frame <- function(model) {
  Find(is.data.frame, c(attributes(model)["frame"], if (is.list(model)) model[c("model", "frame")]))
}

# emmeans reads the model's own copy of the data only if the formula calls no function. The common
# factor(x) can be undone. For gls() it would look among the global variables alone.
stored_predictors <- function(model) {
  if (inherits(model, "gls")) {
    data <- if_possible(eval(model$call$data, environment(stats::terms(model))))
    return(if (is.data.frame(data)) as.data.frame(data)[names(model$fitted), , drop = FALSE])
  }
  frame <- stored_frame(model)
  is_coerced <- grepl("^(factor|as.factor|ordered)\\([[:alnum:]._]+\\)$", names(frame))
  if (any(is_coerced) && all(is_coerced[-1L] | !grepl("[($]", names(frame)[-1L]))) {
    stats::setNames(frame, ifelse(is_coerced, gsub(".*\\(|\\)", "", names(frame)), names(frame)))
  }
}

# Otherwise emmeans reads the `data` as they are now, and takes their levels by position.
check_data_unchanged <- function(model, data) {
  now <- recovered_frame(data)
  then <- stored_frame(model)
  same <- function(a, b) is.null(a) || is.null(b) || isTRUE(all.equal(as.vector(a), as.vector(b)))
  same_column <- function(name) {
    levels <- c(levels(then[[name]]), if (is.list(model)) {
      c(model[["xlevels"]][[name]], rownames(model[["contrasts"]][[name]]))
    })
    same(then[[name]], now[[name]]) &&
      (is.null(levels) || identical(unique(levels[levels %in% now[[name]]]),
                                    levels(factor(now[[name]]))))
  }
  # `level` keeps a model of nlme to its fixed effects.
  predicted <- function(...) if_possible(stats::na.omit(stats::predict(model, ..., level = 0)))
  same_fit <- function() {
    own <- if (inherits(model, "lm")) c(model$linear.predictors, model$fitted.values)
    own <- if (is.null(own)) predicted() else own[seq_along(model$residuals)]
    same(own, predicted(newdata = data))
  }
  if (!all(vapply(names(now), same_column, NA)) || is.null(then) && !same_fit()) stop_changed_data()
}

stop_changed_data <- function() {
  stop_input(
    "The data of `x` have changed since it was fitted, or are gone.",
    advice = "Refit the model."
  )
}

# emmeans needs those for Error() strata, and its own refit finds only global data.
with_sum_contrasts <- function(fit) {
  call <- attr(fit, "call")
  call$formula <- stats::formula(attr(fit, "terms"))
  refit <- function() if_possible(eval(call, environment(call$formula)))
  outcome <- function(fit) lapply(fit, `[`, c("coefficients", "residuals"))
  if (!isTRUE(all.equal(outcome(fit), outcome(refit())))) stop_changed_data()
  contrasts <- lapply(attr(fit, "contrasts"), function(...) "contr.sum")
  if (length(contrasts) > 0L) call$contrasts <- contrasts
  refit()
}

# Otherwise a stratum's mean square is not that of any one difference, and the means are biased.
check_balanced <- function(fit, data) {
  is_even <- function(columns) length(unique(tabulate(cell_codes(lapply(columns, factor))))) == 1L
  frame <- stats::model.frame(fit)
  strata <- gsub("`", "", setdiff(names(fit), c("(Intercept)", "Within")), fixed = TRUE)
  even_units <- vapply(strsplit(strata, ":", fixed = TRUE), function(factors) {
    all(factors %in% names(frame)) && is_even(frame[factors])
  }, NA)
  is_factorial <- all(names(data) %in% factor_variables(data))
  if (!all(even_units) || !is_factorial || length(unique(c(table(data)))) > 1L) {
    stop_input(
      "`x` has Error() strata, which are served only if factors divide them into units of equal ",
      "size, and every combination of treatments occurs equally often.",
      advice = c(
        "Fit a mixed model, such as lme4::lmer(response ~ ... + (1 | block)), and give that as",
        "`x`. Only if each block holds several treatments may you refit with lm()."
      )
    )
  }
}

varying_factors <- function(grid) names(grid@levels)[lengths(grid@levels) > 1L]

# The variables of the grid that `which` and `by` name. emmeans knows factor(dose) as dose.
grid_factors <- function(source, which, by) {
  known <- varying_factors(source$grid)
  refuse <- function(...) {
    stop_input(..., advice = c(
      if (length(known) > 0L) paste0("The model's factors are ", quoted_list(known), "."),
      "A numeric code must enter the model as factor(...)."
    ))
  }
  find <- function(wanted, name) {
    unlist(lapply(wanted, function(text) {
      found <- if (text %in% names(source$grid@levels)) text else variables_in(text)
      if (name == "which" || !identical(found, text)) found <- intersect(found, known)
      if (!isTRUE(found[1L] %in% names(source$grid@levels))) {
        refuse("`", name, "` is ", quoted_list(text), ", which is not a factor of the model.")
      }
      found
    }))
  }
  by <- find(by, "by")
  if (is.null(which)) {
    which <- setdiff(known, by)
    is_model <- !is.null(source$model)
    # emmeans also keeps both values of a covariate that has two.
    if (is_model && length(which) > 1L) which <- intersect(which, factor_variables(source$data))
    if (length(which) == 0L || length(which) > 1L && is_model) {
      refuse("`which` must name the factor whose levels are compared.")
    }
  }
  list(which = find(which, "which"), by = by)
}

# The means of the `factors`, averaged over the rest of the grid. Over all categories of a response,
# every mean chance would be the same.
marginal_grid <- function(source, factors) {
  whole <- source$grid
  is_made <- !isTRUE(whole@misc$is.new.rg)
  averaged <- intersect(whole@misc$avgd.over, utils::head(all.vars(source$formula), 1L))
  responses <- setdiff(c(whole@roles$multresp, averaged), factors)
  if (length(responses) > 0L && (!is_made || whole@misc$estName == "prob")) {
    stop_input(
      "`x` has several responses, or a response with unordered categories.",
      advice = paste0("Fit one at a time, or compare within each: `by = \"", responses[1L], "\"`.")
    )
  }
  if (is_made && setequal(factors, varying_factors(whole))) {
    return(whole)
  }
  grid <- through_emmeans(emmeans::emmeans(whole, factors))
  # An empty cell among factors that only add to the compared ones harms no difference.
  is_empty <- all(is.na(through_emmeans(stats::predict(grid))))
  if (is_empty && all(grid_partners(whole, factors) %in% factors)) {
    grid <- through_emmeans(emmeans::emmeans(whole, factors, weights = "proportional"))
  }
  grid
}

# The variables that share a term of the model with the `compared` ones.
grid_partners <- function(grid, compared) {
  terms <- lapply(attr(grid@model.info$terms, "term.labels"), variables_in)
  unique(unlist(Filter(function(names) any(names %in% compared), terms)))
}

interaction_notes <- function(whole, grid, factors) {
  partners <- grid_partners(whole, factors$which)
  crossed <- setdiff(names(whole@levels), names(whole@model.info$nesting))
  averaged <- setdiff(intersect(partners, crossed), c(names(grid@levels), factors$by))
  c(
    if (length(averaged) > 0L) {
      paste0(
        "The model lets ", paste(factors$which, collapse = ":"), " interact with ",
        toString(averaged), ". The result is for the average; it may differ from one condition ",
        "to another."
      )
    },
    if (length(factors$by) > 0L && length(partners) > 0L &&
          !any(factors$by %in% c(partners, whole@roles$multresp))) {
      paste0(
        "The model has no interaction with ", toString(factors$by),
        ", so every level gives the same differences."
      )
    }
  )
}
