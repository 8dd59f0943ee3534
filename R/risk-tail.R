# The tail of a portfolio's losses, in units of its forecast volatility.

fewest_in_tail <- 10

# The `std_residuals`: each centred return over the volatility that was forecast for it. The
# `settings` say whether those `volatilities` move.
filter_returns <- function(returns, settings) {
  path <- stats::setNames(utils::head(volatility_path(returns, settings), -1), names(returns))
  list(std_residuals = unname(returns / path), volatilities = path, settings = settings)
}

# The `limit` that losses pass with probability 1 - level, their `shortfall` and the kind of `tail`,
# from a `past` such as filter_returns() gives, or NULL. The `curvature` is the portfolio's
# convexity (see risk-horizon.R) times its volatility.
unit_losses <- function(past, level, horizon = 1, curvature = 0) {
  if (is.null(past)) return(c(normal_losses(level, curvature), tail = "normal"))
  std_residuals <- past$std_residuals
  rows <- length(std_residuals)
  student <- if (rows * (1 - level) < fewest_in_tail - 1e-9) fit_student(std_residuals)
  found <- if (horizon > 1) {
    sample_losses(simulate_paths(past, student, horizon, curvature), level)
  } else if (is.null(student)) {
    sample_losses(std_residuals, level)
  } else {
    # Never below the last tail that the rows can show.
    seen <- sample_losses(std_residuals, max(0.5, 1 - fewest_in_tail / rows))
    Map(max, student_losses(student, level), seen)
  }
  c(found, tail = if (is.null(student)) "historical" else "fitted", df = student$df)
}

# The k-th worst of n is passed by the next with probability k / (n + 1), which is type 6.
sample_losses <- function(returns, level) {
  limit <- max(0, stats::quantile(-returns, level, type = 6, names = FALSE))
  beyond <- -returns[-returns > limit]
  list(limit = limit, shortfall = if (length(beyond) > 0) mean(beyond) else limit)
}

# Of (exp(k x - k^2 / 2) - 1) / k, for a standard normal x and the `curvature` k.
normal_losses <- function(level, curvature) {
  if (abs(curvature) < 1e-8) return(student_losses(list(df = Inf, sd = 1), level))
  quantile <- stats::qnorm(1 - level)
  list(
    limit = -compound(quantile - curvature / 2, curvature),
    shortfall = (1 - stats::pnorm(quantile - curvature) / (1 - level)) / curvature
  )
}

student_losses <- function(student, level) {
  df <- student$df
  quantile <- stats::qt(level, df)
  beyond <- stats::dt(quantile, df) / (1 - level) * (1 + quantile^2 / df) / (1 - 1 / df)
  scale <- student$sd / sqrt(tail_spread(df))
  list(limit = scale * quantile, shortfall = scale * beyond)
}

# The `df` is the posterior mode of x = log(df - 2), under df - 2 ~ Gamma(2, 0.1). Returns fall
# further than they rise, so sd^2 = 1 + k (2 mean(min(z, 0)^2) - 1), for the shrinkage weight k.
fit_student <- function(std_residuals) {
  squares <- std_residuals^2 / max(mean(std_residuals^2), 1e-300)
  log_density <- function(x) {
    df <- 2 + exp(x)
    spread <- tail_spread(df)
    sum(log_spherical_density(squares * spread, 1, df) + log(spread) / 2) + 2 * x - 0.1 * df
  }
  losses <- 2 * mean(pmin(std_residuals, 0)^2)
  list(
    df = 2 + exp(stats::optimize(log_density, c(0, 5), maximum = TRUE)$maximum),
    sd = sqrt(1 + shrinkage_weight(length(std_residuals), "variance") * (losses - 1))
  )
}

# Returns over the horizon, from rows that are drawn from the `std_residuals`. Each is fed back into
# its path's volatility, as in volatility_path(). The variance of a step averages 1 over the paths,
# since the model supplies it. Beyond a year of days, a longer path is taken to have the same shape.
simulate_paths <- function(past, student, horizon, curvature, count = 20000) {
  pool <- past$std_residuals - mean(past$std_residuals)
  size <- if (is.null(student)) sqrt(mean(pool^2)) else student$sd
  if (!any(pool != 0)) return(pool)
  k <- if (is_dynamic(past$settings)) shrinkage_weight(length(pool), "variance") else 0
  if (!is.null(student)) pool <- stats::qt(stats::ppoints(count), student$df)
  steps <- min(horizon, 250)
  pool <- pool / sqrt(mean(pool^2))
  decays <- 2^(-1 / half_lives$variance)
  fast <- matrix(1, count, length(decays))
  total <- 0
  with_seed(1, for (step in seq_len(steps)) {
    variances <- 1 - k + k * rowMeans(fast)
    drawn <- sqrt(variances / mean(variances)) * pool[sample.int(length(pool), count, TRUE)]
    fast <- fast * rep(decays, each = count) + outer(asymmetric_square(drawn), 1 - decays)
    total <- total + size / sqrt(steps) * drawn * (1 + curvature * total)
    if (curvature != 0) total[curvature * total < -1] <- -1 / curvature
  })
  total
}
