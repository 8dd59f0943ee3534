# The tail of a portfolio's losses, in units of its forecast volatility.

fewest_in_tail <- 10

# The `surprises`: each centred return over the volatility that was forecast for it. The `settings`
# say how those `volatilities` go on.
filter_returns <- function(returns, settings) {
  path <- stats::setNames(utils::head(volatility_path(returns, settings), -1), names(returns))
  list(surprises = unname(returns / path), volatilities = path, settings = settings)
}

# The `limit` that losses pass with probability 1 - level, their `shortfall` and the kind of `tail`,
# from a `past` such as filter_returns() gives, or NULL.
unit_losses <- function(past, level, horizon = 1) {
  if (is.null(past)) return(c(student_losses(list(df = Inf, sd = 1), level), tail = "normal"))
  surprises <- past$surprises
  rows <- length(surprises)
  student <- if (rows * (1 - level) < fewest_in_tail - 1e-9) fit_student(surprises)
  found <- if (horizon > 1) {
    sample_losses(simulate_sums(past, student, horizon), level)
  } else if (is.null(student)) {
    sample_losses(surprises, level)
  } else {
    # Never below the last tail that the rows can show.
    seen <- sample_losses(surprises, max(0.5, 1 - fewest_in_tail / rows))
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

student_losses <- function(student, level) {
  df <- student$df
  quantile <- stats::qt(level, df)
  beyond <- stats::dt(quantile, df) / (1 - level) * (1 + quantile^2 / df) / (1 - 1 / df)
  scale <- student$sd / sqrt(tail_spread(df))
  list(limit = scale * quantile, shortfall = scale * beyond)
}

# The `df` is a posterior mode, under the prior that fits give it. The `sd` is the forecast's where
# rows are few, and tends to that of the losses alone, since returns fall further than they rise.
fit_student <- function(surprises) {
  squares <- surprises^2 / max(mean(surprises^2), 1e-300)
  log_density <- function(x) {
    df <- 2 + exp(x)
    spread <- tail_spread(df)
    sum(log_spherical_density(squares * spread, 1, df) + log(spread) / 2) + 2 * x - 0.1 * df
  }
  losses <- 2 * mean(pmin(surprises, 0)^2)
  list(
    df = 2 + exp(stats::optimize(log_density, c(0, 5), maximum = TRUE)$maximum),
    sd = sqrt(1 + shrinkage_weight(length(surprises), "variance") * (losses - 1))
  )
}

# Sums of `horizon` returns, each of which moves the volatility of the next. They have the root mean
# square of a single surprise, since the model supplies their variance. Beyond a year of days, a
# longer sum is taken to have the same shape.
simulate_sums <- function(past, student, horizon, count = 20000) {
  pool <- past$surprises - mean(past$surprises)
  size <- if (is.null(student)) sqrt(mean(pool^2)) else student$sd
  if (!any(pool != 0)) return(pool)
  if (!is.null(student)) pool <- stats::qt(stats::ppoints(count), student$df)
  pool <- pool / sqrt(mean(pool^2))
  rule <- volatility_rule(past$settings, length(past$surprises))
  decays <- 0.5^(1 / rule$half_lives)
  variances <- matrix(1, count, length(decays))
  sums <- 0
  with_seed(1, for (step in seq_len(min(horizon, 250))) {
    returns <- sqrt(drop(variances %*% rule$shares)) * pool[sample.int(length(pool), count, TRUE)]
    terms <- cbind(returns^2, asymmetric_square(returns))[, 1 + rule$fast, drop = FALSE]
    variances <- terms + (variances - terms) * rep(decays, each = count)
    sums <- sums + returns
  })
  size * sums / sqrt(mean(sums^2))
}
