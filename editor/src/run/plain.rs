//! A plain sentence for each of the messages that beginners meet most.

use regex::Regex;

/// `$1` in a sentence is what the pattern's group matched, and `Q` in a pattern is any quotation mark.
const SENTENCES: &[(&str, &str)] = &[
    (r"^Assertion .*failed|AssertionError", "The condition of this `assert` is false."),
    (r"^ABRT", "The program was stopped here by `abort`."),
    (r"implicit declaration of function Q(\w+)", "No function called `$1` is declared above this line."),
    (r"undefined reference to QmainQ", "The program has no function called `main`."),
    (r"undefined reference to Q(.+)Q", "`$1` is declared, but no file of the program gives it a body."),
    (r"Q(\w+)Q (?:undeclared|was not declared)", "`$1` is not declared here."),
    (r"(?:undeclared identifier|Identifier not found) Q(\w+)", "`$1` is not declared here."),
    (r"(?:cannot find symbol: \w+|^undefined:) (\w+)", "`$1` is not declared here."),
    (r"NameError: name Q(\w+)", "`$1` has no value here: check its spelling, and that it is set first."),
    (r"ReferenceError: (\w+) is not defined", "`$1` is not declared here."),
    (r"unused variable Q(\w+)", "`$1` is never used."),
    (r"Q(\w+)Q (?:is|may be) used uninitiali", "`$1` is read before it has a value."),
    (r"variable (\w+) might not have been initiali", "`$1` is read before it has a value."),
    (
        r"control reaches end of non-void|missing return|does not return a value",
        "This function can end without returning a value.",
    ),
    (r"^format .*(?:expects argument of|specifies) type", "The format does not fit the type of this argument."),
    (r"too (few|many) arguments", "This call has too $1 arguments."),
    (r"cannot be applied to given types|no matching function", "The arguments do not fit this call's parameters."),
    (r"non-static \w+ (\w+)", "`$1` belongs to an object: make one, or declare `$1` as `static`."),
    (r"(\w+) has private access", "`$1` is private: only its own class may use it."),
    (
        r"incompatible types: possible lossy",
        "This value would lose its fraction or its size; a cast says that you mean it.",
    ),
    (r"incompatible types: (\w+) cannot be converted to (\w+)", "This gives `$1` where `$2` is needed."),
    (r"ZeroDivisionError|/ by zero|EDivByZero|Runtime error 200|divi\w+ by zero|^FPE", "This divides by zero."),
    (
        r"IndexError|IndexOutOfBounds|index .*out of (?:bounds|range)|-buffer-overflow",
        "This reaches past the end of a list or an array.",
    ),
    (r"NullPointerException|null pointer|nil pointer", "This uses something that is null."),
    (r"^SEGV", "This uses a bad address: look for a missing `&`, or a pointer with no value."),
    (r"use-after-free|double-free", "This uses memory that has been freed."),
    (r"RecursionError|StackOverflowError|^stack-overflow|call stack size", "A function calls itself without end."),
    (
        r"InputMismatchException|NumberFormatException|invalid literal for int|convert string to float",
        "The text that was read is not a number of the kind asked for.",
    ),
    (r"can only concatenate str", "Text and a number cannot be added: use `str(…)` or `int(…)`."),
    (r"KeyError: (.+)", "The dictionary has no key $1."),
    (r"Cannot read propert\w+ of (undefined|null)", "What stands before the `.` or the `[` is `$1`."),
];

pub struct Sentences(Vec<(Regex, &'static str)>);

impl Sentences {
    pub fn new() -> Sentences {
        let compiled = |pattern: &str| Regex::new(&pattern.replace('Q', "[`'\"‘’]")).expect("these patterns are valid");
        Sentences(SENTENCES.iter().map(|&(pattern, sentence)| (compiled(pattern), sentence)).collect())
    }

    /// The sentence for a message, if there is one, and then the message.
    pub fn explain(&self, message: &str) -> String {
        let explained = self.0.iter().find_map(|(pattern, sentence)| {
            let mut plain = String::new();
            pattern.captures(message)?.expand(sentence, &mut plain);
            Some(format!("{plain} ({message})"))
        });
        explained.unwrap_or_else(|| message.to_owned())
    }
}
