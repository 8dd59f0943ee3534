#!/usr/bin/env bash
# Style checks on all code, and clang-tidy and compiler warnings on the C++ source. Generated files
# are exempt. lintr needs the package installed, which tools/test.R does.
set -euo pipefail
cd "$(dirname "$0")/.."

# The shared helpers are loaded first, so that lintr knows the names they define.
Rscript -e 'for (file in c(Sys.glob("tests/testthat/helper-*"), "tools/results.R", "tools/peers.R")) {' \
  -e '  library(shrinkgraph); source(file) }' \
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
each_source() { written | grep '^src/.*\.cpp$' | xargs -P "$(getconf _NPROCESSORS_ONLN)" -I {} "$@"; }

each_source "${CXX:-g++}" "${flags[@]}" -fsyntax-only -Wall -Wextra -Wpedantic -Wshadow -Werror {}
each_source clang-tidy --quiet {} -- "${flags[@]}" 2>&1 | { grep -v 'warnings generated' || true; }
echo "Lint is clean."
