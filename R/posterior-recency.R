# How much each past row counts in a forecast of volatility.

trust <- function(rows, part) rows / (rows + refresh_rule[[part]]$doubt)

# What a return says of the variance to come. A fall says three times as much as a rise.
news <- function(returns) returns^2 * (1 - sign(returns) / 2)

# Half-lives are in rows. An estimate from n rows has the weight n / (n + `doubt`), and the
# posterior's correlations at recent volatilities have the rest.
refresh_rule <- list(
  factor = list(half_lives = c(5, 20, 125), doubt = 200),
  beta = list(half_lives = c(40, 250), doubt = 400),
  own = list(half_lives = 60, doubt = 200)
)

# The mean of the rows' weights under each half-life. Further ahead, each counts for less: by half
# after four times its own length.
mixed_recency <- function(rows, half_lives, horizon) {
  rates <- log(2) / (4 * half_lives)
  shares <- expm1(-rates * horizon) / expm1(-rates)
  drop(vapply(half_lives, recency, numeric(rows), rows = rows) %*% (shares / sum(shares)))
}

# The weight of each row in a refreshed estimate, with what it has in the anchor.
blended_recency <- function(weights, half_life, part) {
  slow <- recency(length(weights), half_life)
  slow + trust(length(weights), part) * (weights - slow)
}

# The variance of one series is a mix of means of its squares, or of its news where they are `fast`.
volatility_rule <- function(settings, rows) {
  fast <- if (settings$refreshed) refresh_rule$factor$half_lives
  share <- settings$refreshed * trust(rows, "factor")
  list(
    half_lives = c(settings$half_life, fast), fast = c(FALSE, fast > 0),
    shares = c(1 - share, rep(share / length(fast), length(fast)))
  )
}

# The sd of each of the centred `returns` from those before it, and of the next one, under the
# half-lives of these `settings`. Ten rows of the plain variance stand before the first.
volatility_path <- function(returns, settings) {
  usual <- max(mean(returns^2), .Machine$double.xmin)
  rule <- volatility_rule(settings, length(returns))
  means <- mapply(rule$half_lives, rule$fast, FUN = function(half_life, fast) {
    discount <- function(x) as.numeric(stats::filter(x, 0.5^(1 / half_life), "recursive"))
    terms <- c(rep(usual, 10), if (fast) news(returns) else returns^2)
    (discount(terms) / discount(rep(1, length(terms))))[-(1:9)]
  })
  sqrt(pmax(drop(means %*% rule$shares), 1e-8 * usual))
}

# The settings of a volatility that never changes.
steady <- list(half_life = Inf, refreshed = FALSE)
