# Three groups of four variables, which share a factor within each.
sector <- setNames(rep(c("u", "v", "w"), each = 4), paste0("x", 1:12))
block_truth <- solve(diag(0.5, 12) + 0.5 * outer(sector, sector, `==`))
block_rows <- function(n = 40, seed = 1) simulate_ggm(n, block_truth, seed = seed)
x <- block_rows()
told_fit <- function(prior, rows = x, ...) quick_fit(rows, prior, ..., warmup = 150, iter = 300)
terms_of <- function(prior, rows = x) core_model(quick_fit(rows, prior, iter = 2, warmup = 2))$terms
error_of <- function(fit) sum((partial_correlations(fit) + cov2cor(block_truth) - 2 * diag(12))^2)

test_that("true groups cut the error, shuffled ones cost little, and the effects say which", {
  plain <- error_of(told_fit(prior_auto()))
  fit <- told_fit(prior_informed(sector))
  expect_lt(error_of(fit), 0.4 * plain)
  effects <- prior_effects(fit)
  expect_identical(paste(effects$term, effects$part), c("all mean", "groups mean", "groups scale"))
  expect_gt(effects$lower[2], 0.5)
  expect_equal(effects$estimate[2], mean(posterior_draws(fit, "mean_groups")))
  expect_match(summary(fit)$fields[["Told groups"]], "times as likely.*changes by 0\\.[23]")
  withr::local_seed(1)
  errors <- sapply(1:6, function(seed) {
    priors <- list(prior_informed(sample(unname(sector))), prior_auto())
    sapply(priors, function(prior) error_of(told_fit(prior, block_rows(40, seed))))
  })
  expect_lt(sum(errors[1, ]), 1.2 * sum(errors[2, ]))
  expect_error(prior_effects(quick_fit(x)), "prior_informed", class = "shrinkgraph_fit_error")
})

test_that("groups are matched by name in any form, and a group is a table of links", {
  expected <- terms_of(prior_informed(sector))
  same <- outer(sector, sector, `==`)
  expect_equal(expected$means, cbind(-1 / 12, -same[upper.tri(same)] / 4))
  expect_equal(expected$scales, cbind(1, same[upper.tri(same)]))
  table <- data.frame(ticker = c("other", names(sector)), sector = c("u", sector))[13:1, ]
  links <- subset(as.data.frame(as.table(same)), Freq)[1:2]
  priors <- list(
    prior_informed(unname(sector)), prior_informed(rev(sector)), prior_informed(table),
    prior_informed(split(names(sector), sector)), prior_informed(pairs = same[12:1, 12:1]),
    prior_informed(pairs = unname(same)), prior_informed(pairs = links),
    prior_informed(pairs = list(supply = cbind(links, 7)))
  )
  for (prior in priors) expect_equal(terms_of(prior), expected, ignore_attr = TRUE)
})

test_that("several groupings each get a term, and what is left out is said", {
  table <- data.frame(names(sector), sector, trade = rep(1:6, each = 2), firm = LETTERS[1:12])
  expect_message(
    fit <- told_fit(prior_informed(table)), "`firm`", class = "shrinkgraph_prior_message"
  )
  expect_identical(unique(prior_effects(fit)$term), c("all", "sector", "trade"))
  expect_message(
    terms <- terms_of(prior_informed(replace(sector, 1:2, NA))), "nothing of `x1`, `x2`"
  )
  expect_identical(terms$scales[1:6, 2], c(0, 0, 0, 0, 0, 1))
})

test_that("empty and constant groupings are left out, and spellings that nearly match are named", {
  table <- data.frame(names(sector), sector, note = NA, country = "US")
  expect_equal(suppressMessages(terms_of(prior_informed(table))), terms_of(prior_informed(sector)))
  misspelt <- prior_informed(replace(sector, 1, "U"))
  expect_warning(terms_of(misspelt), class = "shrinkgraph_spelling_warning")
})

test_that("distances count in units of two standard deviations", {
  distance <- as.matrix(dist(setNames(1:12, names(sector))))
  terms <- terms_of(prior_informed(pairs = 1000 * distance))
  expect_equal(terms$scales[, 2], c(scale(distance[upper.tri(distance)])) / 2)
})

test_that("an earlier fit helps, in any units and order, and little of it is kept", {
  earlier <- quick_fit(t(t(block_rows(500, 2)) * 1:12)[, 12:1], prior_auto())
  prior <- prior_informed(like = list(earlier = earlier))
  expect_lt(object.size(prior), object.size(earlier) / 4)
  fit <- expect_silent(told_fit(prior))
  expect_lt(error_of(fit), 0.4 * error_of(told_fit(prior_auto())))
  expect_between(subset(prior_effects(fit), term == "earlier")$estimate[1], 0.6, 1.5)
  # Without the other two of their group, two variables correlate by 0.5.
  expect_equal(terms_of(prior, x[, 1:2])$means[, 2], -0.5 / 0.75, tolerance = 0.2)
})

test_that("a fit warns of rows that `like` has seen, but not of coarse rows that are equal", {
  earlier <- prior_informed(like = quick_fit(rbind(block_rows(100, 2), x[1:10, ])))
  expect_warning(quick_fit(x[, 12:3], earlier), "10 rows", class = "shrinkgraph_overlap_warning")
  coarse <- function(seed) (block_rows(200, seed)[, 1:6] > 0) + 0
  expect_silent(quick_fit(coarse(1), prior_informed(like = quick_fit(coarse(2)))))
})

test_that("knowledge that cannot be used is refused, with its cause", {
  refused <- function(prior, cause, kind) {
    expect_error(quick_fit(x, prior), cause, class = paste0("shrinkgraph_", kind, "_error"))
  }
  refused(prior_informed(setNames(sector, letters[1:12])), "`a`.*`x1`", "name")
  refused(prior_informed(data.frame(ticker = letters[1:12], unname(sector))), "`a`", "name")
  refused(prior_informed(1:3), "12 variables", "argument")
  refused(prior_informed(1:12), "No two", "group")
  refused(prior_informed(c(sector, x1 = "w")), "two groups for `x1`", "group")
  refused(prior_informed(like = quick_fit(swiss)), "`Fertility`", "name")
  refused(prior_informed(like = diag(12)), "`like`", "argument")
  refused(prior_informed(pairs = diag(3)), "as wide", "name")
  refused(prior_informed(pairs = matrix(1:144, 12)), "symmetric", "matrix")
  refused(prior_informed(pairs = data.frame(c("x1", "x2"), c("x2", "x1"), 1:2)), "two", "argument")
  refused(prior_informed(pairs = data.frame("x1", "x2", NA)), "finite", "argument")
  expect_error(quick_fit(x, prior_informed(), "hrs"), class = "shrinkgraph_combination_error")
})

test_that("a run that is extended, saved or on other cores equals one long run", {
  run <- function(...) quick_fit(with_gaps(x), prior_informed(sector), df = "estimate", ...)
  whole <- run(iter = 60, cores = 1)
  expect_identical(unchecked(extend_fit(unserialize(serialize(run(iter = 20), NULL)), 40)), whole)
  path <- withr::local_tempfile()
  run(iter = 60, checkpoint = path)
  expect_identical(unchecked(resume_fit(path))$chains, whole$chains)
})

test_that("refits keep what the prior was told", {
  prior <- prior_informed(unname(sector))
  fit <- told_fit(prior)
  held_out <- function(fit) sum(unchecked(cross_validate(fit, 3))$pointwise[, "elpd_kfold"])
  expect_gt(held_out(fit), held_out(told_fit(prior_auto())))
  fewer <- unchecked(update(fit, x = x[, 8:1]))
  expect_identical(core_model(fewer)$terms$scales[1:10, 2], rep(c(1, 0), c(6, 4)))
  groups <- unchecked(compare_groups(x, rep(1:2, 20), prior = prior, permutations = 19, iter = 100))
  expect_gt(prior_effects(groups$fits[[1]])$estimate[2], 0.5)
  from_summary <- unchecked(fit_ggm_cov(cov(x), 40, prior, warmup = 150, iter = 300, seed = 1))
  expect_equal(partial_correlations(from_summary), partial_correlations(fit), tolerance = 0.1)
  returns <- replace(block_rows(80) / 100, 1:45, NA)
  tested <- suppressMessages(backtest_portfolio(returns, 40, 20, prior = prior, seed = 1))
  plain <- suppressMessages(backtest_portfolio(returns, 40, 20, prior = prior_auto(), seed = 1))
  expect_false(isTRUE(all.equal(tested$performance, plain$performance)))
})
