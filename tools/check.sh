#!/usr/bin/env bash
# Builds the tarball with its vignettes and runs R CMD check --as-cran on it, outside the checkout.
# Fails on any error or warning, and on any note but those from being new, offline or compiled.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

export MAKEFLAGS="${MAKEFLAGS:--j$(getconf _NPROCESSORS_ONLN)}"
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
R CMD build "$root" 2>&1 | grep '^\*'
# The PDF manual needs LaTeX.
R CMD check --as-cran --no-manual shrinkgraph_*.tar.gz

if grep -E '\.\.\. .*(NOTE|WARNING|ERROR)$' shrinkgraph.Rcheck/00check.log |
  grep -vE '(CRAN incoming feasibility|installed package size) .*NOTE$'; then
  exit 1
fi
