#!/usr/bin/env bash
# Builds the test driver, libcuda.so.1 and libcublas.so.12, from the kernels' own source.
# Usage: build.sh OUT [KERNELS]. It needs g++ on x86-64 Linux, and compiles only what has changed.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
out=$1
kernels=${2:-$here/../../../kernels}
flags=(-std=c++17 -fPIC -Wall -Wextra -Werror -Wno-unknown-pragmas -U_FORTIFY_SOURCE
  -fcf-protection=none -fvisibility=hidden -fno-math-errno -ffp-contract=off -fno-threadsafe-statics)
grep -qw fma /proc/cpuinfo && flags+=(-mfma)
read -ra kernel_flags <<<"${KERNEL_FLAGS:-}"
# Each kernel is compiled twice. In its checked form, it calls checker.cpp at every access to memory,
# and leaves a register free for rewrite.awk to count with.
fast=(-O2)
checked=(-O1 -g1 -DCHECKED -fsanitize=thread --param=tsan-instrument-func-entry-exit=0 -ffixed-r11
  --param=tsan-distinguish-volatile=1)

own=$({ cat "$here"/*.{h,cpp,sh,awk} && echo "${flags[*]}"; } | sha256sum)
digest=$({ echo "$own" && cat "$kernels"/*.{cu,cuh} "$kernels"/ptx/*.ptx; } | sha256sum)
mkdir -p "$out"
exec 3>"$out/lock"
flock 3
holds() { [[ -f $1 && $(<"$1") == "$2" ]]; }
holds "$out/digest" "$digest" && exit 0
rm -f "$out/digest"

# Runs a command in the background, once a processor is free.
running=0
start() {
  if ((running == $(nproc))); then wait -n; else running=$((running + 1)); fi
  "$@" &
}
finish() { for (( ; running > 0; running--)); do wait -n; done; }

if ! holds "$out/own.digest" "$own"; then
  rm -rf "$out"/*.digest "$out/prelude.h.gch"
  mkdir "$out/prelude.h.gch"
  start g++ "${flags[@]}" "${fast[@]}" "$here/prelude.h" -o "$out/prelude.h.gch/fast"
  start g++ "${flags[@]}" "${checked[@]}" "$here/prelude.h" -o "$out/prelude.h.gch/checked"
  for part in fibers memory checker settings counts cublas driver; do
    start g++ "${flags[@]}" -O2 -c "$here/$part.cpp" -o "$out/$part.o"
  done
  finish
  echo "$own" >"$out/own.digest"
fi

# One PTX file's kernels. The stand-in offers exactly those that the PTX has.
compile() {
  local module=$1 single=0 source key form
  [[ $module == *_f32 ]] && single=1
  source=$(
    ((single)) && echo '#define SINGLE_PRECISION'
    printf 'namespace {\n#include "%s.cu"\n' "${module%_f[36][24]}"
    sed -n 's/^\.visible \.entry \(\w*\)($/OFFER(\1)/p' "$kernels/ptx/$module.ptx"
    echo '}'
  )
  key=$(g++ -E -P -I"$kernels" -xc++ - <<<"$source" | sha256sum)
  holds "$out/$module.digest" "$key" && return
  rm -f "$out/$module.digest"
  for form in fast checked; do
    local -n options=$form
    # extern "C" names would clash between the two forms, so rewrite.awk makes them local.
    g++ "${flags[@]}" "${options[@]}" "${kernel_flags[@]}" -I"$out" -I"$here" -I"$kernels" \
      -include prelude.h -S -o - -xc++ - <<<"$source" |
      awk -v counting="$([[ $form == checked ]] && echo $single)" -f "$here/rewrite.awk" |
      as -o "$out/$module.$form.o"
  done
  echo "$key" >"$out/$module.digest"
}

objects=("$out"/{fibers,memory,checker,settings,counts,driver}.o)
for ptx in "$kernels"/ptx/*.ptx; do
  module=$(basename "$ptx" .ptx)
  objects+=("$out/$module".{fast,checked}.o)
  start compile "$module"
done
finish
g++ -shared -Wl,-soname,libcuda.so.1,--no-undefined -o "$out/libcuda.so.1" "${objects[@]}"
# JCublas asks for versioned symbols.
echo 'libcublas.so.12 { global: cublas*; local: *; };' >"$out/cublas.map"
g++ -shared -Wl,-soname,libcublas.so.12,--version-script="$out/cublas.map" \
  -o "$out/libcublas.so.12" "$out/cublas.o" "$out/libcuda.so.1"
echo "$digest" >"$out/digest"
