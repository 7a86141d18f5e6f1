//! Every public item of the two library crates, with its type spelt out. Most of this is a test of what compiles.

#![allow(clippy::type_complexity)]

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use darn_engine::{
    About, Analysis, Analyzer, DefinitionError, Edit, Fix, Language, Level, Limit, Mended, Method, Options, Problem,
    Region, mend,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const SUMS: &str = r##"darn 1; language "sums" "Sums"; files "*.sum"; interpreters "sum"; indent-after "("; relative "c";
    comment "#"; comment "{" "}"; token NUMBER /[0-9]+/; brackets "(" ")"; left 1 "+";
    sum = sum "+" sum | "(" sum ")" | NUMBER;"##;

const _TRAITS: fn() = || {
    fn value<T: Clone + Debug + Eq + Send + Sync + 'static>() {}
    fn choice<T: Copy + Default>() {}
    fn parsed<T: FromStr<Err = String>>() {}
    fn stored<T: Serialize + DeserializeOwned>() {}
    fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    fn default<T: Default>() {}
    fn sent<T: Send + 'static>() {}
    fn hashed<T: Hash>() {}
    fn shown<T: Copy + Display>() {}
    fn error<T: Error>() {}
    let _ = [value::<About>, value::<Analysis>, value::<DefinitionError>, value::<Edit>, value::<Fix>, value::<Level>];
    let _ = [value::<Limit>, value::<Mended>, value::<Method>, value::<Problem>, value::<Region>];
    let _ = [choice::<Level>, choice::<Method>, choice::<Region>, parsed::<Method>, parsed::<Region>];
    let _ = [stored::<About>, stored::<Level>, stored::<Language>, shared::<Language>, shared::<Options>];
    let _ = [default::<About>, default::<Analysis>, default::<Options>, sent::<Analyzer>];
    let _ = [hashed::<Edit>, shown::<Limit>, error::<DefinitionError>];
};

const _: fn(&str) -> Result<About, DefinitionError> = About::of;
const _: fn(Vec<&'static About>, &str, &str) -> Option<&'static About> = About::choose;
const _: fn(&str) -> Result<Language, DefinitionError> = Language::compile;
const _: fn(Language, &str) -> Result<Language, DefinitionError> = Language::with_costs;
const _: fn(&Language, Method) -> Result<(), String> = Language::supports;
const _: fn(&Language) -> &About = Language::about;
const _: fn(Arc<Language>, &str) -> Analyzer = Analyzer::new;
const _: fn(&mut Analyzer, Range<usize>, &str) = Analyzer::edit;
const _: fn(&mut Analyzer, &Options) -> Analysis = Analyzer::analyze;
const _: fn(&Fix, &str) -> String = Fix::apply;
const _: fn(&Arc<Language>, &str, &Options, bool) -> Mended = mend;
const _: fn() -> &'static [About] = darn_grammars::all;
const _: fn(&str) -> Option<Arc<Language>> = darn_grammars::load;
const _: usize = Limit::MOST_BYTES;
const _: [Limit; 5] = [Limit::Size, Limit::Nesting, Limit::Problems, Limit::Cancelled, Limit::Region];
// A level, unlike the other choices, may be matched in full.
const _: fn(Level) = |(Level::Grammar | Level::Skeleton | Level::Colour)| {};

#[test]
fn a_definition_tells_about_itself() {
    let about = About::of(SUMS).unwrap();
    assert_eq!(About::choose([&about], "a.sum", ""), Some(&about));
    assert_eq!(Language::compile(SUMS).unwrap().about(), &about);
    let names: (String, String, Level, Option<String>) = (about.name, about.title, about.level, about.relative);
    assert_eq!(names, ("sums".into(), "Sums".into(), Level::Grammar, Some("c".into())));
    let lists: [Vec<String>; 3] = [about.files, about.interpreters, about.indent_after];
    assert_eq!(lists, [["*.sum"], ["sum"], ["("]]);
    let comments: (Option<String>, Option<(String, String)>) = (about.line_comment, about.block_comment);
    assert_eq!(comments, (Some("#".into()), Some(("{".into(), "}".into()))));

    let error = Language::compile(SUMS).unwrap().with_costs("\nnot a cost").unwrap_err();
    let (line, message): (usize, String) = (error.line, error.message);
    assert!(line == 2 && !message.is_empty());
}

#[test]
fn a_text_is_analysed_edited_and_mended() {
    let language = Arc::new(Language::compile(SUMS).unwrap());
    let mut options = Options::default();
    (options.method, options.region, options.explain) = (Method::Best, Region::Growing, true);
    (options.recent, options.typing_at) = (Vec::<Range<usize>>::new(), None::<usize>);
    options.cancel = Some(Arc::new(AtomicBool::new(false)));
    let mut analyzer = Analyzer::new(language.clone(), "(1)");
    analyzer.edit(2..3, "");

    let analysis = analyzer.analyze(&options);
    let (mut problems, limit): (Vec<Problem>, Option<Limit>) = (analysis.problems, analysis.limit);
    assert_eq!((problems.len(), limit), (1, None));
    let problem = problems.remove(0);
    let places: (usize, usize, Vec<Range<usize>>) = (problem.at, problem.noticed, problem.marks);
    assert_eq!((places.0, places.1, places.2.first()), (2, 2, Some(&(0..1))));
    let words: (String, String, Option<String>, bool) =
        (problem.kind, problem.message, problem.explanation, problem.sure);
    assert!(words.0 == "unclosed-bracket" && words.1.contains('(') && words.2.is_some());
    let fixes: Vec<Fix> = problem.fixes;
    assert_eq!(fixes[0].apply("(1"), "(1)");
    let fix: (&String, &Vec<Edit>, &Option<Range<usize>>) = (&fixes[0].title, &fixes[0].edits, &fixes[0].placeholder);
    assert_eq!(fix, (&"insert `)`".into(), &vec![Edit { start: 2usize, end: 2usize, text: String::from(")") }], &None));

    let mended = mend(&language, "(1", &options, false);
    let mended: (String, usize, Analysis) = (mended.text, mended.fixed, mended.left);
    assert_eq!((mended.0.as_str(), mended.1, mended.2.problems), ("(1)", 1, Vec::new()));
}

#[test]
fn methods_regions_and_languages_keep_their_names() {
    let methods = [Method::Best, Method::Skeleton, Method::Local, Method::Regional, Method::Ll, Method::Attributed];
    assert_eq!(["best", "skeleton", "local", "regional", "ll", "attributed"].map(str::parse), methods.map(Ok));
    assert_eq!(["3", "all"].map(str::parse), [Region::Tokens(3usize), Region::All].map(Ok));
    let names = "algol68 c cpp darn go java javascript json jsonc lua markdown pascal python rust scheme shell toml";
    for name in names.split(' ') {
        assert!(darn_grammars::all().iter().any(|about| about.name == name), "{name}");
        assert_eq!(darn_grammars::load(name).unwrap().supports(Method::Best), Ok(()));
    }
}
