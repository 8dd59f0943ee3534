#!/usr/bin/env bash
# The layers of R/, style checks on all code, and clang-tidy and compiler warnings on the C++
# source. Generated files are exempt. lintr needs the package installed, which tools/test.R does.
set -euo pipefail
cd "$(dirname "$0")/.."

Rscript tools/layers.R

# lintr is first told the names that the shared helpers define.
Rscript -e 'library(shrinkgraph)' \
  -e 'shared <- c("tests/testthat/helper-*", "tools/library.R", "tools/studies/shared/*.R", "vignettes/setup.R")' \
  -e 'for (file in Sys.glob(shared)) for (e in parse(file)) if (identical(e[[1]], as.name("<-"))) assign(as.character(e[[2]]), function(...) NULL)' \
  -e 'found <- lintr::lint_dir(pattern = "[.](R|Rmd)$"); print(found); quit(status = length(found) > 0)'

written() { find src tools \( -name '*.cpp' -o -name '*.h' \) ! -name 'RcppExports.*'; }
written | xargs clang-format --dry-run --Werror

if grep -rlE '#include <(Rcpp|R\.h|Rinternals|Rmath)' src/*/; then
  echo "The core must not include R." >&2
  exit 1
fi

headers() { Rscript -e "cat(system.file('include', package = '$1'))"; }
flags=(-std=c++17 -Isrc -isystem "$(Rscript -e 'cat(R.home("include"))')"
  -isystem "$(headers Rcpp)" -isystem "$(headers RcppEigen)")

# Reading Eigen is most of the work, so the sources are checked as one unit. The builds of the
# kernels cannot share one.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cat src/unit_*.cpp >"$scratch/all.cpp"
units=("$scratch/all.cpp" src/kernels/*.cpp)

"${CXX:-g++}" "${flags[@]}" -I. -fsyntax-only -Wall -Wextra -Wpedantic -Wshadow -Werror "${units[@]}"
clang-tidy --quiet --config-file=.clang-tidy "${units[@]}" -- "${flags[@]}" -I.
echo "Lint is clean."
