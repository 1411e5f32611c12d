#!/bin/sh
# Runs R CMD check --as-cran on the release tarball, with no network, and fails on an error or a warning.
# Any arguments are further options of the check.
set -eu
cd "$(dirname "$0")/../.."
. tools/dev/common.sh

tools/release

# An empty repository stands in for CRAN's, which the check would otherwise try to reach.
mkdir -p "${out}/repository/src/contrib"
: > "${out}/repository/src/contrib/PACKAGES"
repository="file://${out}/repository"
echo "options(repos = c(CRAN = '${repository}', BioCsoft = '${repository}'))" > "${out}/Rprofile"
export R_PROFILE_USER="${out}/Rprofile" R_CRAN_WEB="${repository}" R_CRAN_SRC="${repository}"
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false _R_CHECK_FORCE_SUGGESTS_=false

# Compile as a user would: from nothing but the tarball.
unset CARGO_TARGET_DIR ODDGOMPERTZ_PROFILE

# The release has just run the vignettes, and the PDF manual would need LaTeX.
R CMD check --as-cran --no-manual --no-vignettes --output="${out}" "$@" \
  "${out}/oddgompertz_$(sed -n 's/^Version: *//p' DESCRIPTION).tar.gz"
! grep -E '^Status:.*(ERROR|WARNING)' "${out}/oddgompertz.Rcheck/00check.log"
