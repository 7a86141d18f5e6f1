#!/usr/bin/env bash
# Writes the pairs that the ranking of fixes for names learns from: tools/name_pairs.sh CORPUS FOLDER [held-out]
#
# CORPUS is the folder of real mistakes that docs/figures.md describes. Each file in FOLDER has JSON lines with `id`,
# `lang`, `broken` and `fixed`. With `held-out`, they come from the part of each set that training leaves out.
set -euo pipefail
tools=$(dirname "$0") corpus=$1 folder=$2 part=${3:-training}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
mkdir -p "$folder" "$work"/{training,held-out}

for set in {c-tracer,python-itap,valid-python-itap}-names valid-c-{tracer,cpack} learners-{python,java,javascript,cpp}; do
    "$tools/split.py" "$corpus/$set.jsonl" "$work"/{training,held-out}/"$set"
done
sets=$work/$part
for set in {c-tracer,python-itap}-names; do
    cp "$sets/$set" "$folder/real-$set.jsonl"
done
make_up() { "$tools/name_slips.py" "$@" >"$folder/made-up-$1.jsonl"; }
make_up python 3600 "$sets"/{learners-python,valid-python-itap-names}
make_up c 900 "$sets"/valid-c-{tracer,cpack}
make_up java 900 "$sets/learners-java"
for language in javascript cpp; do
    make_up "$language" 500 "$sets/learners-$language"
done
