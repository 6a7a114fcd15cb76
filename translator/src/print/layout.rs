//! Lays out `prettyplease`'s lines again, in fewer and longer ones.

const WIDTH: usize = 120;
const INDENT: &str = "    ";

/// A line, and if it opens a bracket, the lines inside and the one that closes it, which may open another.
struct Line<'a> {
    text: &'a str,
    group: Option<(Vec<Line<'a>>, Box<Line<'a>>)>,
}

pub(super) fn compact(text: &str) -> String {
    let (mut lines, mut out) = (text.lines().map(str::trim).peekable(), String::new());
    let mut item = Vec::new();
    while lines.peek().is_some() {
        item.push(read(&mut lines));
    }
    // A constant is data, and takes one line however long.
    match joined(&item, usize::MAX).filter(|_| text.starts_with("const")) {
        Some(mut line) => finish(&mut line, 0, &mut out),
        None => write_all(&item, 0, &mut out),
    }
    out
}

fn is_comment(text: &str) -> bool {
    text.starts_with("//")
}

/// No literal spans lines or ends one without its quote, so a bracket at either end of a line is code.
fn read<'a>(lines: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>) -> Line<'a> {
    let text = lines.next().unwrap_or_default();
    let group = (text.ends_with(['(', '[', '{', '<']) && !is_comment(text)).then(|| {
        let mut inner = Vec::new();
        while lines.peek().is_some_and(|line| !line.starts_with([')', ']', '}']) && !closes_generics(text, line)) {
            inner.push(read(lines));
        }
        (inner, read(lines).into())
    });
    Line { text, group }
}

fn closes_generics(opening: &str, line: &str) -> bool {
    opening.ends_with('<') && line.starts_with('>')
}

/// Whether a line carries on the expression of the one before.
fn continues(line: &Line<'_>) -> bool {
    line.text.starts_with('.')
}

/// `lines` as one, unless they hold statements or pass `room`.
fn joined(lines: &[Line<'_>], room: usize) -> Option<String> {
    let mut text = String::new();
    for line in lines {
        text += if text.is_empty() || continues(line) { "" } else { " " };
        text += &line.joined(room.checked_sub(text.len())?)?;
    }
    (text.chars().count() <= room).then_some(text)
}

impl Line<'_> {
    fn joined(&self, room: usize) -> Option<String> {
        match &self.group {
            None if is_comment(self.text) || self.text.starts_with("#[") => None,
            None => Some(self.text.into()),
            Some((inner, end)) => Some(format!("{}{}", self.with_inner(inner, room)?, end.joined(room)?)),
        }
    }

    /// The line and what is in its bracket. Braces stay open, but for those of an import.
    fn with_inner(&self, inner: &[Line<'_>], room: usize) -> Option<String> {
        (!self.text.ends_with('{') || self.text.ends_with("::{")).then_some(())?;
        let inner = joined(inner, room.checked_sub(self.text.chars().count())?)?;
        Some(format!("{}{}", self.text, inner.trim_end_matches(',')))
    }

    /// Writes the line after `start`, and leaves its last piece there for what continues it.
    fn write(&self, start: &mut String, depth: usize, out: &mut String) {
        let room = WIDTH.saturating_sub(INDENT.len() * depth + start.chars().count());
        let Some((inner, end)) = &self.group else { return *start += self.text };
        if let Some(text) = self.with_inner(inner, room.saturating_sub(end.text.chars().count())) {
            *start += &text;
            return end.write(start, depth, out);
        }
        *start += self.text;
        let is_list = !self.text.ends_with('{');
        // A last argument that is a block starts on the same line, as a closure usually does.
        if let Some((Line { text, group: Some((body, close)) }, before)) = inner.split_last().filter(|_| is_list)
            && text.ends_with('{')
            && close.group.is_none()
            && let Some(before) =
                room.checked_sub(self.text.len() + text.len() + 1).and_then(|room| joined(before, room))
        {
            finish(
                &mut format!("{}{before}{}{text}", std::mem::take(start), if before.is_empty() { "" } else { " " }),
                depth,
                out,
            );
            write_all(body, depth + 1, out);
            *start += close.text.trim_end_matches(',');
            return end.write(start, depth, out);
        }
        finish(start, depth, out);
        match joined(inner, WIDTH.saturating_sub(INDENT.len() * (depth + 1))).filter(|_| is_list) {
            Some(mut text) => finish(&mut text, depth + 1, out),
            None => write_all(inner, depth + 1, out),
        }
        end.write(start, depth, out);
    }
}

fn write_all(lines: &[Line<'_>], depth: usize, out: &mut String) {
    for chain in lines.chunk_by(|_, next| continues(next)) {
        if is_comment(chain[0].text) && out.lines().next_back().is_some_and(|line| line.trim_start() == "}") {
            out.push('\n');
        }
        let (mut start, mut depth) = (String::new(), depth);
        let outer = depth;
        for line in chain {
            if continues(line) && INDENT.len() * depth + start.chars().count() + line.text.len() > WIDTH {
                finish(&mut start, depth, out);
                depth = outer + 1;
            }
            line.write(&mut start, depth, out);
        }
        finish(&mut start, depth, out);
    }
}

fn finish(line: &mut String, depth: usize, out: &mut String) {
    *out += &INDENT.repeat(if line.is_empty() { 0 } else { depth });
    *out += &std::mem::take(line);
    out.push('\n');
}
