# Every message names the argument, the cause and, on a second line, the way out.

exactcomp_condition <- function(class, cause, advice) {
  message <- paste(c(cause, advice), collapse = "\n  ")
  structure(list(message = message, call = NULL), class = c(class, "condition"))
}

stop_input <- function(..., advice = NULL) {
  class <- c("exactcomp_error_input", "exactcomp_error", "error")
  stop(exactcomp_condition(class, paste0(...), advice))
}

stop_limit <- function(..., advice = NULL) {
  class <- c("exactcomp_error_limit", "exactcomp_error", "error")
  stop(exactcomp_condition(class, paste0(...), advice))
}

warn_input <- function(..., advice = NULL) {
  warning(exactcomp_condition(c("exactcomp_warning_input", "warning"), paste0(...), advice))
}

warn_accuracy <- function(..., advice = NULL) {
  warning(exactcomp_condition(c("exactcomp_warning_accuracy", "warning"), paste0(...), advice))
}

# "a", "b", "c" and 7 more
quoted_list <- function(values, most = 12L, quote = "\"") {
  shown <- encodeString(as.character(utils::head(values, most)), quote = quote)
  more <- if (length(values) > most) paste(" and", length(values) - most, "more")
  paste0(paste(shown, collapse = ", "), more)
}

# A short account of a value that was not what an argument wanted.
describe_value <- function(value) {
  if (is.null(value)) {
    "NULL"
  } else if (is.atomic(value) && length(value) == 1L && !is.object(value)) {
    if (is.character(value)) quoted_list(value) else format(value)
  } else {
    paste0("of class ", class(value)[1L], " and length ", length(value))
  }
}

count_of <- function(count, noun) {
  paste0(format(count, big.mark = ",", scientific = FALSE), " ", noun, if (count != 1) "s")
}
