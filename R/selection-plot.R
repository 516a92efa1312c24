# The plot of simultaneous intervals that the comparisons of groups share. Many rows are set in
# columns, like a newspaper's.

# Text sizes, as cex: what a label should have, and the least that can still be read.
wanted_label_size <- 0.7
least_label_size <- 0.5

# In inches: the least width of a column's intervals, and the space around its labels.
least_interval_width <- 0.9
label_padding <- 0.15

# The most that the labels may take of a single column's width.
largest_label_share <- 0.45

longest_axis_name <- 36L

axis_words <- function(words) sub("^(.)", "\\U\\1", words, perl = TRUE)

# Of which rows are `marked`, where so many are `shown` with their `limits`.
marked_title <- function(marked, shown, limits, words = c("significant", "strongest")) {
  paste0(
    sum(marked), " of ", length(marked), " ", words[1L], " (filled points)\n", limits,
    if (shown < length(marked)) paste(",", words[2L], shown, "shown")
  )
}

# `rows` has `population`, `difference`, `conf.low`, `conf.high` and `marked`; and may have a `tag`
# to write after each, and a list of `values` to draw as dots, or as bars if they have `heights` up
# to 1. `heading` stands over the labels. `ticks` name the whole numbers of the axis, from 1.
plot_intervals <- function(rows, null_value, heading, col, main, xlab, xlim, ..., ticks = NULL,
                           cex.main = 1) {
  if (is.null(xlim)) {
    drawn <- intersect(c("difference", "conf.low", "conf.high", "values"), names(rows))
    xlim <- range(null_value, unlist(rows[drawn], use.names = FALSE), finite = TRUE)
    xlim <- xlim + 0.08 * diff(xlim) * c(-1, 1) * (has_open_ends(rows) | "heights" %in% names(rows))
  }
  graphics::plot.new()
  old <- graphics::par("mar")
  on.exit(graphics::par(mar = old))
  margins <- graphics::par("mai")
  figure <- graphics::par("fin")
  space <- figure - c(margins[4L], sum(margins[c(1L, 3L)]))
  # Tags need the width more than the labels need their size.
  size <- if (is.null(rows[["tag"]])) wanted_label_size else least_label_size
  layout <- column_layout(rows$population, space, size)
  layout$tag_start <- xlim[2L] + 0.04 * diff(xlim)
  if (!is.null(rows[["tag"]])) {
    width <- layout$width - layout$label_width
    wanted <- max(text_width(rows$tag, layout$cex)) + label_padding
    layout$tag_size <- layout$cex * min(1, largest_label_share * width / wanted)
    xlim[2L] <- xlim[1L] + diff(xlim) / (1 - min(wanted / width, largest_label_share))
  }
  # Moves the plot to the columns from `first` to `last`.
  open_columns <- function(first, last) {
    left <- (first - 1) * layout$width + layout$label_width
    graphics::par(mai = replace(margins, c(2L, 4L), c(left, figure[1L] - last * layout$width)))
    graphics::plot.window(xlim, c(layout$rows + 0.7, 0.3), yaxs = "i")
    do.call(graphics::clip, as.list(graphics::par("usr"))) # new margins do not move the clipping
  }
  rows$label <- layout$text
  rows$colour <- ifelse(rows$marked, col[1L], col[length(col)])
  columns <- split(rows, (seq_len(nrow(rows)) - 1L) %/% layout$rows)
  for (i in seq_along(columns)) {
    open_columns(i, i)
    draw_interval_rows(columns[[i]], layout, null_value)
    at <- if (is.null(ticks)) graphics::axTicks(1L) else seq_along(ticks)
    kept <- at <= layout$tag_start
    graphics::axis(1L, at[kept], ticks[kept],
      cex.axis = if (length(columns) > 1L) wanted_label_size else 1
    )
    graphics::box()
  }
  open_columns(1L, length(columns))
  left <- graphics::grconvertX(label_padding / 2 / figure[1L], "nfc")
  graphics::mtext(c(heading, "")[1L], 3L, 0.1, at = left, adj = 0, cex = 0.8 * graphics::par("cex"))
  graphics::title(main = main, xlab = xlab, cex.main = cex.main, ...)
}

has_open_ends <- function(rows) c(-Inf %in% rows$conf.low, Inf %in% rows$conf.high)

# The fewest columns that give the labels their wanted `size`, in a `space` of width and height.
# They shrink before they are cut. Where the least size does not fit, only every few rows have one.
column_layout <- function(text, space, size = wanted_label_size) {
  line <- 0.85 * graphics::par("cin")[2L] * graphics::par("cex") # labels may sit closer than lines
  columns_for <- function(size, widest) {
    label <- min(max(text_width(text, size)), widest) + label_padding
    needed <- ceiling(length(text) * size * line / space[2L])
    min(needed, space[1L] %/% (label + least_interval_width))
  }
  columns <- max(columns_for(size, Inf), columns_for(least_label_size, least_interval_width), 1)
  rows <- ceiling(length(text) / columns)
  width <- space[1L] / columns
  room <- if (columns == 1) largest_label_share * width else width - least_interval_width
  room <- max(room - label_padding, 0.1 * width)
  fitting <- space[2L] / rows / line
  for_width <- max(wanted_label_size, room / max(text_width(text, 1)))
  cex <- max(min(1, fitting, for_width), least_label_size)
  text <- fitted_labels(text, room, cex, lines = floor(0.8 * fitting / cex))
  text[(seq_along(text) - 1L) %% rows %% ceiling(cex / fitting) > 0L] <- ""
  list(
    rows = rows, width = width, text = text, cex = cex, mark_size = min(1, fitting),
    label_width = min(max(text_width(text, cex)), room) + label_padding
  )
}

text_width <- function(text, cex) graphics::strwidth(text, "inches", cex = cex, font = 2L)

# Labels wider than `room` are wrapped if that takes at most `lines`. Otherwise they lose their
# middle; and if two then read the same, first the words that all of them share.
fitted_labels <- function(text, room, cex, lines) {
  capacity <- function(text) floor(nchar(text) * room / pmax(text_width(text, cex), room))
  wrapped <- Map(strwrap, text, 0.95 * capacity(text) + 1)
  joined <- vapply(wrapped, paste, "", collapse = "\n", USE.NAMES = FALSE)
  long <- text_width(text, cex) > room
  if (all(lengths(wrapped)[long] <= lines & text_width(joined, cex)[long] <= room)) {
    return(ifelse(long, joined, text))
  }
  elided <- function(text) {
    half <- pmax((capacity(text) - 3) %/% 2, 1)
    short <- paste0(substr(text, 1L, half), "...", substring(text, nchar(text) - half + 1L))
    ifelse(text_width(text, cex) > room, short, text)
  }
  words <- strsplit(text, "(?<=[[:space:][:punct:]])", perl = TRUE)
  shared <- if (anyDuplicated(elided(text))) grep("\\w", Reduce(intersect, words), value = TRUE)
  own <- vapply(words, function(x) paste(x[!x %in% shared], collapse = ""), "")
  elided(paste0(if (length(shared) > 0L) "...", own))
}

draw_interval_rows <- function(rows, layout, null_value) {
  y <- seq_len(nrow(rows))
  size <- layout$mark_size
  edges <- grDevices::extendrange(graphics::par("usr")[1:2], f = -0.01)
  ruled <- y[nzchar(rows$label)]
  graphics::segments(graphics::par("usr")[1L], ruled, layout$tag_start, ruled, col = "grey93")
  graphics::abline(v = null_value, lty = 2L)
  if (!is.null(rows[["heights"]])) {
    at <- unlist(rows$values)
    half <- min(diff(rows$values[[1L]]) / 3, diff(edges) / 25)
    base <- rep(y, lengths(rows$values))
    top <- base - 0.65 * unlist(rows$heights)
    graphics::rect(at - half, base, at + half, top, col = "grey80", border = NA)
  } else if (!is.null(rows[["values"]])) {
    # The fractional parts of the multiples of the golden ratio spread the dots evenly.
    dots <- unlist(rows$values)
    spread <- (seq_along(dots) * (1 + sqrt(5)) / 2) %% 1 - 0.5
    at <- rep(y, lengths(rows$values)) + 0.4 * spread
    graphics::points(dots, at, pch = 16L, col = "grey70", cex = 0.9 * size)
  }
  if (!is.null(rows[["tag"]])) {
    graphics::text(layout$tag_start, y, rows$tag, adj = c(0, 0.5), cex = layout$tag_size)
  }
  low <- pmax(rows$conf.low, edges[1L])
  high <- pmin(rows$conf.high, edges[2L])
  width <- pmax(size * ifelse(rows$marked, 2.5, 1.2), 0.5)
  graphics::segments(low, y, high, y, col = rows$colour, lwd = width)
  for (open_end in edges[has_open_ends(rows)]) {
    open <- is.infinite(rows[[if (open_end == edges[1L]) "conf.low" else "conf.high"]])
    shaft <- open_end + 0.02 * (mean(edges) - open_end)
    graphics::arrows(shaft, y[open], open_end, y[open], 0.06 * size,
      col = rows$colour[open], lwd = width[open]
    )
  }
  graphics::points(
    rows$difference, y,
    pch = 21L, col = rows$colour, bg = ifelse(rows$marked, rows$colour, "white"), cex = 1.1 * size
  )
  graphics::text(
    graphics::par("usr")[1L] - graphics::xinch(label_padding / 3), y, rows$label,
    adj = c(1, 0.5), col = rows$colour, font = 1L + rows$marked, cex = layout$cex, xpd = NA
  )
}
