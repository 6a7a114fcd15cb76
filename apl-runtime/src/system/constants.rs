//! System constants.

use crate::{Array, Context, Result};

/// Dyalog's classic character set, in the order of its default `⎕AVU`.
const ATOMIC_VECTOR: &str = concat!(
    "\0\x08\n\r \x0c\x06\x07\x1b\t⌶ɫ%'⍺⍵_abcdefghijklmnopqrstuvwxyz\x01\x02¯.⍬0123456789\x03⊢¥$£¢",
    "∆ABCDEFGHIJKLMNOPQRSTUVWXYZ\x04\x05ý·\x7f⍙ÁÂÃÇÈÊËÌÍÎÏÐÒÓÔÕÙÚÛÝþãìðòõ{€}⊣⌷",
    "¨ÀÄÅÆ⍨ÉÑÖØÜßàáâäåæçèéêëíîïñ[/⌿\\⍀<≤=≥>≠∨∧-+÷×?∊⍴~↑↓⍳○*⌈⌊∇∘(⊂⊃∩∪⊥⊤",
    "|;,⍱⍲⍒⍋⍉⌽⊖⍟⌹!⍕⍎⍫⍪≡≢óôöø\"#\x1e&´┘┐┌└┼─├┤┴┬│@ùúû^ü`∣¶:⍷¿¡⋄←→⍝)]\x1f\u{a0}§⎕⍞⍣",
);

/// `⎕A`
#[inline]
pub fn alphabet(_cx: &Context) -> Result<Array> {
    Ok("ABCDEFGHIJKLMNOPQRSTUVWXYZ".into())
}

/// `⎕D`
#[inline(always)]
pub fn digits(_cx: &Context) -> Result<Array> {
    Ok("0123456789".into())
}

/// `⎕AV`
pub fn atomic_vector(_cx: &Context) -> Result<Array> {
    Ok(ATOMIC_VECTOR.into())
}

/// `⎕NULL`
pub fn null(_cx: &Context) -> Result<Array> {
    Ok(Array::NULL)
}

/// `⎕TC`: backspace, line feed and carriage return, with the last two swapped as in APL2 when `⎕ML` is 3.
pub fn terminal_controls(cx: &Context) -> Result<Array> {
    Ok(if cx.settings().migration < 3 { "\u{8}\n\r" } else { "\u{8}\r\n" }.into())
}
