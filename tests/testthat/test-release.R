# Programs written against a release keep working, and the results that they stored still open.

releases <- lapply(1:2, function(format) {
  readRDS(test_path("fixtures", paste0("release-", format, ".rds")))
})
stored <- Filter(is.object, do.call(c, lapply(releases, `[[`, "values")))

# The steps in NEWS.md that restore a released default, for the calls whose default has changed.
restored <- function(call, old) {
  name <- as.character(call[[1L]])
  if (name == "rowwise.test" && length(call) == 3L) call$test <- "klotz"
  if (name %in% c("rselect", "dunnett.test") && is.null(call$var.equal)) call$var.equal <- TRUE
  is_default <- is.null(call$exact) && is.null(call$simulate.p.value)
  if (name %in% c("boxm.test", "roy.test") && is_default) call$exact <- TRUE
  is_scale <- identical(call$test, "klotz") && name == "rowwise.test" ||
    inherits(old, "htest") && identical(old[["test"]], "rankscore")
  if (is_scale && is.null(call$center)) call$center <- "none"
  call
}

# The fields that NEWS.md lists as changed for good.
withdrawn <- function(call, old) {
  name <- as.character(call[[1L]])
  if (name %in% c("boxm.test", "roy.test") && isTRUE(call$simulate.p.value)) {
    c("p.value", "log.p.value")
  } else if (name == "sphericity.test" && !grepl("differences", old$method)) {
    "estimate"
  }
}

# The chi-squared approximation, where the user had not asked for it.
chose_approximation <- function(call, old) {
  is.list(old) && any(grepl("asymptotic", old[["method"]])) && is.null(call$exact)
}

# Words, error estimates and what only the methods read may change.
free_fields <- "^(method|note|null.model|means|rule)$|\\.error$"
inverted_digits <- c(pklotz = 1e-6, qcapon = 1e-6, plepagesq = 1e-3)

same_numbers <- function(new, old, tolerance) {
  was_rounding_error <- new == 0 & abs(old) > 1e-20 & abs(old) < .Machine$double.eps
  close <- abs(new - old) <= tolerance * abs(old) | new == old | is.na(new) & is.na(old) |
    was_rounding_error
  length(new) == length(old) && isTRUE(all(close)) &&
    isTRUE(all.equal(attributes(new)[names(attributes(old))], attributes(old)[TRUE], 1e-6))
}

# The places at which `new` breaks with `old`. New fields are no break.
breaks <- function(new, old, tolerance, place) {
  if (!all(class(old) %in% class(new)) || !all(names(old) %in% names(new))) {
    return(place)
  }
  if (!is.list(old)) {
    same <- if (is.double(old)) same_numbers(new, old, tolerance) else identical(new, old)
    return(place[!same])
  }
  fields <- seq_along(old)
  if (!is.null(names(old))) fields <- names(old)[!grepl(free_fields, names(old))]
  unlist(lapply(fields, function(at) breaks(new[[at]], old[[at]], tolerance, paste(place, at))))
}

within_errors <- function(new, old) {
  errors <- sum(old$p.error, new$p.error, na.rm = TRUE)
  relative <- if (old$p.value > 0) errors / old$p.value else sum(old$log.p.error, new$log.p.error)
  abs(new$log.p.value - old$log.p.value) <= relative + 1e-9 &&
    abs(new$p.value - old$p.value) <= errors + 1e-9 * old$p.value
}

test_that("the release's calls keep their classes, fields and values", {
  for (release in releases) {
    found <- Map(function(call, old) {
      set.seed(1)
      new <- suppressWarnings(eval(restored(call, old), release$data))
      if (inherits(old, "exactcomp_test") && !isTRUE(call$simulate.p.value)) {
        if (chose_approximation(call, old) || within_errors(new, old)) {
          old[c("p.value", "log.p.value")] <- new[c("p.value", "log.p.value")]
        }
      }
      for (field in withdrawn(call, old)) old[[field]] <- NULL
      tolerance <- max(1e-7, inverted_digits[as.character(call[[1L]])], na.rm = TRUE)
      breaks(new, old, tolerance, deparse1(call))
    }, release$calls, release$values)
    expect_identical(as.character(unlist(found)), character())
  }
})

test_that("stored results print and plot", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (old in stored) {
    expect_output(print(old))
    if (inherits(old, "htest")) expect_output(print(old), old$data.name, fixed = TRUE)
    has_plot <- !is.null(old[["null.model"]]) || identical(old[["test"]], "roy")
    if (has_plot || inherits(old, "rselect")) expect_silent(plot(old))
    if (inherits(old, "rselect")) {
      expect_identical(as.data.frame(old)$p.value, old$table$p.value)
      expect_true(all(confint(old, level = 0.6)[, "lower"] >= confint(old)[, "lower"]))
    }
  }
})

test_that("stored results tidy", {
  skip_if_not_installed("broom")
  for (old in Filter(function(value) inherits(value, "htest"), stored)) {
    tidied <- suppressMessages(broom::tidy(old))
    if (inherits(old, c("rselect", "dunnett"))) {
      expect_equal(tidied$adj.p.value, c(na.omit(old$table$p.value)))
    } else {
      expect_equal(tidied$p.value, old$p.value)
    }
    expect_equal(suppressMessages(broom::glance(old))$p.value, old$p.value)
  }
})
