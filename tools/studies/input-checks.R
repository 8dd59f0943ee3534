# How often the checks of a table's values catch a fault, and how often they raise a false alarm.
#   Rscript tools/studies/input-checks.R [category-order] [new-rows]
source("tools/studies/shared/results.R")
install_missing("psych")
install_shrinkgraph()

# The text of the warnings and errors of one kind that `code` raises.
alarms <- function(code, kind) {
  found <- character()
  keep <- function(condition) {
    if (any(startsWith(class(condition), paste0("shrinkgraph_", kind)))) {
      found <<- c(found, conditionMessage(condition))
    }
    tryInvokeRestart("muffleWarning")
  }
  suppressMessages(tryCatch(withCallingHandlers(code, warning = keep), shrinkgraph_error = keep))
  found
}

share <- function(flags) {
  data.frame(tries = length(flags), share = mean(flags), se = sd(flags) / sqrt(length(flags)))
}

# Any order of six answers but the right one and its reverse.
scrambled_order <- function() {
  repeat {
    order <- sample(6)
    if (any(abs(diff(order)) != 1)) return(order)
  }
}

# Each try draws rows of the 25 items. A clean table counts as an alarm if any of its items does.
category_order <- function() {
  set.seed(1)
  cases <- crossing(fault = c("none", "one item", "all items"), rows = c(200, 500, 2400))
  over_grid(cases, function(case) {
    share(replicate(1000, {
      x <- psych::bfi[sample(nrow(psych::bfi), case$rows), 1:25]
      items <- switch(case$fault, none = NULL, "one item" = sample(25, 1), "all items" = 1:25)
      order <- scrambled_order()
      x[items] <- lapply(x[items], function(answers) order[answers])
      said <- alarms(fit_ggm(x, ordinal = TRUE, chains = 1, warmup = 0, iter = 1), "order")
      if (length(items) == 1) any(grepl(names(x)[items], said)) else length(said) > 0
    }))
  })
}

# A model of the first 60 days of 2006 takes each later day in turn, as it is and in percent.
new_rows <- function() {
  set.seed(1)
  returns <- as_returns(sp500_daily)[, -1]
  over_grid(crossing(stocks = c(2, 8, 60)), function(case) {
    flags <- do.call(rbind, lapply(seq_len(min(5, 60 / case$stocks)), function(book) {
      x <- returns[, sample(ncol(returns), case$stocks)]
      x <- x[, colSums(!is.na(x[1:60, ])) == 60]
      model <- risk_model(quietly(fit_stocks(x[1:60, ], seed = 1)))
      t(vapply(61:nrow(x), FUN.VALUE = logical(2), function(day) {
        row <- x[day, , drop = FALSE]
        percent <- alarms(risk_model(model, newdata = 100 * row), "")
        real <- alarms(model <<- risk_model(model, newdata = row), "")
        c(length(real), length(percent)) > 0
      }))
    }))
    data.frame(days = nrow(flags), real = sum(flags[, 1]), percent = mean(flags[, 2]))
  })
}

run_sections(list("category-order" = category_order, "new-rows" = new_rows))
