# The simulation behind power.rank.test(). Each chunk of replicates has its own random stream, so
# that the result does not depend on which worker runs it.

# With `n = NULL`, the sizes are equal.
group_sizes <- function(study, m, n) {
  as.double(if (length(study$shift) == 2L) c(m, n, m)[1:2] else rep(m, length(study$shift)))
}

check_simulation_size <- function(sizes, B) {
  check_limit(sum(sizes), "observations", "With this `m`, the size of one data set")
  check_limit(B * sum(sizes), "draws", "`B` times the number of observations")
}

simulated_power <- function(study, m, n, B, stream, cl) {
  sizes <- group_sizes(study, m, n)
  check_simulation_size(sizes, B)
  region <- rejection_region(study, sizes)
  per_chunk <- max(1, min(5000, 1e6 %/% sum(sizes)))
  chunks <- lapply(diff(unique(c(seq(0, B, per_chunk), B))), function(count) {
    list(count = count, stream = stream <<- parallel::nextRNGSubStream(stream))
  })
  group <- rep(seq_along(sizes), sizes)
  rejections <- sum(unlist(map_jobs(chunks, count_rejections, study, group, region, cl = cl)))
  size_is_known <- !is.null(region) && !estimates_centres(study$adjustment)
  list(
    m = m, n = sizes[2L], power = rejections / B, B = B,
    size = if (size_is_known) sum(region$size) else NA_real_
  )
}

# The rejection_limits() for samples without ties; NULL if there are none.
rejection_region <- function(study, sizes) {
  if (!is.null(study$chances) || uses_values(study$procedure)) {
    return(NULL)
  }
  model <- untied_model(study$procedure, sizes)
  null <- null_distribution(model, rank_route(), 2 * tails_per_quantile)
  on.exit(null$release())
  rejection_limits(study$procedure, null, study$level)
}

# `group` is that of each observation of a replicate.
count_rejections <- function(chunk, study, group, region) {
  draws <- chunk_draws(study, chunk$count * length(group), chunk$stream)
  data <- simulated_data(study, draws, chunk$count, group)
  rejected <- rep(NA, chunk$count)
  if (!is.null(region)) rejected <- untied_rejections(study, data, group, region)
  tied <- which(is.na(rejected))
  if (length(tied) > 0L) rejected[tied] <- own_rejections(study, data[tied, , drop = FALSE], group)
  sum(rejected)
}

# At least `total` draws. Drawing takes longer than testing, so a search keeps them in `study$kept`
# for the next size, with a few to spare, in up to 128 MB.
chunk_draws <- function(study, total, stream) {
  spare <- 1.04
  most_kept <- 1.6e7
  if (is.null(study$kept)) {
    return(checked_draws(study, total, stream))
  }
  key <- paste(stream, collapse = " ")
  draws <- study$kept[[key]]
  if (length(draws) < total) {
    others <- sum(lengths(as.list(study$kept))) - length(draws)
    draws <- checked_draws(study, ceiling(spare * total), stream)
    if (others + length(draws) <= most_kept) assign(key, draws, study$kept)
  }
  draws
}

# Whether each replicate is rejected; NA for one with ties.
untied_rejections <- function(study, data, group, region) {
  are_pairs <- study$procedure$family == "signed"
  labels <- seq_along(study$shift)
  columns <- list(labels = labels, sample = group - 1L)
  if (are_pairs) columns$block <- seq_along(group) - 1L
  tests <- cpp_rank_tests(
    list(dim = dim(data), x = data), columns, study$procedure, for_labels(study$adjustment, labels),
    NULL, list(threads = getOption("exactcomp.threads", 2))
  )$tests
  rejected <- tests$upper > region$upper | tests$lower < region$lower
  # The zeros of pairs are a tie group even if there are none.
  replace(rejected, tests$groups != length(group) + are_pairs, NA)
}

# The same for the rows of `data`, each by its own test.
own_rejections <- function(study, data, group) {
  options <- study$options
  if (length(study$shift) == 1L) {
    data <- cbind(data, array(0, dim(data)))
    group <- c(group, group + 1L)
    options$paired <- TRUE
  }
  tests <- function(rows, ...) {
    arguments <- list(data[rows, , drop = FALSE], group, study$test, ...)
    found <- do.call(rowwise.test, c(arguments, options))
    list(p = replace(found$p.value, is.na(found$p.value), 1), error = found$p.error)
  }
  verdicts <- function(rows) refined_rejections(rows, tests, study$level)
  all <- seq_len(nrow(data))
  fewest_screened <- 100L # values; with fewer, a test is quick, and the approximation rough
  if (length(study$shift) <= 2L && length(group) < fewest_screened) {
    return(verdicts(all))
  }
  screened_rejections(tests(all, exact = FALSE)$p, verdicts, study$level)
}

# A rough p-value decides, unless the `level` is within its error.
refined_rejections <- function(rows, tests, level) {
  rough <- 0.2
  found <- tests(rows, tol = rough)
  p <- found$p
  error <- ifelse(is.na(found$error), rough * p, found$error)
  unsure <- which(abs(p - level) < error)
  if (length(unsure) > 0L) p[unsure] <- tests(rows[unsure])$p
  p <= level
}

# A large test takes too long for every replicate, and few lie near the `level`. Small
# tables recur, so a run counts distinct `approximate` p-values.
screened_rejections <- function(approximate, verdicts, level) {
  agreeing_run <- 10L
  rejected <- approximate <= level
  for (side in split(seq_along(rejected), rejected)) {
    distance <- signif(abs(approximate[side] - level), 9L)
    for (rows in split(side, (match(distance, sort(unique(distance))) - 1L) %/% agreeing_run)) {
      before <- rejected[rows]
      rejected[rows] <- verdicts(rows)
      if (identical(rejected[rows], before)) break
    }
  }
  rejected
}
