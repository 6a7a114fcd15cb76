//! The arrays that Link keeps as plain text, in files such as `names.vec.apla`.

use std::path::Path;

#[derive(Clone, Copy)]
pub(super) enum PlainText {
    /// A vector of lines.
    Lines,
    Matrix,
    /// One vector, with this between its lines.
    Joined(&'static str),
}

impl PlainText {
    /// The form that a file's name gives, and what comes before that.
    pub fn of(path: &Path) -> Option<(&str, Self)> {
        let (stem, form) = path.file_name()?.to_str()?.strip_suffix(".apla")?.rsplit_once('.')?;
        let form = match &*form.to_ascii_lowercase() {
            "vec" => Self::Lines,
            "mat" => Self::Matrix,
            "cr" => Self::Joined("\r"),
            "lf" => Self::Joined("\n"),
            "crlf" => Self::Joined("\r\n"),
            _ => return None,
        };
        Some((stem, form))
    }

    /// One line of APL for the array, whatever `⎕IO` and `⎕ML` are.
    pub fn expression(self, text: &str) -> String {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let lines = Vec::from_iter(text.lines());
        let items = || lines.iter().map(|line| vector(line) + "⋄").collect::<String>();
        match self {
            Self::Lines if lines.is_empty() => "0⍴⊂''".into(),
            Self::Matrix if lines.is_empty() => "0 0⍴''".into(),
            Self::Lines => format!("({})", items()),
            Self::Matrix => format!("[{}]", items()),
            Self::Joined(end) => vector(&lines.join(end)),
        }
    }
}

fn vector(text: &str) -> String {
    format!("{}'{}'", if text.chars().count() == 1 { "," } else { "" }, text.replace('\'', "''"))
}
