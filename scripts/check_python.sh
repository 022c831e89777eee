#!/usr/bin/env bash
# Builds the Python wheel from its source archive, installs it outside the checkout with no Rust on
# the path, and checks it. CHARTWOOD_PROFILE=dev builds sooner than the default, release.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
tools=$CARGO_TARGET_DIR/python-tools
python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check -r python/requirements.txt

cargo fmt --check --manifest-path python/Cargo.toml
PYO3_PYTHON=$tools/bin/python cargo clippy --manifest-path python/Cargo.toml -- -D warnings
"$tools/bin/ruff" check python
"$tools/bin/ruff" format --check python
"$tools/bin/mypy" --config-file python/mypy.ini python/chartwood

"$tools/bin/maturin" sdist --out "$scratch"
mkdir "$scratch/source"
tar -xzf "$scratch"/chartwood-*.tar.gz -C "$scratch/source" --strip-components 1 --touch
PATH=$tools/bin:$PATH "$tools/bin/pip" wheel --disable-pip-version-check --no-build-isolation \
    --config-settings "build-args=--profile ${CHARTWOOD_PROFILE:-release}" \
    --wheel-dir "$scratch" "$scratch/source"

# From here on, only the new environment is on the path.
python3 -m venv "$scratch/user"
user() { (cd "$scratch" && PATH=$scratch/user/bin "$@"); }
user pip install --quiet --disable-pip-version-check --no-index "$scratch"/chartwood-*-abi3-*.whl
test "$(user chartwood parse -f bracket "I saw the man with the telescope" | wc -l)" -eq 2
test "$(user python -c "import chartwood; print('chartwood', chartwood.__version__)")" = \
    "chartwood $(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)"

# The optional packages and the tools are lent to it only now, so that the above shows it needs none.
packages() { "$1/bin/python" -c "import sysconfig; print(sysconfig.get_path('purelib'))"; }
packages "$tools" >"$(packages "$scratch/user")/tools.pth"
user python -m pytest -q -p no:cacheprovider "$root/python/tests"
user python -m mypy.stubtest --mypy-config-file "$root/python/mypy.ini" chartwood._native
