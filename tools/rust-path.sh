# Puts the Rust toolchain on the PATH. configure and build-rust.sh both source this, so they find the same one.
#
# rustup installs in one of these, and a graphical R session often has none on its PATH. On Windows it uses the
# profile folder, while R's HOME is the user's documents; cygpath gives a form without a drive's colon.
for home in "${CARGO_HOME:-}" "${HOME}/.cargo" "${USERPROFILE:+${USERPROFILE}/.cargo}"; do
  [ -n "${home}" ] || continue
  if command -v cygpath >/dev/null 2>&1; then home=$(cygpath -u "${home}"); fi
  PATH="${PATH}:${home}/bin"
done
export PATH
