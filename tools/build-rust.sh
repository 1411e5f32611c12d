#!/bin/sh
# Builds the Rust library as rust-build/liboddgompertz.a. Makevars runs this in src/.
#
# Usage: build-rust.sh [target triple]
#   CARGO_TARGET_DIR     keeps the compiled crates there, so that the next build is incremental
#   ODDGOMPERTZ_PROFILE  the Cargo profile: release (the default) or quick
set -eu

. ../tools/rust-path.sh

build="$(pwd)/rust-build"
profile="${ODDGOMPERTZ_PROFILE:-release}"
target="${1:-}"
CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-${build}/target}"
export CARGO_TARGET_DIR
mkdir -p "${build}"

set -- --locked --lib --package oddgompertz --profile "${profile}" --manifest-path rust/Cargo.toml
if [ -n "${target}" ]; then
  set -- "$@" --target "${target}"
fi

# A release carries its crates: it builds offline, and Cargo writes nothing outside the build.
if [ -f rust/vendor.tar.xz ]; then
  xz -dc rust/vendor.tar.xz | (cd "${build}" && tar xf -)
  CARGO_HOME="${build}/cargo"
  export CARGO_HOME
  set -- "$@" --offline \
    --config 'source.crates-io.replace-with="vendored"' \
    --config 'source.vendored.directory="rust-build/vendor"'
fi

cargo build --jobs 2 "$@"
cp "${CARGO_TARGET_DIR}/${target}/${profile}/liboddgompertz.a" "${build}/"
