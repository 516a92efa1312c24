# For each method of the rank core, cases at which the planner picks it, with their tails by the
# independent count of bench/reference.cpp:  Rscript data-raw/rank-references.R

library(exactcomp)
source("bench/helper-accuracy.R")

# The kind of case, by its place in `case_kinds`; how large; and the `tol` that is asked for.
wanted <- utils::read.csv(strip.white = TRUE, text = "
  method,            kind, scale, tol
  lattice,           1,    2,     NA
  lattice,           2,    2,     NA
  halves,            1,    1,     NA
  halves,            9,    1,     NA
  quarters,          1,    1.2,   NA
  quarters,          2,    1.5,   NA
  likely counts,     3,    1.5,   NA
  pruned,            4,    1,     NA
  pruned,            5,    3,     NA
  narrowed,          5,    3,     NA
  narrowed,          8,    1.2,   NA
  conditioned count, 6,    1.5,   NA
  conditioned count, 8,    1.2,   NA
  tree,              3,    1.5,   NA
  tree,              6,    2,     1e-4
  series,            1,    2,     1e-3
  series,            2,    3,     1e-3
  inversion,         1,    2,     1e-4
  inversion,         2,    3,     1e-4
  inversion,         3,    2,     1e-4
  inversion,         7,    3,     1e-4
  inversion,         9,    3,     1e-4
  conditioned,       6,    2.5,   1e-3
  line,              11,   1,     NA
  pairs,             12,   2,     NA
  table,             10,   1.3,   NA
  table,             11,   1.5,   NA
  sectors,           12,   2,     NA
  conditioned count, 13,   1.5,   NA
  inversion,         10,   2.5,   1e-3
  inversion,         11,   2.5,   1e-2
  shared inversion,  10,   2,     1e-2
  even sampling,     12,   2,     1e-2
  level sampling,    11,   2.5,   1e-3
")

find_case <- function(method, kind, scale, tol) {
  for (attempt in seq_len(3000L)) {
    case <- case_kinds[[kind]](scale)
    rough <- case_tail(case, "less", exact = FALSE)
    side <- if (is_bivariate(case$scores) || rough$value > 0.5) 2L else 1L
    case$alternative <- c("less", "greater")[side]
    case$tol <- if (!is.na(tol)) tol
    limit <- list(exactcomp.max.work = 2e8)
    p <- with_options(limit, case_tail(case, case$alternative, tol = case$tol))
    if (p$by != method || length(rough$size) < 2L || p$log > -1 || p$relative > p$goal) next
    case$log_p <- counted_log_tails(case, rough$scores, 1e9)[side]
    if (!is.na(case$log_p)) {
      return(c(case, method = method))
    }
  }
  stop("No case of kind ", kind, " is given to ", method, ".")
}

set.seed(1L)
cases <- unname(do.call(Map, c(find_case, wanted)))
saveRDS(cases, "tests/testthat/fixtures/rank-references.rds", compress = "xz")
