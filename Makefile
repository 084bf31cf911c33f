PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNEL := $(shell find kernel -name '*.?pp')
TEST ?= -n auto --maxprocesses 4 --dist worksteal
FUZZ ?= --seconds 600
SANITIZED_SETS ?= avx2 or portable

# The benchmarks compare this code with the last release, installed beside it.
LAST_RELEASE := 2fdf8033faa3be2cf10058066cce9802a2aaa940
BEFORE := $(VENV)/release-$(LAST_RELEASE)

# -S keeps the editable install out. The sanitizer must be loaded first, and the C++ library right after it.
SANITIZED := $(VENV)/sanitized
SANITIZED_PYTHON = ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1 \
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	PYTHONPATH="$(abspath $(SANITIZED)):$$($(BIN)/python -c 'import site; print(site.getsitepackages()[0])')" \
	$(BIN)/python -S
SANITIZED_TESTS = $(SANITIZED_PYTHON) -m pytest -q --capture=sys -p no:cacheprovider \
	tests/engine/test_properties.py tests/engine/test_edges.py tests/engine/test_batches.py tests/storage/test_malformed.py \
	tests/engine/test_similarity.py tests/engine/test_parts.py tests/kinds/rules/test_answers.py \
	tests/kinds/molecules/test_verbs.py tests/kinds/test_integer_labels.py

.PHONY: demo test lint sanitize fuzz bench

demo: $(VENV)/with-package
	$(BIN)/orthoset find examples/recipes.csv --subset-of egg,flour,milk,butter
	$(BIN)/python examples/million_vectors.py

test: $(VENV)/with-test
	$(BIN)/python -m pytest -q $(TEST)

lint: $(VENV)/with-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(KERNEL)

sanitize: $(SANITIZED)/built $(VENV)/with-test
	$(SANITIZED_PYTHON) -c 'import orthoset._kernel as k; assert b"__asan_init" in open(k.__file__, "rb").read(), k'
	$(SANITIZED_TESTS) -k '$(SANITIZED_SETS)' & $(SANITIZED_TESTS) -k 'not avx2 and not portable'; \
		rest=$$?; wait $$! && exit $$rest

fuzz: $(SANITIZED)/built $(VENV)/with-test
	$(SANITIZED_PYTHON) tests/fuzz.py $(FUZZ)

bench: $(VENV)/with-bench $(BEFORE)/built
	ORTHOSET_BEFORE=$(BEFORE) $(BIN)/python -m benchmarks --all-peers --output $(VENV)/results.json

$(BEFORE)/built: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-deps --upgrade --target $(BEFORE) "git+file://$(CURDIR)@$(LAST_RELEASE)"
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# Python sources are used in place; a change to the kernel installs again.
$(VENV)/with-package: pyproject.toml CMakeLists.txt $(KERNEL) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# Installs what an extra needs without compiling the kernel again.
$(VENV)/with-%: $(VENV)/with-package
	$(BIN)/python -m pip install --quiet --no-compile "orthoset[$*]"
	touch $@

$(VENV)/with-lint: $(VENV)/with-test # mypy reads the types of the optional libraries.

# A second copy of the package, whose kernel has AddressSanitizer and UBSan.
$(SANITIZED)/built: $(VENV)/with-package $(KERNEL) $(shell find src -name '*.py')
	$(BIN)/python -m pip install --quiet --no-deps --upgrade --target $(SANITIZED) . \
		-C cmake.define.ORTHOSET_SANITIZE=ON -C cmake.build-type=Debug -C install.strip=false
	touch $@

include scripts/release.mk
