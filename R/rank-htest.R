# From samples to the result of a rank test.

run_rank_test <- function(samples, procedure, adjustment, route, conf.int = FALSE,
                          conf.level = 0.95) {
  if (!identical(conf.level, 0.95)) check_level(conf.level, "conf.level")
  labels <- names(samples$values)
  if (check_flag(conf.int, "conf.int")) check_interval(labels, procedure, adjustment)
  check_blocks(samples, procedure)
  row <- rank_row(samples)
  adjustment <- for_labels(adjustment, labels)
  if (!is.null(adjustment$is_open)) adjustment <- chosen_centre(row, procedure, adjustment)
  procedure <- for_samples(procedure, labels, adjustment)
  is_unsafe <- !is.null(adjustment$unsafe)
  if (procedure$kind == "survival") route <- censored_route(route, row)
  test <- tester_of(procedure)
  found <- test(row, procedure, adjustment, if (is_unsafe) asymptotic_route else route)
  p <- worded(found$p, procedure, route, adjustment)
  if (is_unsafe) {
    p[c("value", "log", "words", "by")] <- list(NA_real_, NA_real_, "no p-value", "")
    p$note <- paste("the locations differ, and", adjustment$unsafe)
  }
  interval <- if (conf.int) rank_interval(samples, procedure, adjustment, route, conf.level)
  if (procedure$kind == "scale") warn_unsafe_centres(row, procedure, adjustment)

  observed <- found$observed
  symbol <- if (procedure$symbol == "A+B" && !p$is_upper) "A'+B'" else procedure$symbol
  own <- switch(procedure$family,
    several = several_fields(found, procedure, labels),
    signed = paired_fields(found, adjustment, length(labels)),
    two_sample_fields(found, procedure, adjustment, labels)
  )
  title <- own$title
  if (is.null(title)) {
    title <- c(procedure$title, if (!is.null(samples$blocks)) block_words(procedure))
  }
  limits <- superiority_interval(own$superiority, found$trials, procedure, conf.level)
  notes <- c(if (!is.na(p$note)) p$note, own$note, interval$note, route$note)
  is_end <- is.null(interval$note) && any(interval$conf.int == own$null.value)
  if (is_end && isTRUE(p$value < 1 - conf.level - level_fuzz)) {
    notes <- c(notes, paste0("the test rejects ", own$null.value, ", an open end of the interval"))
  }
  test_result(
    procedure$test, `names<-`(reported_statistics(procedure, observed, p$is_upper), symbol), p,
    method = paste(c(title, " (", p$words, ")"), collapse = ""), data_name = samples$data_name,
    n_missing = samples$n_missing, parameter = own$parameter,
    alternative = if (is.null(own$undirected)) procedure$alternative, null.value = own$null.value,
    estimate = interval$estimate, conf.int = interval$conf.int, components = own$components,
    groups = own$groups, sample.sizes = own$sizes, null.model = found$model,
    note = if (length(notes) > 0L) paste(notes, collapse = "; "),
    superiority = own$superiority, superiority.conf.int = limits, effect.size = own$effect,
    U = own$U, n.zeros = own$zeros, counts = own$counts, levels = samples$levels,
    members = samples$members
  )
}

# The work for blocks that are not all alike grows as the cube of the number of groups.
check_blocks <- function(samples, procedure) {
  if (!is.null(procedure$block_ranks) && is.null(samples$blocks)) {
    stop_input(
      "`block.ranks` is ", quoted_list(procedure$block_ranks), ", but there are no blocks.",
      advice = "Write `response ~ group | block`, without `paired`."
    )
  }
  if (length(samples$blocks) > size_limits[["groups"]]) {
    columns <- rank_row(samples)$columns
    k <- length(columns$labels)
    weights <- if (is.null(columns$weight)) rep(1L, length(columns$sample)) else columns$weight
    cells <- rowsum(weights, as.double(k) * columns$block + columns$sample)
    if (length(cells) < k * (max(columns$block) + 1) || any(cells != cells[seq_len(k)])) {
      check_limit(k, "groups", "The number of groups, in blocks that are not all alike,")
    }
  }
}

# Where `is_upper` says which tail gave each p-value.
reported_statistics <- function(procedure, observed, is_upper) {
  if (procedure$symbol != "A+B") {
    return(procedure$sign * observed$upper)
  }
  ifelse(is_upper, observed$upper, -observed$lower)
}

block_words <- function(procedure) {
  ranks <- if (pools_blocks(procedure)) paste0(", ", procedure$block_ranks, " ranks")
  paste0(" within blocks", ranks)
}

# With one value of each sample in a block, its ranks only say which of the two is the greater.
is_sign_test <- function(procedure, largest_block) {
  largest_block <= 2L && procedure$kind == "location" && !needs_search(procedure)
}

two_sample_fields <- function(found, procedure, adjustment, labels) {
  observed <- found$observed
  model <- found$model
  own <- list(sizes = `names<-`(model$samples, labels), null.value = switch(procedure$kind,
    location = c(`location shift` = adjustment$mu), scale = c(`ratio of scales` = adjustment$ratio),
    survival = c(`gain in survival` = 0)
  ))
  if (procedure$family == "haga") {
    runs <- c(observed$top_run, observed$bottom_run)
    own$counts <- `names<-`(pmax(c(runs, -runs), 0L), c("A", "B", "A'", "B'"))
    return(own)
  }
  if (identical(adjustment$center, "none") && procedure$kind != "survival") {
    own$superiority <- observed$wins / observed$pairs
    if (procedure$symbol == "W") own$U <- observed$wins
  }
  if (procedure$family == "quadratic") {
    own$components <- c(location = observed$z, scale = observed$z_second)
    own$undirected <- TRUE
    if (found$p$route == routes[["asymptotic"]]) own$parameter <- c(df = found$p$null_mean)
  }
  lengths <- model$lengths
  if (!is.null(lengths) && is_sign_test(procedure, max(block_sums(model$size, lengths)))) {
    own$note <-
      "the blocks are pairs, so this is the sign test; for the signed-rank test add paired = TRUE"
  }
  own
}

paired_fields <- function(found, adjustment, members) {
  zeros <- found$model$size[1L]
  list(
    sizes = `names<-`(found$model$samples, c("x", "pairs")[members]),
    null.value = `names<-`(adjustment$mu, c("location", "location shift")[members]),
    superiority = found$observed$wins / found$observed$pairs, zeros = zeros,
    note = if (zeros == found$model$samples) "every difference is zero"
  )
}

several_fields <- function(found, procedure, labels) {
  sizes <- found$model$samples
  signs <- vapply(procedure$rules, `[[`, 0, "sign")
  sums <- matrix(found$sums, ncol = 6L, byrow = TRUE)
  expected <- sums[, seq_along(signs), drop = FALSE]
  means <- cbind(expected + sums[, 2L + seq_along(signs)], expected) / outer(sizes, c(signs, signs))
  two <- length(signs) == 2L
  kinds <- if (two) c(".location", ".scale") else ".score"
  colnames(means) <- c(paste0("mean", kinds), paste0("expected", kinds))
  list(
    sizes = `names<-`(sizes, labels), undirected = TRUE, parameter = c(df = found$p$null_mean),
    title = usual_title(procedure, found$model),
    effect = if (!two && procedure$kind != "survival") {
      group_effect_size(found$observed$upper, found$model, procedure)
    },
    groups = data.frame(group = labels, size = sizes, means),
    components = if (two) `dimnames<-`(sums[, 5:6], list(labels, c("location", "scale")))
  )
}

# Wilcoxon's scores go by other names here.
usual_title <- function(procedure, model) {
  if (procedure$title != score_types$wilcoxon$title || pools_blocks(procedure)) {
    return(NULL)
  }
  if (is.null(model$cells)) {
    return("Kruskal-Wallis rank sum test")
  }
  cells <- length(model$cells) / 3
  if (cells == sum(model$samples) && all(model$samples == length(model$lengths))) {
    "Friedman rank sum test"
  } else {
    "Kruskal-Wallis rank sum test within blocks"
  }
}
