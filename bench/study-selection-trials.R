# How often the best is kept in real designs, and where the method is approximate. Equal means are
# the worst case. The first population is then kept exactly if Dunnett's one-sided test finds none
# above it.

require_peers("agridat", "emmeans", "lme4", "pbkrtest", "multcomp")
set.seed(2028L)

share_row <- function(name, kept) {
  error <- stats::sd(kept) / sqrt(length(kept))
  table_row(name, format(length(kept), big.mark = ","), sprintf("%.4f", c(mean(kept), error)))
}

table_head("Keeping the best, for 0.95", "Design", "Trials", "Kept", "Standard error")

# The critical value depends on the design alone, and the scale estimate is integrated out.
fits <- trial_fits()
for (name in names(fits)) {
  fit <- fits[[name]]
  root <- chol(trial_correlation(fit))
  critical <- dunnett.test(fit, "gen", control = fit$xlevels$gen[1L], alternative = "greater")
  z <- matrix(stats::rnorm(5e4 * nrow(root)), 5e4) %*% root
  ratio <- pmax(z[cbind(seq_len(nrow(z)), max.col(z, "first"))], 0) / critical$critical[1L]
  share_row(name, stats::pchisq(fit$df.residual * ratio^2, fit$df.residual, lower.tail = FALSE))
}

first_is_kept <- function(...) {
  dunnett.test(..., control = 1, alternative = "greater")$p.value > 0.05
}

unequal_kept <- function(n, sd) {
  x <- stats::rnorm(length(sd), sd = sd / sqrt(n))
  sd <- sd * sqrt(stats::rchisq(length(sd), n - 1) / (n - 1))
  variance <- sd^2 / n
  # No critical value is below that of one normal variable.
  all(x - x[1L] < stats::qnorm(0.95) * sqrt(variance + variance[1L])) ||
    first_is_kept(x, n = n, sd = sd, var.equal = FALSE)
}

unequal <- list(
  "4 groups of 5, sd 1, 2, 3, 4" = list(5, 1:4),
  "10 groups of 5, the best with 4 times the sd" = list(5, c(4, rep(1, 9L))),
  "10 groups of 5, the best with a fifth of the sd" = list(5, c(1, rep(5, 9L))),
  "30 groups of 5, the best with 50" = list(c(50, rep(5, 29L)), rep(1, 30L))
)
for (name in names(unequal)) {
  kept <- replicate(2000L, do.call(unequal_kept, unequal[[name]]))
  share_row(paste("Unequal variances:", name), kept)
}

# Each model is fitted to a response with these standard deviations of its random terms.
mixed_kept <- function(formula, plots, sd, trials) {
  set.seed(2029L)
  groups <- lapply(strsplit(names(sd), ":"), function(names) interaction(plots[names]))
  replicate(trials, {
    effects <- Map(function(g, sd) stats::rnorm(nlevels(g), sd = sd)[g], groups, sd)
    plots$y <- Reduce(`+`, effects) + stats::rnorm(nrow(plots))
    fit <- suppressMessages(suppressWarnings(lme4::lmer(formula, plots)))
    t <- lme4::fixef(fit)[-1L] / sqrt(diag(as.matrix(stats::vcov(fit))))[-1L]
    all(t < stats::qnorm(0.95)) || first_is_kept(fit, "gen")
  })
}

sites <- expand.grid(gen = gl(8L, 1L), rep = gl(2L, 1L), site = gl(4L, 1L))[-(1:10 * 6L), ]
share_row("Mixed: 8 varieties, 4 sites, 10 of 64 plots lost", mixed_kept(
  y ~ gen + (1 | site) + (1 | site:gen), sites, c(site = 2, `site:gen` = 0.7), 1000L
))
blocks <- data.frame(gen = factor(outer(c(0, 1, 3), 0:9, `+`) %% 10 + 1), block = gl(10L, 3L))
share_row("Mixed: 10 varieties in 10 random blocks of 3", mixed_kept(
  y ~ gen + (1 | block), blocks, c(block = 0.7), 1000L
))

table_head(
  "Two-sided Dunnett p-values beside peers, which aim at 1e-3", "Model",
  "Largest gap to multcomp", "to emmeans"
)
chicks <- data.frame(weight = chickwts$weight, gen = chickwts$feed)
peer_fits <- c(list(chickwts = stats::lm(weight ~ gen, chicks)), fits["john.alpha"])
for (name in names(peer_fits)) {
  fit <- peer_fits[[name]]
  ours <- dunnett.test(fit, "gen", control = fit$xlevels$gen[1L])$table$p.value
  multcomp <- summary(multcomp::glht(fit, multcomp::mcp(gen = "Dunnett")))$test$pvalues
  grid <- emmeans::contrast(suppressMessages(emmeans::emmeans(fit, "gen")), "trt.vs.ctrl")
  emmeans <- summary(grid, adjust = "mvt")$p.value
  table_row(name, signif(c(max(abs(ours - multcomp)), max(abs(ours - emmeans))), 2L))
}
