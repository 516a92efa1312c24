# What power.rank.test() draws from: each group is its `shift` plus its `ratio` times a `draw`, or
# falls into ordered categories with its row of `chances`.

# `is_sequential` says that more draws begin with the same values as fewer.
power_population <- function(shift, ratio, distribution, paired) {
  if (is.matrix(distribution) || is.list(distribution)) {
    if (paired || !isTRUE(all(shift == 0, ratio == 1))) {
      stop_input(
        "`distribution` holds the chances of categories, so `shift`, `ratio` and `paired` must be ",
        "left out.",
        advice = "State the difference in its rows; for pairs, draw differences by a function."
      )
    }
    chances <- category_chances(distribution)
    return(list(
      shift = rep(0, nrow(chances)), ratio = rep(1, nrow(chances)), chances = chances,
      draw = stats::runif, is_sequential = FALSE
    ))
  }
  population <- group_moves(shift, ratio, paired)
  if (is.function(distribution)) {
    return(c(population, list(draw = distribution, is_sequential = FALSE, is_symmetric = FALSE)))
  }
  samplers <- list(normal = stats::rnorm, logistic = stats::rlogis, cauchy = stats::rcauchy)
  draw <- samplers[[match_option(distribution, names(samplers), "distribution")]]
  c(population, list(draw = draw, is_sequential = TRUE, is_symmetric = TRUE))
}

group_moves <- function(shift, ratio, paired) {
  groups <- max(1L, length(shift), length(ratio))
  check_limit(groups, "groups", "The length of `shift` or `ratio`")
  each <- function(values, check, name) {
    if (!is.numeric(values) || !length(values) %in% c(1L, if (!paired) groups)) {
      stop_argument(values, name, if (paired) "one number" else "one number, or one for each group")
    }
    rep_len(vapply(unname(values), check, 0, name), groups)
  }
  moves <- list(
    shift = each(shift, check_number, "shift"), ratio = each(ratio, check_positive, "ratio")
  )
  if (groups == 1L && !paired) Map(c, moves, 0:1) else moves
}

category_chances <- function(chances) {
  if (is.data.frame(chances)) chances <- as.matrix(chances)
  if (is.list(chances) && length(unique(lengths(chances))) == 1L) chances <- do.call(rbind, chances)
  if (!is.numeric(chances) || any(dim(chances) < 2L) || !all(is.finite(chances) & chances >= 0)) {
    stop_argument(
      chances, "distribution", "chances, with a row for each group and a column for each category"
    )
  }
  check_limit(nrow(chances), "groups", "The number of rows of `distribution`")
  # Chances that were rounded to two decimals need not add up.
  sums <- rowSums(chances)
  wrong <- which(abs(sums - 1) > min(0.005 * ncol(chances), 0.05) + 1e-9)[1L]
  if (!is.na(wrong)) {
    stop_input(
      "Row ", wrong, " of `distribution` adds up to ", format(sums[[wrong]]), ", and not to 1.",
      advice = "Give a row for each group; for counts, use prop.table(counts, 1)."
    )
  }
  unclass(chances / sums)
}

checked_draws <- function(study, total, stream) {
  values <- with_fixed_seed(study$draw(total), stream)
  if (!is.numeric(values) || length(values) != total || anyNA(values)) {
    stop_input(
      "`distribution` must return as many numbers as it is asked for, none missing, but for ",
      total, " it gave a value ", describe_value(values), "."
    )
  }
  as.double(values)
}

# From `draws`, a matrix of `count` rows with a column for each element of `group`.
simulated_data <- function(study, draws, count, group) {
  data <- `dim<-`(`length<-`(draws, count * length(group)), c(count, length(group)))
  for (g in which(study$shift != 0 | study$ratio != 1 | !is.null(study$chances))) {
    own <- data[, group == g]
    data[, group == g] <- if (is.null(study$chances)) {
      study$shift[g] + study$ratio[g] * own
    } else {
      pmin.int(findInterval(own, cumsum(study$chances[g, ])) + 1, ncol(study$chances))
    }
  }
  data
}

warn_discrete_shift <- function(study, stream) {
  probes <- 1000
  least_repeated <- 0.02
  is_moved <- function(moves, still) any(moves != if (length(moves) == 1L) still else moves[1L])
  moved <- c(shift = is_moved(study$shift, 0), ratio = length(unique(study$ratio)) > 1L)
  if (study$is_sequential || !any(moved)) {
    return(invisible())
  }
  draws <- suppressWarnings(checked_draws(study, probes, stream))
  if (all(is_whole(c(draws, study$shift)), study$ratio == 1)) moved[["shift"]] <- FALSE
  if (any(moved) && mean(duplicated(draws)) > least_repeated) {
    warn_input(
      "`distribution` is discrete, so `", names(which(moved))[1L], "` may give values that the ",
      "data cannot take, and power that comes only from breaking ties.",
      advice = if (length(study$shift) == 1L) {
        "Let `distribution` draw the differences that you expect, and leave `shift` at 0."
      } else {
        "Give each group's chances of the values as a row of a matrix `distribution`."
      }
    )
  }
}
