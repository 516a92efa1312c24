# Measurements as users hold them, turned into plain doubles by the methods of their own class.

# Returns a double vector as long as `x`, with NA where `x` is missing. With `ranked = TRUE` only
# the order matters, so ordered factors and infinite values are allowed.
as_response <- function(x, name, ranked = FALSE) {
  if (is.object(x) || !is.null(dim(x)) || !is.numeric(x)) {
    x <- as_numbers(single_column(x, name), name, ranked)
  }
  x <- as.double(x)
  if (!ranked && any(is.infinite(x))) {
    row <- which(is.infinite(x))[1L]
    stop_input(
      "`", name, "` must be finite, but row ", row, " is ", x[row], ".",
      advice = "Correct that value, or set it to NA to leave it out."
    )
  }
  x
}

# readRDS() loads no package, and without its methods such a vector is only its bits or its codes.
class_packages <- c(integer64 = "bit64", haven_labelled = "haven", units = "units")

load_methods <- function(x, name) {
  for (package in class_packages[inherits(x, names(class_packages), which = TRUE) > 0L]) {
    if (!requireNamespace(package, quietly = TRUE)) {
      stop_input("`", name, "` has a class of the package ", package, ", which is not installed.")
    }
  }
}

reject_censored <- function(x, name) {
  if (inherits(x, "Surv")) {
    stop_input(
      "`", name, "` holds censored times (Surv), which this analysis cannot take.",
      advice = "Use rankscore.test(), pairwise.rank.test() or ranktrend.test(), with groups."
    )
  }
}

# One variable, from whatever holds it.
single_column <- function(x, name) {
  load_methods(x, name)
  reject_censored(x, name)
  if (inherits(x, c("Rle", "Factor"))) x <- S4Vectors::decode(x)
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (length(dim(x)) < 2L) {
    return(x)
  }
  if (prod(dim(x)[-1L]) != 1L) {
    stop_input(
      "`", name, "` must be one variable, but it has ", prod(dim(x)[-1L]), " columns.",
      advice = "Pick one column, or use a formula: `response ~ group, data = ...`."
    )
  }
  if (is.data.frame(x)) {
    return(single_column(x[[1L]], name))
  }
  dim(x) <- NULL
  x
}

as_numbers <- function(x, name, ranked) {
  if (is.ordered(x) && ranked) {
    return(as.integer(x))
  }
  if (is.factor(x) || is.character(x) && !all(is.na(x))) stop_text_response(x, name, ranked)
  if (!typeof(x) %in% c("double", "integer", "logical", "character")) {
    advice <- if (is.null(x)) "Check the spelling of the column's name." else "Give it numbers."
    stop_input("`", name, "` must be numeric, but it is ", describe_value(x), ".", advice = advice)
  }
  # A class may call a number missing, as SPSS does with 999.
  replace(as.double(x), is.na(x), NA)
}

# For text or a factor. `place(i)` is the word for a position.
stop_text_response <- function(x, name, ranked = FALSE, place = function(i) paste("row", i)) {
  kind <- if (is.factor(x)) "a factor" else "text"
  start <- paste0("`", name, "` must be numeric, but it is ", kind)
  x <- trimmed(as.character(x))
  row <- which(!is.na(x) & nzchar(x) & is.na(suppressWarnings(as.numeric(x))))[1L]
  if (is.na(row)) {
    stop_input(start, ".", advice = "If it holds measurements, use as.numeric(as.character(...)).")
  }
  stop_input(start, ": ", place(row), " is ", quoted_list(x[row]), ".", advice = c(
    "If it holds measurements, correct that value, or how the file was read.",
    if (ranked) "If it holds categories, state their order with ordered(x, levels = ...)."
  ))
}

# Samples given one by one must be on one scale. Returns them as a list of doubles.
as_responses <- function(samples, names, ranked = FALSE) {
  classed <- FALSE
  for (sample in samples) classed <- classed || is.object(sample)
  if (classed) samples <- on_one_scale(Map(single_column, samples, names), names)
  for (i in seq_along(samples)) samples[[i]] <- as_response(samples[[i]], names[i], ranked)
  samples
}

# The classes whose numbers mean nothing beside those of another.
scale_words <- c(
  Date = "a date", POSIXt = "a date-time", difftime = "a time difference",
  Timespan = "a time span", units = "a quantity with units"
)

scale_of <- function(x) {
  if (is.ordered(x)) {
    return(paste("an ordered factor with levels", quoted_list(levels(x), Inf)))
  }
  c(scale_words[inherits(x, names(scale_words), which = TRUE) > 0L], "plain numbers")[[1L]]
}

on_one_scale <- function(samples, names) {
  # Anything that is no measurement at all gets its own error later.
  if (any(vapply(samples, function(x) is.character(x) || is.factor(x) && !is.ordered(x), NA))) {
    return(samples)
  }
  stop_scales <- function(words, other) {
    stop_input(
      "`", names[1L], "` is ", words[1L], ", but `", names[other], "` is ", words[2L], ".",
      advice = "Put the samples on one scale. For a response and its groups, write `y ~ group`."
    )
  }
  scales <- vapply(samples, scale_of, "")
  for (i in which(scales != scales[1L])) stop_scales(scales[c(1L, i)], i)
  if (!inherits(samples[[1L]], c("difftime", "units"))) {
    return(samples)
  }
  unit <- units(samples[[1L]])
  Map(function(x, i) {
    if (inherits(x, "difftime")) {
      return(as.double(x, units = unit))
    }
    tryCatch(`units<-`(x, unit), error = function(error) {
      stop_scales(paste("in", c(as.character(unit), as.character(units(x)))), i)
    })
  }, samples, seq_along(samples))
}
