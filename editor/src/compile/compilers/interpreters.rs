//! PHP, Lua, Ruby, R and shell, whose interpreters can check the syntax of one file without running it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regex::regex;

use super::sandbox::place_of;
use super::{Compiler, Program, Said, Sandbox, may_be_too_old};
use crate::compile::folder::Folder;
use crate::run::complaints::Complaint;
use crate::run::{self, Tool};

pub struct Interpreter {
    pub language: &'static str,
    pub usual_name: &'static str,
}

impl Interpreter {
    fn command(&self) -> &'static [&'static str] {
        run::syntax_check(self.language).expect("each of these languages has one")
    }

    /// Whether a line has syntax that Ubuntu 22.04's version of the interpreter lacks, or that a common dialect adds.
    fn has_newer_syntax(&self, line: &str) -> bool {
        let signs = match self.language {
            // 8.2: `readonly class`, `(A&B)|null`, the type `true`, and constants in traits. 8.3: typed constants,
            // `A::{$name}`, and any value for a static variable. 8.4: property hooks, `private(set)` and `new A()->b`.
            // 8.5: `|>`, `clone($a, […])`, `(void)`, and closures as constants.
            "php" => regex!(
                r"readonly\s+(?:\w+\s+)?class|\(\w+&\w+|:\s*(?:true|false|null)\b|\bconst\s|::\{|\bstatic\s+(?:\$|function|fn)|(?:public|protected|private|var)\b[^(]*\$\w+[^;(]*(?:\{|$)|\$\w+\s*\{|\b[gs]et\s*(?:=>|[{;(])|\(set\)|\bnew\b.*\)\s*(?:\??->|::|[\[(])|\|>|\bclone\s*\(|\(void\)"
            ),
            // 5.5: `global` and `...name`. LuaJIT: `1LL` and `1i`.
            "lua" => regex!(r"\bglobal\s|\.\.\.\w|\d(?i:u?ll|i)\b"),
            // 3.1: `{x:}` and `f(&)`. 3.2: `f(*)` and `f(**)`. 4.0: a line that starts with `&&` or `or`.
            "ruby" => regex!(r"\w:\s*(?:[,)}]|$)|[(,\[{]\s*(?:\*\*?|&)\s*[,)\]}]|^(?:&&|\|\||and\b|or\b)"),
            // 4.2 and 4.3: `_` in a pipe.
            "r" => regex!(r"\b_\b"),
            // 5.3: `${ command; }`.
            _ => regex!(r"\$\{[ |]"),
        };
        signs.is_match(line)
    }
}

impl Compiler for Interpreter {
    fn usual_name(&self) -> &'static str {
        self.usual_name
    }

    fn gather(&self, folder: &Folder, text: Arc<str>) -> Program {
        let shell = Some(run::shell_of(&folder.own, &text)).filter(|_| self.language == "shell");
        let obstacle = shell.filter(|it| ["zsh", "ksh"].contains(it)).map(|it| format!("it is a script for {it}"));
        // The extension chooses the table of sentences, and a script often has none.
        Program { obstacle, ..Program::new(self.command()[0], place_of(self.usual_name.as_ref()), text) }
    }

    fn check(
        &self,
        sandbox: &mut Sandbox,
        tool: &Tool,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Said, String> {
        let mut command = sandbox.command(&tool.program);
        command.args(&self.command()[1..]);
        sandbox.run(command, &sandbox.limits(tool), program, cancel)
    }

    fn reason_to_doubt(&self, _: &Folder, program: &Program, error: &Complaint) -> Option<String> {
        // A shell reads one command at a time, so what follows an `exit` may be data, and an alias may be a keyword.
        let is_open = self.language == "shell"
            && regex!(r"(?m)^(?:exit\b.*|exec +[\w/].*)\n+(?:__|[^a-z}\s])|expand_aliases").is_match(program.text());
        // A parser may notice a construct only on the line after its start.
        let is_newer =
            (error.at.line.saturating_sub(1)..=error.at.line).any(|it| self.has_newer_syntax(program.line(0, it)));
        match (is_open, is_newer) {
            (true, _) => Some("only running it shows which of its lines are commands".to_owned()),
            (_, true) => Some(may_be_too_old(error)),
            _ => None,
        }
    }
}
