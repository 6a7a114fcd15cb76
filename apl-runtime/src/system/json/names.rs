//! JSON's keys as APL names, and back.

/// A key that is not an APL name gets a leading `⍙`, and each character that cannot stand there becomes `⍙code⍙`.
pub(super) fn mangled(key: &str) -> String {
    let is_fit = |(at, c): (usize, char)| c.is_alphabetic() || "_∆".contains(c) || (at > 0 && c.is_ascii_digit());
    if !key.is_empty() && key.char_indices().all(is_fit) {
        return key.into();
    }
    key.char_indices().fold("⍙".into(), |name: String, (at, c)| {
        if is_fit((at, c)) { name + c.encode_utf8(&mut [0; 4]) } else { name + &format!("⍙{}⍙", u32::from(c)) }
    })
}

pub(super) fn unmangled(name: &str) -> String {
    let Some(rest) = name.strip_prefix('⍙') else { return name.into() };
    let part = |(at, part): (usize, &str)| {
        part.parse().ok().filter(|_| at % 2 == 1).and_then(char::from_u32).map_or(part.into(), String::from)
    };
    rest.split('⍙').enumerate().map(part).collect()
}
