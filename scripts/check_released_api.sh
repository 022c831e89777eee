#!/usr/bin/env bash
# Compiles each release's own command, tests, example and benchmark against today's library.
set -euo pipefail
cd "$(dirname "$0")/.."
releases=(c8c7ac9)

for release in "${releases[@]}"; do
    program=target/released/$release
    rm -rf "$program"
    mkdir -p "$program"
    git archive "$release" | tar -x -C "$program"
    find "$program/src" -mindepth 1 -maxdepth 1 ! -name cli -exec rm -r {} +
    sed -i -e '0,/^name = "chartwood"/s//name = "released"/' \
        -e '/^\[dependencies\]/a chartwood = { path = "../../..", default-features = false }' \
        "$program/Cargo.toml"
    printf '\n[workspace]\n' >>"$program/Cargo.toml"
    cargo check --quiet --all-targets --manifest-path "$program/Cargo.toml" --target-dir target
    echo "The programs of $release compile."
done
