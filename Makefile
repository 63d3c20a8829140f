# FLINT is compiled once for each profile, so everything here uses the release profile.

.PHONY: demo test install lint bench bindings packages

demo: packages
	cargo run --release --locked -- cad examples/circles.txt

test: packages
	cargo test --release --locked

install: packages
	cargo install --locked --path . --target-dir "$${CARGO_TARGET_DIR:-target}"

lint:
	scripts/system-packages libclang-dev
	cargo fmt --all --check
	cargo clippy --release --locked --workspace --all-targets --features regenerate-bindings -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --release --locked --no-deps --lib

bench:
	scripts/system-packages qepcad
	cargo bench --profile release --locked

bindings:
	scripts/system-packages libclang-dev
	CADLIFT_WRITE_BINDINGS=1 cargo check --release --features regenerate-bindings

packages:
	@scripts/system-packages
