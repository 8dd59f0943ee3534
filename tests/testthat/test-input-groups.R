x <- data.frame(toy_data(60, 4))
labels <- rep(c("a", "b"), 30)
read <- function(x, groups, ordinal = NULL) read_grouped_rows(x, groups, list(ordinal = ordinal))
compare <- function(...) unchecked(compare_groups(..., iter = 50, permutations = 19, seed = 1))

test_that("groups may be a column, a vector, a factor, coded or named", {
  expected <- read(x, labels)
  expect_identical(expected$group, factor(labels))
  expect_identical(read(cbind(kind = labels, x), "kind"), expected)
  expect_identical(read(x, data.frame(labels)), expected)
  expect_identical(levels(read(x, factor(labels, c("b", "z", "a")))$group), c("b", "a"))
  coded <- structure(rep(c(1, 2), 30), labels = c(a = 1, b = 2), class = "haven_labelled")
  expect_identical(read(x, coded), expected)
  named <- `rownames<-`(x, paste0("r", 1:60))
  expect_identical(read(named, rev(setNames(labels, rownames(named))))$group, expected$group)
  expect_message(
    emptied <- read(replace(x, row(x) == 1, NA), replace(labels, 1, NA)),
    class = "shrinkgraph_empty_message"
  )
  expect_identical(emptied$group, expected$group[-1])
})

test_that("`ordinal` counts the columns of the table as it was given", {
  table <- cbind(kind = 1:2, x, item = rep(1:3, 20))
  for (ordinal in list(6, "item", 1:6 == 6, c("kind", "item"))) {
    expect_identical(lengths(read(table, "kind", ordinal)$data$categories), c(0L, 0L, 0L, 0L, 3L))
  }
})

test_that("bad groups are named", {
  expect_error(compare(x), "`groups` is missing", class = "shrinkgraph_argument_error")
  expect_error(compare(x, "x9"), "not a column", class = "shrinkgraph_name_error")
  expect_error(
    compare(x, labels[-1]), "59 rows, but the data have 60", class = "shrinkgraph_join_error"
  )
  expect_error(compare(x, list(1, 2)), "`groups` must be", class = "shrinkgraph_argument_error")
  for (blank in c(NA, "", "n/a")) {
    expect_error(
      compare(x, replace(labels, 7, blank)), "missing label in 1 row: 7",
      class = "shrinkgraph_group_error"
    )
  }
  expect_error(compare(x, rep("a", 60)), "only the group `a`", class = "shrinkgraph_group_error")
  expect_error(
    compare(x, replace(labels, 1:3, "c")), "too few in `c` \\(3\\)",
    class = "shrinkgraph_group_error"
  )
  expect_warning(compare(x, rep(c("a", "A "), 30)), class = "shrinkgraph_spelling_warning")
  expect_error(
    compare(x, labels, half_life = 20), "`half_life`.*exchangeable",
    class = "shrinkgraph_combination_error"
  )
  expect_error(
    compare(x, labels, checkpoint = tempfile()), "`checkpoint` cannot",
    class = "shrinkgraph_combination_error"
  )
  expect_error(
    compare(x, labels, zeros = diag(4) == 0), "nothing to compare",
    class = "shrinkgraph_argument_error"
  )
})

test_that("what goes wrong within a group names it", {
  x$x2[labels == "b"] <- 1
  expect_error(
    compare(x, labels), "In group `b`.*constant in column `x2`", class = "shrinkgraph_column_error"
  )
  x$x2[labels == "b"] <- c(1:8, rep(NA, 22))
  expect_warning(
    compare(x, labels), "In group `b`.*too few observed values.*`x2`",
    class = "shrinkgraph_short_column_warning"
  )
  dose <- data.frame(dose = ifelse(labels == "a", 0, 1:60 %% 7))
  expect_message(
    found <- compare(x[-2], labels, covariates = dose), "Group `a` has one value",
    class = "shrinkgraph_covariate_message"
  )
  expect_identical(lapply(found$fits, covariate_count), list(a = 0L, b = 1L))
})
