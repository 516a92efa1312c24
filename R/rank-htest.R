# The one path from samples to the result of a rank test.

run_rank_test <- function(samples, procedure, adjustment, route, conf.int = FALSE,
                          conf.level = 0.95) {
  if (!identical(conf.level, 0.95)) check_level(conf.level, "conf.level")
  if (!is.null(procedure$block_ranks) && is.null(samples$blocks)) {
    stop_input(
      "`block.ranks` is ", quoted_list(procedure$block_ranks), ", but there are no blocks.",
      advice = "Write `response ~ group | block`, without `paired`."
    )
  }
  labels <- names(samples$values)
  if (check_flag(conf.int, "conf.int") && length(labels) > 1L) {
    require_two_samples(labels, "`conf.int = TRUE`")
  }
  procedure <- for_samples(procedure, labels, adjustment)
  ranking <- pooled_ranking(procedure, samples, adjustment)
  model <- null_model(procedure, ranking)
  interval <- if (conf.int) rank_interval(samples, procedure, adjustment, route, conf.level)
  if (!is.null(adjustment$unsafe)) route <- rank_route(exact = FALSE)
  p <- worded(test_ranking(procedure, ranking, route, model), model, route, adjustment)
  if (!is.null(adjustment$unsafe)) {
    p[c("value", "log", "words")] <- list(NA_real_, NA_real_, "no p-value")
    p$note <- paste("the locations differ, and", adjustment$unsafe)
  }

  own <- result_fields(procedure, model, ranking, p, labels, adjustment)
  notes <- c(if (!is.na(p$note)) p$note, own$note, interval$note)
  title <- c(own$title, procedure$title)[1L]
  blocks <- if (is.null(own$title) && !is.null(samples$blocks)) block_words(procedure)
  test_result(
    procedure$test, own$statistic, p, method = paste0(title, blocks, " (", p$words, ")"),
    data_name = samples$data_name, n_missing = samples$n_missing, parameter = own$parameter,
    alternative = own$alternative, null.value = own$null.value, estimate = interval$estimate,
    conf.int = interval$conf.int, components = own$components, groups = own$groups,
    sample.sizes = `names<-`(ranking$samples, labels), null.model = model,
    note = if (length(notes) > 0L) paste(notes, collapse = "; "),
    superiority = own$effects$superiority, U = own$effects$U, n.zeros = own$effects$zeros,
    counts = own$counts, levels = samples$levels, members = samples$members
  )
}

block_words <- function(procedure) {
  ranks <- if (pools_blocks(procedure)) paste0(", ", procedure$block_ranks, " ranks")
  paste0(" within blocks", ranks)
}

# Of two samples that were not centred: Mann and Whitney's `U`, the number of pairs of an x and a y
# from one block in which x is the greater, a tie counting as a half; and their share of all.
superiority_of <- function(ranking, adjustment) {
  if (!identical(adjustment$center, "none")) {
    return(NULL)
  }
  in_y <- as.double(ranking$size - ranking$counts)
  below <- cumsum(in_y) - in_y / 2
  pairs <- prod(ranking$samples)
  if (!is.null(ranking$lengths)) {
    by_block <- block_sums(in_y, ranking$lengths)
    below <- below - rep(cumsum(by_block) - by_block, ranking$lengths)
    pairs <- sum(by_block * ranking$drawn)
  }
  count <- sum(ranking$counts * below)
  list(superiority = count / pairs, U = count)
}
