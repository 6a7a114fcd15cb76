//! The words for forms, operators and obstacles.

use super::Topic;
use apl_front::ir::{FnId, Form, Forms, Machine, Obstacle, Producer, Program, Slot, VarId};
use apl_front::source::{Source, Span};
use apl_language::Operator;

#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub program: &'a Program,
    pub source: &'a Source,
}

/// "a", "a and b", "a, b and c"
pub(super) fn list(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

fn noun(machine: Machine) -> &'static str {
    match machine {
        Machine::Int => "whole number",
        Machine::Either | Machine::Float => "real number",
        Machine::Complex => "complex number",
        Machine::Char => "character",
    }
}

fn described(form: &Form) -> Option<String> {
    match form {
        Form::Scalar(machine) => Some(format!("a {}", noun(*machine))),
        Form::Strand(items) | Form::Enclosed(items) => {
            let common = items.iter().map(|&item| Some(item)).reduce(|a, w| a?.join(w?))?;
            let plural = if items.len() == 1 { "" } else { "s" };
            Some(format!("a vector of {} {}{plural}", items.len(), common.map_or("scalar", noun)))
        }
        Form::Array => None,
    }
}

impl Words<'_> {
    /// The name or glyph that is written at `span`, in quotes.
    pub fn token(self, span: Span) -> String {
        let is_name = |letter: &char| letter.is_alphanumeric() || "_∆⍙".contains(*letter);
        let mut letters = self.source.line(span.line).chars().skip(span.column.saturating_sub(1) as usize).peekable();
        let first = letters.next().unwrap_or(' ');
        let rest: String = match letters.peek() {
            _ if is_name(&first) || "⎕:".contains(first) => letters.take_while(is_name).collect(),
            Some(&second) if second == first && "⍺⍵∇".contains(first) => second.into(),
            _ => String::new(),
        };
        format!("`{first}{rest}`")
    }

    pub fn function(self, id: FnId) -> String {
        let function = &self.program.functions[id.0];
        match function.name.strip_suffix("_power") {
            Some(_) if function.role == apl_front::ir::Role::Instance && function.body.len() == 1 => "`⍣`".into(),
            _ if function.is_anonymous => "the operand".into(),
            _ => format!("`{}`", function.name),
        }
    }

    /// What a typed version takes its named inputs to be, as the end of a sentence.
    pub fn guesses(self, inputs: &[VarId], forms: &Forms) -> String {
        let guess = |var: &VarId| {
            let name = self.program.variables[var.0].name.as_ref().filter(|name| self.source.spells(name))?;
            Some(format!("`{name}` is {}", described(forms.get(&Slot::Var(*var))?)?))
        };
        let guesses: Vec<_> = inputs.iter().filter_map(guess).collect();
        if guesses.is_empty() { String::new() } else { format!(", if {}", list(&guesses)) }
    }

    /// Why `step` is in the way, for a note on the line of `noted`.
    pub fn obstacle(self, obstacle: Obstacle, step: Span, noted: Span) -> String {
        let place = match self.source.locate(step.line).1 {
            _ if step.line == noted.line => self.token(step),
            line => format!("{} on line {line}", self.token(step)),
        };
        match obstacle {
            Obstacle::Exit => format!("{place} always leaves it"),
            Obstacle::Failure => format!("{place} fails"),
            Obstacle::Effect => format!("{place} may have an effect"),
            Obstacle::Call(id) => format!("it calls {}, which is not typed", self.function(id)),
            Obstacle::Operator => format!("{place} applies an operator to arrays"),
            Obstacle::WholeArrays => format!("{place} works on whole arrays"),
            Obstacle::Selection => format!("{place} assigns more than single items"),
            Obstacle::InnerLoop => format!("{place} starts a loop that is typed by itself"),
            Obstacle::TooLittle => "little of it is arithmetic on scalars".into(),
            Obstacle::Control => format!("{place} loops, or is one guard too many"),
            Obstacle::OneCell => format!("{place} cannot take many cells at once"),
        }
    }
}

pub(super) fn help(obstacle: Obstacle) -> Option<&'static str> {
    match obstacle {
        Obstacle::Effect => Some("gather the results, and have the effect once, afterwards"),

        Obstacle::Selection => Some("an assignment such as `x[i]←y`, with a scalar index, can be typed"),
        _ => None,
    }
}

/// What is worth saying of an operator. One that is general is only so with a defined operand.
pub(super) fn operator(operator: Operator) -> Option<(Topic, &'static str)> {
    use Operator::*;
    Some(match operator {
        Itemwise => (Topic::Lifted, "`¨` applies its operand to the whole array"),
        Cellwise | Framewise => (Topic::Lifted, "`⍤` takes each step of its operand for all the cells at once"),
        Eachwise | Pairwise | Rowwise => {
            (Topic::Lifted, "each step of the operand is taken for many items at once, if they have one shape")
        }
        Windowwise => (Topic::Lifted, "`⌺` takes each step of its operand for many windows at once"),
        Shiftwise | StencilReduce | StencilWeighted => {
            (Topic::Lifted, "`⌺` works on shifted arrays, and makes no windows")
        }
        KeyTotals | KeyTotalsThen => (Topic::Lifted, "`⌸` totals the groups without making them"),
        RotationsReduce => (Topic::Fused, "the rotations are totalled as they are made"),
        DropOfJoined => (Topic::Fused, "`↓` and the catenation make one pass"),
        EachNumber => (Topic::Typed, "`¨` loops over numbers, with its operand inlined"),
        OuterNumbers => (Topic::Typed, "`∘.` loops over numbers, with its operand inlined"),
        Folding => (Topic::Typed, "the reduction or scan loops over numbers, with its operand inlined"),
        Each => (Topic::General, "`¨` calls its operand for each item"),
        Outer => (Topic::General, "`∘.` calls its operand for each pair"),
        Rank => (Topic::General, "`⍤` calls its operand for each cell"),
        Stencil => (Topic::General, "`⌺` calls its operand for each window"),
        Key => (Topic::General, "`⌸` calls its operand for each group"),
        _ => return None,
    })
}

pub(super) fn producer(producer: Producer) -> &'static str {
    match producer {
        Producer::Indices => "`⍳`",
        Producer::Rotate => "`⌽`",
        Producer::RotateFirst => "`⊖`",
        Producer::Drop => "`↓`",
        Producer::Gather => "indexing",
        Producer::LeftAlong(_) | Producer::RightAlong(_) => "the axis",
        Producer::Scan(_) => "the scan",
        Producer::Rows | Producer::Columns => "`∘.`",
        Producer::Earlier | Producer::Later => "the pairwise reduction",
    }
}
