# Shared by the scripts that measure things for the vignettes. Source it from the package's root.
source("tools/library.R")

# Options come as --name=value, and the other arguments name the sections to run.
given <- commandArgs(trailingOnly = TRUE)
option <- function(name, default = NULL) {
  prefix <- paste0("--", name, "=")
  found <- given[startsWith(given, prefix)]
  if (length(found) > 0) return(substring(found[1], nchar(prefix) + 1))
  if (is.null(default)) stop("Give ", prefix, "<value>. shared/results.R explains it.")
  default
}

# Runs the named functions, or those on the command line, and saves each one's data frame.
run_sections <- function(sections) {
  chosen <- given[!startsWith(given, "--")]
  if (length(chosen) == 0) chosen <- names(sections)
  if (!all(chosen %in% names(sections))) stop("The sections are ", toString(names(sections)), ".")
  folder <- option("out", "vignettes/results")
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  for (name in chosen) {
    message("== ", name)
    result <- sections[[name]]()
    fractions <- vapply(result, function(x) is.double(x) && any(x != round(x), na.rm = TRUE), TRUE)
    result[fractions] <- lapply(result[fractions], signif, 4)
    print(result, row.names = FALSE)
    write.csv(result, file.path(folder, paste0(name, ".csv")), row.names = FALSE)
  }
}

use_workers <- function() {
  workers <- as.integer(option("workers", cores))
  if (workers == 1) return(invisible())
  install_missing("future")
  future::plan(future::multisession, workers = workers)
}

quietly <- function(code) {
  kinds <- paste0("shrinkgraph_", c("convergence", "split", "rate", "short_column"), "_warning")
  suppressMessages(suppressWarnings(code, classes = kinds), classes = "shrinkgraph_draws_message")
}

seconds <- function(code) system.time(code)[["elapsed"]]

# Binds measure(row) to each row of `grid`.
over_grid <- function(grid, measure) {
  do.call(rbind, lapply(seq_len(nrow(grid)), function(k) {
    row <- grid[k, , drop = FALSE]
    data.frame(row, measure(row), row.names = NULL)
  }))
}

crossing <- function(...) expand.grid(..., stringsAsFactors = FALSE)

all_designs <- c("ar1", "ar2", "block", "star", "circle", "full")
all_priors <- c(
  "adaptive_lasso", "lasso", "horseshoe", "spike_slab", "ridge", "adaptive_ridge", "elastic_net",
  "adaptive_elastic_net"
)
named_prior <- function(name) getExportedValue("shrinkgraph", paste0("prior_", name))()

# The paper's two sizes.
design_data <- function(design, p, seed = 1) {
  simulate_ggm(if (p == 30) 50 else 200, ggm_design(design, p), seed = seed)
}

# The paper's 50 months of excess returns, from --monthly=FILE: month-end closes of the S&P 500's
# members of February 2018, with the columns `date`, `SP500` and the tickers, from February 2013 to
# January 2018.
paper_stocks <- function(gaps = FALSE, excess = TRUE) {
  prices <- read.csv(option("monthly"), check.names = FALSE)
  x <- quietly(as_returns(prices[prices$date >= "2013-11-29", ], benchmark = if (excess) "SP500"))
  x[, colSums(!is.na(x)) >= if (gaps) 3 else nrow(x)]
}

# --sectors=FILE has each `ticker`'s `sector`.
describe_graph <- function(fit) {
  graph <- select_graph(fit)
  sectors <- read.csv(option("sectors"))
  sector <- sectors$sector[match(colnames(graph), sectors$ticker)]
  data.frame(
    edges = sum(graph) / 2,
    same_sector = if (any(graph)) mean(outer(sector, sector, "==")[graph]) else NA,
    fox_foxa = partial_correlations(fit)["FOX", "FOXA"],
    convergence(fit)[c("rhat_max", "ess_median", "pd_violation_rate", "converged")]
  )
}

# The fit, its time, and the peak memory of the whole R process (on Linux, and otherwise NA).
fit_in_new_process <- function(..., keep = TRUE) {
  install_missing("callr")
  callr::r(args = list(list(...), keep), function(arguments, keep) {
    time <- system.time(fit <- suppressWarnings(do.call(shrinkgraph::fit_ggm, arguments)))
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    kilobytes <- as.numeric(gsub("\\D", "", grep("VmHWM", status, value = TRUE)))[1]
    list(fit = if (keep) fit, seconds = time[["elapsed"]], peak_mb = kilobytes / 1024)
  })
}

# A library with the package as it was at a commit. It needs the git history.
build_release <- function(commit) {
  folder <- file.path(tempdir(), commit)
  library <- file.path(folder, "library")
  if (dir.exists(library)) return(library)
  dir.create(library, recursive = TRUE)
  archive <- file.path(folder, "source.tar")
  stopifnot(system2("git", c("archive", "--prefix=source/", "-o", archive, commit)) == 0)
  untar(archive, exdir = folder)
  install.packages(file.path(folder, "source"), library, NULL, type = "source", quiet = TRUE)
  library
}
