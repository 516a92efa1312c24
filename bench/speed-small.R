# Everyday calls beside R's own, which give the normal approximation where there are ties.

require_peers("psych")

speed_table("Beside `wilcox.test`")
x <- stats::rnorm(8L)
y <- stats::rnorm(8L)
compare_speed(
  "8+8", function() rankscore.test(x, y), "`wilcox.test`", function() stats::wilcox.test(x, y),
  2 / 3
)
bfi <- psych::bfi
each_item <- function(test) function() for (item in bfi[1:25]) test(item ~ bfi$gender)
compare_speed(
  "The 25 items of `bfi` by gender", each_item(rankscore.test), "`wilcox.test`",
  each_item(stats::wilcox.test), 1
)
g <- gl(10L, 200L)
tied <- list(
  rounded = round(stats::rnorm(2000L), 1L), counts = stats::rpois(2000L, 3),
  `five-point ratings` = sample(5L, 2000L, TRUE, c(1, 2, 4, 5, 2))
)
for (kind in names(tied)) {
  compare_speed(
    paste("All pairs of 10 groups of 200,", kind), function() pairwise.rank.test(tied[[kind]], g),
    "`pairwise.wilcox.test`", function() stats::pairwise.wilcox.test(tied[[kind]], g), 1
  )
}
