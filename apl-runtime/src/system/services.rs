//! The small I-beams, and what `⎕WG` and `⎕NQ` can say without a GUI.

use super::mangling::{mangled, unmangled};
use super::representation::representation;
use super::unicode::Case;
use crate::array::ambivalent;
use crate::prim::Transpose;
use crate::prim::mixed::{functions, index_of, mix};
use crate::{Array, Context, Error, ErrorKind, Function, Result};
use std::env;

functions! {
    /// `2250⌶`: there is no interface to .NET.
    DotNetStatus { monadic: |_, _| Ok(Array::strand([Array::int(-1), Array::int(0), ".NET is not supported".into()])) }
    /// `8⌶`: the rows of one inverted table among those of another.
    TableIndexOf { dyadic: table_index_of }
    /// `120⌶`
    NewUuid { monadic: |_, w| uuid(w.to_int("the version of a UUID")?) }
    /// `181⌶`. Arrays here have no type apart from their values.
    StoredType { monadic: |_, w| Ok(representation(&w).into()) }
    /// `739⌶`
    TemporaryFolder {
        monadic: |_, _| Ok(env::temp_dir().to_string_lossy().replace('\\', "/").trim_end_matches('/').into()),
    }
    /// `819⌶`: lower case, or with 1 on the left upper case.
    OldCase {
        monadic: |cx, w| Case.dyadic(cx, Array::int(-1), w),
        dyadic: |cx, a, w| Case.dyadic(cx, Array::int(if crate::array::holds(&a)? { 1 } else { -1 }), w),
    }
    /// `1500⌶`. No array keeps a table for searches, so none is ever marked.
    HashArray {
        monadic: |_, w| Ok(w),
        dyadic: |_, a, w| match a.to_int("the left argument of 1500⌶")? {
            1 => Ok(Array::int(0)),
            2 => Ok(w),
            _ => Err(Error::domain("the left argument of 1500⌶ must be 1 or 2")),
        },
    }
    /// `7162⌶`
    JsonName {
        dyadic: |_, a, w| {
            let change = if crate::array::holds(&a)? { unmangled } else { mangled };
            Ok(change(&w.to_text("a name")?).as_str().into())
        },
    }
    /// `⎕WG'APLVersion'`
    RootProperty { monadic: |_, w| version(&w), dyadic: |_, _, w| version(&w) }
    /// `2 ⎕NQ` of the root's methods for the environment and the command line.
    RootMethod { dyadic: |_, _, w| root_method(&w) }
}

fn table_index_of(cx: &Context, a: Array, w: Array) -> Result<Array> {
    if a.rank() != 1 || a.shape() != w.shape() || a.is_empty() {
        return Err(Error::length("8⌶ needs two vectors with as many columns as each other"));
    }
    // Each cell stands for the place where its column in `a` first has it.
    let codes = |table: &Array| {
        if table.items().any(|column| column.rank() == 0 || column.tally() != table.first().tally()) {
            return Err(Error::length("the columns of an inverted table must have one length"));
        }
        let columns = a.items().zip(table.items()).map(|(known, column)| index_of(cx, &known, &column));
        Transpose.monadic(cx, mix(a.shape(), columns.collect::<Result<_>>()?)?)
    };
    index_of(cx, &codes(&a)?, &codes(&w)?)
}

fn uuid(version: i64) -> Result<Array> {
    use std::hash::{BuildHasher, RandomState};
    // Its keys come from the system, so that processes differ whatever the program's seed.
    let half = || u128::from(RandomState::new().hash_one(fastrand::u64(..)));
    let bits = match (version, half() << 64 | half()) {
        (4, random) => random,
        (7, random) => super::time::since_1970().as_millis() << 80 | random >> 48,
        _ => return Err(Error::domain("the version of a UUID must be 4 or 7")),
    };
    let digits = format!("{:032x}", bits & !(0xf << 76 | 0b11 << 62) | (version as u128) << 76 | 0b10 << 62);
    Ok([0..8, 8..12, 12..16, 16..20, 20..32].map(|part| &digits[part]).join("-").as_str().into())
}

fn version(property: &Array) -> Result<Array> {
    if *property != "APLVersion".into() {
        return Err(Error::nonce("⎕WG of anything but 'APLVersion' is not supported"));
    }
    let system = match env::consts::OS {
        "windows" => "Windows",
        "macos" => "Mac",
        _ => "Linux",
    };
    Ok(Array::strand([&format!("{system}-{}", usize::BITS), "20.0.0.0", "S", "Runtime"].map(Array::from)))
}

fn root_method(w: &Array) -> Result<Array> {
    let texts = |texts: Vec<_>| Array::strand(texts);
    let variable = |name: Array| {
        Ok(Array::from(&*env::var_os(name.to_text("a variable's name")?).unwrap_or_default().to_string_lossy()))
    };
    match (w.items().nth(1).and_then(|name| name.to_text("").ok()).as_deref(), w.len()) {
        (Some("GetEnvironment"), 3) if w.item(2).is_simple() => variable(w.item(2)),
        (Some("GetEnvironment"), 3) => w.item(2).items().map(variable).collect::<Result<_>>().map(texts),
        (Some("GetEnvironment"), 4..) => w.items().skip(2).map(variable).collect::<Result<_>>().map(texts),
        (Some("GetCommandLineArgs"), 2) => {
            Ok(texts(env::args_os().map(|argument| Array::from(&*argument.to_string_lossy())).collect()))
        }
        _ => Err(Error::nonce("⎕NQ of anything but GetEnvironment and GetCommandLineArgs is not supported")),
    }
}

/// `85⌶`, given `⍎`. With 1 on the left, a shy result counts as none.
#[derive(Clone, Copy, Debug)]
pub struct Explicit<F>(pub F);

impl<F: Function> Function for Explicit<F> {
    ambivalent!(|self, cx, a, w| {
        let (refuses_shy, none) = (
            a.as_ref().map_or(Ok(true), crate::array::holds)?,
            Error::new(ErrorKind::from_number(85), "the expression gave no result"),
        );
        match self.0.monadic(cx, w) {
            Ok(_) if cx.shy.take() && refuses_shy => Err(none),
            Err(error) if error.is_no_result() => Err(none),
            outcome => outcome,
        }
    });
}
