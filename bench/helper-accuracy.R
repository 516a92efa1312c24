# What the studies of rank p-values share: an independent count, and runs on two cores.

source("tests/testthat/helper-cases.R")

delayedAssign("reference_counter", {
  counter <- new.env()
  Rcpp::sourceCpp("bench/reference.cpp", env = counter)
  counter$reference_log_tails
})

# The logs of both tails, from the `scores` of the case's tie groups; none if that is too dear.
counted_log_tails <- function(case, scores, work) {
  groups <- case_groups(case)
  scores <- matrix(tamed_scores(scores), length(groups$size))
  # Averaged ranks and squared ranks are twelfths, but for a group across the centre. Other scores
  # keep all their digits.
  is_whole <- function(x) abs(x - round(x)) <= 1e-15 * abs(x)
  unit <- 12 * c(groups$size[rowSums(!is_whole(12 * scores)) > 0], 1)[1L]
  on_lattice <- all(is_whole(unit * scores))
  if (!on_lattice) unit <- 2^floor(61 - log2(max(abs(scores)) * sum(case$in_x)))
  whole <- cbind(round(unit * scores), 0)[, 1:2, drop = FALSE]
  largest <- sum(sort(rep(abs(whole[, 1L]), groups$size), TRUE)[seq_len(sum(case$in_x))])
  reference_counter(
    cbind(whole, do.call(cbind, groups)), ncol(scores) == 2L,
    if (on_lattice) 0 else 4 * .Machine$double.eps * largest + sum(case$in_x), work
  )
}

# One row of the study: a case of this `kind`, by default, with a `tol`, or by one forced method.
checked_case <- function(kind, seed, scale = 1, work = 1.5e7) {
  set.seed(seed)
  repeat {
    case <- case_kinds[[kind]](scale)
    counted <- counted_log_tails(case, case_tail(case, "less", exact = FALSE)$scores, work)
    if (length(counted) == 2L) break
  }
  bivariate <- is_bivariate(case$scores)
  # Mostly the smaller tail.
  side <- if (bivariate) 2L else order(counted)[1L + (stats::runif(1L) < 0.15)]
  ask <- function(...) case_tail(case, c("less", "greater")[side], ...)
  mode <- pick(c("default", "tol", "forced", "forced"))
  tol <- if (mode != "default") pick(c(1e-2, 1e-3, 1e-4))
  methods <- if (mode == "forced") sample(if (bivariate) bivariate_methods else linear_methods) else ""
  for (method in methods) {
    # A method that does not suit the case would take all the time that it is allowed.
    settings <- list(exactcomp.only.method = method, exactcomp.max.work = if (mode == "forced") 4e7)
    seconds <- system.time(gcFirst = FALSE, p <- tryCatch(
      with_options(settings, ask(tol = tol)),
      exactcomp_error_limit = function(e) NULL
    ))[["user.self"]]
    if (!is.null(p)) break
  }
  if (is.null(p)) p <- list(log = NA, relative = NA, goal = NA, by = "refused", route = NA)
  data.frame(
    kind = kind, seed = seed, mode = mode, by = p$by, exact = p$route == 1L, log_p = counted[side],
    error = abs(expm1(counted[side] - p$log)), claimed = p$relative, goal = p$goal,
    seconds = seconds
  )
}

in_parallel <- function(items, work) {
  cores <- if (.Platform$OS.type == "unix") 2L else 1L
  results <- parallel::mclapply(items, work, mc.cores = cores)
  lost <- Filter(function(result) is.null(result) || inherits(result, "try-error"), results)
  if (length(lost) > 0L) stop("A case failed: ", lost[[1L]], call. = FALSE)
  do.call(rbind, results)
}

short <- function(x) format(signif(x, 2L), scientific = x != 0 && abs(log10(x)) > 2.5)
