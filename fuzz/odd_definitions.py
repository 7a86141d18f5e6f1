"""Small definitions that are well formed but odd, which changing bytes at random seldom arrives at."""

import random
import re

# Each `<name>` stands for one of the forms listed under it.
FORMS = {
    "text": ['"a"', '"b"', '"("', '")"', '"+"', '";"', '"é"', '"if"', '"end"', '"«"', '"\\n"', '" "', '"\'"', '"a b"'],
    "terminal": ["<text>"] * 8 + ["NAME", "NAME", "NUMBER", "NEWLINE", "INDENT", "DEDENT"],
    "pattern": ["/a*/", "/./", r"/\xc3/", "/[^a]+/", r"/\a\w*/", r"/\n/", "/ +/", "/'[^']*'/", "/«[^a]*«/", "/(a|)b/"],
    "number": ["0", "1", "2", "3", "10000"],
    "rule": ["s", "t", "u"],
    "part": ["<terminal>"] * 4 + ["<rule>", "<rule>", "(<body>)?", "(<body>)*", "<rule>+", "<rule> % <terminal>"],
    "body": ["", "<part>", "<part>", "<part> <part>", "<terminal> <part> <part>"],
    "element": ["^", "$", "+<text>", "~<text>", "-<text>", "-_", "_", "...", "-...", "<terminal>"],
    "option": ["", "pop", "push m", "in m", "in m pop", "switch m", "leaves <number>", "example <text>"]
    + ["says <text>", "not-after <terminal>", "fenced <text> <text> <text>", "colour text"],
    "declaration": [
        *["brackets <text> <text>;", "brackets <terminal> <text> <text> block;", 'brackets "(" ")";', "offside;"],
        *["semicolons after <terminal> closers <text> before <text>;", "ignore-case;", "indent-after <text>;"],
        *["comment <text>;", "comment <text> <text>;", "comment <text> <text> nested;", "quotes <text>;"],
        *["token <terminal> <pattern> <option>;", "token NAME <pattern> <option> <option>;", "skip <pattern>;"],
        *["left <number> <terminal>;", "neither <number> <terminal>;", "also <terminal> as <terminal>;"],
        *["also <terminal> as <terminal> <terminal>;", "reread <terminal> as <terminal> after <terminal>;"],
        *["insert-cost <number>;", "delete-cost <number> <terminal>;", "replace-cost <number> <text> by <terminal>;"],
        *["habit h <element> -<text> <element> says <text>;", "habit h <element> +<text> says <text>;"],
        *["filler <text>;", "missing-line <text>;", "look-alike <text> <text>;", "preprocessor <text>;"],
        *["names n <element> @ <element>;", "placeholders <terminal>;", "skip <pattern> joins-lines;"],
    ],
    "annotation": ["", "<text> ~", "<text>", "(<text> ~)*", "(<text> ~ | λ)", "(λ)*", "(<text> | <text> ~)"],
    "production": ["<text> ~ <annotation>, <number>;", "~ <text> ~ <annotation>, <number>, <number>;", "<text>;"],
    "test": ["{add n to v}", "{n in v}", "{n not in v}", '{v has "a"}', "{n is <text>}", "{set v to empty}", ""],
    "grammar": [
        *["s = <body> | <body>; t = <body> | <terminal>; u = <body> | <body> | <text>;"] * 4,
        "<production> <production> <production>",
        'values NAME "a" "b"; s = t[empty]; t[v] = (<text> NAME[^n] <test> <test> <terminal>)* <text>?;',
        "skeleton;",
    ],
}
HEADING = 'darn 1; language "odd"; mode m; token NAME /[a-z]+/; token NUMBER /[0-9]+/;\n'
SCRAPS = ["a", "b", "x", "1", "(", ")", "+", ";", "é", "if", "end", "«", "\n", "\n  ", " ", " ", "'", "#", "“"]


def odd_definition(seed: int) -> bytes:
    """An input for the target `definition`."""
    chance = random.Random(seed)

    def expand(form: str) -> str:
        return re.sub(r"<(\w+)>", lambda name: expand(chance.choice(FORMS[name[1]])), form)

    definition = HEADING + expand("<declaration>\n" * chance.randrange(5) + "<grammar>")
    return definition.encode() + b"\xff" + "".join(chance.choices(SCRAPS, k=chance.randrange(10))).encode()
