# With `seed = NULL`, R's random stream supplies one.
resolve_seed <- function(seed) {
  if (is.null(seed)) return(sample.int(.Machine$integer.max, 1))
  check_count(seed, "seed", least = -.Machine$integer.max)
}

keeping_random_state <- function(code) {
  home <- globalenv()
  before <- home[[".Random.seed"]]
  kind <- RNGkind()
  on.exit({
    if (is.null(before)) {
      suppressWarnings(RNGkind(kind[1], kind[2], kind[3]))
      rm(".Random.seed", envir = home)
    } else {
      home[[".Random.seed"]] <- before
    }
  })
  code
}

# The generator is named so that workers, which may be set to another, draw the same numbers.
with_seed <- function(seed, code) {
  if (is.null(seed)) return(code)
  keeping_random_state({
    set.seed(resolve_seed(seed), "Mersenne-Twister", "Inversion", "Rejection")
    code
  })
}

# The first seeds do not depend on how many are asked for.
task_seeds <- function(seed, count) {
  seed <- resolve_seed(seed)
  with_seed(seed, sample.int(.Machine$integer.max, count, replace = TRUE))
}
