//! Translates functions with and without optimisation, and builds and runs `judge.rs` on the two modules.

use crate::support::{printed, program};
use std::process::Command;

/// The body of a dyadic dfn.
pub struct Case {
    pub code: String,
    /// If it ends with a sum, an expression for the terms, which bound the effect of their order.
    pub terms: Option<String>,
}

impl Case {
    /// In `text`, the terms of a sum are between `«` and `»`.
    pub fn new(text: &str) -> Self {
        let terms = text.split_once('«').and_then(|(_, rest)| rest.split_once('»')).map(|(terms, _)| terms.into());
        Self { code: text.replace(['«', '»'], ""), terms }
    }
}

#[derive(Default)]
pub struct Suite<'a> {
    pub name: &'a str,
    pub definitions: &'a str,
    /// A strand of the arguments.
    pub values: &'a str,
    pub cases: Vec<Case>,
    /// Of two faults in one expression either may be reported, so not every suite can compare event numbers.
    pub compares_events: bool,
}

impl Suite<'_> {
    /// Every case gives the same result or error, and has the same effects on `log`, for every pair of values.
    pub fn assert_same(&self) {
        let listing: Vec<_> = self.cases.iter().map(|case| &*case.code).collect();
        let files = [
            ("main.rs", include_str!("judge.rs").into()),
            ("cases.txt", listing.join("\n")),
            ("optimised.rs", printed(&["-"], self.program())),
            ("plain.rs", printed(&["--no-optimise", "-"], self.program() + &self.judges_functions())),
        ];
        let judge = program::build(self.name, &files.map(|(name, text)| (name.into(), text)));
        let output = Command::new(judge).output().unwrap();
        let differences = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success(), "{differences}{}", String::from_utf8_lossy(&output.stderr));
        assert!(differences.is_empty(), "with the values {}\n{differences}", self.values);
    }

    /// A function that runs one of `bodies`, given its number and its arguments.
    fn dispatch<'c>(bodies: impl Iterator<Item = Option<&'c String>>) -> String {
        let guard = |(at, body): (_, Option<_>)| Some(format!("case={at}:left{{{}}}right\n", body?));
        format!("{{(case left right)←⍵\n{}⍬}}", bodies.enumerate().filter_map(guard).collect::<String>())
    }

    /// A trial gives 0 and the result, or 1 and the event number; and then the log.
    fn program(&self) -> String {
        let (definitions, event) = (self.definitions, if self.compares_events { "⎕EN" } else { "0" });
        let run = Self::dispatch(self.cases.iter().map(|case| Some(&case.code)));
        format!("{definitions}trial←{{log←⍬ ⋄ 0::1 {event} log ⋄ result←{run}⍵ ⋄ 0 result log}}\n")
    }

    fn judges_functions(&self) -> String {
        let terms = Self::dispatch(self.cases.iter().map(|case| case.terms.as_ref()));
        format!("values←{{{}}}\nterms←{{0::⍬ ⋄ ∊{terms}⍵}}\nprototype←{{⊃⍵}}\n", self.values)
    }
}
