# FLINT is compiled once for each profile, so everything uses the release profile.

TARGET = $(abspath $(or $(CARGO_TARGET_DIR),target))
VENV = $(TARGET)/venv

SOAK_SECONDS = 600

.PHONY: demo test soak soak-quick install wheel test-python lint bench bindings packages venv

demo: packages
	cargo run --release --locked -- cad examples/circles.txt

test:
	scripts/system-packages chromium
	cargo test --release --locked

# The generators get three quarters of the time, and the fuzzer the rest.
SOAK = PATH="$(VENV)/bin:$$PATH" python3 -B tests/soak "$(TARGET)/release/cadlift"

soak: packages venv
	cargo build --release --locked
	$(SOAK) --seconds $$(($(SOAK_SECONDS) * 3 / 4))
	scripts/fuzz $$(($(SOAK_SECONDS) / 4))

soak-quick: packages venv
	cargo build --release --locked
	$(SOAK) --seed 0 --cases 400

install: packages
	cargo install --locked --path . --target-dir "$${CARGO_TARGET_DIR:-target}"

# The repair rewrites Cargo's own copy of the module to need libraries that only the wheel has, and
# Cargo still takes that copy as fresh. So it is removed afterwards, and first in case a run was cut off.
FORGET_MODULE = cargo clean --quiet --locked --release --package cadlift-python

wheel: packages venv
	rm -rf dist
	$(FORGET_MODULE)
	PATH="$(VENV)/bin:$$PATH" maturin build --locked --auditwheel repair --out dist
	$(FORGET_MODULE)

test-python: wheel
	"$(VENV)/bin/pip" install --quiet --force-reinstall --no-deps dist/*.whl
	"$(VENV)/bin/pytest" --import-mode=importlib python/tests

venv:
	test -x "$(VENV)/bin/pip" || python3 -m venv "$(VENV)"
	"$(VENV)/bin/pip" install --quiet -r python/requirements-dev.txt

lint: venv
	scripts/system-packages libclang-dev
	cargo fmt --all --check
	cargo clippy --release --locked --workspace --all-targets --features regenerate-bindings -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --release --locked --no-deps --lib
	"$(VENV)/bin/ruff" check
	"$(VENV)/bin/ruff" format --check python scripts/ratings tests/soak
	"$(VENV)/bin/mypy"

bench:
	scripts/system-packages qepcad
	cargo bench --profile release --locked

bindings:
	scripts/system-packages libclang-dev
	CADLIFT_WRITE_BINDINGS=1 cargo check --release --features regenerate-bindings

packages:
	@scripts/system-packages
