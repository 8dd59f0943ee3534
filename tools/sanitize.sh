#!/usr/bin/env bash
# Runs the core under AddressSanitizer with UBSan, and then under ThreadSanitizer.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
eigen=$(cd "$root" && Rscript -e 'source("tools/library.R"); install_missing("RcppEigen")' \
  -e 'cat(system.file("include", package = "RcppEigen"))')
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

for sanitizers in address,undefined thread; do
  echo "== $sanitizers"
  compile=("${CXX:-g++}" -std=c++17 -O1 -g1 -pthread "-fsanitize=$sanitizers" -fno-sanitize-recover=all)
  printf '%s\0' "$root"/src/{unit_sampling,unit_chain,unit_people,kernels/*}.cpp "$root/tools/core/sanitize.cpp" |
    xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" \
      "${compile[@]}" -D_GLIBCXX_ASSERTIONS -I"$root/src" -isystem "$eigen" -c
  "${compile[@]}" ./*.o -o driver
  TSAN_OPTIONS=halt_on_error=1 ./driver
done
