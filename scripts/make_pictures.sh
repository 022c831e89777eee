#!/usr/bin/env bash
# Makes the pictures that docs/pictures.md shows. Needs Chromium for the report's screenshot.
# Usage: scripts/make_pictures.sh BINARY
set -euo pipefail

chartwood=$(realpath "${1:?usage: $0 BINARY}")
cd "$(dirname "$0")/.."
images=docs/images
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
mkdir -p "$images"

sentence="I saw the man with the telescope"
"$chartwood" parse -g pp-attachment "$sentence" -o "$images/readings.svg"
"$chartwood" parse -g weighted "children eat the soup with spoons" --triangles PP -o "$images/triangles.svg"
"$chartwood" forest -g pp-attachment "$sentence on the hill" -o "$images/forest.svg"
"$chartwood" table -g pp-attachment "$sentence" -o "$images/table.svg"

printf '%s\n' {I,she,"a dog",we}" "{saw,followed}" "{"the man","a cat",the}{""," with a telescope"}{""," on the hill"," on a hill in the park"} \
    > "$scratch/sightings.txt"
(cd "$scratch" && "$chartwood" parse -q -g pp-attachment --no-guess -i sightings.txt -o report.html)
chromium --headless --no-sandbox --hide-scrollbars --window-size=1000,860 \
    --screenshot="$images/report.png" "file://$scratch/report.html" 2> /dev/null
