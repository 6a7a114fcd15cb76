//! The system variables that a program can assign.

use crate::{Array, Context, Error, Result};
use std::ops::RangeInclusive;

/// The `⎕FR` of binary floating point.
const BINARY_FLOATS: i64 = 645;
const DECIMAL_FLOATS: i64 = 1287;
/// The greatest `⎕CT`, which is `2*¯32`.
const MOST_TOLERANCE: f64 = 1.0 / (1_u64 << 32) as f64;
/// What `⎕PW` reads as until the program sets it.
const DEFAULT_WIDTH: usize = 80;

/// A system variable.
#[derive(Clone, Copy, Debug)]
pub enum Variable {
    /// `⎕IO`, the index origin.
    Io,
    /// `⎕CT`, the comparison tolerance.
    Ct,
    /// `⎕PP`, the print precision.
    Pp,
    /// `⎕PW`, the print width.
    Pw,
    /// `⎕DIV`, the division method.
    Div,
    /// `⎕ML`, the migration level.
    Ml,
    /// `⎕RL`, the random link.
    Rl,
    /// `⎕FR`, the floating-point representation.
    Fr,
    /// `⎕PATH`, where functions are looked for.
    Path,
}

impl Context {
    /// The value of a system variable.
    pub fn get(&self, variable: Variable) -> Result<Array> {
        let settings = self.settings();
        Ok(match variable {
            Variable::Io => settings.origin.into(),
            Variable::Ct => Array::float(settings.tolerance),
            Variable::Pp => Array::int(settings.precision as i64),
            Variable::Pw => Array::int(settings.width.unwrap_or(DEFAULT_WIDTH) as i64),
            Variable::Div => settings.zero_division_is_zero.into(),
            Variable::Ml => Array::int(settings.migration.into()),
            Variable::Path => self.search_path(),
            Variable::Fr => BINARY_FLOATS.into(),
            Variable::Rl => {
                let seed = self.random.borrow().as_ref().map(|random| Array::int(random.get_seed() as i64));
                Array::strand(vec![seed.unwrap_or_else(Array::zilde), Array::int(1)])
            }
        })
    }

    /// Assigns a system variable, or gives DOMAIN ERROR for a value that it cannot hold.
    pub fn set(&self, variable: Variable, value: Array) -> Result<()> {
        let mut settings = self.settings();
        match variable {
            Variable::Io => settings.origin = whole(&value, "⎕IO", 0..=1)?,
            Variable::Pp => settings.precision = whole(&value, "⎕PP", 1..=34)? as usize,
            Variable::Pw => settings.width = Some(whole(&value, "⎕PW", 42..=32767)? as usize),
            Variable::Div => settings.zero_division_is_zero = whole(&value, "⎕DIV", 0..=1)? == 1,
            Variable::Ml => settings.migration = whole(&value, "⎕ML", 0..=3)? as u8,
            Variable::Ct => match *value.to_floats("⎕CT")? {
                [tolerance] if (0.0..=MOST_TOLERANCE).contains(&tolerance) => settings.tolerance = tolerance,
                _ => return Err(Error::domain("⎕CT must be one number from 0 to 2*¯32")),
            },
            Variable::Fr => match *value.to_ints("⎕FR")? {
                [BINARY_FLOATS] => {}
                [DECIMAL_FLOATS] => return Err(Error::nonce("decimal floating point (⎕FR←1287)")),
                _ => return Err(Error::domain("⎕FR must be 645 or 1287")),
            },
            Variable::Path => self.set_search_path(value.to_text("⎕PATH")?),
            Variable::Rl => *self.random.borrow_mut() = generator(&value)?,
        }
        self.settings.set(settings);
        Ok(())
    }
}

fn whole(value: &Array, name: &str, range: RangeInclusive<i64>) -> Result<i64> {
    let number = value.to_int(name).ok().filter(|number| range.contains(number));
    number.ok_or_else(|| {
        Error::domain(format!("{name} must be one whole number from {} to {}", range.start(), range.end()))
    })
}

/// The generator for a seed, or for a seed and a generator number. A seed of `⍬` or 0 asks for a random one.
fn generator(link: &Array) -> Result<Option<fastrand::Rng>> {
    let seed = match link.len() {
        0 | 1 => link.first(),
        2 => whole(&link.item(1), "the generator number in ⎕RL", 0..=2).map(|_| link.item(0))?,
        _ => return Err(Error::domain("⎕RL must be a seed, or a seed and a generator number")),
    };
    let seed = if seed.is_empty() { 0 } else { seed.to_int("the seed in ⎕RL")? };
    Ok((seed != 0).then(|| fastrand::Rng::with_seed(seed as u64)))
}
