#!/usr/bin/env bash
# Writes grammars/LANGUAGE/costs.tsv again: tools/train.sh CORPUS LANGUAGE...
#
# CORPUS is the folder of real mistakes that docs/figures.md describes. A part of each set is left out, to measure on.
# Build with `cargo build --release` before, and again after, for the new tables to be compiled in.
set -euo pipefail
cd "$(dirname "$0")/.."
corpus=$1
shift
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

training_part() {
    tools/split.py "$corpus/$1.jsonl" "$work/$1.jsonl" "$work/held-out"
}

for language in "$@"; do
    rm -f "$work"/*
    case $language in
    c)
        credit="TRACER (Ahmed, Kumar, Karkare, Kar and Gulwani; Prutor) and C-Pack-IPAs (Orvalho, Janota and Manquinho)"
        training_part c-tracer
        tools/slips.py c 2000 "$corpus"/valid-c-{tracer,cpack}.jsonl --ragged 0.1 >"$work/slips.jsonl"
        ;;
    python)
        credit="Stack Overflow's authors (collected by Wong, Salimi, Chowdhury and Hindle; selected by Considine) and the ITAP tutor's logs"
        library=$(python3 -c 'import sysconfig; print(sysconfig.get_path("stdlib"))')
        training_part python-stackoverflow
        training_part python-itap
        tools/slips.py python 3000 "$work"/python-{stackoverflow,stackoverflow,itap}.jsonl \
            "$library"/{turtledemo,idlelib,email} >"$work/slips"
        mv "$work/slips" "$work/slips.jsonl"
        ;;
    json)
        credit="the files of dariusk/corpora and KE-complex_modifications"
        tools/slips.py json 600 "$corpus/json-history.jsonl" >"$work/slips.jsonl"
        ;;
    *)
        echo "There is no recipe for $language." >&2
        exit 2
        ;;
    esac
    {
        echo "# Written by tools/train.sh. Each line is an action, a clue, and what they add to the cost of a fix."
        echo "# Learned from real or made-up slips in code from $credit."
        target/release/darn grammar train "$language" "$work"/*.jsonl
    } >"$work/table"
    cp "$work/table" "grammars/$language/costs.tsv"
done
