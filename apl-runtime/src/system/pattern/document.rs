//! A search or a replacement over a whole document: its options, its blocks and its result.

use super::compiled::Flags;
use super::matches::{Matcher, Pattern};
use super::transform::{Terms, Transform, Transformer, one_text, texts};
use crate::array::text_array;
use crate::base::memory::{self, push_str};
use crate::op::Options;
use crate::system::files::encoding::{self, Encoding};
use crate::system::files::lines::{is_end, line_vectors, lines, with_ends};
use crate::{Array, Context, Error, Result};
use std::io::SeekFrom;

const OPTIONS: [&str; 14] = [
    "IC",
    "Mode",
    "DotAll",
    "EOL",
    "NEOL",
    "ML",
    "Greedy",
    "OM",
    "InEnc",
    "OutEnc",
    "Enc",
    "ResultText",
    "UCP",
    "Regex",
];
const LINE_ENDS: [(&str, &str); 8] = [
    ("CRLF", "\r\n"),
    ("LF", "\n"),
    ("CR", "\r"),
    ("VT", "\u{b}"),
    ("NEL", "\u{85}"),
    ("FF", "\u{c}"),
    ("LS", "\u{2028}"),
    ("PS", "\u{2029}"),
];

/// Whether the patterns, and the transformations, are plain text.
fn literalness(options: &Options) -> Result<[bool; 2]> {
    match options.get("Regex").map(|flags| flags.to_ints("Regex")).transpose()?.as_deref() {
        None => Ok([false; 2]),
        Some(&[both @ (0 | 1)]) => Ok([both == 0; 2]),
        Some(&[patterns @ (0 | 1), transformations @ (0 | 1)]) => Ok([patterns == 0, transformations == 0]),
        _ => Err(Error::domain("Regex must be one or two Booleans")),
    }
}

fn matcher(patterns: &Array, options: &Options, mode: &str, replaces: bool) -> Result<Matcher> {
    let flags = Flags {
        is_literal: literalness(options)?[0],
        ignores_case: options.flag("IC", false)?,
        dot_matches_all: options.flag("DotAll", false)?,
        is_greedy: options.flag("Greedy", true)?,
        is_multiline: mode == "M",
        is_interpreted: false,
        has_unicode_classes: options.flag("UCP", false)?,
    };
    if flags.dot_matches_all && mode == "L" {
        return Err(Error::domain("DotAll needs Mode 'D' or 'M', since Mode 'L' removes the line ends"));
    }
    let overlaps = options.flag("OM", false)?;
    if overlaps && replaces {
        return Err(Error::domain("⎕R cannot replace overlapping matches"));
    }
    let pattern = |source: String| Pattern::new(source, flags);
    let patterns = texts(patterns, "a pattern")?.into_iter().map(pattern).collect::<Result<_>>()?;
    Ok(Matcher { patterns, overlaps, limit: options.int("ML", 0)? })
}

pub(super) fn apply(
    cx: &Context,
    patterns: &Array,
    transform: Transform<'_>,
    replaces: bool,
    options: &[Array],
    a: Option<Array>,
    w: Array,
) -> Result<Array> {
    let options = Options::read(options, &OPTIONS)?;
    let (mode, output) =
        (options.choice("Mode", &["L", "D", "M"])?, a.map(|a| cx.tied(a.to_int("a tie number")?)).transpose()?);
    let mut matcher = matcher(patterns, &options, mode, replaces)?;
    let terms = Terms {
        patterns: matcher.patterns.len(),
        replaces,
        is_text_only: replaces || output.is_some(),
        is_literal: literalness(&options)?[1],
    };
    let mut transformer = Transformer::new(cx, transform, terms)?;
    let end_name = options.choice("EOL", &LINE_ENDS.map(|end| end.0))?;
    let line_end = LINE_ENDS.iter().find(|end| end.0 == end_name).map_or("", |end| end.1);
    let input_encoding = encoding::given(options.latest(&["InEnc", "Enc"]))?;
    // `Enc` cannot be 'Implied', which the line above has checked.
    let output_encoding =
        encoding::given(options.latest(&["OutEnc", "Enc"]).filter(|given| **given != "Implied".into()))?;
    let result_text = options.choice("ResultText", &["Implied", "Simple", "Nested"])?;
    if !replaces && options.get("ResultText").is_some() {
        return Err(Error::domain("ResultText is only for ⎕R"));
    }

    let input = cx.tied_if_number(&w)?;
    let (document, input_encoding) = match &input {
        Some(tied) => encoding::decode(tied.read(u64::MAX)?, input_encoding.or(Some(Encoding::UTF8)), &tied.name)?,
        None if w.rank() > 1 => return Err(Error::rank("⎕R and ⎕S need text or a vector of lines")),
        None => (one_text(&w, "the text", line_end)?, Encoding::UTF8),
    };
    let document = if options.flag("NEOL", false)? { with_ends(document, line_end)? } else { document };
    // Each block, and the line end after it. The last line of a file has an end of its own.
    let is_there = |block: &(&str, &str)| (w.is_simple() || !w.is_empty()) && (input.is_none() || *block != ("", ""));
    let blocks: &mut dyn Iterator<Item = _> =
        if mode == "L" { &mut lines(&document) } else { &mut std::iter::once((&document[..], "")) };
    let (mut text, mut results) = (String::new(), Vec::new());
    for (number, (block, end)) in blocks.filter(is_there).enumerate() {
        let mut copied = 0;
        matcher.each(block, number, |found| {
            if replaces {
                push_str(
                    &mut text,
                    block.get(std::mem::replace(&mut copied, found.whole.end)..found.whole.start).unwrap_or_default(),
                )?;
                return transformer.write(cx, found, line_end, &mut text);
            }
            match transformer.value(cx, found) {
                Err(error) if error.is_no_result() => Ok(()),
                value if output.is_some() => end_line(one_text(&value?, "a match", line_end)?, line_end)
                    .and_then(|line| push_str(&mut text, &line)),
                value => memory::push(&mut results, value?),
            }
        })?;
        replaces.then(|| push_str(&mut text, &block[copied..]).and_then(|()| push_str(&mut text, end))).transpose()?;
    }

    if let Some(tied) = output {
        let (text, is_first) =
            (if text.is_empty() { text } else { end_line(text, line_end)? }, tied.seek(SeekFrom::End(0))? == 0);
        let bytes = encoding::encode(&text, &output_encoding.unwrap_or(input_encoding), is_first)?;
        return cx.shy(tied.write(&bytes).map(|length| Array::int(length as i64)));
    }
    cx.not_shy(match (result_text, w.is_simple() && input.is_none()) {
        _ if !replaces && results.is_empty() => Ok(Array::empty(&[0], transformer.prototype()?)),
        _ if !replaces => Ok(Array::vector(results)),
        ("Simple", _) | ("Implied", true) => text_array(&text),
        (_, false) if input.is_some() || w.is_empty() => line_vectors(&text),
        _ => memory::try_collect(lines(&text).map(|line| text_array(line.0))).map(Array::vector),
    })
}

fn end_line(mut text: String, line_end: &str) -> Result<String> {
    if text.ends_with(is_end) { Ok(text) } else { push_str(&mut text, line_end).map(|()| text) }
}
