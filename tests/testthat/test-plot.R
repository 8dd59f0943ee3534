# The pixels of a plot, after checking that it restores par().
drawn <- function(object, ...) {
  testthat::skip_if_not(capabilities("png"))
  file <- withr::local_tempfile(fileext = ".png")
  withr::with_png(file, width = 600, height = 500, {
    par(cex = 0.9, mar = 1:4)
    before <- par(no.readonly = TRUE)
    testthat::expect_silent(plot(object, ...))
    testthat::expect_equal(par(no.readonly = TRUE), before)
  })
  testthat::expect_gt(file.size(file), 2000) # a blank page is under 500 bytes
  readBin(file, "raw", file.size(file))
}

test_that("every type draws, at any size and with no edges", {
  withr::local_seed(1)
  for (p in c(2, 10, 70)) {
    fit <- quick_fit(toy_data(p = p), prior_horseshoe())
    for (type in c("network", "heatmap", "intervals", "trace", "centrality")) drawn(fit, type)
    expect_false(identical(drawn(fit, rule = "threshold", level = 1e9), drawn(fit)))
  }
})

test_that("groups are matched by name, and plots leave the random state alone", {
  fit <- quick_fit(toy_data())
  withr::local_seed(1)
  before <- .Random.seed
  groups <- c(x1 = "a", x2 = "a", x3 = "b", x4 = "b", x5 = NA)
  for (type in c("network", "heatmap")) {
    expected <- drawn(fit, type, groups = unname(groups))
    expect_identical(drawn(fit, type, groups = c(rev(groups), other = "c")), expected)
    expect_identical(drawn(fit, type, groups = data.frame(names(groups), groups)), expected)
    expect_false(identical(drawn(fit, type), expected))
  }
  expect_identical(.Random.seed, before)
  expect_error(plot(fit, groups = 1:2), "`groups` must", class = "shrinkgraph_argument_error")
  expect_error(plot(fit, groups = groups[-1]), "lacks `x1`", class = "shrinkgraph_name_error")
})

test_that("a plot can be one of the user's panels", {
  fit <- quick_fit(toy_data())
  withr::local_pdf(NULL)
  par(mfrow = c(2, 3))
  plot(fit)
  plot(fit, "heatmap")
  expect_identical(par("mfg"), c(1L, 2L, 2L, 3L))
  plot(fit, "centrality")
  expect_identical(par("mfg"), c(1L, 3L, 2L, 3L))
  plot(connectedness(quick_fit(toy_series(100, diag(0.4, 4)), lags = 1)))
  expect_identical(par("mfg"), c(2L, 1L, 2L, 3L))
})

test_that("a plot fits its own panel, whatever the size of the one before", {
  fit <- quick_fit(toy_data())
  withr::local_pdf(NULL, width = 12)
  layout(matrix(1:2, 1), widths = c(3, 1))
  plot(fit)
  expect_silent(plot(fit, "centrality")) # margins for 9 inches would not fit in 3
  expect_identical(par("mfg")[2], 2L)
})

test_that("labels go inside or beside the nodes, whichever of them are linked", {
  withr::local_pdf(NULL)
  plot.new()
  xy <- cbind(c(0, 1, 0, 1), c(0, 0, 1, 1))
  text <- c("a", "b", "c", strrep("d", 30))
  expect_true(fit_nodes(xy, rep(TRUE, 4), letters[1:4])$inside)
  expect_false(fit_nodes(xy, rep(TRUE, 4), text)$inside)
  expect_false(fit_nodes(xy, c(TRUE, TRUE, FALSE, FALSE), text)$inside)
})

test_that("a narrow key keeps its groups apart", {
  withr::local_pdf(NULL)
  key <- arrange_group_key(list(labels = unique(sp500_sectors$sector)), 3)
  expect_length(unique(key$labels), 10)
})

test_that("hundreds of intervals keep legible labels, and say how many have one", {
  file <- withr::local_tempfile(fileext = ".pdf")
  fit <- quick_fit(toy_data(p = 30))
  withr::with_pdf(file, plot(fit, "intervals", top = 300), compress = FALSE, useKerning = FALSE)
  page <- readLines(file, warn = FALSE)
  labels <- grep("(x[0-9]+ - x[0-9]+)", page, value = TRUE, useBytes = TRUE)
  expect_length(labels, 60)
  expect_gte(min(as.numeric(sub(".* Tf ([0-9.]+) .*", "\\1", labels))), 5) # points
  expect_match(page, "1 row in 5 is named", all = FALSE, useBytes = TRUE)
})

test_that("a backtest draws its panels, also with one fit", {
  returns <- as_returns(sp500_prices[1:40, c(1, 3:6)])[, -3]
  for (step in c(3, 100)) {
    result <- unchecked(backtest_portfolio(returns, 30, step, iter = 50, seed = 1))
    expect_false(identical(drawn(result), drawn(result, "turnover")))
    expect_false(identical(drawn(result, "drawdown"), drawn(result, "growth")))
  }
})

# The text of a plot, from an uncompressed PDF.
written <- function(object, ...) {
  file <- withr::local_tempfile(fileext = ".pdf")
  withr::with_pdf(file, compress = FALSE, useKerning = FALSE, plot(object, ...))
  sub(
    ".*? \\((.*)\\) Tj$", "\\1",
    grep(" Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  )
}

test_that("a network shows the nodes asked for, under the labels asked for", {
  fit <- fit_ggm(toy_data(n = 300, p = 8), prior_auto(), seed = 1)
  shown <- function(...) intersect(paste0("x", 1:8), written(fit, ...))
  expect_identical(shown(), paste0("x", 1:8))
  expect_identical(shown(nodes = "x4"), c("x3", "x4", "x5"))
  expect_identical(shown(nodes = c(1, 8)), c("x1", "x8"))
  expect_identical(shown(labels = FALSE), character())
  long <- "A label that is much too long for any node"
  for (type in c("network", "centrality", "intervals")) {
    expect_match(written(fit, type, labels = c(x2 = long)), long, all = FALSE)
  }
  expect_match(written(fit, min_size = 0.99), "0 edges among 8", all = FALSE)
  expect_match(written(fit, "heatmap", limits = 0.2), "> 0.2", all = FALSE)
  expect_false(identical(drawn(fit, colours = list(positive = "green")), drawn(fit)))
  expect_error(
    plot(fit, colours = list(positive = "grene")), "`colours`", class = "shrinkgraph_argument_error"
  )
  expect_error(plot(fit, layout = diag(2)), "`layout`", class = "shrinkgraph_argument_error")
})

test_that("a layout keeps linked nodes close, and serves several fits", {
  a <- quick_fit(toy_data(n = 300, p = 12), prior_auto())
  b <- quick_fit(toy_data(n = 300, p = 12, seed = 2)[, 12:1], prior_auto())
  layout <- network_layout(a, b)
  distances <- as.matrix(dist(layout))
  linked <- select_graph(a)
  expect_lt(max(distances[linked]), median(distances[!linked]))
  expect_gt(min(dist(layout)), 0.1)
  expect_identical(drawn(a, layout = layout[12:1, ]), drawn(a, layout = unname(layout)))
  drawn(b, layout = "circle")
})

test_that("a fit that has not converged says so on every plot", {
  short <- quick_fit(toy_data(), chains = 1, warmup = 0)
  short$diagnostics$rhat[1] <- 2
  stamped <- function(...) "NOT CONVERGED" %in% written(...)
  for (type in c("network", "heatmap", "intervals", "trace", "centrality")) {
    expect_true(stamped(short, type))
  }
  good <- fit_ggm(toy_data(seed = 2), seed = 1)
  expect_false(stamped(good))
  expect_true(stamped(compare_networks(good, short)))
  expect_true(stamped(risk_contributions(short, rep(0.2, 5))))
  drawn(risk_contributions(good, rep(0.2, 5)))
})

test_that("an edge goes round the nodes in its way, and is straight otherwise", {
  withr::local_pdf(NULL)
  plot.new()
  discs <- c(2 + 2.02i, 3 + 1.99i)
  expect_identical(edge_bend(1 + 3i, 4 + 3i, discs, c(0.3, 0.3)), 0)
  path <- edge_path(1 + 2i, 4 + 2i, edge_bend(1 + 2i, 4 + 2i, discs, c(0.3, 0.3)), 0:100 / 100)
  expect_between(apply(Mod(outer(path, discs, `-`)), 2, min), 0.3, 0.5)
  expect_equal(path[c(1, 101)], c(1 + 2i, 4 + 2i))
})

test_that("no label vanishes without a word, and a key to groups stays short", {
  x <- toy_data(n = 200, p = 30)
  colnames(x) <- paste("How often did you feel that way, number", 1:30)
  fit <- quick_fit(x, prior_auto())
  text <- written(fit, groups = paste("industry", c(1, 1, 1:28)))
  expect_true(all(paste0("Ho", 1:30) %in% text))
  expect_length(grep("^Ho[0-9]+: How often", text), 30)
  expect_length(grep("^industry", text), 11)
  expect_true("17 other groups" %in% text)
  huddle <- cbind(c(1:29 / 1e3, 1), 1:30 > 29)
  crowded <- written(fit, labels = paste0("label", 1:30), layout = huddle)
  expect_match(crowded, "^No room", all = FALSE)
})

test_that("panels on one layout share one scale", {
  strong <- quick_fit(toy_data(n = 300), prior_auto())
  weak <- quick_fit(toy_data(n = 300) + 1.5 * simulate_ggm(300, diag(5), seed = 2), prior_auto())
  scale <- function(...) grep("^[+-]0", written(...), value = TRUE)
  expect_false(identical(scale(weak), scale(strong)))
  expect_identical(scale(weak, layout = network_layout(weak, strong)), scale(strong))
  expect_identical(scale(weak, limits = 0.5), c("+0.5", "+0.2", "-0.2", "-0.5"))
})

test_that("a comparison of groups draws each of them, and the differences that hold up", {
  x <- toy_data(n = 600)
  x[1:200, 5] <- rev(x[1:200, 5])
  compare <- function(groups) {
    unchecked(compare_groups(x, groups, iter = 100, permutations = 99, seed = 1))
  }
  two <- compare(rep(c("a", "b"), c(200, 400)))
  expect_true(all(c("a \\(200 rows\\)", "a minus b") %in% written(two)))
  expect_lt(held_differences(two, 0.05)["x4", "x5"], -0.4)
  expect_true("No pair's difference holds up" %in% written(two, alpha = 0.001))
  three <- compare(rep(1:3, each = 200))
  expect_gt(held_differences(three, 0.05)["x4", "x5"], 0.4)
  drawn(three, node_groups = c(1, 1, 2, 2, 2), labels = c(x1 = "A label that needs a key"))
})

test_that("communities colour a network and its centralities", {
  skip_if_not_installed("igraph")
  fit <- quick_fit(toy_data(n = 300, p = 8), prior_auto())
  found <- suppressWarnings(node_communities(fit, 1), classes = "shrinkgraph_communities_warning")
  for (type in c("network", "heatmap", "centrality")) {
    expect_identical(drawn(fit, type, found[8:1, ]), drawn(fit, type, found$community))
  }
  expect_true("Bridge strength" %in% written(fit, "centrality", found))
})

test_that("the two names of a pair can be told apart", {
  x <- `colnames<-`(toy_data(p = 3), c("IL-6", "TNF - a", "CRP"))
  expect_true("IL-6 & TNF - a" %in% written(quick_fit(x), "intervals"))
  colnames(x)[1] <- strrep("long ", 40)
  expect_match(written(quick_fit(x), "intervals"), "\\.\\.\\. & CRP$", all = FALSE)
})

test_that("a stress test and the breaches of a value at risk have their pictures", {
  returns <- as_returns(sp500_daily[1:400, 1:6])
  fit <- quick_stocks(returns, "SP500")
  weights <- rep(0.25, 4)
  stress <- stress_test(fit, c(market = -0.05), weights)
  expect_true(all(c("portfolio", "If market returns -5%") %in% written(stress)))
  drawn(stress, top = 1)
  risk <- value_at_risk(fit, weights, 0.95)
  history <- attr(risk, "history")
  expect_equal(unname(history$returns), c(scale(returns[, -1] %*% weights, scale = FALSE)))
  expect_match(written(risk), "(19|20) breaches in 399 periods, where 20 are due", all = FALSE)
  drawn(value_at_risk(fit, weights, 0.95, horizon = 5))
  result <- backtest_portfolio(returns[, -1], 250, 50, cost = 0.01, seed = 1)
  breaches <- round(result$forecasts$breaches_99[1] * 149)
  expect_match(written(result, "breaches"), paste0(": ", breaches, " breach"), all = FALSE)
  drawn(result, c("growth", "breaches"))
})

test_that("a heat map's many groups are named within it, or counted", {
  expect_equal(spread_out(c(9.9, 9.8, 9.7, 1), 1, 10), c(9.5, 8.5, 7.5, 1))
  wide <- quick_fit(toy_data(40, 150), warmup = 2, iter = 4)
  expect_length(grep("^g[0-9]+$", written(wide, "heatmap", groups = paste0("g", 1:150 %% 49))), 49)
  expect_match(written(wide, "heatmap", groups = paste0("g", 1:150)), "No room", all = FALSE)
})

test_that("the temporal network draws in every type, and on the other's layout", {
  fit <- lagged_fit(toy_series(), lags = 2)
  for (type in c("network", "heatmap", "intervals", "trace", "centrality")) {
    expect_false(identical(drawn(fit, type, network = "temporal"), drawn(fit, type)))
  }
  layout <- network_layout(fit)
  expect_false(identical(
    drawn(fit, network = "temporal", layout = layout),
    drawn(fit, network = "temporal", layout = layout, min_size = 0.9)
  ))
  drawn(fit, network = "temporal", nodes = "b", groups = c(1, 1, 2, 2))
})

test_that("connectedness draws, at once and through time", {
  found <- connectedness(lagged_fit(toy_series()))
  expect_false(identical(drawn(found), drawn(found, "network")))
  for (step in c(50, 500)) {
    drawn(unchecked(rolling_connectedness(toy_series(), 100, step, seed = 1)))
  }
})

test_that("every plot takes `groups`, and shows them where it shows variables", {
  x <- market_returns(120, 4)
  sectors <- c(S1 = "oil", S2 = "oil", S3 = "banks", S4 = "banks")
  fit <- quick_stocks(x, market = rowMeans(x) + market_returns(120, 1, seed = 2)[, 1])
  halves <- unchecked(compare_groups(x, rep(1:2, 60), permutations = 19, iter = 100, seed = 1))
  shown <- list(
    compare_networks(halves$fits[[1]], halves$fits[[2]]), halves,
    risk_contributions(fit, c(S1 = 1, S3 = 1, market = -1)),
    stress_test(fit, c(S1 = -0.02), rep(0.25, 4))
  )
  for (one in shown) expect_false(identical(drawn(one, groups = sectors), drawn(one)))
  expect_false(identical(drawn(fit, "intervals", sectors), drawn(fit, "intervals")))
  expect_identical(drawn(halves, groups = sectors), drawn(halves, node_groups = sectors))

  histories <- list(
    risk_model(fit), suppressMessages(value_at_risk(fit, rep(0.25, 4))),
    backtest_portfolio(x, 100, 10, seed = 1), rolling_connectedness(x, 100, 10, seed = 1)
  )
  withr::local_pdf(NULL)
  for (one in histories) {
    expect_message(plot(one, groups = sectors), class = "shrinkgraph_left_out_message")
  }
})
