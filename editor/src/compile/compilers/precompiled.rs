//! Precompiled headers for C++, where the library's headers are most of a check's time.
//!
//! One holds just the `#include <…>` lines that a source starts with, in their order, so the source means what it did.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use regex::regex;

use super::Sandbox;
use crate::platform;
use crate::run::Tool;

/// Each takes 20 to 100 MB of the temporary folder.
const MOST_KEPT: usize = 2;
/// Making one takes as long as two or three checks, so a check only makes it once this many in a row need it.
const CHECKS_TO_PAY: usize = 3;
const MOST_TIME: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct Precompiled {
    /// With the path of the header, unless it could not be made.
    kept: Vec<(Wanted, Option<PathBuf>)>,
    /// What the last check would have used, and how many in a row would have.
    last: Option<(Wanted, Tool, usize)>,
    made: usize,
}

#[derive(Clone, PartialEq)]
struct Wanted {
    program: PathBuf,
    options: Vec<String>,
    includes: String,
}

impl Precompiled {
    /// The header to include before this source, if there is one.
    pub fn header(
        sandbox: &mut Sandbox,
        tool: &Tool,
        options: &[String],
        source: &str,
        cancel: &AtomicBool,
    ) -> Option<PathBuf> {
        let wanted =
            Wanted { program: tool.program.clone(), options: options.to_vec(), includes: first_includes(source) };
        let own = &mut sandbox.precompiled;
        let count = 1 + own.last.take().filter(|(last, ..)| *last == wanted).map_or(0, |(.., count)| count);
        own.last = Some((wanted.clone(), tool.clone(), count));
        if count >= CHECKS_TO_PAY {
            Precompiled::build(sandbox, cancel);
        }
        sandbox.precompiled.kept.iter().find(|(own, _)| *own == wanted)?.1.clone()
    }

    /// Makes the one that the last check would have used.
    pub fn build_the_last(sandbox: &mut Sandbox) {
        Precompiled::build(sandbox, &AtomicBool::new(false));
    }

    fn build(sandbox: &mut Sandbox, cancel: &AtomicBool) {
        let own = &mut sandbox.precompiled;
        let Some((wanted, tool, _)) = own.last.clone() else { return };
        if wanted.includes.is_empty() || own.kept.iter().any(|(own, _)| *own == wanted) {
            return;
        }
        if own.kept.len() == MOST_KEPT {
            let _ = own.kept.remove(0).1.map(|header| std::fs::remove_file(header.with_extension("h.gch")));
        }
        own.made += 1;
        let name = format!("{}.h", own.made);
        let made = sandbox.cache_folder().ok().map(|cache_folder| cache_folder.join(name)).filter(|header| {
            let (mut command, mut limits) = (sandbox.command(&tool.program), sandbox.limits(&tool));
            let (fresh, finished) = (sandbox.out().join("fresh.gch"), header.with_extension("h.gch"));
            command.args(&wanted.options).args(["-x", "c++-header"]).arg(header).arg("-o").arg(&fresh);
            limits.time = Some(MOST_TIME);
            std::fs::write(header, &wanted.includes).is_ok()
                && platform::run_limited(command.env("CCACHE_DISABLE", "1"), &[], &limits, cancel)
                    .is_ok_and(|it| it.status.success())
                && std::fs::rename(fresh, finished).is_ok()
        });
        if made.is_some() || !cancel.load(Ordering::Relaxed) {
            sandbox.precompiled.kept.push((wanted, made));
        }
    }
}

/// The `#include <…>` lines at the top of a source, with only comments between them.
fn first_includes(source: &str) -> String {
    let next =
        regex!(r"\A(?:[ \t\r\n]+|//[^\r\n\\]*[\r\n]|/\*(?s:.)*?\*/|#[ \t]*include[ \t]*(<[a-z][a-z0-9_/+]*(?:\.h)?>))");
    let (mut includes, mut rest) = (String::new(), source);
    while let Some(found) = next.captures(rest) {
        includes.extend(found.get(1).map(|name| format!("#include {}\n", name.as_str())));
        rest = &rest[found[0].len()..];
    }
    includes
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_includes_that_nothing_can_have_changed_are_taken() {
        for (source, wanted) in [
            (
                "// Sums\r\n#include<map> /* a\nb */\n# include <bits/stdc++.h>\nint n;\n#include <set>",
                "<map> <bits/stdc++.h>",
            ),
            ("#include <map>\n#define NDEBUG\n#include <cassert>\n", "<map>"),
            ("#include \"own.h\"\n#include <map>\n", ""),
            ("// goes on \\\n#include <map>\n", ""),
            ("#include </dev/tty>\n", ""),
        ] {
            assert_eq!(super::first_includes(source).replace("#include ", "").replace('\n', " ").trim(), wanted);
        }
    }
}
