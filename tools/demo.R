# Installs what is missing, builds exactcomp and answers some real questions:  Rscript tools/demo.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
setwd(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), ".."))
source("tools/setup.R")

install_with_vignettes()
library(exactcomp)

ask <- function(question, code) {
  cat("\n", strrep("=", 80L), "\n", paste0(strwrap(question, 80L), "\n"), sep = "")
  cat("> ", paste(trimws(deparse(substitute(code), 70L)), collapse = "\n    "), "\n", sep = "")
  print(code)
}

ask(
  "Hojek's example: does the first sample lie lower? By hand, p is 4/105.",
  haga.test(c(18, 31, 20, 34), c(27, 36, 35, 42, 37, 32), "less")
)
ask(
  "Sidak's first example: is the first sample less dispersed? On his scores, p is 20/3003.",
  capon.test(
    c(98, 112, 121, 127, 146), c(4, 51, 80, 97, 115, 132, 150, 171, 208, 259), "less",
    score.digits = 2
  )
)
ask(
  "Sidak's second example: is it more dispersed? p is 5/126.",
  klotz.test(c(14, 79, 143, 208), c(51, 85, 94, 112, 138), "greater", score.digits = 2)
)
ask(
  "Sitek's roses: which varieties could have the longest flower branches, and which come next?",
  with(roses, rselect(mean, variety, n = n, sd = sd, successive = TRUE))
)
ask(
  "Do chicks grow heavier on casein than on linseed, and by how much?",
  haga.test(weight ~ feed, chickwts, feed %in% c("casein", "linseed"), conf.int = TRUE)
)
ask(
  "Do casein and horsebean differ in level, in spread, or in both?",
  lepage.sq.test(weight ~ feed, chickwts, feed %in% c("casein", "horsebean"))
)
ask("Which of the six feeds could be the best?", rselect(weight ~ feed, chickwts))
ask("Which treatments of the plants differ?", tukey.test(weight ~ group, PlantGrowth))
ask(
  "Do the counts of insects vary more under some sprays? They are skewed, and their levels differ.",
  rankscore.test(count ~ spray, InsectSprays, scores = "brown-forsythe")
)
ask(
  "Do forged and genuine bank notes differ in their bottom margin? This is far beyond counting.",
  lepage.sq.test(Bottom ~ Status, banknotes)
)
ask(
  "Which combination of the six measurements varies most among the forgeries?",
  roy.test(. ~ Status, banknotes)
)

vignettes <- utils::vignette(package = "exactcomp")$results
cat("\n", strrep("=", 80L), "\nRead on, in R, after library(exactcomp):\n", sep = "")
calls <- c("?exactcomp", sprintf("vignette(\"%s\")", vignettes[, "Item"]))
titles <- c("From your question to the function", sub(" \\([^(]*$", "", vignettes[, "Title"]))
cat(paste0("  ", format(calls), "  ", titles, "\n"), sep = "")
