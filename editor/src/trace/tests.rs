use std::path::Path;

use super::Direction::{Backwards, Forwards};
use super::events::{Limit, Reader};
use super::output::{Heard, Output};
use super::{Move, Trace, difference};

/// ```text
/// 1  def twice(n):
/// 2      print("in")
/// 3      return n * 2
/// 4  total = 1
/// 5  print("Total:", end=" ")
/// 6  print(total := twice(total))
/// 7  del total
/// ```
const EVENTS: &str = r#"{"call":[0,"<module>","/lab/a.py"]}
{"at":[0,4,[]]}
{"step":1}
{"at":[0,5,[]]}
{"globals":["/lab/a.py",[["total","1"],["n","'outer'"]]]}
{"step":1}
{"at":[0,6,[]]}
{"step":1}
{"call":[1,"twice","/lab/a.py"]}
{"at":[1,2,[["n","1"]]]}
{"step":2}
{"at":[1,3,[]]}
{"step":2}
{"return":1}
{"at":[0,7,[]]}
{"globals":["/lab/a.py",[["total","2"]]]}
{"step":1}
{"globals":["/lab/a.py",[["total",null]]]}
{"return":0}
"#;

fn example() -> Trace {
    let Reader { mut trace, moments, .. } = Reader::read(EVENTS.as_bytes(), Path::new("/lab"));
    let [mut standard, mut errors] = [Heard::default(), Heard::default()];
    standard.add(b"<><>Total: <><>in\n<><>\x1b[1m2\x1b[m\r\n<><>", b"<>", <[u8]>::to_vec);
    errors.add(b"<>odd\n<><><><><><><>", b"<>", <[u8]>::to_vec);
    trace.steps.push(trace.steps[5]);
    trace.output = Output::new(&standard, &errors, &moments);
    trace
}

#[test]
fn each_move_goes_both_ways_and_stops_at_the_ends() {
    let trace = example();
    let all = |how, direction| (0..=6).map(|at| trace.go(at, how, direction)).collect::<Vec<_>>();
    assert_eq!(all(Move::Step, Forwards), [1, 2, 3, 4, 5, 6, 6]);
    assert_eq!(all(Move::Step, Backwards), [0, 0, 1, 2, 3, 4, 5]);
    assert_eq!(all(Move::Over, Forwards), [1, 2, 5, 4, 5, 6, 6]);
    assert_eq!(all(Move::Over, Backwards), [0, 0, 1, 2, 3, 2, 5]);
    assert_eq!(all(Move::Out, Forwards), [6, 6, 6, 5, 5, 6, 6]);
    assert_eq!(all(Move::Out, Backwards), [0, 0, 0, 2, 2, 0, 0]);
}

#[test]
fn a_line_is_sought_the_other_way_too() {
    let (trace, file) = (example(), Path::new("/lab/a.py"));
    assert_eq!([0, 4, 6].map(|at| trace.to_line(at, file, 3, Forwards)), [Some(4); 3]);
    assert_eq!(trace.to_line(0, file, 1, Forwards), None);
    assert_eq!(trace.to_line(0, Path::new("/lab/b.py"), 3, Forwards), None);
}

#[test]
fn each_call_has_its_own_line_and_variables() {
    let trace = example();
    let calls: Vec<_> = trace.calls(4).map(|call| (call.function, call.file, call.line, call.depth)).collect();
    assert_eq!(calls, [("twice", "a.py", 3, 2), ("<module>", "a.py", 6, 1)]);
    let seen = |at, up, since| {
        let variables = trace.variables(at, up, since).into_iter();
        variables.map(|it| (it.name, it.value, it.is_global, it.changed.is_some())).collect::<Vec<_>>()
    };
    assert_eq!(seen(3, 0, 2), [("n", "1", false, true), ("total", "1", true, false)]);
    assert_eq!(seen(3, 1, 2), [("total", "1", true, false), ("n", "'outer'", true, false)]);
    assert_eq!(seen(2, 0, 5)[0], ("total", "1", true, true));
    assert_eq!(seen(6, 0, 5), [("n", "'outer'", true, false)]);
}

#[test]
fn a_change_after_a_return_is_the_work_of_the_callers_line() {
    let trace = example();
    assert_eq!(trace.last_change(5, 0, "total"), Some(2));
    assert_eq!(trace.last_change(2, 0, "total"), Some(0));
    assert_eq!([0, 1].map(|up| trace.last_change(4, up, "n")), [Some(2), Some(0)]);
    assert_eq!(trace.last_change(0, 0, "total"), None);
}

#[test]
fn output_grows_with_the_steps_and_leads_back_to_them() {
    let trace = example();
    let shown = |at| (0..trace.output_lines(at)).map(|index| trace.output_line(at, index)).collect::<Vec<_>>();
    assert_eq!(shown(0), [""; 0]);
    assert_eq!(shown(2), ["odd", "Total: "]);
    assert_eq!(shown(4), ["odd", "Total: in"]);
    assert_eq!(shown(5), ["odd", "Total: in", "2"]);
    assert_eq!([0, 1, 2, 3].map(|index| trace.maker_of_line(index)), [Some(0), Some(3), Some(2), None]);
    assert_eq!([0, 6, 7, 10, 99].map(|offset| trace.maker_of_offset(offset)), [1, 1, 3, 2, 6]);
}

#[test]
fn a_mark_is_found_however_the_stream_is_cut() {
    let (mark, stream) = (b"\x1b_1\x1b\\", b"a\x1b[m\x1b_1\x1b\\\x1b\x1b_1\x1b\\b");
    for size in 1..=stream.len() {
        let mut heard = Heard::default();
        let shown: Vec<u8> = stream.chunks(size).flat_map(|chunk| heard.add(chunk, mark, <[u8]>::to_vec)).collect();
        assert_eq!((&*shown, &*heard.bytes, &*heard.marks), (&b"a\x1b[m\x1bb"[..], &*shown, &[4, 5][..]));
    }
}

#[test]
fn only_the_words_that_differ_are_marked() {
    let marked = |old, new: &'static str| difference(old, new).map(|range| &new[range]);
    assert_eq!(marked(Some("[1, 25, 3]"), "[1, 26, 3]"), Some("26"));
    assert_eq!(marked(Some("[1]"), "[1, 1]"), Some(", 1"));
    assert_eq!(marked(Some("['é', 2]"), "['é']"), Some("['é']"));
    assert_eq!((marked(None, "7"), marked(Some("7"), "7")), (Some("7"), None));
}

#[test]
fn half_a_last_line_is_ignored_and_nonsense_is_a_fault() {
    let read = |more: &str| Reader::read((EVENTS.to_owned() + more).as_bytes(), Path::new("/lab"));
    let cut = read("{\"stop\":\"time\"}\n{\"at\":[0,");
    assert_eq!((cut.trace.steps.len(), cut.limit, cut.fault), (6, Some(Limit::Time), None));
    for nonsense in [r#"{"step":0}"#, r#"{"step":3}"#, r#"{"at":[5,1,[]]}"#, r#"{"call":[2,"f","a"]}"#, "x"] {
        let damaged = read(&format!("{nonsense}\n{{}}\n"));
        assert_eq!((damaged.trace.steps.len(), damaged.fault.is_some()), (6, true), "{nonsense}");
    }
}
