# Holdings as people keep them: in lots, with cash or the market, as fractions or as money.

# Fractions of a portfolio and their sum stay within this, even with leverage. More is money.
largest_fraction <- 5

# A list of the `weights` of the assets, and of the `market` after them if it is held; the `cash`;
# their total `value`; and whether they are `money`. `market` is its name, or NULL.
check_positions <- function(positions, assets, name, market = NULL) {
  positions <- as_named_vector(positions, c(assets, market), name)
  cash <- 0
  if (is.numeric(positions) && !is.null(names(positions)) && !identical(names(positions), assets)) {
    positions <- sum_lots(positions, assets, market)
    riskless <- is_cash(names(positions)) & !names(positions) %in% assets
    cash <- sum(positions[riskless])
    if (!is.finite(cash)) refuse(name, "finite numbers", positions)
    positions <- c(positions[!riskless], stats::setNames(0, assets[1])[all(riskless)])
    assets <- c(assets, setdiff(intersect(market, names(positions)), assets))
  }
  weights <- check_weights(positions, assets, name)
  list(weights = weights, cash = cash, value = sum(weights) + cash, money = is_money(weights, cash))
}

is_cash <- function(names) grepl("^cash$", names, ignore.case = TRUE, useBytes = TRUE)

is_money <- function(...) max(abs(c(..., sum(...)))) > largest_fraction

# One amount for each name. "market" and "cash" stand for the fit's own columns, if it has them.
sum_lots <- function(positions, assets, market = NULL) {
  given <- names(positions)
  strangers <- !given %in% assets
  given[strangers & given %in% "market"] <- market %||% "market"
  given[strangers & is_cash(given)] <- Find(is_cash, assets) %||% "cash"
  if (anyDuplicated(assets) || anyNA(given)) return(stats::setNames(positions, given))
  vapply(split(unname(positions), factor(given, unique(given))), sum, 1)
}

# The weights of a benchmark for a portfolio of this `value`, or 0 for none. Fractions are scaled to
# a portfolio that is `money`, and money to one that is not.
check_benchmark <- function(benchmark, assets, market = NULL, value = 1, money = FALSE) {
  if (is.null(benchmark)) return(0)
  found <- check_positions(benchmark, assets, "benchmark", market)
  whole <- if (found$money) value else 1
  if ((money || !found$money) && abs(found$value - whole) > 0.01 * abs(whole)) {
    warn(
      "units", "`benchmark` adds up to ", signif(found$value, 4), ", not ", signif(whole, 4),
      ". It is taken as it is."
    )
  }
  if (found$money == money) return(found$weights)
  worth <- if (money) value else found$value
  if (worth <= 0) {
    abort(
      "units", "Of the weights and `benchmark`, one is in fractions and the other in money that ",
      "adds up to ", signif(worth, 4), ". Give both in the same units."
    )
  }
  if (money) found$weights * worth else found$weights / worth
}

# Weights less a benchmark's, either of which may hold the market.
active_weights <- function(weights, benchmark) {
  count <- max(length(weights), length(benchmark))
  padded <- function(x) c(x, numeric(count - length(x)))
  padded(weights) - padded(benchmark)
}

format_amount <- function(x, money) {
  if (!isTRUE(money)) return(percent(x))
  format(signif(x, 4), big.mark = ",", scientific = FALSE, trim = TRUE)
}
