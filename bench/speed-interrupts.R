# How soon long calls stop when interrupted, and what memory they leave behind (Linux only).

interrupt_after <- function(seconds, work) {
  resident <- function() {
    gc()
    return_free_memory()
    resident_megabytes("VmRSS")
  }
  before <- resident()
  system(sprintf("(sleep %g; kill -INT %d)", seconds, Sys.getpid()), wait = FALSE)
  start <- Sys.time()
  tryCatch(
    {
      work()
      Sys.sleep(seconds + 1)
    },
    interrupt = function(condition) NULL
  )
  delay <- as.numeric(Sys.time() - start, units = "secs") - seconds
  c(format_seconds(delay), paste(round(resident() - before), "MB"))
}

x <- stats::rnorm(1e6)
y <- stats::rnorm(1e6)
calls <- list(
  `Klotz, counted, 37+37` = function() klotz.test(x[1:37], y[1:37], exact = TRUE),
  `Wilcoxon, counted, 600+600` = function() {
    rankscore.test(x[1:600], y[1:600], "wilcoxon", exact = TRUE)
  },
  `Squared-rank Lepage, counted, 38+38` = function() lepage.sq.test(x[1:38], y[1:38], exact = TRUE),
  `Signed normal scores, counted, 51 pairs` = function() {
    rankscore.test(x[1:51], scores = "normal", exact = TRUE)
  },
  `Signed ranks with an interval, 1e6 pairs` = function() rankscore.test(x, conf.int = TRUE),
  `Power for categories, B = 1e7` = function() {
    power.rank.test(50L, distribution = rbind(1:4, 4:1) / 10, B = 1e7)
  },
  `A screen on two threads, counted, 34+34` = function() {
    rows <- matrix(round(x[1:68000], 3L), 1000L)
    rowwise.test(rows, gl(2L, 34L), "klotz", center = "none", exact = TRUE)
  },
  `dhaga, 20,000 values` = function() dhaga(1:2e4, 1e4, 1e4),
  `Capon, inverted, 1e6+1e6` = function() capon.test(x, y),
  `Klotz, simulated, B = 1e7` = function() {
    klotz.test(x[1:99], y[1:99], simulate.p.value = TRUE, B = 1e7)
  },
  `Power, B = 1e7` = function() power.rank.test(50L, ratio = 2, B = 1e7),
  `qmaxt, 10,000 variables` = function() qmaxt(0.95, df = 20, lambda = stats::pnorm(x[1:1e4])),
  `qroy, dimension 200` = function() qroy(1:99 / 100, 200, 500, 500)
)
table_head("Interrupts, after one second", "Call", "Time to stop", "Memory left behind")
for (name in names(calls)) table_row(name, interrupt_after(1, calls[[name]]))
