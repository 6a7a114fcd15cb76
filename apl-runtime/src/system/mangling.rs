//! JSON's keys as APL names, and back.

/// Only the letters of Dyalog's names count, though a name here may have any.
fn is_fit(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || matches!(c, '_' | '∆' | 'À'..='Ö' | 'Ø'..='Ý' | 'ß'..='ö' | 'ø'..='ü' | 'þ' | 'Ⓐ'..='Ⓩ')
}

/// A key that is not an APL name gets a leading `⍙`, and each character that cannot be in one becomes `⍙code⍙`.
pub(crate) fn mangled(key: &str) -> String {
    if key.starts_with(|first: char| !first.is_ascii_digit() && first != '⍙')
        && key.chars().all(|c| is_fit(c) || c == '⍙')
    {
        return key.into();
    }
    let part = |c: char| if is_fit(c) { c.into() } else { format!("⍙{}⍙", u32::from(c)) };
    ["⍙".to_owned()].into_iter().chain(key.chars().map(part)).collect()
}

/// A name that mangling could not have made stays as it is.
pub(crate) fn unmangled(name: &str) -> String {
    let part = |(at, part): (usize, &str)| match at % 2 {
        0 => Some(part.to_owned()),
        _ => char::from_u32(part.parse().ok()?).map(String::from),
    };
    let parts = name
        .strip_prefix('⍙')
        .filter(|rest| rest.matches('⍙').count() % 2 == 0)
        .map(|rest| rest.split('⍙').enumerate());
    let key = parts.and_then(|parts| parts.map(part).collect::<Option<String>>());
    key.filter(|key| mangled(key) != *key).unwrap_or_else(|| name.into())
}
