#!/usr/bin/env bash
# Writes grammars/LANGUAGE/costs.tsv again, for the languages named or else for all:
#
#   tools/train.sh [--check] DARN [LANGUAGE...]
#
# DARN is a binary built from this commit. The tables that it holds play no part, so the same commit gives the same tables.
# Build again afterwards, for the new ones to be compiled in. With --check none is written, and the status is 1 if any would
# change. A language with a `relative` adds to C's table, so train it again whenever that changes.
#
#   CORPUS    the folder of real mistakes that docs/figures.md describes [../shared/corpus]
#   SOURCES   where the projects of tools/sources.tsv and the made-up pairs are kept [~/.cache/darn-sources]
#   JOBS      how many languages are trained at once [one for each core]
set -euo pipefail
is_check=false
if [ "${1:-}" = --check ]; then
    is_check=true
    shift
fi
if [ ! -f "${1:-}" ] || [ ! -x "$1" ]; then
    echo "Usage: tools/train.sh [--check] DARN [LANGUAGE...], where DARN is a binary such as target/release/darn" >&2
    exit 2
fi
binary=$(realpath "$1")
shift
cd "$(dirname "$0")/.."
corpus=${CORPUS:-../shared/corpus}
sources=${SOURCES:-${XDG_CACHE_HOME:-$HOME/.cache}/darn-sources}
most_jobs=${JOBS:-$(nproc)}
# Those without a relative come first, and in each group the slowest, so that the cores finish together.
all=(c python scheme algol68 json javascript java rust pascal cpp lua go csharp)

credit() {
    local tracer="TRACER (Ahmed, Kumar, Karkare, Kar and Gulwani; Prutor)"
    case $1 in
    c) echo "$tracer and C-Pack-IPAs (Orvalho, Janota and Manquinho)" ;;
    python) echo "Stack Overflow's authors (collected by Wong, Salimi, Chowdhury and Hindle; selected by Considine), the ITAP tutor's logs, CPython's library and tools/labs" ;;
    json) echo "npm and its dependencies" ;;
    java) echo "$tracer and OpenJDK's java.desktop, java.net.http and jdk.compiler" ;;
    javascript) echo "$tracer, algorithms, express, fastify, hexo-util, jquery, mocha, phaser and tools/labs" ;;
    rust) echo "chrono, csv, image, indicatif, nom, pathfinding, petgraph, rand and tokio" ;;
    pascal) echo "the examples of Free Pascal's packages" ;;
    cpp) echo "SPoC (Kulal, Pasupat and others; Codeforces' authors) and the headers of libstdc++ and LLVM" ;;
    go) echo "the packages cmd/go, encoding, go, image, net, runtime and text of Go's standard library" ;;
    csharp) echo "$(credit java | sed 's/.* and OpenJDK/OpenJDK/'), and $(credit go)" ;;
    lua) echo "LuaRocks and Penlight" ;;
    scheme) echo "the libraries of Guile and Racket" ;;
    algol68) echo "tools/algol68" ;;
    esac
}

# recipe LANGUAGE FOLDER PROJECT... writes the pairs to learn from, as FOLDER/*.jsonl.
recipe() {
    local language=$1 pairs=$2
    shift 2
    training_part() { tools/split.py "$corpus/$1.jsonl" "$pairs/$1.jsonl" /dev/null; }
    made_up() { tools/project_slips.py "$language" "$1" --ragged "$2" "${@:3}"; }
    case $language in
    c)
        training_part c-tracer
        tools/slips.py c 2000 "$corpus"/valid-c-{tracer,cpack}.jsonl --ragged 0.1
        ;;
    python)
        training_part python-stackoverflow
        training_part python-itap
        tools/lab_slips.py python 3000 tools/labs/python.txt >"$pairs/labs.jsonl"
        tools/slips.py python 3000 "$pairs"/python-{stackoverflow,stackoverflow,itap}.jsonl "$@"
        ;;
    java | javascript)
        training_part c-tracer
        tools/respell_c.py "$language" "$pairs/c-tracer.jsonl" >"$pairs/respelt.jsonl"
        rm "$pairs/c-tracer.jsonl"
        made_up 1000 0.1 "$pairs/respelt.jsonl" >"$pairs/respelt-slips.jsonl"
        if [ "$language" = javascript ]; then
            tools/lab_slips.py javascript 2000 tools/labs/javascript.txt --ragged 0.25 >"$pairs/labs.jsonl"
        fi
        made_up 1900 0.25 "$@"
        ;;
    json) tools/slips.py json 700 "$@" ;;
    rust) made_up 2600 0.05 "$@" ;;
    pascal) made_up 1200 0.2 "$@" ;;
    cpp)
        training_part valid-cpp-spoc
        made_up 1800 0.25 "$pairs"/valid-cpp-spoc.jsonl{,} "$@"
        rm "$pairs/valid-cpp-spoc.jsonl"
        ;;
    go) made_up 2400 0.25 "$@" ;;
    csharp)
        # As skeletons these read alike, with and without semicolons. The other skeletons with braces borrow this table.
        local other projects
        for other in java go; do
            mapfile -t projects < <(tools/sources.py "$other" "$corpus" "$sources/projects" | grep -v '\.jsonl$')
            tools/project_slips.py "$other" 900 --ragged 0.15 "${projects[@]}" | sed "s/\"lang\": *\"$other\"/\"lang\": \"csharp\"/"
        done
        ;;
    lua) made_up 900 0.1 "$@" ;;
    scheme) made_up 500 0 "$@" ;;
    algol68) made_up 800 0 tools/algol68 ;;
    esac >"$pairs/slips.jsonl"
}

# Sets `pairs` to the folder of a language's pairs. They do not depend on darn, so they last until a recipe changes.
make_pairs() {
    local language=$1 stamp projects
    tools/sources.py "$language" "$corpus" "$sources/projects" >"$work/$language.projects"
    mapfile -t projects <"$work/$language.projects"
    stamp=$({ declare -f recipe; cat tools/{lab_slips,pairs,project_slips,respell_c,slips,sources,split}.py tools/sources.tsv tools/{algol68,labs}/*; } | sha256sum)
    pairs=$sources/pairs/$language-${stamp:0:12}
    if [ ! -d "$pairs" ]; then
        mkdir -p "$sources/pairs"
        local unfinished
        unfinished=$(mktemp -d "$pairs.XXXX")
        recipe "$language" "$unfinished" "${projects[@]}"
        mv -T "$unfinished" "$pairs"
    fi
}

# train LANGUAGE, as a job. It leaves $work/LANGUAGE.done if all went well.
train() {
    local language=$1 start=$SECONDS pairs borrowed=()
    local shipped=grammars/$language/costs.tsv table=$work/$language.tsv
    make_pairs "$language"
    if borrows_from_c "$language"; then borrowed=(--borrow grammars/c/costs.tsv); fi
    {
        echo "# Written by tools/train.sh. Each line is an action, a clue, and what they add to the cost of a fix."
        echo "# Learned from real or made-up slips in code from $(credit "$language")."
        # An empty home keeps the user's own definitions and tables out.
        HOME=$work XDG_CONFIG_HOME=$work "$work/darn" grammar train "$language" "${borrowed[@]}" "$pairs"/*.jsonl |
            tools/common_names.py "$language"
    } >"$table"
    if cmp -s "$table" "$shipped"; then
        echo "$shipped is reproduced exactly, in $((SECONDS - start)) s."
    elif $is_check; then
        echo "$shipped is not what training gives: $(diff "$shipped" "$table" | grep -c '^[<>]') lines differ. Run tools/train.sh." >&2
        return 1
    else
        cp "$table" "$shipped"
        echo "$shipped is written, in $((SECONDS - start)) s."
    fi
    touch "$work/$language.done"
}

borrows_from_c() { grep -Eq '^(relative|extends) "c"' "grammars/$1/$1.darn"; }

for language in "$@"; do
    if [ -z "$(credit "$language")" ]; then
        echo "There is no recipe for $language. There is one for: ${all[*]}" >&2
        exit 2
    fi
done
languages=()
for language in "${all[@]}"; do
    if [[ " ${*:-${all[*]}} " == *" $language "* ]]; then languages+=("$language"); fi
done

# The order of the files of pairs must not hang on the locale.
export LC_ALL=C
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
# A build that goes on meanwhile leaves this copy alone.
cp "$binary" "$work/darn"
c_job=
for language in "${languages[@]}"; do
    while [ "$(jobs -pr | wc -l)" -ge "$most_jobs" ]; do wait -n || true; done
    if [ -n "$c_job" ] && borrows_from_c "$language"; then
        wait "$c_job" 2>/dev/null || true
        c_job=
        if [ ! -e "$work/c.done" ]; then break; fi
    fi
    train "$language" &
    if [ "$language" = c ]; then c_job=$!; fi
done
wait

status=0
for language in "${languages[@]}"; do
    if [ ! -e "$work/$language.done" ]; then
        echo "Failed: $language." >&2
        status=1
    fi
done
exit $status
