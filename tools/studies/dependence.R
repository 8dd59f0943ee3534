# Whether `subject`, `lags` and `paired` keep the error rates that independent rows have.
#   Rscript tools/studies/dependence.R [dependent-rows] [dependent-groups]
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
install_shrinkgraph()

false_share <- function(x, omega, seed, ...) {
  fit <- silently(fit_ggm(x, prior_auto(), ..., seed = seed, cores = 1))
  selected <- select_graph(fit)[upper.tri(omega)]
  if (any(selected)) mean(omega[upper.tri(omega)][selected] == 0) else 0
}

# 12 variables with 12 edges. Each design also has as many independent rows from the same network,
# and is fitted with its dependence ignored and modelled. An `own` effect makes an autoregression.
dependent_rows <- function() {
  designs <- data.frame(
    subjects = c(40, 100, 1, 1, 40), rows = c(30, 5, 300, 300, 30), own = c(0, 0, 0.5, 0.8, 0.4)
  )
  over_grid(designs, function(design) {
    id <- rep(seq_len(design$subjects), each = design$rows)
    with_errors(over_seeds(2000 + 1:100, function(seed) {
      omega <- random_precision(12)
      x <- autoregression(length(id), diag(design$own, 12), omega)
      subject <- if (design$subjects > 1) id
      if (design$subjects > 1) x <- diary(id, x)
      found <- c(
        independent = false_share(simulate_ggm(length(id), omega), omega, seed),
        ignored = false_share(x, omega, seed),
        modelled = false_share(x, omega, seed, subject = subject, lags = sign(design$own))
      )
      c(found, excess = found[["modelled"]] - found[["independent"]])
    }))
  })
}

# Both groups have one network of 8 variables. Subjects are 12 against 18, with 10 to 30 rows each.
# They differ in their means and in their networks, and their rows follow each other.
null_subjects <- function(omega) {
  sizes <- sample(10:30, 30, TRUE)
  id <- rep(1:30, sizes)
  own <- lapply(sizes, function(size) {
    autoregression(size, diag(0.4, 8), omega + random_precision(8, 4) / 2)
  })
  list(x = diary(id, do.call(rbind, own)), groups = ifelse(id <= 12, "a", "b"), subject = id)
}

# 100 people twice. Their two rows correlate at 0.6, and the second has other means and variances.
null_pairs <- function(omega) {
  lasting <- simulate_ggm(100, omega)
  wave <- function() sqrt(0.6) * lasting + sqrt(0.4) * simulate_ggm(100, omega)
  x <- rbind(wave(), 1.5 * wave() + 1)
  list(x = x, groups = rep(c("a", "b"), each = 100), paired = rep(1:100, 2))
}

dependent_groups <- function() {
  over_grid(data.frame(unit = c("subjects", "pairs")), function(case) {
    with_errors(over_seeds(3000 + 1:400, function(seed) {
      given <- if (case$unit == "pairs") null_pairs else null_subjects
      found <- silently(do.call(compare_groups, c(given(random_precision(8)), list(
        permutations = 199, seed = seed, cores = 1, chains = 1
      ))))
      p <- c(any = found$p_value, strength = found$strength$p_value)
      c(p, edge = min(found$edges$p_adjusted)) <= 0.05
    }))
  })
}

run_sections(list("dependent-rows" = dependent_rows, "dependent-groups" = dependent_groups))
