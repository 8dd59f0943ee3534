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
seeded_kind <- list("Mersenne-Twister", "Inversion", "Rejection")

with_seed <- function(seed, code) {
  if (is.null(seed)) return(code)
  keeping_random_state({
    do.call(set.seed, c(resolve_seed(seed), seeded_kind))
    code
  })
}

# The first seeds do not depend on how many are asked for.
task_seeds <- function(seed, count) {
  seed <- resolve_seed(seed)
  with_seed(seed, sample.int(.Machine$integer.max, count, replace = TRUE))
}

# What ?simulate asks for: the seed with its generator, or else the generator's state. A matrix
# prints its attributes, so the class keeps 626 numbers off the screen.
seed_attribute <- function(seed) {
  if (!is.null(seed)) return(structure(seed, kind = seeded_kind, class = "ggm_seed"))
  if (is.null(globalenv()[[".Random.seed"]])) stats::runif(1)
  structure(globalenv()[[".Random.seed"]], class = "ggm_seed")
}

#' @export
print.ggm_seed <- function(x, ...) {
  writeLines(if (length(x) == 1) format(c(unclass(x))) else "<the value of .Random.seed>")
  invisible(x)
}
