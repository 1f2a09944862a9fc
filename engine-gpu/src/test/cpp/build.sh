#!/usr/bin/env bash
# Builds the stand-ins for libcuda and libcublas into a folder, unless they are up to date.
# Usage: build.sh FOLDER JAVA_HOME
set -euo pipefail
out=$(realpath -m "$1")
jdk=$2
cd "$(dirname "$0")"
mkdir -p "$out/objects" "$out/driver-only"
exec 9>"$out/lock"
flock 9
digest=$( (cat ./* && g++ -march=native -Q --help=target) | sha256sum)
if [[ -f $out/digest && $(<"$out/digest") == "$digest" ]]; then
  exit
fi
flags=(-std=c++20 -O2 -ftree-vectorize -march=native -Wall -fwrapv -ffp-contract=off -fPIC -fno-semantic-interposition)
# The slowest first. The order of linking matters to dials.cpp.
printf '%s\n' instructions parser driver modules dials grid cublas |
  xargs -P "$(nproc)" -I{} g++ "${flags[@]}" -I"$jdk/include" -I"$jdk/include/linux" -c {}.cpp -o "$out/objects/{}.o"
g++ -shared -Wl,-soname,libcuda.so.1 "$out"/objects/{driver,modules,dials,parser,instructions,grid}.o \
  -o "$out/libcuda.so.1"
g++ -shared -Wl,-soname,libcublas.so.12 -Wl,--version-script=cublas.map \
  "$out/objects/cublas.o" "$out/libcuda.so.1" -o "$out/libcublas.so.12"
cp "$out/libcuda.so.1" "$out/driver-only"
echo "$digest" >"$out/digest"
