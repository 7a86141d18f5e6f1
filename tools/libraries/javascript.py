#!/usr/bin/env python3
"""Write JavaScript's library: javascript.py FOLDER > grammars/javascript/library.txt

FOLDER is one in which `npm install typescript@5 globals@17` has run. TypeScript's compiler reads its own `lib.*.d.ts`
for the signatures, and Node adds the members that those leave out.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from typing import TypedDict

BUILT_IN = """Array BigInt Boolean Date Error EvalError Function JSON Map Math Number Object Promise RangeError ReferenceError Reflect
RegExp Set String Symbol SyntaxError TypeError URIError WeakMap WeakSet""".split()
# Of a page. Each is a class here, with the members of all these interfaces.
OF_A_PAGE = {
    "Console": ["Console"],
    "Document": ["Document"],
    "Element": [f"HTML{it}Element" for it in "Input Select TextArea Form Canvas Image Anchor Button Video Table TableRow Option".split()],
    "HTMLCollection": ["HTMLCollectionOf"],
    "NodeList": ["NodeListOf"],
    "DOMTokenList": ["DOMTokenList"],
}
CALLABLE = "Array BigInt Boolean Date Function Number Object RegExp String Symbol".split()
FUNCTIONS = """alert clearInterval clearTimeout confirm decodeURI decodeURIComponent encodeURI encodeURIComponent fetch isFinite isNaN
parseFloat parseInt prompt setInterval setTimeout""".split()
# No global has these names.
UNNAMED = {"Console": "Console", "Match": "Match : globals.Array"}
VALUES = {"console": "root.Console", "document": "Document", "undefined": "null", "NaN": "number", "Infinity": "number"}
PLACES = "builtin browser node worker serviceworker jest mocha jquery amd denoBuiltin bunBuiltin".split()
# A page has these too, but a program that reads one has nearly always forgotten to declare it.
FORGOTTEN = {"length", "name"}
USUAL = """window globalThis localStorage sessionStorage navigator location require module exports process Buffer URL Intl Image Audio
Event FormData XMLHttpRequest Proxy structuredClone requestAnimationFrame describe it test expect""".split()
COMMONEST = """length push pop log floor random round max min toUpperCase toLowerCase includes indexOf slice split join map filter forEach
toFixed keys values entries get set has add size then getElementById querySelector querySelectorAll addEventListener createElement
textContent innerHTML value style classList appendChild""".split()

READER = r"""
const ts = require("typescript"), [builtIn, ofPage, functions] = JSON.parse(process.argv[1]);
const folder = require("path").dirname(require.resolve("typescript"));
const files = ["esnext", "dom", "dom.iterable"].map(it => `${folder}/lib.${it}.d.ts`);
const program = ts.createProgram(files, {strict: true, noLib: false, lib: ["lib.esnext.d.ts"], types: []});
const checker = program.getTypeChecker(), F = ts.TypeFlags;
const find = (name, meaning) => checker.resolveName(name, undefined, meaning, false);
const aliases = {HTMLElement: "Element", HTMLCollectionOf: "HTMLCollection", NodeListOf: "NodeList", RegExpMatchArray: "Match",
    RegExpExecArray: "Match"};
function spell(type) {
    const all = new Set((type.isUnion() ? type.types : [type]).map(it => {
        const name = aliases[it.symbol?.name] ?? it.symbol?.name;
        for (const [flag, word] of [[F.StringLike, "string"], [F.NumberLike, "number"], [F.BooleanLike, "boolean"],
            [F.BigIntLike, "bigint"], [F.Null | F.Undefined | F.Void, "null"]]) if (it.flags & flag) return word;
        const isKnown = builtIn.includes(name) && !["Object", "Function"].includes(name) || name in ofPage || name == "Match";
        return it.flags & F.Object && isKnown ? name : "?";
    }));
    // What is seldom missing is taken to be there, so that a slip in its members counts.
    if (all.size > 1) all.delete("null");
    return all.size > 1 ? "?" : [...all][0];
}
function signature(all) {
    const fullest = all.reduce((one, other) => other.parameters.length > one.parameters.length ? other : one);
    const fewest = Math.min(...all.map(it => it.minArgumentCount));
    const parameters = fullest.parameters.map((it, at) =>
        it.valueDeclaration.dotDotDotToken ? `*${it.name}: ?` : `${it.name}${at < fewest ? "" : "?"}: ?`);
    const results = new Set(all.map(it => spell(it.getReturnType())));
    return {parameters, type: results.size == 1 ? [...results][0] : "?"};
}
function member(symbol) {
    const type = checker.getTypeOfSymbol(symbol), calls = type.getCallSignatures();
    const isRare = symbol.declarations?.every(it => ts.getJSDocDeprecatedTag(it)) ?? false;
    return {name: symbol.name, isRare, ...calls.length ? signature(calls) : {parameters: null, type: spell(type)}};
}
const members = type => checker.getPropertiesOfType(type).filter(it => !it.name.startsWith("__@")).map(member);
const declared = name => members(checker.getDeclaredTypeOfSymbol(find(name, ts.SymbolFlags.Type)));
const running = object => Object.getOwnPropertyNames(object ?? {}).map(name => ({name, isRare: true, parameters: null, type: "?"}));
const classes = {};
for (const name of builtIn) {
    const own = checker.getTypeOfSymbol(find(name, ts.SymbolFlags.Value)), makers = own.getConstructSignatures();
    const prototype = globalThis[name].prototype;
    classes[name] = {statics: [...members(own), ...running(globalThis[name])], new: makers.length ? signature(makers).parameters : null,
        members: prototype ? [...declared(name), ...running(prototype)] : []};
}
// The array that a regular expression gives has a few members more.
classes.Match = {statics: [], new: null, members: declared("RegExpExecArray").filter(it => !(it.name in Array.prototype))};
for (const [name, all] of Object.entries(ofPage))
    classes[name] = {statics: [], new: null, members: [...all.flatMap(declared), ...name == "Console" ? running(console) : []]};
console.log(JSON.stringify({classes, functions: functions.map(it => member(find(it, ts.SymbolFlags.Value))), places: require("globals")}));
"""


class Member(TypedDict):
    name: str
    isRare: bool
    parameters: list[str] | None
    type: str


class Class(TypedDict):
    statics: list[Member]
    members: list[Member]
    new: list[str] | None


def row(member: Member) -> str:
    name, result = member["name"], member["type"]
    result = f"root.{result}" if result in UNNAMED else result
    if name in ("querySelector", "createElement"):
        result = "Element"
    elif name in ("setTimeout", "setInterval"):
        # A page gives a number, and Node an object.
        result = "?"
    name = name if name.replace("$", "_").isidentifier() else f"`{name}`"
    flags = "rare " if member["isRare"] else ""
    if member["parameters"] is None:
        return f"{flags}var {name}" + ("" if result == "?" else f": {result}")
    return f"{flags}uncounted fn {name}({', '.join(member['parameters'])})" + ("" if result == "?" else f" -> {result}")


def rows(members: list[Member], flags: str, left_out: set[str]) -> Iterator[str]:
    """One for each name, the commonest first. A name that two interfaces declare in two ways may be anything."""
    first: dict[str, Member] = {}
    for member in members:
        known = first.setdefault(member["name"], member)
        if not member["isRare"] and (known["type"], known["parameters"] is None) != (member["type"], member["parameters"] is None):
            known["type"] = "?"
    order = {name: place for place, name in enumerate(COMMONEST)}
    for name in sorted(first, key=lambda it: order.get(it, len(order))):
        if name not in left_out and "`" not in name and name.isascii():
            yield f"\t{flags}{row(first[name])}"


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    command = ["node", "-e", READER, json.dumps([BUILT_IN, OF_A_PAGE, FUNCTIONS])]
    read = json.loads(subprocess.run(command, cwd=sys.argv[1], stdout=subprocess.PIPE, check=True).stdout)
    classes: dict[str, Class] = read["classes"]
    unnamed = {heading: classes.pop(name) for name, heading in UNNAMED.items()}
    print("# Written by tools/libraries/javascript.py from TypeScript's lib.*.d.ts (Microsoft, Apache-2.0), Node (MIT)")
    print("# and the `globals` package (Sindre Sorhus, MIT). `own_1` marks a class that can be called without `new`.")
    print("module globals")
    for name, own in classes.items():
        is_error = name.endswith("Error")
        flags = "rare " if name in OF_A_PAGE else "own_1 " if name in CALLABLE or is_error else ""
        # An error is given further members by whoever throws it.
        print(f"{flags}{'open ' if is_error else ''}uncounted class {name}")
        if own["new"] is not None:
            print(f"\tuncounted new({', '.join(own['new'])})")
        members = [] if name == "Object" else own["members"]
        sys.stdout.writelines(f"{it}\n" for it in rows(members, "", {"constructor"}))
        taken = {it["name"] for it in members} | {"prototype", "length", "name"}
        sys.stdout.writelines(f"{it}\n" for it in rows(own["statics"], "static ", taken))
    print(*map(row, read["functions"]), sep="\n")
    print(*(f"var {name}: {ty}" for name, ty in VALUES.items()), sep="\n")
    names = {name for place in PLACES for name in read["places"][place]} - {*classes, *FUNCTIONS, *VALUES, *FORGOTTEN}
    print(*(f"{'' if name in USUAL else 'rare '}var {name}" for name in sorted(names)), sep="\n")
    print("module root")
    for heading, own in unnamed.items():
        print(f"rare class {heading}", *rows(own["members"], "", set()), sep="\n")
    print("rare class Prototype")
    print(*rows([{**it, "isRare": True, "type": "?"} for it in classes["Object"]["members"]], "", set()), sep="\n")


if __name__ == "__main__":
    main()
