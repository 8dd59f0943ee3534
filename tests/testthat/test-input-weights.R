x <- toy_data(80, 3)
days <- as.Date("2020-01-03")

test_that("weights and bounds keep their names in any table", {
  fit <- quick_fit(x)
  held <- c(x3 = 0.7, x1 = 0.1, x2 = 0.2)
  tables <- list(
    t(held), cbind(held), data.frame(t(held)), data.frame(date = days, t(held)),
    data.frame(ticker = names(held), weight = held), as.table(held)
  )
  if (requireNamespace("xts", quietly = TRUE)) tables <- c(tables, list(xts::xts(t(held), days)))
  for (table in tables) {
    expect_identical(portfolio_risk(fit, table), portfolio_risk(fit, held))
    expect_equal(portfolio_weights(fit, upper = table), held[colnames(x)])
    expect_equal(portfolio_weights(fit, previous = table, max_turnover = 0), held[colnames(x)])
  }
})

test_that("holdings are matched by whichever column has the tickers", {
  fit <- quick_fit(x)
  held <- data.frame(ticker = c("x3", "x1", "x2"), currency = "USD", weight = c(0.7, 0.1, 0.2))
  expected <- portfolio_risk(fit, c(0.1, 0.2, 0.7))
  tables <- list(
    held, held[3:1], held[c(2, 3, 1), ],
    cbind(firm = c("C", "A", "B"), held, id = 1:3, date = days),
    data.frame(held[-1], row.names = held$ticker), as.matrix(held),
    data.frame(rbind(held, list("", "", NA)), X = NA),
    transform(held, ticker = factor(paste0(ticker, " ")), hedge = "x1")
  )
  for (table in tables) {
    expect_identical(portfolio_risk(fit, table), expected)
    expect_equal(unname(portfolio_weights(fit, upper = table)), c(0.1, 0.2, 0.7))
  }
  expect_identical(portfolio_risk(fit, held[1, ]), portfolio_risk(fit, c(x3 = 0.7)))
  expect_error(
    portfolio_risk(fit, cbind(held, shares = c(9, 30, 4))), "`weight`, `shares`",
    class = "shrinkgraph_ambiguity_error"
  )
  expect_error(
    portfolio_risk(fit, cbind(held, peer = c("x1", "x2", "x3"))), "`ticker`, `peer`",
    class = "shrinkgraph_ambiguity_error"
  )
  expect_error(
    portfolio_risk(fit, transform(held, ticker = toupper(ticker))), "`X3`",
    class = "shrinkgraph_name_error"
  )
})

test_that("groups of variables may be a table in either order, or a list", {
  fit <- quick_fit(x)
  bridge <- function(groups) node_centrality(fit, groups = groups)$bridge
  table <- data.frame(scale = c("b", "a", "a"), item = c("x3", "x2", "x1"))
  for (groups in list(table, table[2:1], list(a = 1:2, b = 3), list(c("x2", "x1"), "x3"))) {
    expect_identical(bridge(groups), bridge(c("a", "a", "b")))
  }
  expect_error(bridge(list(a = 1:2, b = 2:3)), "`x2` twice", class = "shrinkgraph_group_error")
  expect_error(bridge(list(a = 1:2)), "no group for `x3`", class = "shrinkgraph_group_error")
  expect_error(
    bridge(cbind(table, form = "long")), "`scale`, `form`", class = "shrinkgraph_ambiguity_error"
  )
})
