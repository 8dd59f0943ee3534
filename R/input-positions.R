# Holdings as people keep them: in lots, with cash or factors, as fractions or as money.

# A list of the `weights` of the assets, and then of the `factors` up to the last that is held;
# their total `value` with any cash; whether they are `money`; and their `worth`. `factors` is NULL,
# or names whose attribute "market" is that of the market among them.
check_positions <- function(positions, assets, name, factors = NULL) {
  market <- attr(factors, "market")
  positions <- read_positions(positions, c(assets, factors), name)
  unit <- attr(positions, "unit")
  cash <- 0
  if (is.numeric(positions)) {
    positions <- in_fractions(positions)
    check_amounts(positions, name, c(assets, factors, if (!is.null(market)) "market"))
  }
  if (is.numeric(positions) && !is.null(names(positions)) && !identical(names(positions), assets)) {
    positions <- sum_lots(positions, assets, market)
    riskless <- is_cash(names(positions)) & !names(positions) %in% assets
    cash <- sum(positions[riskless])
    positions <- if (all(riskless)) numeric(length(assets)) else positions[!riskless]
    held <- which(factors %in% setdiff(names(positions), assets))
    assets <- c(assets, make.unique(c(assets, factors))[length(assets) + seq_len(max(held, 0))])
  }
  weights <- check_weights(positions, assets, name)
  money <- if (is.null(unit)) is_money(weights, cash) else unit == "money"
  worth <- worth_of(weights, cash, money)
  list(weights = weights, value = sum(weights) + cash, money = money, worth = worth)
}

in_fractions <- function(x) if (identical(attr(x, "unit"), "percent")) c(x) / 100 else c(x)

worth_of <- function(amounts, cash = 0, money = FALSE) {
  list(gross = sum(abs(amounts)), net = sum(amounts), cash = cash, money = money)
}

# A field for print(). A result that was saved without its `worth` has none.
describe_worth <- function(worth) {
  if (is.null(worth)) return(NULL)
  amounts <- zapsmall(c(worth$gross, worth$net, worth$cash))
  shown <- vapply(amounts, format_amount, "", worth$money)
  c(Positions = paste0(
    shown[1], " gross and ", shown[2], " net, ",
    if (worth$cash != 0) paste("beside", shown[3], "of cash, "),
    if (worth$money) "in money" else "as fractions"
  ))
}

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
check_benchmark <- function(benchmark, assets, factors = NULL, value = 1, money = FALSE) {
  if (is.null(benchmark)) return(0)
  found <- check_positions(benchmark, assets, "benchmark", factors)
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

# Weights less a benchmark's, either of which may hold factors.
active_weights <- function(weights, benchmark) {
  count <- max(length(weights), length(benchmark))
  padded <- function(x) c(x, numeric(count - length(x)))
  padded(weights) - padded(benchmark)
}

format_amount <- function(x, money) {
  if (!isTRUE(money)) return(percent(x))
  format(signif(x, 4), big.mark = ",", scientific = FALSE, trim = TRUE)
}
