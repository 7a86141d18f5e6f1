//! The colours that definitions give by their tokens alone. In each sample, `‹k text›` marks a stretch with the first
//! letter of its colour, and all the rest must be plain.

use darn_engine::{Colour, Level};

const SAMPLES: [(&str, &str); 20] = [
    ("assembly", "‹f main:› ‹k li› ‹y $v0›, ‹n 4› ‹c # it's 4›\n  ‹k mov› ‹y r0›, ‹n #1›\n‹y .asciz› ‹t \"a;b\"›\n"),
    ("csharp", "‹y int› a = F(‹t $\"›{b‹t :0'%'›}‹t  {{\"›, ‹t @\"c:\\\"›);"),
    ("css", "a:hover, ‹y .b› { ‹f color›: ‹n #fff›; ‹f src›: ‹t url(//a/*.png)› }"),
    ("diff", "‹k --- a\n+++ b›\n‹y @@ -1 +1 @@›\n -kept\n‹r --- gone›\n‹a +new›\n"),
    ("dockerfile", "‹k FROM› a ‹k AS› b\n‹k run› ‹f --x› ‹c \\\n›  env ‹y $HOME›\n"),
    ("git", "‹f Add a›\n\n- see #1\n‹c # note›\n‹c # --- >8 ---\n›‹r -old›\n"),
    ("git-rebase", "‹k pick›‹n  1a2b3c4› edit the cafe\n‹r drop 5d6e7f8 b›\n"),
    ("haskell", "‹f go' ›‹k ::› ‹y Int› ‹c {- a {- b -} -}›\ngo' ‹k =› a --> ‹t 'b'› ‹c -- c›"),
    ("html", "‹k <p› ‹f id›=‹t \"a\"›‹k >›it's ‹n &lt;›‹k </p><script>if› (a<b) ‹f go›(‹t '<p>'›)‹k </script>›"),
    ("ini", "‹k [a]›\n‹f b c ›= it's #1‹c  ; note›\n‹f d›=‹n true›\n"),
    ("kotlin", "‹k val› a = ‹t \"b ›${c(‹t \"}\"›)}‹t \"› ‹c /* /* */ */›"),
    ("latex", "‹k \\begin›‹y {proof}› 5‹n \\%› ‹f \\emph›{if} ‹t $a$› ‹c % b›"),
    ("make", "‹y CC› := gcc\n‹f a.o›: ‹k $(wildcard ›*.c) ‹c # b›\n\t‹y $(CC)› a: ‹y $<›\n"),
    ("php", "it's ‹k <b>›‹y <?=› ‹y $a› ‹c // b ›‹y ?>› if"),
    ("r", "a.b ‹k <-› c(‹n 1L›, ‹t r\"-()\")-\"›) ‹c # d›"),
    ("ruby", "‹k def› ‹f a?›(b) b.class / ‹n 2› + ‹t \"c›‹k #{›‹f @d›‹k }›‹t \"› ‹k end›\n‹t <<~E\n  it's E\n  E›\n"),
    ("sql", "‹k Select› ‹f count›(*) ‹k FROM› a ‹k where› b = ‹t 'it''s'› ‹c -- c›"),
    ("typescript", "‹k let› a: ‹y number› = b / c / ‹t /[/(]/›.d"),
    ("xml", "‹k <a:b› ‹f c›=‹t 'd'›‹k />›it's ‹t <![CDATA[<e>]]>›"),
    ("yaml", "‹f a b›: it's a:b#c ‹c # d›\n‹f e›: [‹n 1›, {‹f f›: g}]\n‹f h›: ‹t |\n  i: 'j\n\n  k›\n‹f l›: ‹y *m›\n"),
];

fn letter(colour: Colour) -> char {
    match colour {
        Colour::Keyword => 'k',
        Colour::Number => 'n',
        Colour::Text => 't',
        Colour::Comment => 'c',
        Colour::Function => 'f',
        Colour::Type => 'y',
        Colour::Added => 'a',
        Colour::Removed => 'r',
        Colour::Name | Colour::Operator | Colour::Bracket => ' ',
    }
}

#[test]
fn every_sample_has_the_colours_that_are_marked_in_it() {
    let mut failures = String::new();
    for (name, marked) in SAMPLES {
        let (mut text, mut wanted) = (String::new(), String::new());
        for (at, part) in marked.split(['‹', '›']).enumerate() {
            let (mark, part) = if at % 2 == 1 { (&part[..1], &part[2..]) } else { (" ", part) };
            text += part;
            wanted += &mark.repeat(part.len());
        }
        let mut found = " ".repeat(text.len());
        for (range, colour) in darn_grammars::load(name).unwrap().spans(&text, 0) {
            found.replace_range(range.clone(), &letter(colour).to_string().repeat(range.len()));
        }
        if found != wanted {
            failures += &format!(
                "{name}, with what is wanted and what is found:\n{}\n{wanted}\n{found}\n",
                text.replace(['\n', '\t'], "~")
            );
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn any_text_is_coloured_in_order_and_on_character_boundaries() {
    let scraps: Vec<char> = SAMPLES.iter().flat_map(|(_, marked)| marked.chars()).chain(['é', '\r']).collect();
    let mut random = fastrand::Rng::with_seed(1);
    for about in darn_grammars::all().iter().filter(|about| about.level != Level::Grammar) {
        let language = darn_grammars::load(&about.name).unwrap();
        for _ in 0..100 {
            let text: String = (0..6).flat_map(|_| scraps[random.usize(..scraps.len())..].iter().take(9)).collect();
            let mut end = 0;
            for (range, _) in language.spans(&text, 0) {
                assert!(end <= range.start && text.get(range.clone()).is_some(), "{}: {text:?}", about.name);
                end = range.end;
            }
        }
    }
}
