#' Errors, warnings and messages
#'
#' Every condition has two classes. One is `shrinkgraph_error`, `shrinkgraph_warning` or
#' `shrinkgraph_message`. The other has a kind from these tables in the middle, as in
#' `shrinkgraph_join_error`. Catch or silence a condition by its class, since its text may change.
#'
#' @section Errors:
#' | kind | raised when |
#' |---|---|
#' | `argument` | an argument is missing, unknown or of the wrong form |
#' | `combination` | two settings cannot be used together |
#' | `name` | a column, asset or entry is named that is not there, or one is lacking |
#' | `table` | a table has the wrong shape, or too few rows or columns |
#' | `width` | its columns, or those times `lags`, are more than `shrinkgraph.max_columns` |
#' | `column` | a column is not numeric, or is constant, infinite or too short |
#' | `ambiguity` | it is unclear where the dates, tickers or amounts are, or what those mean |
#' | `date` | dates are lacking or cannot be read |
#' | `date_order` | day and month could be either way round |
#' | `time_order` | rows are not oldest first, or new rows do not follow the model's |
#' | `join` | the rows of two tables cannot be matched |
#' | `step` | two tables of returns have different time steps |
#' | `units` | values are prices, percentages or far out of range |
#' | `code` | new returns hold a missing-value code |
#' | `price` | prices conflict, or are not above zero |
#' | `category` | categories have no order, or new rows have an unknown one |
#' | `covariate` | covariates are missing, constant or collinear |
#' | `group` | groups are missing or too small |
#' | `series` | subjects or times are missing or repeat, or leave too few rows |
#' | `matrix` | a matrix is not symmetric, finite or positive definite |
#' | `limits` | no portfolio meets the limits |
#' | `solver` | one does, but the solver did not find it |
#' | `fit` | the fit lacks what is asked of it, such as its rows or a market |
#' | `draws` | it has too few stored draws |
#' | `precision` | a chain lost its numerical precision |
#' | `refit` | a fold or a backtest's window failed |
#' | `task` | a task on a future plan was cancelled or interrupted |
#' | `file` | a checkpoint cannot be found or written |
#' | `damage` | a saved fit or checkpoint is damaged |
#' | `version` | it was saved by a newer version |
#' | `package` | an optional package is not installed |
#'
#' @section Warnings:
#' | kind | raised when |
#' |---|---|
#' | `position` | rows are matched by position, though keys are out of order or unrelated |
#' | `join` | a match rests on row numbers or on a time zone, and may be wrong |
#' | `step` | covariates are at a finer time step than the data |
#' | `time_order` | the order of a series' rows may be wrong |
#' | `holdings` | a table of positions has a side, currencies or dates that are not used |
#' | `gap` | dates skip some rows, or prices are lacking for a return |
#' | `period` | the last period is incomplete |
#' | `century` | two-digit years may be a century off |
#' | `units` | returns, limits or positions seem to be in other units than they are taken for |
#' | `index` | a variable may be a date, a year or an id |
#' | `shape` | the table has totals, shares, price levels or skew, or is transposed |
#' | `code` | a value may stand for a missing answer, or codes may be no scale |
#' | `order` | an item's categories may be out of order |
#' | `duplicate` | columns or their names repeat |
#' | `spelling` | tickers, ids or groups differ only in case or punctuation, or have lost digits |
#' | `short_column` | a column has too few values to trust |
#' | `dependence` | rows depend on each other, and are fitted or permuted as if they did not |
#' | `multilevel` | the multilevel model cannot be used, so all subjects share one |
#' | `bias` | series are so short that lagged effects are biased |
#' | `trend` | several variables of a lagged fit share a trend |
#' | `stationarity` | many draws of the lagged effects are not stationary |
#' | `split` | a price jumps as at an unadjusted split |
#' | `stale` | a price stops moving |
#' | `convergence` | the chains have not converged |
#' | `rate` | a prior's fixed rate sets a residual variance |
#' | `scale` | the prior or odd rows set the overall size of the matrix |
#' | `variance` | the fit's variances are far from its rows'; it is a `scale` warning too |
#' | `communities` | a split into communities is no better than chance |
#' | `ordinal` | groups differ in their means on short scales that are not ordinal |
#' | `fdr` | the prior does not suit the rule `"fdr"` |
#' | `spike` | the spike is too wide for its Bayes factors to speak of absent edges |
#' | `overlap` | a fit that a prior is told of has seen some of the same rows |
#' | `window` | some rolling windows lack a series, or could not be fitted |
#' | `comparison` | two fits are not comparable |
#' | `checkpoint` | a checkpoint could not be updated |
#' | `lead_lag` | one asset follows another a row late, which a longer horizon leaves out |
#' | `solver` | weights meet their limits, but the solver did not converge |
#' | `turnover` | a backtest traded more than `max_turnover` |
#' | `missing_return` | it counted a missing return as zero |
#' | `ruin` | a strategy lost everything |
#'
#' @section Messages:
#' | kind | says |
#' |---|---|
#' | `reading` | which columns were taken for dates, tickers or prices, and how |
#' | `left_out` | which columns, header rows or assets were left out |
#' | `empty` | which empty or repeated rows were dropped |
#' | `missing` | which cells count as missing |
#' | `join` | by which keys or periods two tables were matched |
#' | `position` | that they were matched by position |
#' | `order` | which order was taken for categories given as text |
#' | `category` | that the nearest category stands in for a new one |
#' | `covariate` | how a covariate was coded |
#' | `dependence` | that ids repeat, though their rows do not seem to depend on each other |
#' | `still` | which subjects never vary in a column |
#' | `name` | that an unknown subject is taken for a new person |
#' | `binary` | which columns [normal_scores()] left as they were |
#' | `closed` | on which days a market looks closed |
#' | `stale` | which stale prices count as missing |
#' | `init` | that a nearly singular start was moved |
#' | `prior` | which variables or groupings a prior's knowledge leaves out |
#' | `design` | that a fit's matrix was changed to serve as a design |
#' | `draws` | that few draws are stored |
#' | `interval` | that they are too few for an interval |
#' | `noise` | that a prediction rests on few draws |
#' | `optimum` | that a fit understates the risk of its own optimum |
#' | `tail` | that a value at risk has a fitted tail |
#' | `checkpoint` | where an interrupted run was saved |
#' | `progress` | how far a run has come |
#'
#' @examples
#' skewed <- exp(2 * simulate_ggm(100, ggm_design("ar1", 3), seed = 1))
#' suppressWarnings(fit_ggm(skewed, seed = 1), classes = "shrinkgraph_shape_warning")
#'
#' tryCatch(fit_ggm(swiss, covariates = 1:3), shrinkgraph_join_error = conditionMessage)
#' @name shrinkgraph-conditions
#' @aliases shrinkgraph_error shrinkgraph_warning shrinkgraph_message
NULL

condition_classes <- function(kind, type) paste0("shrinkgraph_", c(paste0(kind, "_"), ""), type)

abort <- function(kind, ...) {
  stop(errorCondition(paste0(...), class = condition_classes(kind, "error")))
}

warn <- function(kind, ...) {
  warning(warningCondition(paste0(...), class = condition_classes(kind, "warning")))
}

inform <- function(kind, ..., ending = "\n") {
  note <- simpleMessage(paste0(..., ending))
  class(note) <- c(condition_classes(kind, "message"), class(note))
  message(note)
}

# Runs `code`, and passes over any warning or message that differs from an earlier one only in its
# numbers.
once_each <- function(code) {
  seen <- character()
  muffle <- function(restart) {
    function(condition) {
      if (inherits(condition, "shrinkgraph_progress_message")) return()
      parts <- strsplit(conditionMessage(condition), "`", fixed = TRUE, useBytes = TRUE)[[1]]
      unquoted <- seq_along(parts) %% 2 == 1
      parts[unquoted] <- gsub("[0-9][0-9.,:-]*", "", parts[unquoted], useBytes = TRUE)
      key <- paste(c(class(condition)[1], parts), collapse = "`")
      if (key %in% seen) tryInvokeRestart(restart)
      seen <<- c(seen, key)
    }
  }
  withCallingHandlers(code, warning = muffle("muffleWarning"), message = muffle("muffleMessage"))
}

refuse <- function(name, needed, x, remedy = NULL) {
  abort("argument", quoted(name), " must be ", needed, ", not ", describe(x), ".", remedy)
}

suggest <- function(word, choices) {
  distance <- utils::adist(word, choices, ignore.case = TRUE)[1, ]
  if (isTRUE(min(distance, Inf) <= 2)) {
    paste0(" Did you mean ", quoted(choices[which.min(distance)]), "?")
  }
}
