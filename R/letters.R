# Compact letter displays (Piepho, 2004, Journal of Computational and Graphical Statistics 13,
# 456-466): two groups share a letter exactly if they do not differ.

# For the groups of these `labels`, where the rows of `pairs` have the numbers of two that differ.
pair_letters <- function(labels, pairs, order) {
  differ <- matrix(FALSE, length(labels), length(labels), dimnames = list(labels, labels))
  differ[pairs] <- TRUE
  group_letters(differ | t(differ), order)
}

# `differ` is a symmetric logical matrix, named by group; NA is no difference. The first letter goes
# to the first group in `order`. Past "z" and "Z" come "a2", "b2" and so on.
group_letters <- function(differ, order = seq_len(nrow(differ))) {
  alike <- !differ[order, order, drop = FALSE] | is.na(differ[order, order, drop = FALSE])
  diag(alike) <- TRUE
  sets <- alike_sets(alike)
  place <- seq_along(sets) - 1L
  round <- place %/% 52L + 1L
  symbols <- paste0(c(letters, LETTERS)[place %% 52L + 1L], ifelse(round == 1L, "", round))
  members <- factor(order[unlist(sets)], seq_along(order))
  shown <- vapply(split(rep(symbols, lengths(sets)), members), paste, "", collapse = "")
  stats::setNames(shown, rownames(differ))
}

# Sets of groups that are all alike, and between them hold every alike pair. Each grows from a pair
# that has none yet, which gives the usual runs where the standard errors are equal.
alike_sets <- function(alike) {
  sets <- list()
  shared <- array(0L, dim(alike))
  for (i in seq_len(nrow(alike))) {
    while (any(open <- alike[, i] & shared[, i] == 0L)) {
      set <- unique(c(i, utils::head(setdiff(which(open), i), 1L)))
      candidates <- setdiff(which(alike[, i] & alike[, set[length(set)]]), set)
      while (length(candidates) > 0L) {
        set <- c(set, candidates[1L])
        candidates <- candidates[-1L][alike[candidates[-1L], candidates[1L]]]
      }
      shared[set, set] <- shared[set, set] + 1L
      sets <- c(sets, list(sort(set)))
    }
  }
  # Later sets may have made an earlier one needless.
  needed <- rep(TRUE, length(sets))
  for (i in seq_along(sets)) {
    needed[i] <- any(shared[sets[[i]], sets[[i]]] == 1L)
    if (!needed[i]) shared[sets[[i]], sets[[i]]] <- shared[sets[[i]], sets[[i]]] - 1L
  }
  sets[needed]
}
