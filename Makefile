# Every target sets up what it needs in .venv, with Sage from the passagemath wheels.
PYTHON ?= $(shell command -v python3.11 >/dev/null && python3.11 -c '' 2>/dev/null && echo python3.11 || echo python3)
BIN := .venv/bin
READY := .venv/ready
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# A comma cannot stand in the argument of a function.
EXTRAS := passagemath,isl,highs
KERNELS := $(wildcard $(addprefix sage_deltacount/_kernels/, *.pyx *.pxd */*.pxi */*.pxd */*.h))
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-wrapv

.PHONY: arm demo test doctest prompt lint bench doc notebook sanitize installs clean

demo: $(READY)
	$(BIN)/python -m benchmarks.demo

test: .venv/extra-test doctest
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

doctest: $(READY) build/readme.rst
	$(BIN)/python -m sage.doctest --environment=sage.all__sagemath_polyhedra \
		sage_deltacount doc/*.rst doc/mathematics build/readme.rst

prompt: $(READY) build/readme.rst
	$(BIN)/python .ci/prompt.py $(BIN)/sage build/readme.rst doc/*.rst

lint: .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# For example: make bench BENCH="--only counts --folder my/polytopes --limit 5"
bench: .venv/extra-bench .venv/barvinok
	$(BIN)/python -m benchmarks $(BENCH)

doc: .venv/extra-doc
	$(BIN)/sphinx-build -q -W --keep-going doc build/doc

notebook: .venv/extra-doc
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter nbconvert --execute --to html --output-dir build examples/*.ipynb

# Needs GCC. Left out are the tests that cap the address space, start other programs, or want a
# silent standard error, where the sanitizer remarks on Sage's own signal stack.
sanitize: .venv/extra-test
	CFLAGS="$(SANITIZERS)" CXXFLAGS="$(SANITIZERS)" LDFLAGS="$(SANITIZERS)" \
		$(BIN)/python setup.py -q build --build-base build/sanitize --build-lib build/sanitize/lib
	cd build/sanitize/lib && PYTHONPATH=. ASAN_OPTIONS=detect_leaks=0:handle_segv=0:handle_sigbus=0:handle_sigfpe=0 \
		LD_PRELOAD="$$(g++ -print-file-name=libasan.so) $$(g++ -print-file-name=libstdc++.so)" \
		$(CURDIR)/$(BIN)/pytest $(CURDIR)/tests -k "not (memory_limit or dask or latte or normaliz or standard_input or terminal)"

installs: $(READY) build/readme.rst
	.ci/installs

# It needs Debian's g++-aarch64-linux-gnu and qemu-user.
arm:
	mkdir -p build
	aarch64-linux-gnu-g++ -std=c++17 -O2 -ffp-contract=off -static -I sage_deltacount/_kernels/arithmetic \
		tests/kernels/compare_fields.cpp -o build/compare_fields
	qemu-aarch64 build/compare_fields

clean:
	rm -rf .venv build dist *.egg-info sage_deltacount/_kernels/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

# A change to the kernels alone needs only those recompiled.
$(READY): pyproject.toml $(KERNELS) | $(BIN)/python
	$(if $(filter pyproject.toml,$?),$(PIP) "setuptools>=77" "Cython>=3.1" --editable ".[$(EXTRAS)]", \
		$(BIN)/python setup.py -q build_ext --inplace)
	$(BIN)/python -m compileall -q sage_deltacount
	touch $@

# The extra's own requirements, so that pip does not build the kernels again.
.venv/extra-%: $(READY)
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(PIP) --requirement $@.txt
	touch $@

# It installs the module islpy too, so it stays apart: no count of ours may come from it.
.venv/barvinok: | $(BIN)/python
	$(PIP) --no-deps --target $@ islpy-barvinok

build/readme.rst: README.md
	mkdir -p build
	awk '/^```sage/ {print "::\n"; on = 1; next} /^```/ {on = 0; print ""} on {print "    " $$0}' $< > $@
