//! The backtick prefixes of Dyalog's editors, for keyboards without APL glyphs.

/// Each key of the US layout, followed by its glyph.
const KEYS: &str = "`⋄1¨2¯3<4≤5=6≥7>8≠9∨0∧-×=÷q?w⍵e∊r⍴t~y↑u↓i⍳o○p*[←]→\\⊢a⍺s⌈d⌊f_g∇h∆j∘l⎕;⍎'⍕z⊂x⊃c∩v∪b⊥n⊤m|,⍝.⍀/⌿\
    ~⌺!⌶#⍒$⍋%⌽^⍉&⊖*⍟(⍱)⍲_!+⌹E⍷T⍨I⍸O⍥P⍣{⍞}⍬|⊣F⍛J⍤K⌸L⌷:≡\"≢Z⊆<⍪>⍙?⍠";

pub fn backtick_glyph(key: char) -> Option<char> {
    KEYS.chars().step_by(2).position(|known| known == key).and_then(|index| KEYS.chars().nth(2 * index + 1))
}

/// `text` with each backtick prefix outside strings and comments replaced by its glyph.
pub fn expand_backticks(text: &str) -> String {
    let (mut expanded, mut chars) = (String::with_capacity(text.len()), text.chars().peekable());
    let (mut in_string, mut in_comment) = (false, false);
    while let Some(mut character) = chars.next() {
        if character == '`'
            && !in_string
            && !in_comment
            && let Some(glyph) = chars.peek().copied().and_then(backtick_glyph)
        {
            character = glyph;
            chars.next();
        }
        match character {
            '\n' | '\r' | '\u{85}' => (in_string, in_comment) = (false, false),
            '\'' => in_string = !in_string,
            '⍝' => in_comment |= !in_string,
            _ => {}
        }
        expanded.push(character);
    }
    expanded
}
