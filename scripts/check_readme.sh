#!/usr/bin/env bash
# Runs the README's examples on the project's own treebank. Usage: check_readme.sh CHARTWOOD
set -euo pipefail
PATH=$(dirname "$(realpath "$1")"):$PATH
cd "$(dirname "$0")/.."
examples=$(sed -n '/^chartwood induce corpora/,/^```/p' README.md | sed '$d')

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r corpora "$scratch"
cd "$scratch"
bash -euo pipefail -c "$examples" | tee printed
grep -q F1 printed
grep -qw gave printed
