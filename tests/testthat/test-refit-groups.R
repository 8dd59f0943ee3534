truth <- ggm_design("ar1", 6)
changed <- replace(truth, cbind(2:3, 3:2), 0)
two_samples <- function(second = truth, sizes = c(150, 150), seed = NULL) {
  x <- rbind(simulate_ggm(sizes[1], truth, seed = seed), simulate_ggm(sizes[2], second))
  `colnames<-`(x, letters[1:6])
}
quick_groups <- function(x, groups, ..., permutations = 99, seed = 1) {
  unchecked(compare_groups(
    x, groups, ..., chains = 1, warmup = 50, iter = 100, permutations = permutations, seed = seed
  ))
}
three_tests <- function(found) {
  c(found$p_value, found$strength$p_value, min(found$edges$p_adjusted))
}
set.seed(1)
x <- two_samples(changed, c(300, 300))
labels <- rep(c("ill", "well"), each = 300)

test_that("a lost edge is found, and the result holds the groups' own fits", {
  found <- quick_groups(x, labels)
  expect_named(found$fits, c("ill", "well"))
  expect_named(found$edges, c("from", "to", "ill", "well", "p_value", "p_adjusted"))
  expect_identical(unlist(found$edges[1, 1:2], use.names = FALSE), c("b", "c"))
  expect_identical(three_tests(found), rep(0.01, 3))
  expect_identical(sum(found$edges$p_adjusted <= 0.05), 1L)
  expect_false(is.unsorted(found$edges$p_adjusted))
  expect_true(all(found$edges$p_adjusted >= found$edges$p_value))
  partial <- partial_correlations(found$fits$well)
  expect_equal(found$edges$well, partial[as.matrix(found$edges[1:2])])
  expect_equal(found$strength$well, sum(abs(partial[upper.tri(partial)])))
  expect_identical(found$fits$ill$settings$prior, prior_auto())
  expect_equal(coef(unchecked(update(found$fits$well))), coef(found$fits$well))
  expect_output(print(found), "^The groups' networks differ \\(p = 0.01\\).*1 of 15 pairs differs")
  expect_output(print(quick_groups(x[1:300, ], rep(1:2, 150))), "^There is no evidence")
})

test_that("each group's network under a permutation is the conjugate estimate", {
  set.seed(2)
  for (p in c(2, 7, 37)) {
    rows <- matrix(rnorm(90 * p), 90)
    common <- cov2cor(crossprod(matrix(rnorm(3 * p^2), ncol = p)))
    permutations <- replicate(3, sample(rep(1:3, c(10, 32, 48))))
    for (kernels in c("auto", "portable")) {
      found <- core_group_networks(t(rows), permutations, 3, 5 * pack(common), 2, kernels)
      own <- cov2cor(crossprod(rows[permutations[, 3] == 2, ]))
      partial <- -cov2cor(solve(32 * own + 5 * common))
      expect_equal(found[, 2, 3], c(own[upper.tri(own)], partial[upper.tri(own)]))
    }
  }
})

test_that("a correlation's variance is what resampling gives, also under heavy tails", {
  set.seed(3)
  z <- simulate_ggm(4000, ggm_design("ar1", 3), df = 12)
  resampled <- replicate(2000, cov2cor(crossprod(z[sample(4000, replace = TRUE), ]))[c(4, 7, 8)])
  expect_equal(correlation_variances(z), 4000 * apply(resampled, 1, var), tolerance = 0.1)
})

# Of 60 valid tests at 10%, over 15 reject once in 5,000 times; and the mean p-value has an sd of
# 0.04. With hidden cells that of strength is the larger of two, and so has no such ceiling.
test_that("groups that share a network are told apart no more often than the level says", {
  skip_on_cran()
  small <- rep(c(TRUE, FALSE), c(40, 200))
  cases <- list(
    scales = function(x) list(x * ifelse(small, 5, 1) + 3 * small),
    gaps = function(x) list(replace(x, small & runif(length(x)) < 0.4, NA)),
    cuts = function(x) list((scale(x) > ifelse(small, 0, 1.2)) + 0, ordinal = TRUE),
    covariate = function(x, age = rnorm(240)) list(x + 2 * age * small, covariates = age)
  )
  set.seed(4)
  for (name in names(cases)) {
    case <- cases[[name]]
    found <- replicate(60, three_tests(suppressMessages(suppressWarnings(do.call(
      quick_groups,
      c(case(two_samples(sizes = c(40, 200))), groups = list(small), seed = list(NULL))
    )))))
    expect_lte(max(rowSums(found <= 0.1)), 15)
    expect_gte(min(rowMeans(found)), 0.35)
    expect_lte(max(rowMeans(found)[if (name %in% c("gaps", "cuts")) -2 else 1:3]), 0.65)
  }
})

test_that("a weaker network is still found through gaps and categories", {
  strong <- ggm_design("ar1", 6)
  weak <- (strong + diag(diag(strong))) / 2
  y <- rbind(simulate_ggm(300, strong, seed = 1), simulate_ggm(300, weak, seed = 2))
  items <- replace(y, TRUE, findInterval(scale(y), c(-1, -0.3, 0.3, 1)))
  expect_lte(quick_groups(with_gaps(y), labels)$strength$p_value, 0.05)
  expect_lte(quick_groups(items, labels, ordinal = TRUE)$strength$p_value, 0.05)
})

test_that("the difference is found with gaps, ordinal items, covariates, zeros and tails", {
  set.seed(5)
  age <- data.frame(age = rnorm(600), site = sample(c("u", "v"), 600, TRUE))
  rough <- x + age$age
  rough[sample(length(x), 150)] <- NA
  items <- replace(rough, TRUE, findInterval(rough, -2:2))
  zeros <- cbind("a", c("e", "f"))
  for (found in list(
    quick_groups(rough / sqrt(rchisq(600, 5) / 5), labels, df = "estimate", covariates = age),
    quick_groups(items, labels, ordinal = 2:5, covariates = age, zeros = zeros),
    quick_groups(x, labels, prior_spike_slab(), center = FALSE, scale = FALSE, zeros = zeros)
  )) {
    expect_lte(found$p_value, 0.05)
    expect_identical(unlist(found$edges[1, 1:2], use.names = FALSE), c("b", "c"))
    expect_false(anyNA(found$edges))
  }
  expect_equal(unlist(found$edges[14:15, 3:6], use.names = FALSE), rep(0:1, each = 4))
})

test_that("three groups, and more variables than a group has rows, work", {
  found <- quick_groups(x, c(rep(c("p_value", "b"), 150), labels[301:600]))
  expect_named(found$strength, c("b", "p_value.1", "well", "p_value"))
  expect_identical(unlist(found$edges[1, c("from", "to")], use.names = FALSE), c("b", "c"))
  wide <- quick_groups(toy_data(24, 30), rep(1:2, 12))
  expect_between(three_tests(wide), 0.01, 1.001)
})

test_that("a seed gives one answer on any cores or plan, and leaves R's stream alone", {
  gapped <- with_gaps(x)
  before <- .Random.seed
  one <- quick_groups(gapped, labels, cores = 1, permutations = 600)
  expect_identical(.Random.seed, before)
  expect_identical(quick_groups(gapped, labels, cores = 2, permutations = 600), one)
  said <- capture_messages(quick_groups(x, labels, progress = TRUE))
  expect_match(said, "Permutations.*100%", all = FALSE)
  local_multisession()
  expect_identical(quick_groups(gapped, labels, permutations = 600), one)
})

test_that("subjects are permuted whole, and pairs within themselves", {
  withr::local_seed(1)
  subject <- sample(rep(1:6, 2:7))
  labels <- replicate(50, permute_labels(list(group = 1 + (subject > 2), subject = subject)))
  expect_true(all(apply(labels, 2, function(one) {
    all(rowSums(table(subject, one) > 0) == 1) && length(unique(subject[one == 1])) == 2
  })))
  expect_gt(ncol(unique(labels, MARGIN = 2)), 10)
  pair <- c(sample(8), sample(8))
  labels <- replicate(50, permute_labels(list(group = rep(1:2, each = 8), pair = pair)))
  expect_true(all(rowsum(labels, pair) == 3))
  expect_gt(ncol(unique(labels, MARGIN = 2)), 35)
})

test_that("identical groups of subjects are rarely told apart, and a lost edge is found", {
  withr::local_seed(1)
  id <- rep(1:20, each = 30)
  test <- function(second) {
    rows <- two_samples(second, c(300, 300)) + 2 * matrix(rnorm(120), 20)[id, ]
    quick_groups(rows, id > 10, subject = id)
  }
  expect_lte(sum(replicate(20, test(truth)$p_value) <= 0.05), 4)
  found <- test(changed)
  expect_lte(found$p_value, 0.02)
  expect_output(print(found), "whole subjects")
  expect_identical(nrow(subject_means(found$fits[[1]])), 10L)
})

test_that("pairs are matched by their ids, in any order", {
  table <- data.frame(x, wave = labels, person = paste0("p", c(1:300, 300:1)))
  found <- quick_groups(table, "wave", paired = "person")
  expect_lte(found$p_value, 0.02)
  expect_output(print(found), "within pairs")
  refused <- function(text, ...) {
    testthat::expect_error(quick_groups(...), text, class = "shrinkgraph_group_error")
  }
  refused("`p1`", table[-1, ], "wave", paired = "person")
  refused("`paired`", table, "wave", subject = "person")
  refused("too few", x, labels, subject = rep(1:4, each = 150))
  expect_error(quick_groups(x, labels, lags = 1), "`lags`", class = "shrinkgraph_combination_error")
})

test_that("the stronger group is named by the test's estimate, though it is shrunk more", {
  chain <- function(size) diag(12) - size * (abs(outer(1:12, 1:12, `-`)) == 1)
  x <- rbind(simulate_ggm(60, chain(0.3), seed = 4), simulate_ggm(1500, chain(0.2), seed = 104))
  found <- quick_groups(x, rep(c("few", "many"), c(60, 1500)))
  expect_lt(found$strength$few, found$strength$many)
  expect_equal(found$tested_strength, c(few = 3.3, many = 2.2), tolerance = 0.2)
  expect_output(print(found), "stronger in `few`")
})

test_that("short scales whose means differ draw advice, unless they are ordinal", {
  group <- rep(1:2, each = 200)
  items <- function(shift) apply(toy_data(400, 4) + shift * (group == 2), 2, findInterval, 0:2)
  expect_warning(quick_groups(items(1), group), "`ordinal`", class = "shrinkgraph_ordinal_warning")
  expect_silent(quick_groups(items(0), group))
  expect_silent(quick_groups(items(1), group, ordinal = TRUE))
})

test_that("few splits are enumerated, and mirror images tie", {
  x <- two_samples(diag(6), c(300, 300), seed = 1)
  found <- quick_groups(x, labels, subject = rep(1:6, each = 100), permutations = 999)
  expect_identical(found$p_value, 2 / choose(6, 3))
  expect_gte(min(three_tests(found)), 2 / choose(6, 3))
  expect_output(print(found), "Permutations: +19, of whole subjects, which are all")

  splits <- other_splits(list(group = c(1L, 1L, 2L, 3L, 3L)), 100)
  expect_identical(dim(unique(cbind(splits, c(1, 1, 2, 3, 3)), MARGIN = 2)), c(5L, 30L))
  expect_identical(unique(apply(splits, 2, tabulate, simplify = FALSE)), list(c(2L, 1L, 2L)))
  paired <- other_splits(list(group = rep(1:2, each = 4), pair = rep(1:4, 2)), 100)
  expect_identical(paired[1:4, ] + paired[5:8, ], matrix(3L, 4, 15))
  expect_null(other_splits(list(group = rep(1:2, 10)), 999))
  expect_identical(rank_shares(c(0.3, 0.1 + 0.2, 0.1)), c(2, 2, 3) / 3)
})
