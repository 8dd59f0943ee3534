# How large each column's values are, over all the rows or over the recent ones.

# Weights for rows, oldest first, that add up to 1 and halve every `half_life` rows back. The floor
# leaves some to a column that ended long ago.
decay_weights <- function(rows, half_life) {
  weights <- pmax.int(exp(-log(2) * (rows - seq_len(rows)) / half_life), 1e-100)
  weights / sum(weights)
}

# `sizes` are squares or absolute values. Returns a function of row weights that gives each column's
# weighted mean, as if it had no gaps: a column that was seen only in calm rows counts as larger in
# the others, by as much as the columns that were seen in both.
size_averager <- function(sizes) {
  if (!anyNA(sizes)) return(function(weights) drop(crossprod(sizes, weights)))
  turbulence <- row_turbulence(sizes)
  seen <- 1 - is.na(sizes)
  sizes <- zero_gaps(sizes)
  function(weights) {
    usual <- weights * turbulence
    drop(crossprod(sizes, weights) / crossprod(seen, usual)) * sum(usual)
  }
}

# The factor of each row, where a size is taken to be its row's factor times its column's. The
# factors average 1. Every row must have a value.
row_turbulence <- function(sizes) {
  seen <- 1 - is.na(sizes)
  sizes <- zero_gaps(sizes)
  totals <- pmax(colSums(sizes), .Machine$double.xmin)
  counts <- rowSums(seen)
  factors <- rep(1, nrow(sizes))
  for (pass in 1:8) {
    factors <- pmax(drop(sizes %*% (crossprod(seen, factors) / totals)) / counts, 1e-8)
  }
  factors / mean(factors)
}

# What a fit keeps of its standardised `residuals` on a design of this `width`: their `variances`
# and, under a half-life, each column's `recent` root mean square over its plain one. If there are
# gaps too, it keeps the rows' `turbulence`.
describe_volatility <- function(residuals, width, half_life) {
  squares <- unname(residuals^2)
  average <- size_averager(squares)
  whole <- average(decay_weights(nrow(squares), Inf))
  counts <- colSums(!is.na(squares))
  found <- list(variances = whole * counts / pmax(1, counts - width))
  if (is.finite(half_life)) {
    found$recent <- volatility_ratios(average(decay_weights(nrow(squares), half_life)), whole)
    if (anyNA(squares)) found$turbulence <- row_turbulence(squares)
  }
  found
}

# From mean squares. The floor keeps a column that has stopped moving from making a matrix singular.
volatility_ratios <- function(recent, usual) pmax(sqrt(recent / usual), 1e-4)
