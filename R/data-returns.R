# A ggm_data of returns, without what a closed market or a short history would distort.

# `given` has the arguments of fit_ggm().
read_stocks <- function(returns, market, given, settings, date = NULL, date_order = "auto") {
  check_exclusions(settings, given, "a model of returns")
  table <- read_returns(returns, date, check_order(date_order), arguments = given["covariates"])
  parts <- split_market(table, market)
  open <- open_data(returns_data(parts$x, table, given, parts$market))
  data <- long_histories(open)
  short <- !open$names %in% data$names
  if (any(short)) {
    counts <- paste0(quoted(open$names), " (", colSums(!is.na(open$values)), " returns)")
    inform(
      "left_out", "Left out ", counted(sum(short), "stock"), " with too short a history: ",
      enumerate(counts[short]), "."
    )
  }
  warn_of_units(parts, table$timeline)
  if (!is.null(given$ordinal)) {
    given$zeros <- zero_matrix(data$zeros, data$names)
    return(reread_data(data, given[c("ordinal", "zeros")], settings))
  }
  remark_on_returns(data)
  drop_empty_rows(data)
}

# The stocks' returns `x`, and the `market`'s as a matrix of one column, from what read_returns()
# gave.
split_market <- function(read, market) {
  x <- read$x
  if (is.null(market)) return(list(x = x))
  if (is_string(market)) {
    at <- find_asset(market, colnames(x), "market", "returns")
    return(list(x = x[, -at, drop = FALSE], market = x[, at, drop = FALSE]))
  }
  table <- read_table(market, "market")
  note_roles(table)
  series <- as_data_matrix(table)
  if (ncol(series) != 1) refuse("market", "a column's name or one series", market)
  rows <- join_rows(read, table, needed = FALSE, returns = TRUE)
  name <- if (is_blank_header(colnames(series))) "market" else colnames(series)
  list(x = x, market = matrix(series[rows], dimnames = list(rownames(x), name)))
}

warn_of_units <- function(parts, timeline) {
  warn_of_percent(parts$x, "returns", timeline)
  if (!is.null(parts$market)) warn_of_percent(parts$market, "market", timeline)
}

# The returns `x` of a `table` (see read_returns()), with the user's `covariates` and `zeros`.
# `market` is NULL, or a matrix of one column. Only the `needed` rows must have covariates.
returns_data <- function(x, table, given, market = NULL,
                         needed = has_values(x) & !find_idle(x)$closed) {
  covariates <- covariate_columns(given$covariates, table, needed)
  warn_of_percent_factors(covariates, x, table$timeline)
  new_data(
    x, covariates = c(if (!is.null(market)) as_columns(market), covariates),
    market = !is.null(market), zeros = check_zeros(given$zeros, colnames(x))
  )
}

# A factor is a covariate that changes its sign about a mean near 0, and forgets its last value.
# Some of them must move with the returns `x`, which have a warning of their own if they are in
# percent.
warn_of_percent_factors <- function(covariates, x, timeline) {
  is_factor <- function(f) {
    seen <- f[is.finite(f)]
    if (!is.double(f) || length(seen) < 8 || is_whole(seen) || is_constant(seen)) return(FALSE)
    if (abs(stats::sd(seen) - 1) < 1e-8) return(FALSE) # it has been standardised
    abs(mean(seen)) < stats::sd(seen) / 2 && stats::cor(seen[-1], seen[-length(seen)]) < 0.5
  }
  factors <- Filter(is_factor, Filter(is.numeric, covariates))
  if (length(factors) == 0 || stats::median(abs(x), na.rm = TRUE) > 0.2) return(invisible())
  factors <- do.call(cbind, factors)
  links <- suppressWarnings(stats::cor(factors, x, use = "pairwise.complete.obs"))
  chance <- stats::qnorm(1 - 0.001 / length(links)) / sqrt(nrow(x))
  if (any(abs(links) > chance, na.rm = TRUE)) warn_of_percent(factors, "covariates", timeline)
}

# Without closed days, and with NA in stale stretches. Those in the rows `told` are reported.
open_data <- function(data, told = TRUE) {
  found <- drop_idle(data_matrix(data), told, usable = is_trading(data))
  replace(subset_data(data, found$open), "values", list(unname(found$x)))
}

# The rows that have all their covariates. A market must have moved too.
is_trading <- function(data) {
  table <- data$covariates$table
  if (has_market(data)) has_covariates(table) & table[[1]] != 0 else has_covariates(table)
}

# The stocks with a long enough history.
long_histories <- function(data) {
  filled <- has_values(data$values)
  long <- !is_short(data$values[filled, , drop = FALSE])
  if (sum(long) < 2) abort("column", "Fewer than 2 stocks in `returns` have a long enough history.")
  if (has_market(data)) check_market(data$covariates$table[[1]][filled], data$row_names[filled])
  subset_data(data, columns = long)
}

# What read_data() would say of these `rows`.
remark_on_returns <- function(data, rows = has_values(data$values)) {
  data <- subset_data(data, rows)
  remark_on_values(data_matrix(data))
  warn_of_dependence(with_covariates(data, NULL))
}

check_market <- function(market, labels) {
  if (anyNA(market)) {
    abort(
      "join", "`market` has no return for ", enumerate(labels[is.na(market)]),
      ". Fill it in, or drop those rows of `returns`."
    )
  }
  if (length(market) >= 12 && min(market) > 1) {
    abort("units", "`market` looks like price levels. Convert it with as_returns() first.")
  }
}
