#!/bin/sh
# Checks and tests the tarball $1 on Debian trixie, which has R 4.5 and the oldest Rust supported.
# Needs root. The system is built once, in $TRIXIE_ROOT.
set -eu
root=${TRIXIE_ROOT:-out/trixie}

if [ ! -x "$root/usr/bin/apt-get" ]; then
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)
  [ -n "$mirror" ] || { echo "apt knows no Debian mirror; run apt-get update first" >&2; exit 1; }
  mkdir -p "$root"
  debootstrap --variant=minbase trixie "$root" "$mirror"
fi

work="$root/srv/rsregex"
rm -rf "$root/srv/rsregex" "$root/srv/shared"
mkdir -p "$work"
cp -R "$1" tools tests DESCRIPTION .ci "$work"
if [ -d ../shared ]; then cp -R ../shared "$root/srv/shared"; fi

cat >"$work/inside.sh" <<'INSIDE'
set -eu
cd /srv/rsregex
apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
  r-base-dev cargo rustc locales pandoc qpdf procps devscripts \
  r-cran-testthat r-cran-stringi r-cran-withr r-cran-knitr r-cran-rmarkdown
sh tools/check.sh ./*.tar.gz out
export R_LIBS="$PWD/out/rsregex.Rcheck"
NOT_CRAN=true Rscript -e 'testthat::test_local(load_package = "installed")'
sh .ci/cases.sh
INSIDE

# The mounts belong to a namespace of their own, and so end with the run.
# shellcheck disable=SC2016
unshare --mount sh -c 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
  chroot "$0" env -i HOME=/root LC_ALL=C.UTF-8 PATH=/usr/sbin:/usr/bin sh /srv/rsregex/inside.sh' "$root"
