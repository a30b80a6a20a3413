#!/usr/bin/env bash
# Runs each `bermudan` command in the README and the docs, with the build in the given folder.
# A text block that directly follows a command's block must be its output, or after a first line
# of "..." the end of its output.
set -euo pipefail
cd "$(dirname "$0")/.."
build=$(realpath "${1:-target/release}") scratch=$(mktemp -d) count=0 checked=0
trap 'rm -rf "$scratch"' EXIT
ln -s "$PWD/examples" "$scratch/examples"

# Writes each command to NUMBER.command, and the output that the page shows to NUMBER.shown.
sed -e ':join' -e '/\\$/{N; s/\\\n//; b join' -e '}' -e 's/^cargo run --release --/bermudan/' README.md docs/*.md |
    awk -v folder="$scratch" '
        shown && /^```$/ { shown = follows = 0 }
        shown { print >(file ".shown"); next }
        /^bermudan [a-z]+ +--/ { file = sprintf("%s/%03d", folder, ++count); print >(file ".command"); follows = 1; next }
        follows && /^```text$/ { shown = 1; next }
        !/^(```)?$/ { follows = 0 }'

cd "$scratch"
for command in *.command; do
    PATH=$build:$PATH bash "$command" >printed 2>messages </dev/null || { cat messages && echo "failed: $(<"$command")" && exit 1; }
    count=$((count + 1)) shown=${command%.command}.shown
    [[ -f $shown ]] || continue
    if [[ $(head -n 1 "$shown") == ... ]]; then
        { echo ... && tail -n "$(($(wc -l <"$shown") - 1))" printed; } >end
        mv end printed
    fi
    diff --ignore-blank-lines "$shown" printed || { echo "the manual shows another output for: $(<"$command")" && exit 1; }
    checked=$((checked + 1))
done
echo "$count commands ran, and $checked printed what the manual shows"
((checked > 0))
