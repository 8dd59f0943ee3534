# Installs what the scripts in tools/ need into the user's own library, so none of them needs root.
# Source it from the package's root.

user_library <- function() {
  library <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(library, showWarnings = FALSE, recursive = TRUE)
  .libPaths(c(library, .libPaths()))
  library
}

cores <- max(1, parallel::detectCores(), na.rm = TRUE)
if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = paste0("-j", min(cores, 4)))

# Otherwise fs, which testthat needs, asks for a system library that only root can install.
Sys.setenv(USE_BUNDLED_LIBUV = "1")

is_installed <- function(package) nzchar(system.file(package = package))

# Returns whether all are there afterwards, and stops if they are `required` and not.
install_missing <- function(packages, required = TRUE) {
  library <- user_library()
  absent <- function() Filter(Negate(is_installed), packages)
  if (length(absent()) > 0) {
    if ("@CRAN@" %in% getOption("repos")) chooseCRANmirror(ind = 1, local.only = TRUE)
    message("Installing ", toString(absent()), " into ", library)
    install.packages(absent(), lib = library, Ncpus = cores, quiet = TRUE)
  }
  if (required && length(absent()) > 0) stop("Could not install ", toString(absent()), ".")
  invisible(length(absent()) == 0)
}

# Installs this checkout with R's ordinary flags, and attaches it. Objects that a debug build left
# in src/ would be slow, so they are used only if this function made them.
install_shrinkgraph <- function() {
  install_missing(c("Rcpp", "RcppEigen"))
  stamp <- "src/optimised.stamp"
  objects <- list.files("src", "\\.o$", recursive = TRUE, full.names = TRUE)
  unlink(objects[!file.exists(stamp) | file.mtime(objects) > file.mtime(stamp)])
  message("Installing shrinkgraph into ", user_library())
  log <- tempfile(fileext = ".log")
  arguments <- c("CMD", "INSTALL", "-l", shQuote(user_library()), ".")
  if (system2(file.path(R.home("bin"), "R"), arguments, stdout = log, stderr = log) != 0) {
    stop("The installation failed:\n", paste(tail(readLines(log), 15), collapse = "\n"))
  }
  file.create(stamp)
  library(shrinkgraph, lib.loc = user_library())
}
