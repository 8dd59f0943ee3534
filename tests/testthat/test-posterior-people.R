# Twenty people, of whom the first has a and b linked the other way.
differing_diary <- function(people = 20, prompts = 80) {
  withr::with_seed(1, do.call(rbind, lapply(seq_len(people), function(id) {
    effects <- true_effects + rnorm(16, sd = 0.1)
    omega <- rWishart(1, 12, true_precision / 12)[, , 1]
    if (id == 1) omega <- replace(true_precision, c(2, 5), 0.4)
    y <- simulate_ggm(prompts + 20, omega)
    for (t in 2:nrow(y)) y[t, ] <- y[t, ] + y[t - 1, ] %*% effects
    means <- 2 * rnorm(1) * c(1, 0, 0, 1) + rnorm(4) + 10
    y <- `colnames<-`(t(t(y[-(1:20), ]) + means), letters[1:4])
    data.frame(id = paste0("p", id), prompt = seq_len(prompts), y)
  })))
}

people_fit <- function(x, ...) lagged_fit(x, subject = "id", time = "prompt", ...)

diary <- differing_diary()
early <- diary$prompt <= 60 & diary$id != "p20"
fit <- people_fit(diary[early, ], iter = 200)

test_that("a fit is multilevel with lags and five subjects, or when that is asked for", {
  four <- diary[diary$id %in% paste0("p", 1:4), ]
  expect_true(is_multilevel(fit))
  expect_false(is_multilevel(people_fit(four)))
  expect_true(is_multilevel(people_fit(four, multilevel = TRUE)))
  within <- quick_fit(diary[-2], subject = "id", multilevel = FALSE, lags = 1)
  expect_false(is_multilevel(unchecked(update(within, iter = 10))))
  expect_true(is_multilevel(unchecked(update(within, multilevel = NULL))))
  plain <- suppressWarnings(quick_fit(diary[-2], subject = "id"))
  expect_false(is_multilevel(plain))
  expect_true(is_multilevel(unchecked(update(plain, lags = 1))))
  expect_error(quick_fit(toy_data(), multilevel = TRUE), class = "shrinkgraph_series_error")
  expect_error(fit_ggm_cov(diag(3), 9, multilevel = TRUE), class = "shrinkgraph_series_error")
  expect_error(people_fit(four, multilevel = "yes"), class = "shrinkgraph_argument_error")
  expect_identical(nobs(fit), 19L * 59L)
})

test_that("Student-t rows and ordinal columns get the shared model, with a warning", {
  kind <- "shrinkgraph_multilevel_warning"
  expect_warning(tails <- people_fit(diary, df = 5), "Student-t", class = kind)
  expect_identical(tails$chains, people_fit(diary, df = 5, multilevel = FALSE)$chains)
  items <- transform(toy_diary(effects = 0 * true_effects), c = c > 0)[-(2:3)]
  expect_warning(
    suppressMessages(quick_fit(items, subject = "id", ordinal = "c", multilevel = TRUE)),
    "ordinal", class = kind
  )
})

test_that("each person has their own effects, network and means", {
  deviations <- do.call(rbind, lapply(split(diary[early, ], diary$id[early]), function(own) {
    y <- as.matrix(own[3:6])
    squares <- coef(lm(y[-1, ] ~ y[-60, ]))[-1, ]
    cbind(c(lag_effects(fit, own$id[1])), c(squares)) - c(lag_effects(fit))
  }))
  expect_gt(cor(deviations)[1, 2], 0.7)
  expect_between(sd(deviations[, 1]) / sd(deviations[, 2]), 0.25, 0.75)
  expect_gt(partial_correlations(fit)["a", "b"], 0.2)
  expect_lt(partial_correlations(fit, "p1")["a", "b"], -0.1)
  averages <- rowsum(diary[early, 3:6], diary$id[early]) / 60
  expect_lt(max(abs(subject_means(fit)[rownames(averages), ] - averages)), 0.8)
  spreads <- mean_spreads(fit)
  expect_between(spreads[["network_sd"]] * sqrt(12), 0.8, 1.3)
  expect_between(spreads[["cross_sd"]], 0.06, 0.14)
  expect_match(summary(fit)$fields[["People"]], sprintf("%.2f in the other", spreads[["cross_sd"]]))

  expect_error(lag_effects(fit, "p20"), "p20", class = "shrinkgraph_name_error")
  expect_error(partial_correlations(fit, c("p1", "p2")), class = "shrinkgraph_argument_error")
  shared <- quick_fit(toy_data())
  expect_error(partial_correlations(shared, 1), "multilevel", class = "shrinkgraph_fit_error")
  expect_error(edge_table(shared, network = "between"), class = "shrinkgraph_fit_error")
})

test_that("the between-person network is read wherever a network is", {
  edges <- edge_table(fit, network = "between", rule = "probability")
  expect_identical(unlist(edges[1, 1:2], use.names = FALSE), c("a", "d"))
  draws <- c(posterior_draws(fit, "between_cor[1,4]"))
  expect_equal(edges$partial_cor[1], mean(draws))
  expect_equal(edges$probability[1], mean(abs(draws) > 1 / sqrt(19)))
  expect_identical(sum(select_graph(fit, network = "between")), 2L * sum(edges$selected))
  debiased <- edge_table(fit, network = "between", debiased = TRUE)
  sample <- -cov2cor(solve(cov(subject_means(fit))))
  expect_lt(abs(debiased$partial_cor[1] - sample["a", "d"]), 0.1)
  expect_identical(c(posterior_draws(fit, edges[1, ])), draws)
  expect_equal(confint(fit, edges, 0.9), as.matrix(edges[c("lower", "upper")]), ignore_attr = TRUE)
  expect_equal(
    confint(fit, edges, 0.9, debiased = TRUE), as.matrix(debiased[c("lower", "upper")]),
    ignore_attr = TRUE
  )
  expect_identical(
    tail(confint(fit, debiased = TRUE), 6)["between_cor[1,4]", ],
    confint(fit, edges[1, ], debiased = TRUE)[1, ]
  )
  nodes <- node_centrality(fit, network = "between")
  expect_setequal(nodes$node[order(-nodes$predictability)[1:2]], c("a", "d"))
  expect_between(mean(posterior_draws(fit, "between_mean[2]")), 9, 11)
  withr::local_pdf(NULL)
  for (type in c("network", "heatmap", "intervals", "trace", "centrality")) {
    expect_invisible(plot(fit, type, network = "between"))
  }
  skip_if_not_installed("igraph")
  graph <- igraph::as.igraph(fit, network = "between")
  expect_equal(max(igraph::E(graph)$weight), edges$partial_cor[1])
})

test_that("the size of an edge allows for the people, and the draws do not grow with them", {
  spreads <- c(posterior_draws(fit, "network_sd"))
  sizes <- 1.5 * sqrt(1 / informative_count(fit$data) + spreads^2 / 19)
  draws <- draw_matrix(fit, "partial_cor[1,3]")
  edges <- edge_table(fit)
  expect_equal(edges$probability[edges$from == "a" & edges$to == "c"], mean(abs(draws) > sizes))
  fewer <- people_fit(diary[1:400, ], iter = 200)
  expect_identical(dim(fewer$chains[[1]]$draws), dim(fit$chains[[1]]$draws))
})

test_that("short series leave the own effects unbiased, and nothing warns", {
  id <- rep(1:1000, each = 4)
  means <- withr::with_seed(2, matrix(rnorm(4000), 1000))
  waves <- data.frame(id, prompt = 1:4, toy_series(4000, diag(0.6, 4)) + means[id, ])
  expect_silent(short <- people_fit(waves, warmup = 150, iter = 150))
  expect_lt(abs(mean(diag(lag_effects(short)[, , 1])) - 0.6), 0.08)
  expect_warning(
    people_fit(waves, multilevel = FALSE), "multilevel = TRUE", class = "shrinkgraph_bias_warning"
  )
})

test_that("a multilevel run is the same when it is extended, and on one core", {
  x <- diary[1:400, ][-c(5, 90), ]
  x$b[c(1, 30)] <- NA
  run <- function(...) people_fit(x, lags = 2, covariates = cbind(z = cos(seq_len(398))), ...)
  expect_identical(unchecked(extend_fit(run(iter = 20), 20)), run(iter = 40, cores = 1))
})

test_that("a subject who never varies, or has one row, does no harm", {
  x <- diary[-(82:160), ]
  x$a[x$id %in% c("p3", "p4", "p5")] <- 10
  expect_message(still <- people_fit(x), "`a` for 3 subjects", class = "shrinkgraph_still_message")
  expect_between(precision_matrix(still)["a", "a"] / precision_matrix(fit)["a", "a"], 0.7, 1.4)
  expect_lt(max(abs(lag_effects(still, "p2") - lag_effects(still))), 0.05)
  expect_true(all(is.finite(predict(still, horizon = 2))))
})

test_that("new rows are scored by a known person's parameters, and a new person's are learned", {
  shared <- people_fit(diary[early, ], multilevel = FALSE)
  later <- diary[diary$prompt > 60 & diary$id != "p20", ]
  lead <- function(rows) log_score(fit, rows) - log_score(shared, rows, ndraws = 50)
  expect_gt(mean(lead(later)), 0.2)
  first <- later[later$id == "p1", ]
  expect_gt(sum(log_score(fit, first)), sum(log_score(fit, transform(first, id = "new"))) + 3)
  stranger <- transform(diary[diary$id == "p1", ], id = "new")
  expect_gt(mean(lead(stranger)[41:80]), mean(lead(stranger)[2:10]))

  hidden <- transform(later, b = NA_real_)
  filled <- predict(fit, hidden, interval = TRUE)
  expect_between(mean(filled$lower[, "b"] < later$b & later$b < filled$upper[, "b"]), 0.84, 0.96)
})

test_that("a belief whose means and effects are certain is the conjugate Wishart model", {
  belief <- list(
    mean = c(1, 2, 0, 1), covariance = diag(0, 4), effects = rbind(c(0.5, 0.2), c(0, 0.3)),
    variances = matrix(0, 2, 2), scatter = diag(c(6, 9)), dof = 7, slopes = matrix(0, 2, 0),
    centre = numeric()
  )
  ahead <- next_row(belief, numeric())
  expect_equal(ahead$location, drop(c(1, 2) + c(-1, -1) %*% belief$effects))
  expect_equal(ahead$scale, belief$scatter / 6)
  learned <- learn_row(belief, ahead, c(3, 0))
  expect_equal(learned$scatter, belief$scatter + tcrossprod(c(3, 0) - ahead$location))
  expect_equal(learned$mean, c(1, 2, 3, 0))
})

test_that("forecasts, simulations and fitted values are each person's own", {
  forecast <- predict(fit, horizon = 60, subject = c("p1", "p2"), interval = TRUE)
  own <- subject_means(fit)["p1", ]
  last <- unlist(diary[60, 3:6])
  expect_equal(forecast$fit["p1:1", ], own + drop((last - own) %*% lag_effects(fit, "p1")[, , 1]))
  expect_equal(forecast$fit["p1:60", ], own, tolerance = 1e-4)
  expect_equal(
    fitted(fit)[2, ], own + drop((unlist(diary[1, 3:6]) - own) %*% lag_effects(fit, "p1")[, , 1])
  )
  expect_message(new <- predict(fit, horizon = 1, subject = "q", interval = TRUE), "new person")
  expect_gt((new$upper - new$lower)[, "a"], 1.5 * (forecast$upper - forecast$lower)["p2:1", "a"])

  path <- simulate(fit, 3000, seed = 1, subject = "p1")
  shocks <- path[-1, ] - path[-3000, ] %*% lag_effects(fit, "p1")[, , 1]
  expect_gt(solve(cov(shocks))["a", "b"], 0)
  strangers <- suppressMessages(simulate(fit, seed = 1, subject = 1:400))
  expect_between(sd(strangers[, "a"]) / sd(diary$a), 0.8, 1.3)
})

test_that("a predictive check sees that people differ only under the shared model", {
  ids <- diary$id[early]
  spread <- function(x) c(spread = sd(by(x, ids, function(own) cor(own$a, own$b))))
  check <- function(fit) predictive_check(fit, spread, replicates = 60, seed = 1)$p_value
  expect_lt(check(people_fit(diary[early, ], multilevel = FALSE)), 0.05)
  expect_gt(check(fit), 0.05)
})
