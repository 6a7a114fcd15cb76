//! The characters of names.

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '∆' | '⍙')
}

pub fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || c == '¯'
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// Stands for the dots of `self.a.b`, in the name that APL has for a field of Rust's.
pub const FIELD_MARK: char = '·';

/// Whether two names differ only in letter case, by one character, or by a swap of two.
pub fn is_near(name: &str, other: &str) -> bool {
    let [a, b] = [name, other].map(|name| name.to_lowercase().chars().collect::<Vec<_>>());
    let start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let end = a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let differing = [&a, &b].map(|name| &name[start..name.len() - end]);
    a == b
        || (a.len() > 2
            && (matches!(differing, [[] | [_], [] | [_]]) || matches!(differing, [[p, q], [r, s]] if (p, q) == (s, r))))
}
