#!/usr/bin/env bash
# Builds the core for Windows, for ARM, and with clang and libc++, and runs tools/core/check.cpp on
# each: under Wine, under qemu and natively. On Debian for x86-64 it installs what is missing.
#   bash tools/cross.sh         exits with 0 only if all pass
#   bash tools/cross.sh speed   times a sweep under Wine and on Linux, and counts ARM's instructions
#                               (use an idle machine)
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

packages=(g++-mingw-w64-x86-64-posix wine wine64 g++-aarch64-linux-gnu qemu-user
  clang libc++-dev libc++abi-dev)
if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${packages[@]}"
fi

eigen=$(cd "$root" && Rscript -e 'source("tools/library.R"); install_missing("RcppEigen")' \
  -e 'cat(system.file("include", package = "RcppEigen"))')
scratch=$(mktemp -d)
export WINEPREFIX="$scratch/wine" WINEDEBUG=-all LC_ALL=C.UTF-8
trap 'wineserver -k 2>/dev/null || true; rm -rf "$scratch"' EXIT
cd "$scratch"

# build FOLDER PROGRAM COMPILER...: with R's flags, and with any warning as an error.
build() {
  local folder=$1 program=$2
  shift 2
  mkdir "$folder"
  printf '%s\0' "$root"/src/{unit_sampling,unit_chain,unit_people,checks/*,kernels/*}.cpp \
    "$root/tools/core/$program.cpp" |
    (cd "$folder" && xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" "$@" -std=gnu++17 -O2 -DNDEBUG \
      -pthread -Wall -Wextra -Wpedantic -Werror -I"$root/src" -isystem "$eigen" -c)
  "$@" -pthread "$folder"/*.o -o "$folder/$program.exe"
}
windows=(x86_64-w64-mingw32-g++-posix -static)
arm=(aarch64-linux-gnu-g++ -static)

# require TEXT COUNT TEST, where COUNT -TEST 0 must hold.
require() {
  printf '  %-58s %9d ' "$1" "$2"
  if [ "$2" "-$3" 0 ]; then echo ok; else echo FAILED && exit 1; fi
}

check() {
  echo "== Windows, under Wine"
  build windows check "${windows[@]}"
  # Wine's stack happens to be aligned, so only the instructions can show that Windows is safe.
  x86_64-w64-mingw32-objdump -d windows/*.o >windows.s
  require "unaligned moves of 32 bytes" "$(grep -cE 'vmov(up|dqu).*%ymm' windows.s)" gt
  require "unaligned moves of 64 bytes" "$(grep -cE 'vmov(up|dqu).*%zmm' windows.s)" gt
  require "aligned moves of either size" "$(grep -cE 'vmov(ap|dqa|nt).*%[yz]mm' windows.s)" eq
  wine windows/check.exe

  echo "== ARM, under qemu"
  build arm check "${arm[@]}"
  aarch64-linux-gnu-objdump -d arm/portable.o >arm.s
  require "fused multiply-adds of vectors" "$(grep -cE 'fml[as]\s+v' arm.s)" gt
  require "square roots of vectors" "$(grep -cE 'fsqrt\s+v' arm.s)" gt
  qemu-aarch64 arm/check.exe

  echo "== Linux, with clang and libc++"
  build clang check clang++ -stdlib=libc++
  clang/check.exe
  echo "All platforms pass."
}

# qemu lists each block's instructions once, and then each time that the block runs. The second
# sweep lies between the two calls of record_sweep().
instructions() {
  qemu-aarch64 -d in_asm,exec,nochain arm/sweeps.exe 2 2>&1 >/dev/null | awk '
    /^IN:/ { fresh = 1; size = 0 }
    /^0x/ { ++size }
    /^OBJD-T/ { size += length($2) / 8 }
    /^Trace/ {
      if (fresh) sizes[$3] = size
      if (fresh && !entry && $5 ~ /record_sweep/) entry = $3
      fresh = 0
      if ($3 == entry) ++calls
      if (calls == 1) total += sizes[$3]
    }
    END { printf "%.0f", total }'
}

speed() {
  build linux sweeps g++
  build windows sweeps "${windows[@]}"
  build arm sweeps "${arm[@]}"
  for _ in 1 2 3 4 5; do
    linux/sweeps.exe 200 >>linux.ms
    wine windows/sweeps.exe 200 2>/dev/null | tr -d '\r' >>windows.ms
  done
  echo "linux_ms,wine_ms,arm_instructions"
  echo "$(sort -n linux.ms | sed -n 3p),$(sort -n windows.ms | sed -n 3p),$(instructions)"
}

case "${1:-check}" in
check | speed) "${1:-check}" ;;
*) echo "Usage: bash tools/cross.sh [speed]" >&2 && exit 2 ;;
esac
