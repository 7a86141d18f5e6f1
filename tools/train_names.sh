#!/usr/bin/env bash
# Writes engine/src/checker/mend/weights.tsv again: tools/train_names.sh PAIRS
#
# PAIRS is the folder that tools/name_pairs.sh writes. Build with `cargo build --release --example train_names` before,
# and build again afterwards, for the new weights to be compiled in.
set -euo pipefail
weights=$(
    echo "# Learned by tools/train_names.sh from TRACER (Ahmed, Kumar, Karkare, Kar and Gulwani; Prutor), the ITAP tutor's logs,"
    echo "# and slips made up in those, in C-Pack-IPAs (Orvalho, Janota and Manquinho) and in the learners' programs that"
    echo "# docs/figures.md credits. Lower is likelier."
    # A real slip counts three times.
    cat "$1"/real-*.jsonl{,,} "$1"/made-up-*.jsonl | "${TRAINER:-target/release/examples/train_names}"
)
echo "$weights" >"$(dirname "$0")/../engine/src/checker/mend/weights.tsv"
