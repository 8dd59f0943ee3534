fit <- quick_fit(with_gaps(toy_data()), prior_horseshoe(), df = 5)

test_that("a fit without chains, or with a vector of the wrong length, is an error", {
  expect_error(
    extend_fit(replace(fit, "chains", list(list())), 1), "`chains` is damaged",
    class = "shrinkgraph_damage_error"
  )
  expect_error(
    print(replace(fit, "chains", list(fit$chains[1]))), "`chains` is damaged",
    class = "shrinkgraph_damage_error"
  )
  for (name in names(Filter(length, fit$chains[[2]]))) {
    broken <- fit
    broken$chains[[2]][[name]] <- head(c(fit$chains[[2]][[name]]), -1)
    expect_error(
      edge_table(broken), paste0("`", name, "` is damaged"), class = "shrinkgraph_damage_error"
    )
    expect_error(
      extend_fit(broken, 1), paste0("`", name, "` is damaged"), class = "shrinkgraph_damage_error"
    )
  }
  for (name in c("center", "scale", "values")) {
    broken <- fit
    broken$data[[name]] <- fit$data[[name]][-1]
    expect_error(coef(broken), "is damaged", class = "shrinkgraph_damage_error")
  }
  expect_error(
    convergence(replace(fit, "diagnostics", NULL)), "`diagnostics` is damaged",
    class = "shrinkgraph_damage_error"
  )
})

test_that("a state that could never move is an error", {
  with_values <- function(name, at, value) {
    fit$chains[[1]][[name]][at] <- value
    extend_fit(fit, 1)
  }
  expect_error(
    with_values("random", 1:40, 0L), "`random` is damaged", class = "shrinkgraph_damage_error"
  )
  expect_error(
    with_values("random", 33:40, 0L), "`random` is damaged", class = "shrinkgraph_damage_error"
  )
  expect_error(
    with_values("random", c(outer(3:4, 8 * 0:3, `+`)), 0L), "`random` is damaged",
    class = "shrinkgraph_damage_error"
  )
  expect_error(with_values("tau", 2, NaN), "`tau` is damaged", class = "shrinkgraph_damage_error")
  expect_error(
    with_values("position", 1, 1e9), "`position` is damaged", class = "shrinkgraph_damage_error"
  )
})
