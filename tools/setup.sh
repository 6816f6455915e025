#!/bin/sh
# Makes sure that R, a compiler and the named R packages and programs are there. On Debian and its
# kin it installs what is missing; elsewhere it says what to install.
set -eu

has_r_package() {
  command -v Rscript >/dev/null && [ -n "$(Rscript -e "cat(system.file(package = '$1'))")" ]
}

missing=""
packages=""
for name in R cc "$@"; do
  case $name in
    R | cc) command -v "$name" >/dev/null && continue || package=r-base-dev ;;
    rg) command -v rg >/dev/null && continue || package=ripgrep ;;
    xz) command -v xz >/dev/null && continue || package=xz-utils ;;
    locales) [ -d /usr/share/i18n/charmaps ] || ! command -v apt-get >/dev/null && continue || package=locales ;;
    curl-config) command -v curl-config >/dev/null && continue || package=libcurl4-openssl-dev ;;
    checkbashisms) command -v checkbashisms >/dev/null && continue || package=devscripts ;;
    pandoc | qpdf | zip | zstd | valgrind | debootstrap) command -v "$name" >/dev/null && continue || package=$name ;;
    *) has_r_package "$name" && continue || package=r-cran-$name ;;
  esac
  missing="$missing $name"
  packages="$packages $package"
done

if [ -n "$missing" ]; then
  if ! command -v apt-get >/dev/null; then
    echo "Please install these programs and R packages, then try again:$missing" >&2
    exit 1
  fi
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  echo "Installing$packages"
  # One unreachable repository among several is no reason to stop.
  $as_root apt-get update -qq || true
  # shellcheck disable=SC2086
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages
fi

# R CMD INSTALL needs a library that this user may write to.
Rscript -e 'if (file.access(.libPaths()[1], 2) != 0) dir.create(Sys.getenv("R_LIBS_USER"), recursive = TRUE)'
