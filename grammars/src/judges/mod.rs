//! Tree-sitter's grammars, as the judges of the languages for which darn has only a lexer.

mod answers;

use std::cell::Cell;
use std::ops::{ControlFlow, Range};
use std::rc::Rc;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use answers::Answers;
use darn_engine::Judge;
use tree_sitter::{LogType, ParseOptions, ParseState, Parser, Point, Tree};
use tree_sitter_language::LanguageFn;

static ALL: [(&str, TreeSitter); 9] = [
    ("csharp", TreeSitter::new(tree_sitter_c_sharp::LANGUAGE)),
    ("css", TreeSitter::new(tree_sitter_css::LANGUAGE)),
    ("kotlin", TreeSitter::new(tree_sitter_kotlin_ng::LANGUAGE)),
    ("lua", TreeSitter::new(tree_sitter_lua::LANGUAGE)),
    ("php", TreeSitter::new(tree_sitter_php::LANGUAGE_PHP)),
    ("r", TreeSitter::new(tree_sitter_r::LANGUAGE)),
    ("ruby", TreeSitter::new(tree_sitter_ruby::LANGUAGE)),
    ("shell", TreeSitter::new(tree_sitter_bash::LANGUAGE)),
    ("typescript", TreeSitter::new(tree_sitter_typescript::LANGUAGE_TYPESCRIPT)),
];

/// A longer text is most likely a whole file, and valid. It is first parsed without the log, which is far quicker.
const LONGEST_TRIAL: usize = 2_000;
/// How many bytes the parser is given at a time.
const PIECE: usize = 256;
/// The parser reports its progress every 100 steps. Of so many such stretches, the quick parse has the log on for one.
const STRETCHES_FOR_A_LOGGED: usize = 32;
/// A parser that has read the text this many times over is taken to be recovering from an error.
const MOST_READINGS: usize = 8;

pub fn of(name: &str) -> Option<&'static TreeSitter> {
    ALL.iter().find(|(known, _)| *known == name).map(|(_, judge)| judge)
}

pub struct TreeSitter {
    grammar: LanguageFn,
    /// Only a cache: no answer depends on it.
    answers: LazyLock<Mutex<Answers>>,
}

impl TreeSitter {
    const fn new(grammar: LanguageFn) -> TreeSitter {
        TreeSitter { grammar, answers: LazyLock::new(Mutex::default) }
    }

    /// `None` if `stop` says so first. Its last nodes may end a byte beyond the text.
    pub fn tree(&self, text: &str, stop: &dyn Fn() -> bool) -> Option<Tree> {
        parse(&mut self.parser(), text.as_bytes(), |_| stop(), |_| true)
    }

    /// The nodes that hold a range, from the smallest outwards. `None` if `stop` says so first.
    pub fn nodes_around(&self, text: &str, range: Range<usize>, stop: &dyn Fn() -> bool) -> Option<Vec<Range<usize>>> {
        let tree = self.tree(text, stop)?;
        let smallest = tree.root_node().named_descendant_for_byte_range(range.start, range.end);
        let nodes = std::iter::successors(smallest, |node| node.parent());
        Some(nodes.map(|node| node.start_byte().min(text.len())..node.end_byte().min(text.len())).collect())
    }

    fn parser(&self) -> Parser {
        let mut parser = Parser::new();
        parser.set_language(&self.grammar.into()).expect("the tests load every grammar");
        parser
    }

    fn answers(&self) -> MutexGuard<'_, Answers> {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A tree does not show where the parser first failed, as recovery may wrap many lines before that in its error node.
    /// The parser's log does: it names each position that is reached.
    fn find_failure(&self, text: &[u8]) -> Option<usize> {
        if text.len() > LONGEST_TRIAL {
            if let Some(failure) = self.answers().of_start(text) {
                return Some(failure);
            }
            if self.is_plainly_valid(text) {
                return None;
            }
        }
        let (mut parser, log, mut read_to) = (self.parser(), Rc::default(), 0);
        turn_log_on(&mut parser, &log);
        let is_known = || log.get().is_valid.is_some();
        parse(
            &mut parser,
            text,
            |_| is_known(),
            |end| {
                read_to = if is_known() { read_to } else { end.max(read_to) };
                !is_known()
            },
        );
        let Log { furthest: Point { row, column }, is_valid } = log.get();
        let line_start: usize = text.split_inclusive(|&byte| byte == b'\n').take(row).map(<[u8]>::len).sum();
        let failure = (is_valid == Some(false)).then(|| text.len().min(line_start + column))?;
        if text.len() > LONGEST_TRIAL && read_to < text.len() {
            self.answers().keep_start(&text[..read_to], failure);
        }
        Some(failure)
    }

    /// The quick parse. Without the log most errors show only in the finished tree, and recovery from thousands of them
    /// takes minutes. So the log is looked at now and then: where errors are that many, it soon shows one.
    fn is_plainly_valid(&self, text: &[u8]) -> bool {
        let (mut parser, log) = (self.parser(), Rc::<Cell<Log>>::default());
        let (stretches, pieces) = (Cell::new(0), Cell::new(0));
        let is_logged = || stretches.get() % STRETCHES_FOR_A_LOGGED == STRETCHES_FOR_A_LOGGED - 1;
        let may_be_valid = || log.get().is_valid != Some(false) && pieces.get() * PIECE <= MOST_READINGS * text.len();
        while may_be_valid() {
            let was_logged = is_logged();
            if was_logged {
                turn_log_on(&mut parser, &log);
            } else {
                parser.set_logger(None);
            }
            let stop = |state: &ParseState| {
                stretches.set(stretches.get() + 1);
                log.set(Log { is_valid: log.get().is_valid.or(state.has_error().then_some(false)), ..log.get() });
                is_logged() != was_logged || !may_be_valid()
            };
            let goes_on = |_| {
                pieces.set(pieces.get() + 1);
                may_be_valid()
            };
            // A parse that was stopped goes on where it was.
            if let Some(tree) = parse(&mut parser, text, stop, goes_on) {
                return may_be_valid() && !tree.root_node().has_error();
            }
        }
        false
    }
}

impl Judge for TreeSitter {
    fn first_failure(&self, text: &[u8]) -> Option<usize> {
        let hash = answers::hash(text);
        if let Some(known) = self.answers().of_text(hash) {
            return known;
        }
        let failure = self.find_failure(text);
        self.answers().keep_text(hash, failure);
        failure
    }
}

/// What the parser's log has shown so far.
#[derive(Clone, Copy, Default)]
struct Log {
    furthest: Point,
    /// Known once one reading reaches the end, or none is left and the parser starts to recover.
    is_valid: Option<bool>,
}

impl Log {
    fn with(self, line: &str) -> Log {
        match line {
            _ if self.is_valid.is_some() => self,
            "accept" => Log { is_valid: Some(true), ..self },
            _ if line.starts_with("resume version") => Log { is_valid: Some(false), ..self },
            _ => Log { furthest: position_in(line).unwrap_or_default().max(self.furthest), ..self },
        }
    }
}

fn turn_log_on(parser: &mut Parser, log: &Rc<Cell<Log>>) {
    let log = Rc::clone(log);
    parser.set_logger(Some(Box::new(move |kind, line| {
        if kind == LogType::Parse {
            log.set(log.get().with(line));
        }
    })));
}

/// Gives up once `stop` says so, as recovery from errors can take very long. `goes_on` gets the end of each piece of
/// the text that the parser is given. If it says no, the text ends there: in recovery, each step may read all the rest.
fn parse(
    parser: &mut Parser,
    mut text: &[u8],
    stop: impl Fn(&ParseState) -> bool,
    mut goes_on: impl FnMut(usize) -> bool,
) -> Option<Tree> {
    let mut progress =
        |state: &ParseState| if stop(state) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let mut read = |offset: usize, _| {
        let end = text.len().min(offset + PIECE);
        if !goes_on(end) {
            text = &text[..end];
        }
        // Without a last line end, Kotlin's scanner would look for ever for the end of an annotation.
        if offset == text.len() { b"\n" } else { text.get(offset..end).unwrap_or_default() }
    };
    parser.parse_with_options(&mut read, None, Some(options))
}

/// Reads a line such as `process version:0, version_count:1, state:12, row:3, col:8`.
fn position_in(line: &str) -> Option<Point> {
    let (rest, column) = line.strip_prefix("process ")?.rsplit_once(':')?;
    let (_, row) = rest.strip_suffix(", col")?.rsplit_once(':')?;
    Some(Point::new(row.parse().ok()?, column.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_may_lie_across_two_pieces() {
        for blanks in 0..4 {
            let text = format!("{}let {} = 1;", " ".repeat(blanks), "成".repeat(PIECE));
            assert_eq!(of("typescript").unwrap().first_failure(text.as_bytes()), None);
        }
    }

    #[test]
    fn a_text_with_an_error_on_each_line_is_not_parsed_to_its_end() {
        // Recovery from all of them would take minutes.
        for (name, valid, line) in
            [("php", "<?php\n", "g(1)|\n"), ("ruby", "", "g(1| 2)\n"), ("lua", "", "The| fox, it's said, jumps.\n")]
        {
            let text = valid.to_owned() + &"g(1);\n".repeat(LONGEST_TRIAL) + &line.repeat(100_000);
            assert_eq!(of(name).unwrap().first_failure(text.replace('|', "").as_bytes()), text.find('|'), "{name}");
        }
    }

    #[test]
    fn a_text_may_end_within_an_annotation() {
        for text in ["class Marks\n@Inj", "class Marks {\n  val all = 1\n  @Name(a"] {
            assert_eq!(of("kotlin").unwrap().first_failure(text.as_bytes()), Some(text.len()));
        }
    }

    #[test]
    fn each_judge_takes_a_valid_text_and_fails_straight_after_the_last_token_that_fits() {
        let samples = [
            ("csharp", "int a = 1;\n", "var é = 2| var b = 3;\n"),
            ("css", "a { top: 0; }\n", "b { top: 0; }| }\n"),
            ("kotlin", "val a = 1\n", "val b = f(1| 2)\n"),
            ("lua", "local a = 1\n", "if a| print(a) end\n"),
            ("php", "<?php $a = 1; ?>\n", "<?php $b = 2| $c = 3;\n"),
            ("r", "a <- 1\n", "b <- c(1| 2)\n"),
            ("ruby", "a = 1\n", "b = [1| 2]\n"),
            ("shell", "a=1\n", "for b in 1; do c; done| )\n"),
            ("typescript", "let a = 1;\n", "let b = [1| 2];\n"),
        ];
        assert_eq!(samples.map(|it| it.0), ALL.each_ref().map(|it| it.0));
        for (name, valid, broken) in samples {
            for valid in [valid.to_owned(), valid.repeat(LONGEST_TRIAL / 2)] {
                let (judge, text) = (of(name).unwrap(), valid.clone() + broken);
                assert_eq!(judge.first_failure(valid.as_bytes()), None, "{name}");
                assert_eq!(judge.first_failure(text.replace('|', "").as_bytes()), text.find('|'), "{name}");
            }
        }
    }
}
