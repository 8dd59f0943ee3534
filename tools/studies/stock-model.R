# fit_stocks() on the 483 stocks of Oya and Nakatsuma's study.
#   Rscript tools/studies/stock-model.R --monthly=FILE --sectors=FILE
source("tools/studies/shared/results.R")
install_shrinkgraph()

stock_model <- function() {
  x <- paper_stocks(excess = FALSE)
  over_grid(crossing(market = c(TRUE, FALSE)), function(case) {
    warnings <- 0
    time <- seconds(fit <- withCallingHandlers(
      if (case$market) fit_stocks(x, "SP500", seed = 1) else fit_stocks(x[, -1], seed = 1),
      warning = function(w) warnings <<- warnings + 1
    ))
    print(summary(fit))
    data.frame(describe_graph(fit), iter = fit$settings$iter, seconds = time, warnings)
  })
}

run_sections(list("stock-model" = stock_model))
