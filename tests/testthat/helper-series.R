# a drives b, c dampens d, and each follows itself.
true_effects <- replace(diag(0.4, 4), cbind(c(1, 3), c(2, 4)), c(0.35, -0.3))
true_precision <- diag(4) - 0.35 * (abs(outer(1:4, 1:4, `-`)) == 1)

toy_series <- function(n = 200, effects = true_effects, df = Inf, seed = 1) {
  x <- simulate_ggm(n + 30, true_precision, df, seed = seed)
  for (t in 2:nrow(x)) x[t, ] <- x[t, ] + x[t - 1, ] %*% effects
  `colnames<-`(x[-(1:30), , drop = FALSE], letters[1:4])
}

# Each subject answers 10 prompts a day, about means of its own.
toy_diary <- function(subjects = 10, days = 4, ..., seed = 1) {
  means <- withr::with_seed(seed, 2 * matrix(rnorm(subjects * 4), subjects) + rnorm(subjects))
  id <- rep(seq_len(subjects), each = 10 * days)
  data.frame(
    id = sprintf("p%02d", id), day = rep(seq_len(days), each = 10), beep = 1:10,
    toy_series(length(id), ..., seed = seed) + means[id, ]
  )
}

lagged_fit <- function(x, ..., lags = 1) quick_fit(x, prior_auto(), ..., lags = lags)

# Short series draw a warning of bias.
short_fit <- function(...) suppressWarnings(lagged_fit(...), classes = "shrinkgraph_bias_warning")

diary_fit <- function(x = toy_diary(), ...) {
  lagged_fit(x, subject = "id", time = c("day", "beep"), ...)
}
