#!/usr/bin/env bash
# Makes the pictures that docs/pictures.md and docs/teaching.md show. Needs Chromium for the report's screenshot.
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
"$chartwood" draw "[CP [DP_i which owl] [C' [C^0 did_j] [TP [DP Kim] [T' [T t_j] [VP [V see] [DP t_i]]]]]]" \
    -o "$images/movement.svg"

cat > "$scratch/agreement.fcfg" << 'END'
S[SEM=<?n(?v)>] -> NP[AGR=?a, SEM=?n] VP[AGR=?a, SEM=?v]
NP[AGR=[NUM=pl, PER=3], SEM=<\P.all x.(owl(x) -> P(x))>] -> 'owls'
VP[AGR=[NUM=pl], TENSE=present, SEM=<\x.hunt(x)>] -> 'hunt'
END
"$chartwood" parse -q -g "$scratch/agreement.fcfg" "owls hunt" -o "$images/features.svg"

printf '%s\n' {I,she,"a dog",we}" "{saw,followed}" "{"the man","a cat",the}{""," with a telescope"}{""," on the hill"," on a hill in the park"} \
    > "$scratch/sightings.txt"
(cd "$scratch" && "$chartwood" parse -q -g pp-attachment --no-guess -i sightings.txt -o report.html)
chromium --headless --no-sandbox --hide-scrollbars --window-size=1000,860 \
    --screenshot="$images/report.png" "file://$scratch/report.html" 2> /dev/null
