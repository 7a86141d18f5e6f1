#!/usr/bin/env bash
# Writes engine/src/checker/mend/weights.tsv again: tools/train_names.sh CORPUS
#
# CORPUS is the folder of real mistakes that docs/figures.md describes. A part of each set is left out, to measure on.
# Build with `cargo build --release --example train_names` before, and build again afterwards, for the new weights to be compiled in.
set -euo pipefail
cd "$(dirname "$0")/.."
corpus=$1
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

for set in c-tracer-names python-itap-names valid-c-tracer valid-python-itap-names python-stackoverflow; do
    tools/split.py "$corpus/$set.jsonl" "$work/$set" "$work/held-out"
done
{
    echo "# Learned by tools/train_names.sh from TRACER (Ahmed, Kumar, Karkare, Kar and Gulwani; Prutor), C-Pack-IPAs"
    echo "# (Orvalho, Janota and Manquinho), the ITAP tutor's logs, and slips made up in those and in snippets by Stack"
    echo "# Overflow's authors (collected by Wong, Salimi, Chowdhury and Hindle; selected by Considine). Lower is likelier."
    {
        # A real slip counts twice, and the made-up ones supply what fixes of one line leave out.
        cat "$work"/{c-tracer,python-itap}-names{,}
        tools/name_slips.py c 900 "$work/valid-c-tracer" "$corpus/valid-c-cpack.jsonl"
        tools/name_slips.py python 1200 "$work/valid-python-itap-names" "$work/python-stackoverflow"
    } | "${TRAINER:-target/release/examples/train_names}"
} >"$work/weights.tsv"
cp "$work/weights.tsv" engine/src/checker/mend/weights.tsv
