#!/usr/bin/env bash
# Writes grammars/LANGUAGE/costs.tsv again, for the languages named or else for all. The name `common` stands for the table
# that all languages share, engine/src/language/common-costs.tsv.
#
#   tools/train.sh [--check] DARN [LANGUAGE...]
#
# DARN is a binary built from this commit. The tables that it holds play no part, so the same commit and the same common
# table give the same tables. The common table in the repository was learned from an earlier choice of pairs and cases, and
# is kept because it scores better; docs/figures.md has the comparison.
# Build again afterwards, for the new ones to be compiled in. With --check none is written, and the status is 1 if any would
# change. Every table adds to the common one, and that of a language with a `relative` to that one's too, so train it again
# whenever one of those changes.
#
#   CORPUS    the folder of real mistakes that docs/figures.md describes [../shared/corpus]
#   SOURCES   where the projects of tools/sources.tsv and the made-up pairs are kept [~/.cache/darn-sources]
#   JOBS      how many languages are trained at once [one for each core]
set -euo pipefail
shopt -s extglob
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
common=engine/src/language/common-costs.tsv
most_jobs=${JOBS:-$(nproc)}
# Those without a relative come first, and in each group the slowest, so that the cores finish together.
all=(common c python scheme algol68 json javascript java rust pascal cpp lua go csharp php typescript ruby kotlin r css)

credit() {
    local tracer="TRACER (Ahmed, Kumar, Karkare, Kar and Gulwani; Prutor)"
    local learners="learners' programs (contributors to mouredev's challenges, SoftUni's exercises, Hacktoberfest and al-go-rithms)"
    case $1 in
    common) echo "the sources that the tables in grammars/ name" ;;
    c) echo "$tracer and C-Pack-IPAs (Orvalho, Janota and Manquinho)" ;;
    python) echo "Stack Overflow's authors (collected by Wong, Salimi, Chowdhury and Hindle; selected by Considine), the ITAP tutor's logs, CPython's library, $learners and tools/labs" ;;
    json) echo "npm and its dependencies" ;;
    java) echo "$tracer, $learners and OpenJDK's java.desktop, java.net.http and jdk.compiler" ;;
    javascript) echo "$tracer, $learners, algorithms, express, fastify, hexo-util, jquery, mocha, phaser and tools/labs" ;;
    rust) echo "chrono, csv, image, indicatif, nom, pathfinding, petgraph, rand and tokio" ;;
    pascal) echo "the examples of Free Pascal's packages" ;;
    cpp) echo "SPoC (Kulal, Pasupat and others; Codeforces' authors), $learners and the headers of libstdc++ and LLVM" ;;
    go) echo "the packages cmd/go, encoding, go, image, net, runtime and text of Go's standard library" ;;
    csharp | php | typescript) echo "$learners" ;;
    kotlin) echo "expo-modules-core" ;;
    r) echo "the demonstrations of R and MASS" ;;
    css) echo "the themes of CodeMirror" ;;
    ruby) echo "Ruby's standard library" ;;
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
    # A real pair tells more than a made-up one, and training counts a pair as often as it is given.
    real() { training_part "$1" && cp "$pairs/$1.jsonl" "$pairs/$1-again.jsonl"; }
    local learners=$pairs/learners
    if [ -e "$corpus/learners-$language.jsonl" ]; then
        tools/split.py "$corpus/learners-$language.jsonl" "$learners.jsonl" /dev/null
    fi
    made_up() { tools/project_slips.py "$language" "$1" --ragged "$2" "${@:3}"; }
    case $language in
    c)
        real c-tracer
        tools/slips.py c 2000 "$corpus"/valid-c-{tracer,cpack}.jsonl --ragged 0.1
        ;;
    python)
        real python-stackoverflow
        real python-itap
        tools/lab_slips.py python 4000 tools/labs/python.txt "$learners.jsonl" >"$pairs/labs.jsonl"
        tools/slips.py python 2400 "$pairs"/python-{stackoverflow,stackoverflow,itap}.jsonl "$learners.jsonl" "$@"
        ;;
    java | javascript)
        training_part c-tracer
        tools/respell_c.py "$language" "$pairs/c-tracer.jsonl" >"$pairs/respelt.jsonl"
        rm "$pairs/c-tracer.jsonl"
        made_up 1800 0.15 "$pairs/respelt.jsonl" "$learners.jsonl"{,,} >"$pairs/learners-slips.jsonl"
        if [ "$language" = javascript ]; then
            tools/lab_slips.py javascript 2000 tools/labs/javascript.txt "$learners.jsonl" --ragged 0.25 >"$pairs/labs.jsonl"
        fi
        made_up 1200 0.25 "$@"
        ;;
    json) tools/slips.py json 800 "$@" ;;
    rust) made_up 2600 0.05 "$@" ;;
    pascal) made_up 1200 0.2 "$@" ;;
    cpp)
        training_part valid-cpp-spoc
        made_up 2200 0.25 "$pairs"/valid-cpp-spoc.jsonl "$learners.jsonl"{,,} "$@"
        ;;
    go) made_up 2400 0.25 "$@" ;;
    csharp | php | typescript) made_up 1400 0.1 "$learners.jsonl" ;;
    css | kotlin | r | ruby) made_up 420 0.05 "$@" ;;
    lua) made_up 900 0.1 "$@" ;;
    scheme) made_up 500 0 "$@" ;;
    algol68) made_up 800 0 tools/algol68 ;;
    esac >"$pairs/slips.jsonl"
    tools/habit_slips.py "$language" 5 "$pairs"/*.jsonl >"$pairs/habits"
    mv "$pairs/habits" "$pairs/habits.jsonl"
    # Slips of names and types.
    case $language in
    c)
        real c-tracer-names
        training_part valid-c-tracer
        training_part valid-c-cpack
        tools/name_slips.py c 900 "$pairs"/valid-c-{tracer,cpack}.jsonl
        ;;
    python)
        real python-itap-names
        training_part valid-python-itap-names
        tools/name_slips.py python 3600 "$learners.jsonl" "$pairs/valid-python-itap-names.jsonl"
        ;;
    java) tools/name_slips.py java 900 "$learners.jsonl" ;;
    javascript | cpp) tools/name_slips.py "$language" 500 "$learners.jsonl" ;;
    esac >"$pairs/names.jsonl"
    rm -f "$learners.jsonl" "$pairs"/valid-*.jsonl
}

# Sets `pairs` to the folder of a language's pairs. They do not depend on darn, so they last until a recipe changes.
make_pairs() {
    local language=$1 stamp projects
    tools/sources.py "$language" "$corpus" "$sources/projects" >"$work/$language.projects"
    mapfile -t projects <"$work/$language.projects"
    stamp=$({ declare -f recipe; grep -hs -A1 '^habit' grammars/"$language"/*.darn || true
        cat tools/{{habit,lab,name,project}_slips,pairs,respell_c,slips,sources,split}.py tools/sources.tsv tools/{algol68,labs}/*; } | sha256sum)
    pairs=$sources/pairs/$language-${stamp:0:12}
    if [ ! -d "$pairs" ]; then
        mkdir -p "$sources/pairs"
        local unfinished
        unfinished=$(mktemp -d "$pairs.XXXX")
        recipe "$language" "$unfinished" "${projects[@]}"
        mv -T "$unfinished" "$pairs"
    fi
}

# Prints all the cases, and an even sample of the pairs of each language before C#. Those from there on are slow to train.
common_pairs() {
    local language pairs
    for language in "${all[@]:1:12}"; do
        make_pairs "$language"
        awk -v all="$(cat "$pairs"/*.jsonl | wc -l)" 'int(NR * 800 / all) > int((NR - 1) * 800 / all)' "$pairs"/*.jsonl
    done
    tools/case_pairs.py grammars/*/{cases,names}.txt
}

# train LANGUAGE, as a job. It leaves $work/LANGUAGE.done if all went well.
train() {
    local language=$1 start=$SECONDS pairs arguments relative
    local shipped=grammars/$language/costs.tsv table=$work/$language.tsv base=$work/$language.base own=$work/$language.jsonl
    if [ "$language" = common ]; then
        shipped=$common
        common_pairs >"$own"
        arguments=(c --base /dev/null --common "$own")
    else
        make_pairs "$language"
        tools/case_pairs.py "grammars/$language"/@(cases|names).txt >"$own"
        cat "$common" >"$base"
        for relative in $(relatives "$language"); do cat "grammars/$relative/costs.tsv" >>"$base"; done
        arguments=("$language" --base "$base" "$own" "$pairs"/*.jsonl)
    fi
    {
        echo "# Written by tools/train.sh. Each line is an action, a clue, and what they add to the cost of a fix."
        echo "# Learned from real or made-up slips in code from $(credit "$language")."
        # An empty home keeps the user's own definitions and tables out.
        HOME=$work XDG_CONFIG_HOME=$work "$work/darn" grammar train "${arguments[@]}" | tools/common_names.py "$language"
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

# Prints the languages whose tables this one's adds to, but for the common one.
relatives() {
    local parent
    parent=$(sed -nE 's/^(relative|extends) "([^"]*)".*/\2/p' "grammars/$1/$1.darn")
    if [ -n "$parent" ]; then echo "$(relatives "$parent") $parent"; fi
}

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
declare -A job
for language in "${languages[@]}"; do
    while [ "$(jobs -pr | wc -l)" -ge "$most_jobs" ]; do wait -n || true; done
    for needed in $(if [ "$language" != common ]; then echo common "$(relatives "$language")"; fi); do
        if [ -z "${job[$needed]:-}" ]; then continue; fi
        wait "${job[$needed]}" 2>/dev/null || true
        if [ ! -e "$work/$needed.done" ]; then break 2; fi
    done
    train "$language" &
    job[$language]=$!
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
