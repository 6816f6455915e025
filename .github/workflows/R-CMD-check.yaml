name: R-CMD-check

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  GITHUB_PAT: ${{ secrets.GITHUB_TOKEN }}

jobs:
  dist:
    name: Tarball
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
      - run: make dist
      - uses: actions/upload-artifact@v4
        with:
          name: tarball
          path: rsregex_*.tar.gz
          if-no-files-found: error

  check:
    name: ${{ matrix.os }}, R ${{ matrix.r }}
    needs: dist
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
        # The first is the oldest that DESCRIPTION allows.
        r: ["4.2", release, devel]
    steps:
      - name: Keep line ends as they are
        run: git config --global core.autocrlf false
      # For DESCRIPTION and tools/check.sh. What is checked is the tarball.
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: tarball
      - name: Add Rust's target for Rtools
        if: runner.os == 'Windows'
        run: rustup target add x86_64-pc-windows-gnu
      - name: Install what R CMD check uses
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends devscripts qpdf
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          r-version: ${{ matrix.r }}
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
      - name: Check the tarball
        shell: bash
        run: sh tools/check.sh rsregex_*.tar.gz out
        env:
          NOT_CRAN: true
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: check-${{ matrix.os }}-${{ matrix.r }}
          path: out/rsregex.Rcheck
