# The tests of trend that are sums of independent terms, against plain convolutions. About a minute.

set.seed(as.integer(Sys.getenv("SEED", "20270296")))
cases <- as.integer(Sys.getenv("CASES", "60"))

# Laws on 0, 1, 2 and so on. Nothing is subtracted, so far tails keep their digits.
convolved <- function(a, b) {
  zeros <- numeric(length(b) - 1L)
  sums <- stats::filter(c(zeros, a, zeros), b, sides = 1L)
  sums[length(b):length(sums)]
}
upper_tail <- function(law, at) sum(law[(round(at) + 1L):length(law)])
rising <- function(...) ranktrend.test(..., alternative = "greater")

# Each gives our result and the true p-value. `z` is about the distance in standard deviations.
designs <- list(
  `Page: 3 to 6 groups in 10 to 150 blocks, tied` = function(z) {
    k <- sample(3:6, 1L)
    data <- expand.grid(g = seq_len(k), block = seq_len(sample(10:150, 1L)))
    data$y <- round(2 * stats::rnorm(nrow(data), z * scale(data$g) / sqrt(nrow(data))))
    orders <- as.matrix(expand.grid(rep(list(seq_len(k)), k)))
    orders <- orders[rowSums(2^orders) == sum(2^(1:k)), ] # each group once
    ranks <- lapply(split(data$y, data$block), function(y) 2 * rank(y))
    laws <- lapply(ranks, function(own) tabulate(orders %*% own + 1) / factorial(k))
    truth <- upper_tail(Reduce(convolved, laws), sum(data$g * unlist(ranks)))
    list(rising(y ~ g | block, data, method = "linear"), truth)
  },
  `Cochran-Armitage: 3 to 6 groups of 30 to 3,000` = function(z) {
    doses <- sort(sample(0:30, sample(3:6, 1L)))
    n <- round(30 * 100^stats::runif(length(doses)))
    risk <- n * exp(z * drop(scale(doses)) / 6)
    yes <- stats::rbinom(length(n), n, pmin(60 * risk / sum(risk) / n, 0.9))
    ways <- matrix(0, sum(yes) + 1L, sum(yes) * max(doses) + 1L) # by cases, and their total dose
    ways[1L] <- 1
    for (j in seq_along(n)) {
      before <- ways
      for (drawn in seq_len(min(n[j], sum(yes)))) {
        rows <- seq_len(nrow(ways) - drawn)
        columns <- seq_len(ncol(ways) - drawn * doses[j])
        ways[rows + drawn, columns + drawn * doses[j]] <-
          ways[rows + drawn, columns + drawn * doses[j]] +
          choose(n[j], drawn) * before[rows, columns]
      }
    }
    truth <- upper_tail(ways[nrow(ways), ], sum(yes * doses)) / choose(sum(n), sum(yes))
    list(rising(as.table(cbind(no = n - yes, yes)), doses = doses), truth)
  },
  `Jonckheere: 3 to 12 untied groups of 5 to 20` = function(z) {
    n <- sample(5:20, sample(3:12, 1L), TRUE)
    g <- rep(seq_along(n), n)
    y <- stats::rnorm(sum(n), z * scale(g) / sqrt(sum(n)))
    laws <- Map(function(m, n) stats::dwilcox(0:(m * n), m, n), n[-1L], cumsum(n)[-length(n)])
    rises <- sum(outer(g, g, `<`) & outer(y, y, `<`))
    list(rising(y, g), upper_tail(Reduce(convolved, laws), rises))
  }
)

table_head(
  paste0("Trends that are sums of independent terms (", cases, " cases a row)"), "Design",
  "Least p", "Not counted", "Largest relative error", "Within `p.error`"
)
for (name in names(designs)) {
  found <- replicate(cases, {
    pair <- designs[[name]](stats::runif(1L, 0, 12))
    c(truth = pair[[2L]], error = abs(pair[[1L]]$p.value - pair[[2L]]), stated = pair[[1L]]$p.error)
  })
  relative <- found["error", ] / found["truth", ]
  table_row(
    name, signif(min(found["truth", ]), 1L), sum(found["stated", ] > 0), signif(max(relative), 2L),
    sum(found["error", ] <= found["stated", ] | relative < 1e-10)
  )
}
