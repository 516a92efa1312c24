# The one path from samples to the result of a rank test.

run_rank_test <- function(samples, procedure, adjustment, route, conf.int = FALSE,
                          conf.level = 0.95) {
  check_level(conf.level, "conf.level")
  labels <- names(samples$values)
  if (check_flag(conf.int, "conf.int")) require_two_samples(labels, "`conf.int = TRUE`")
  procedure <- for_samples(procedure, labels, adjustment)
  ranking <- pooled_ranking(procedure, samples, adjustment)
  model <- null_model(procedure, ranking)
  interval <- if (conf.int) rank_interval(samples, procedure, adjustment, route, conf.level)
  p <- worded(test_ranking(procedure, ranking, route, model), model, route, adjustment)

  own <- result_fields(procedure, model, ranking, p, labels, adjustment)
  notes <- c(if (!is.na(p$note)) p$note, interval$note)
  title <- c(own$title, paste0(procedure$title, if (!is.null(samples$blocks)) " within blocks"))[1L]
  test_result(
    procedure$test, own$statistic, p, method = paste0(title, " (", p$words, ")"),
    data_name = samples$data_name, n_missing = samples$n_missing, parameter = own$parameter,
    alternative = own$alternative, null.value = own$null.value, estimate = interval$estimate,
    conf.int = interval$conf.int, components = own$components, groups = own$groups,
    sample.sizes = lengths(samples$values), null.model = model,
    note = if (length(notes) > 0L) paste(notes, collapse = "; ")
  )
}
