#!/usr/bin/env bash
# Writes grammars/LANGUAGE/costs.tsv again: tools/train.sh CORPUS LANGUAGE...
#
# CORPUS is the folder of real mistakes that docs/figures.md describes. A part of each set is left out, to measure on.
# For a language that has no real mistakes, $SOURCES/LANGUAGE holds one folder for each project that its credit names.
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

made_up() {
    tools/project_slips.py "$language" "$1" "${SOURCES:?must name the folder of projects}/$language"/* --ragged "$2" >"$work/slips.jsonl"
}

respelt() {
    training_part c-tracer
    tools/respell_c.py "$language" "$work/c-tracer.jsonl" >"$work/respelt.jsonl"
    rm "$work/c-tracer.jsonl"
    tools/project_slips.py "$language" 1000 "$work/respelt.jsonl" --ragged 0.1 >"$work/respelt-slips.jsonl"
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
        credit="npm and its dependencies"
        tools/slips.py json 700 "$(npm root --global)/npm" >"$work/slips.jsonl"
        ;;
    java)
        credit="TRACER (Ahmed, Kumar, Karkare, Kar and Gulwani; Prutor) and OpenJDK's java.desktop, java.net.http and jdk.compiler"
        respelt
        made_up 1900 0.25
        ;;
    javascript)
        credit="TRACER (Ahmed, Kumar, Karkare, Kar and Gulwani; Prutor), algorithms, express, fastify, hexo-util, jquery, mocha and phaser"
        respelt
        made_up 1900 0.25
        ;;
    rust)
        credit="chrono, csv, image, indicatif, nom, pathfinding, petgraph, rand and tokio"
        made_up 2600 0.05
        ;;
    pascal)
        credit="the examples of Free Pascal's packages"
        made_up 1200 0.2
        ;;
    cpp)
        credit="the headers of libstdc++ and LLVM"
        made_up 600 0.15
        ;;
    go)
        credit="Go's standard library"
        made_up 500 0.05
        ;;
    lua)
        credit="LuaRocks and Penlight"
        made_up 900 0.1
        ;;
    scheme)
        credit="the libraries of Guile and Racket"
        made_up 500 0
        ;;
    algol68)
        credit="the test set of Algol 68 Genie"
        made_up 800 0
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
