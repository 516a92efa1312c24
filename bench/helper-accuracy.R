# What the studies of rank p-values share: an independent count, and runs on two cores.

for (part in c("cases", "counts", "rank")) source(paste0("tests/testthat/helper-", part, ".R"))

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

# The log of the tail to ask for, named by its side; none if it is too dear to count. Of one score
# it is mostly the smaller tail.
true_log_tail <- function(case, work) {
  family <- case_family(case)
  if (family %in% c("Pairs", "Several")) {
    return(log(c(known_tail(case), numeric())))
  }
  both <- counted_log_tails(case, case_tail(case, "less", exact = FALSE)$scores, work)
  if (length(both) == 2L) {
    side <- if (family == "Two scores") 2L else order(both)[1L + (stats::runif(1L) < 0.15)]
    stats::setNames(both, c("less", "greater"))[side]
  }
}

# One row of the study: a case of this `kind`, by default, with a `tol`, or by one forced method.
checked_case <- function(kind, seed, scale = 1, work = 1.5e7, only = NULL) {
  set.seed(seed)
  repeat {
    case <- case_kinds[[kind]](scale)
    truth <- if (length(unique(case$y)) > 1L) true_log_tail(case, work)
    if (isTRUE(is.finite(truth))) break
  }
  family <- case_family(case)
  mode <- if (is.null(only)) pick(c("default", "tol", "forced", "forced")) else "forced"
  tol <- if (mode != "default") pick(if (family == "Several") c(0.02, 0.1) else 10^-(2:4))
  methods <- if (mode == "forced") c(only, sample(family_methods[[family]]))
  for (method in c(methods, "")) {
    # A method that does not suit the case would take all the time that it is allowed.
    p <- limited_tail(case, names(truth), tol = tol, work = if (nzchar(method)) 4e7, only = method)
    if (!is.null(p)) break
  }
  if (is.null(p)) p <- list(log = NA, relative = NA, by = "refused", exact = FALSE)
  # Where p underflows, the error is that of its log.
  off <- truth[[1L]] - p$log
  data.frame(
    kind = kind, seed = seed, mode = mode, by = p$by, exact = p$exact, log_p = truth[[1L]],
    error = abs(if (isTRUE(p$log < log(1e-300))) off else expm1(off)), claimed = p$relative
  )
}

in_parallel <- function(items, work) {
  cores <- if (.Platform$OS.type == "unix") getOption("mc.cores", 2L) else 1L
  results <- parallel::mclapply(items, work, mc.cores = cores)
  lost <- Filter(function(result) is.null(result) || inherits(result, "try-error"), results)
  if (length(lost) > 0L) stop("A case failed: ", lost[[1L]], call. = FALSE)
  do.call(rbind, results)
}

short <- function(x) format(signif(x, 2L), scientific = x != 0 && abs(log10(x)) > 2.5)
