#!/usr/bin/env bash
# R CMD check --as-cran on a fresh tarball; fails on any error, warning or note.
# It needs pandoc, for NEWS.md, and qpdf. Arguments go to R CMD check.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# These say nothing about the package: they need the internet, or they concern the compiler flags
# and debugging symbols that this R was configured with.
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
export _R_SHLIB_STRIP_=true R_STRIP_SHARED_LIB="strip --strip-debug"
_R_CHECK_COMPILATION_FLAGS_KNOWN_="$(R CMD config CXX17FLAGS) $(R CMD config CPPFLAGS)"
export _R_CHECK_COMPILATION_FLAGS_KNOWN_

R CMD build "$root"
R CMD check --as-cran --no-manual "$@" exactcomp_*.tar.gz
grep -qx 'Status: OK' exactcomp.Rcheck/00check.log
