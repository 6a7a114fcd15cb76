//! What the optimiser did with each line of a program, and what it left, in APL's terms.

mod findings;
mod wording;

use apl_front::ir::Program;
use apl_front::source::Source;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    Typed,
    Lifted,
    Fused,
    General,
    Evaluated,
    Help,
}

/// The notes on each line. A function has several instances, which often give the same ones.
type Notes = BTreeMap<u32, BTreeSet<(Topic, String)>>;

impl Topic {
    fn label(self) -> &'static str {
        match self {
            Self::Typed => "typed",
            Self::Lifted => "lifted",
            Self::Fused => "fused",
            Self::General => "general",
            Self::Evaluated => "evaluated",
            Self::Help => "help",
        }
    }
}

/// Each line of which there is something to say, and that.
pub(crate) fn explain(program: &Program, source: &Source) -> String {
    let mut text = String::new();
    for (line, notes) in findings::notes(program, source) {
        let (file, number) = source.locate(line);
        let _ = writeln!(text, "{file}:{number}: {}", apl_front::source::shown(source.line(line).trim()));
        for (topic, note) in notes {
            let _ = writeln!(text, "  {}: {}", topic.label(), apl_front::source::shown(&note));
        }
    }
    text + "Any other step calls its primitive, after a quick test for scalars.\n"
}
