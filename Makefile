# CONTRIBUTING.md says what each target is for.
export LC_ALL := $(shell locale -a 2>/dev/null | grep -i -m 1 -E '^(C|en_US)\.utf-?8$$')
export PATH := $(PATH):$(HOME)/.cargo/bin

TARBALL := rsregex_$(shell sed -n 's/^Version: //p' DESCRIPTION).tar.gz
RUN_TESTS := testthat::test_local(load_package = "installed")
RUN_CRAN_TESTS := testthat::test_dir("tests/testthat", package = "rsregex", load_package = "installed")
FUZZ_SECONDS := 600
# A macro declares these modules, so `cargo fmt` does not find them.
STRATEGIES := engine/src/strategy/list/*.rs
OWN_TABLES := out/own-tables
RELEASES := trixie sid
TEST_NEEDS := testthat stringi withr data.table dbplyr dplyr stringr future locales zip xz zstd
MEMCHECK := --error-exitcode=1 --suppressions=tools/valgrind.supp --leak-check=full \
  --show-leak-kinds=definite --errors-for-leak-kinds=definite

.PHONY: demo test install lint docs bench bench-memory cliffs dist check test-current-r \
  test-own-tables test-arm test-windows test-arrow test-webr clients fuzz valgrind

demo: install
	Rscript tools/demo.R

test: install
	sh tools/setup.sh $(TEST_NEEDS)
	cd src/rust && cargo test --locked --workspace --exclude rsregex
	NOT_CRAN=true Rscript -e '$(RUN_TESTS)'

install:
	sh tools/setup.sh
	R CMD INSTALL .

lint: install
	sh tools/setup.sh lintr testthat
	cd src/rust && cargo fmt --all --check && cargo clippy --locked --workspace --all-targets -- -D warnings
	cd src/rust && rustfmt --edition 2024 --check $(STRATEGIES)
	cd src/rust/fuzz && cargo fmt --check && cargo clippy --locked --all-targets -- -D warnings
	$$(R CMD config CC) $$(R CMD config --cppflags) -Wall -Wextra -Werror -fsyntax-only src/entrypoint.c
	Rscript tools/lint.R

docs:
	sh tools/setup.sh roxygen2 stringi
	Rscript -e 'roxygen2::roxygenise()'

bench: install
	sh tools/setup.sh janeaustenr stringi stringr dplyr tidyr rg
	Rscript bench/jobs.R
	Rscript bench/run.R
	Rscript bench/join.R
	Rscript bench/dictionary.R

cliffs: install
	sh tools/setup.sh janeaustenr stringi
	Rscript bench/cliffs.R $(SEED)

bench-memory: install
	Rscript bench/memory.R
	Rscript bench/memory-arrow.R

dist:
	sh tools/setup.sh knitr rmarkdown pandoc xz
	Rscript tools/dist.R

check: dist
	sh tools/setup.sh $(TEST_NEEDS) qpdf checkbashisms
	sh tools/check.sh $(TARBALL) out

test-current-r: dist
	sh tools/setup.sh debootstrap
	for release in $(RELEASES); do \
		sh tools/debian-root.sh $$release tools/current-r.sh $(TARBALL) tests DESCRIPTION .ci || exit 1; \
	done

test-own-tables: install
	sh tools/setup.sh $(TEST_NEEDS) curl-config
	sh tools/own-tables.sh $(OWN_TABLES)
	R_LIBS="$$(Rscript -e 'cat(.libPaths(), sep = ":")')" NOT_CRAN=true $(OWN_TABLES)/bin/Rscript \
		-e 'stopifnot(rsregex:::has_own_tables()); $(RUN_TESTS)'

test-arm test-windows:
	sh tools/setup.sh debootstrap
	sh tools/debian-root.sh trixie tools/$(@:test-%=%).sh DESCRIPTION NAMESPACE R src inst tests configure

test-arrow test-webr:
	sh tools/$(@:test-%=%).sh out/$(@:test-%=%)

clients: install
	sh tools/setup.sh knitr roxygen2 lintr stringi stringr data.table tidyr lubridate dplyr future furrr
	Rscript tools/clients.R
	Rscript tools/attached-examples.R
	Rscript tools/workers.R

fuzz:
	cargo fuzz --version || cargo install --locked cargo-fuzz
	cd src/rust && for target in $$(cargo fuzz list); do \
		cargo fuzz run --sanitizer none --debug-assertions $$target -- \
			-dict=fuzz/syntax.dict -max_len=96 -timeout=10 -max_total_time=$(FUZZ_SECONDS) || exit 1; \
	done

valgrind: install
	sh tools/setup.sh $(TEST_NEEDS) valgrind
	RSREGEX_ROUNDS=100 R -d 'valgrind $(MEMCHECK)' --vanilla --no-echo -e 'options(PCRE_use_JIT = FALSE); $(RUN_CRAN_TESTS)'
