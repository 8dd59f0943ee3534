sweeps_in <- function(path) {
  if (file.exists(path)) min(chain_positions(read_checkpoint(path), "sweep")) else -1
}

# Starts a run in another process, and returns once that is waiting, a little way past its warm-up.
start_run <- function(arguments, path, seconds) {
  testthat::skip_on_cran()
  testthat::skip_on_os("windows")
  testthat::skip_if_not_installed("callr")
  run_and_wait <- function(given, seconds) {
    options(shrinkgraph.checkpoint_seconds = seconds)
    advance <- shrinkgraph:::core_advance
    done <- 0
    wait_or_advance <- function(handle, sweeps, slice, cores) {
      if (min(done) > given$warmup + 1) {
        cat("waiting\n")
        Sys.sleep(600)
      }
      done <<- advance(handle, min(sweeps, min(done) + 50), slice, cores)
    }
    utils::assignInNamespace("core_advance", wait_or_advance, "shrinkgraph")
    do.call(shrinkgraph::fit_ggm, given)
  }
  process <- callr::r_bg(run_and_wait, list(c(arguments, checkpoint = path), seconds))
  while (process$is_alive() && !"waiting" %in% process$read_output_lines()) process$poll_io(100)
  process
}

long_run <- list(
  x = toy_data(p = 70), chains = 2, warmup = 100, iter = 300, seed = 1, max_draws_mb = 1, cores = 1
)

test_that("a killed run resumes to the unbroken result", {
  skip_unless_installed_copy()
  path <- withr::local_tempfile()
  start_run(long_run, path, 1e-9)$kill()
  expect_gt(sweeps_in(path), 100)
  expect_lt(sweeps_in(path), 400)
  expect_error(
    quick_fit(toy_data(), checkpoint = path), "unfinished run.*resume_fit",
    class = "shrinkgraph_file_error"
  )
  expect_identical(unchecked(resume_fit(path)), unchecked(do.call(fit_ggm, long_run)))
  expect_identical(sweeps_in(path), 400)
})

test_that("the end of warm-up and an interrupt each write a checkpoint", {
  skip_unless_installed_copy()
  path <- withr::local_tempfile()
  process <- start_run(long_run, path, 1000)
  expect_identical(sweeps_in(path), 100)
  process$interrupt()
  process$wait(20000)
  expect_match(process$read_all_error(), "resume_fit")
  expect_gt(sweeps_in(path), 100)
  expect_lt(sweeps_in(path), 400)
  expect_identical(unchecked(resume_fit(path)), unchecked(do.call(fit_ggm, long_run)))
})

test_that("a finished checkpoint gives its fit back, and may be replaced", {
  path <- withr::local_tempfile()
  fit <- quick_fit(toy_data(), checkpoint = path)
  expect_identical(fit, quick_fit(toy_data()))
  expect_identical(unchecked(resume_fit(path)), fit)
  longer <- unchecked(extend_fit(fit, 10, checkpoint = path))
  expect_identical(unchecked(resume_fit(path)), longer)
  expect_identical(list.files(dirname(path), basename(path)), basename(path))
})

test_that("a path that cannot be written fails before sampling, and other files are safe", {
  path <- withr::local_tempfile()
  endless <- function(path) fit_ggm(toy_data(), warmup = 2e9, checkpoint = path)
  expect_error(
    endless(file.path(path, "no", "folder")), "Cannot write `checkpoint`",
    class = "shrinkgraph_file_error"
  )
  expect_error(endless(tempdir()), "is a folder", class = "shrinkgraph_file_error")
  writeLines("thesis", path)
  expect_error(endless(path), "would overwrite", class = "shrinkgraph_file_error")
  expect_identical(readLines(path), "thesis")
})

test_that("missing, foreign, truncated, damaged and newer files are explained", {
  path <- withr::local_tempfile()
  expect_error(resume_fit(path), "does not exist", class = "shrinkgraph_file_error")
  fit <- quick_fit(toy_data(), checkpoint = path)
  saved <- readRDS(path)
  writeBin(readBin(path, "raw", 2000), path)
  expect_error(resume_fit(path), "truncated", class = "shrinkgraph_damage_error")
  resume <- function(object) {
    saveRDS(object, path)
    resume_fit(path)
  }
  expect_error(resume(1:3), "not a shrinkgraph checkpoint", class = "shrinkgraph_damage_error")
  expect_error(resume(fit), "saved fit", class = "shrinkgraph_damage_error")
  expect_error(
    resume(replace(saved, "format", 99L)), "format 99.*newer", class = "shrinkgraph_version_error"
  )
  saved$fit$chains[[1]]$tau <- 1
  expect_error(resume(saved), "`tau` is damaged", class = "shrinkgraph_damage_error")
  expect_error(
    coef(replace(fit, "format", 99L)), "format 99.*newer", class = "shrinkgraph_version_error"
  )
})

test_that("any damaged byte of a checkpoint is an error", {
  path <- withr::local_tempfile()
  quick_fit(toy_data(p = 2), chains = 1, iter = 4, checkpoint = path)
  bytes <- readBin(path, "raw", file.size(path))
  opens <- function(bytes) {
    writeBin(bytes, path)
    tryCatch(is.list(read_checkpoint(path)), shrinkgraph_error = function(e) FALSE)
  }
  expect_true(opens(bytes))
  places <- c(1:130, seq(131, length(bytes), by = 7), length(bytes) - 0:40)
  flipped <- vapply(places, function(k) opens(replace(bytes, k, xor(bytes[k], as.raw(16)))), TRUE)
  expect_false(any(flipped))
  expect_false(opens(replace(bytes, length(bytes) - 0:511, as.raw(0))))
  expect_false(opens(head(bytes, -32)))
  expect_false(opens(raw()))
})

test_that("a checkpoint keeps its permissions and its symbolic link", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  link <- file.path(folder, "link")
  file.symlink("target", link)
  quick_fit(toy_data(), checkpoint = link)
  Sys.chmod(link, "600")
  fit <- quick_fit(toy_data(), seed = 2, checkpoint = link)
  expect_identical(Sys.readlink(link), "target")
  expect_identical(format(file.mode(link)), "600")
  expect_identical(unchecked(resume_fit(file.path(folder, "target"))), fit)
})

test_that("a checkpoint replaces a read-only one whose name is not ASCII, and keeps its mode", {
  skip_if_not(l10n_info()[["UTF-8"]] && .Platform$OS.type == "unix")
  path <- file.path(withr::local_tempdir(), "r\u00e9seau \u7f51\u7edc.rds")
  expect_null(write_checkpoint(quick_fit(toy_data()), path))
  Sys.chmod(path, "440")
  longer <- quick_fit(toy_data(), iter = 50)
  expect_null(write_checkpoint(longer, path))
  expect_identical(read_checkpoint(path)$chains, longer$chains)
  expect_identical(file.mode(path), as.octmode("440"))
})
