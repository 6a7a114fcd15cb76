//! What a file's text shows without being parsed: what it defines, and what it needs first.

use apl_language::{continues_name, starts_name};
use std::collections::BTreeSet;

/// A line without its comment or the contents of its strings.
pub(super) fn code(line: &str) -> String {
    let mut in_string = false;
    let outside = line.chars().filter(|&c| {
        in_string ^= c == '\'';
        !in_string || c == '\''
    });
    outside.take_while(|&c| c != '⍝').collect::<String>().trim().into()
}

fn names(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c| !continues_name(c) && c != '⎕').filter(|word| word.starts_with(starts_name))
}

/// What follows `word`, in any letter case, at the start of `line`.
pub(super) fn after<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = line.trim_start().split_at_checked(word.len())?;
    (start.eq_ignore_ascii_case(word) && !rest.starts_with(continues_name)).then_some(rest.trim_start())
}

/// Whether `line` can be a tradfn's header, rather than a script's first line or the assignment of a function to `name`.
pub(super) fn may_be_header(line: &str, name: &str) -> bool {
    let (call, target) = (line.split(';').next().unwrap_or(line), line.split_once('←').map(|parts| parts.0.trim()));
    let is_plain = line.chars().all(|c| continues_name(c) || c.is_whitespace() || "←(){};⎕".contains(c));
    let has_number = line.split(|c| !continues_name(c)).any(|word| !word.is_empty() && !word.starts_with(starts_name));
    is_plain
        && !has_number
        && !call.contains('⎕')
        && target != Some(name)
        && line.matches('{').count() == line.matches('}').count()
}

/// The same for a file that may as well start with a statement. That could use no name that is not yet defined.
pub(super) fn is_header(line: &str, name: &str) -> bool {
    let call = line.rsplit('←').next().unwrap_or(line).trim();
    let is_dfn = call.starts_with('{') && call.ends_with('}') && !line.contains(';');
    may_be_header(line, name) && !is_dfn && names(call).next().is_some()
}

/// The workspace that each `⎕CY` or `)copy` of a line names.
pub(super) fn copied_workspaces(line: &str) -> Vec<&str> {
    if let Some(rest) = after(line, ")copy") {
        return rest.split_whitespace().take(1).collect();
    }
    let calls = line.match_indices('⎕').filter(|&(at, _)| code(&line[..at + '⎕'.len_utf8()]).ends_with('⎕'));
    calls.filter_map(|(at, _)| after(&line[at..], "⎕CY")?.strip_prefix('\'')?.split('\'').next()).collect()
}

#[derive(Default)]
pub(super) struct Outline {
    pub defined: BTreeSet<String>,
    /// The names outside its functions, which are looked up as it is loaded.
    pub needed: BTreeSet<String>,
    pub mentioned: BTreeSet<String>,
}

impl Outline {
    pub fn of(lines: &[String]) -> Self {
        let (mut outline, mut in_tradfn, mut braces, mut scripts) = (Self::default(), false, 0, 0);
        for line in lines.iter().map(|line| code(line)) {
            outline.mentioned.extend(names(&line).map(String::from));
            if let Some(title) = [":Namespace", ":Class", ":Interface"].iter().find_map(|word| after(&line, word)) {
                outline.defined.extend(names(title).take(usize::from(scripts == 0)).map(String::from));
                scripts += 1;
            }
            scripts -= i32::from(
                [":EndNamespace", ":EndClass", ":EndInterface"].iter().any(|word| after(&line, word).is_some()),
            );
            if braces == 0 && line.starts_with('∇') {
                in_tradfn = !in_tradfn;
            } else if !in_tradfn {
                let is_outside = |c: char| {
                    braces += i32::from(c == '{') - i32::from(c == '}');
                    if braces == 0 { c } else { ' ' }
                };
                outline.needed.extend(names(&line.chars().map(is_outside).collect::<String>()).map(String::from));
            }
        }
        outline
    }
}

/// The positions of `outlines` in an order that has each after what it needs, and is otherwise the given one.
pub(super) fn loading_order(outlines: &[&Outline]) -> Vec<usize> {
    let definers = |names: &BTreeSet<String>| {
        Vec::from_iter((0..outlines.len()).filter(|&at| !outlines[at].defined.is_disjoint(names)))
    };
    let mut order = Order {
        needs: outlines.iter().map(|outline| definers(&outline.needed)).collect(),
        mentions: outlines.iter().map(|outline| definers(&outline.mentioned)).collect(),
        waiting: BTreeSet::new(),
        placed: Vec::new(),
    };
    (0..outlines.len()).for_each(|at| order.place(at));
    order.placed
}

struct Order {
    needs: Vec<Vec<usize>>,
    mentions: Vec<Vec<usize>>,
    waiting: BTreeSet<usize>,
    placed: Vec<usize>,
}

fn reached(mut pending: Vec<usize>, edges: &[Vec<usize>]) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    while let Some(at) = pending.pop() {
        pending.extend(edges[at].iter().filter(|_| !found.contains(&at)));
        found.insert(at);
    }
    found
}

impl Order {
    fn place(&mut self, at: usize) {
        if self.placed.contains(&at) || !self.waiting.insert(at) {
            return;
        }
        let needs = Vec::from_iter(self.needs[at].iter().copied().filter(|&other| other != at));
        needs.iter().for_each(|&other| self.place(other));
        // What it needs may be called, and may call others in turn.
        for other in reached(needs, &self.mentions) {
            if reached(vec![other], &self.needs).is_disjoint(&self.waiting) {
                self.place(other);
            }
        }
        self.waiting.remove(&at);
        self.placed.push(at);
    }
}
