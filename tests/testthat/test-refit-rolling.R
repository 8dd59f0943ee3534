# Four variables are unlinked for 200 days, and then a chain.
changing <- rbind(simulate_ggm(200, diag(4), seed = 1), toy_series(effects = 0 * true_effects))
changing <- data.frame(date = as.Date("2020-01-01") + 1:400, `colnames<-`(changing, letters[1:4]))
halves <- c(a = "u", b = "u", c = "v", d = "v")
rolled <- function(x = changing, ...) unchecked(rolling_network(x, 200, 100, ..., seed = 1))

test_that("the network's statistics follow a change, and match a fit to the window", {
  found <- rolled(groups = halves, statistic = function(partial) c(ab = partial["a", "b"]))
  expect_named(found, c("end", "statistic", "estimate", "lower", "upper"))
  expect_identical(found$end, rep(changing$date[c(200, 300, 400)], each = 4))
  expect_identical(found$statistic, rep(c("strength", "edges", "within_groups", "ab"), 3))
  expect_true(all(found$lower[9:10] > found$upper[1:2] - c(0, 1)))
  fit <- quick_fit(changing[201:400, ], prior_auto(), iter = 1000)
  sizes <- abs(draw_matrix(fit, type = "partial_cor")[, 1:6])
  expected <- cbind(
    rowSums(sizes), rowSums(sizes > 1 / sqrt(200)), rowSums(sizes[, c(1, 6)]) / rowSums(sizes),
    sizes[, 1]
  )
  expect_lt(max(abs(found$estimate[9:12] / colMeans(expected) - 1)), 0.06)
  withr::local_pdf(NULL)
  expect_identical(plot(found), found)
})

test_that("windows run from the oldest row, and are the same on a plan", {
  found <- rolled(statistic = max)
  expect_equal(suppressWarnings(rolled(changing[400:1, ], statistic = max)), found)
  expect_identical(unique(rolled(changing[-1])$end), c(200L, 300L, 400L))
  local_multisession()
  expect_identical(rolled(statistic = max), found)
})

test_that("the model may be fit_stocks(), or a user's own", {
  returns <- as_returns(sp500_daily[1:301, c("date", "SP500", "BAC", "C", "KO", "XOM")])
  strength <- function(...) subset(rolled(returns, ...), statistic == "strength")$estimate
  net <- strength(model = fit_stocks, market = "SP500", iter = 200, prior = prior_informed())
  own <- function(x, seed, sweeps) fit_stocks(x, "SP500", seed = seed, iter = sweeps)
  expect_equal(strength(model = own, sweeps = 200), net, tolerance = 0.2)
  expect_true(all(strength() > 2 * net))
  expect_error(rolled(model = "fit_ggm"), "`model`", class = "shrinkgraph_argument_error")
  expect_error(rolled(model = function(x) 1), "No window", class = "shrinkgraph_refit_error")
  expect_error(rolled(groups = c(y = 1, z = 1)), "`groups`", class = "shrinkgraph_name_error")
})

test_that("a series that pauses costs its own windows alone", {
  paused <- changing
  paused$d[1:200] <- 0
  window_warning <- "shrinkgraph_window_warning"
  expect_warning(found <- rolled(paused), "`d` \\(1\\)", class = window_warning)
  expect_identical(found[5:6, ], rolled()[5:6, ])
  expect_warning(
    spilled <- rolling_connectedness(paused, 200, 200, seed = 1), "`d`", class = window_warning
  )
  expect_identical(as.data.frame(spilled, part = "nodes")$node, letters[c(1:3, 1:4)])
  expect_warning(found <- rolled(paused[c(1, 4, 5)]), "1 of 3 windows", class = window_warning)
  expect_identical(unique(found$end), changing$date[c(300, 400)])
})

test_that("pairs add up to nodes, and nodes to groups", {
  fit <- lagged_fit(toy_series())
  found <- connectedness(fit)
  pairs <- as.data.frame(found, part = "pairs")
  sent <- tapply(c(pairs$net, -pairs$net), c(pairs$from, pairs$to), sum)
  expect_equal(unname(c(sent)), found$nodes$net)
  expect_true(all(pairs$net_lower < pairs$net & pairs$net < pairs$net_upper))
  expect_identical(as.data.frame(found, part = "total")$total, found$total$estimate)
  grouped <- connectedness(fit, groups = rev(halves))
  expect_equal(grouped$nodes$from, c(sum(found$table[1:2, 3:4]), sum(found$table[3:4, 1:2])))
  expect_equal(grouped$nodes$net, unname(c(tapply(found$nodes$net, halves, sum))))
  expect_equal(unlist(grouped$pairs[3:5]), unlist(grouped$nodes[1, 8:10]))
  expect_identical(grouped$total, found$total)
})

test_that("rolling connectedness says who sends and who receives", {
  x <- toy_series(300, replace(diag(0.3, 4), cbind(1, 2:4), 0.6))
  found <- rolling_connectedness(x, 150, 150, seed = 1)
  nodes <- as.data.frame(found, part = "nodes")
  expect_identical(nodes$end, rep(c(150L, 300L), each = 4))
  expect_identical(nodes$net_lower > 0, nodes$node == "a")
  expect_equal(unname(c(tapply(nodes$from, nodes$end, mean))), found$total)
  expect_identical(nrow(as.data.frame(found[2, ], part = "pairs")), 6L)
  expect_named(as.data.frame(found), c("end", "total", "lower", "upper"))
  grouped <- rolling_connectedness(x, 150, 150, seed = 1, groups = halves)
  expect_equal(
    as.data.frame(grouped, part = "pairs")$net, unname(colSums(matrix(nodes$net, 4)[1:2, ]))
  )
  withr::local_pdf(NULL)
  expect_identical(plot(found, "net", groups = halves), found)
  expect_identical(plot(found, "A title"), found)
})
