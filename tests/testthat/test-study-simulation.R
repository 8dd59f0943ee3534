test_that("the designs are the paper's, with exact zeros", {
  lag <- abs(outer(1:8, 1:8, "-"))
  expect_equal(solve(ggm_design("ar1", 8)), 0.7^lag)
  expect_identical(ggm_design("ar1", 8) != 0, lag <= 1)
  expect_identical(ggm_design("ar2", 8)[3, ], c(0.25, 0.5, 1, 0.5, 0.25, 0, 0, 0))
  expect_equal(solve(ggm_design("block", 8)), kronecker(diag(2), 0.5 + 0.5 * diag(4)))
  expect_true(all(ggm_design("block", 8)[1:4, 5:8] == 0))
  expect_identical(ggm_design("star", 3), matrix(c(1, 0.1, 0.1, 0.1, 1, 0, 0.1, 0, 1), 3))
  expect_identical(ggm_design("circle", 5)[1, ], c(2, 1, 0, 0, 0.9))
  expect_identical(ggm_design("full", 2), matrix(c(2, 1, 1, 2), 2))
  for (name in design_names) {
    for (p in c(3, 7, 100)) expect_gt(min(eigen(ggm_design(name, p))$values), 0)
  }
  expect_error(ggm_design("star", 101), "at most 100", class = "shrinkgraph_argument_error")
  expect_error(ggm_design("ring", 5), "`name` must be one of", class = "shrinkgraph_argument_error")
})

test_that("simulated rows have the distribution asked for", {
  truth <- ggm_design("ar2", 4)
  distances <- function(df) mahalanobis(simulate_ggm(2e4, truth, df, 1), FALSE, solve(truth))
  expect_gt(ks.test(distances(Inf), "pchisq", 4)$p.value, 1e-4)
  expect_gt(ks.test(distances(3) / 4, "pf", 4, 3)$p.value, 1e-4)
  expect_error(
    simulate_ggm(5, matrix(1, 2, 2)), "`precision` must be positive definite",
    class = "shrinkgraph_matrix_error"
  )
})

test_that("graph metrics count pairs, or cells as the paper does", {
  truth <- ggm_design("ar1", 4)
  estimate <- ggm_design("star", 4)
  expect_equal(
    graph_metrics(estimate, truth),
    c(tp = 1, tn = 1, fp = 2, fn = 2, specificity = 1 / 3, sensitivity = 1 / 3, mcc = -1 / 3)
  )
  cells <- graph_metrics(estimate != 0, truth, diagonal = TRUE)
  expect_equal(unname(cells[c(1:4, 7)]), c(6, 2, 4, 4, cor(c(estimate != 0), c(truth != 0))))
  expect_identical(unname(graph_metrics(truth, ggm_design("full", 4))[c(5, 7)]), c(NA_real_, NA))
  expect_identical(graph_metrics(ggm_design("block", 900), ggm_design("block", 900))[["mcc"]], 1)
  expect_error(graph_metrics(diag(3), truth), "same size", class = "shrinkgraph_argument_error")
  expect_error(
    graph_metrics(upper.tri(truth), truth), "symmetric", class = "shrinkgraph_matrix_error"
  )
})

test_that("the losses follow their formulas, and take fits", {
  truth <- ggm_design("ar1", 5)
  fit <- quick_fit(toy_data())
  ratio <- solve(coef(fit), truth)
  expect_equal(stein_loss(fit, truth), sum(diag(ratio)) - log(det(ratio)) - 5)
  expect_equal(frobenius_loss(fit, truth), sqrt(sum((coef(fit) - truth)^2)))
  expect_equal(frobenius_loss(coef(fit)[5:1, 5:1], fit), 0)
  expect_identical(graph_metrics(fit, truth), graph_metrics(select_graph(fit), truth))
  expect_error(
    stein_loss(-truth, truth), "`estimate` must be positive definite",
    class = "shrinkgraph_matrix_error"
  )
})

small_study <- function(...) {
  simulation_study(
    c("ar1", "star"), p = c(4, 5), n = c(20, 30), replications = 3,
    warmup = 20, iter = 50, seed = 1, ...
  )
}

test_that("a study crosses its factors, and its summary takes medians and pools counts", {
  study <- small_study(
    priors = list(prior_lasso(), own = prior_horseshoe()), start = c("neutral", "truth")
  )
  expect_identical(nrow(study), as.integer(2 * 2 * 3 * 3 * 2 * 2 * 2))
  expect_identical(study$tp + study$tn + study$fp + study$fn, study$p^2)
  tables <- summary(study)
  pick <- function(x) x[x$p == 5 & x$sampler == "bgs" & x$prior == "own" & x$start == "truth", ]
  cell <- subset(pick(as.data.frame(study)), design == "ar1" & rule == "threshold")
  expect_identical(pick(tables$stein)$ar1, median(cell$stein_loss))
  expect_equal(pick(tables$specificity)$ar1[2], 100 * sum(cell$tn) / sum(cell$tn + cell$fp))
  expect_output(print(tables), "Stein's loss.*MCC")
  expect_error(
    small_study(init = diag(4)), "`init` cannot be set", class = "shrinkgraph_combination_error"
  )
  expect_error(
    small_study(priors = "lasso"), "`priors` must be a prior", class = "shrinkgraph_argument_error"
  )
})

test_that("a study gives the same results on workers", {
  alone <- small_study(samplers = "coordinate")
  local_multisession()
  expect_identical(small_study(samplers = "coordinate"), alone)
})

test_that("a study plans a sample from a matrix, a fit or a list of them", {
  own <- diag(5) - 0.2 * (abs(outer(1:5, 1:5, `-`)) == 1)
  study <- simulation_study(own, n = c(30, 1000), replications = 4, seed = 1)
  expect_equal(unique(study[c("design", "p", "prior")]), data.frame("own", 5, "auto"),
               ignore_attr = TRUE)
  expect_identical(study$power, (study$tp - 5) / 8)
  expect_identical(study$false_share, study$fp / pmax(1, study$tp + study$fp - 5))
  expect_identical(study$power[study$n == 1000], rep(1, 4))
  expect_lt(mean(study$power[study$n == 30]), 0.7)
  expect_between(mean(study$debiased_coverage_zeros), 0.75, 1)
  expect_equal(summary(study)$power$own, 100 * c(tapply(study$power, study$n, mean)),
               ignore_attr = TRUE)
  withr::local_pdf(NULL)
  expect_identical(plot(study), study)

  fit <- quick_fit(toy_data(200), prior_auto())
  truth <- read_designs(fit)$own
  expect_identical(truth != 0, select_graph(fit) | diag(5) == 1)
  expect_identical(truth[truth != 0], precision_matrix(fit)[truth != 0])
  mixed <- simulation_study(list(pilot = fit, paper = "ar1"), 4, 40, replications = 1, seed = 1)
  expect_identical(mixed$p, c(5L, 4L))
})

test_that("a design that is no precision matrix is refused, and so are sizes that do not recycle", {
  expect_error(simulation_study(matrix(1, 3, 3)), "`designs`", class = "shrinkgraph_matrix_error")
  expect_error(simulation_study(list(diag(3))), "a name", class = "shrinkgraph_argument_error")
  expect_error(simulation_study("ar1", 4:5, 11:13), "recycle", class = "shrinkgraph_argument_error")
})
