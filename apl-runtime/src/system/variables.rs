//! The system variables that a program can assign.

use crate::array::Settings;
use crate::{Array, Context, Error, Result};
use apl_language::Setting;
use std::ops::RangeInclusive;

/// The `⎕FR` of binary floating point.
const BINARY_FLOATS: i64 = 645;
const DECIMAL_FLOATS: i64 = 1287;
/// The greatest `⎕CT`, which is `2*¯32`.
const MOST_TOLERANCE: f64 = 1.0 / (1_u64 << 32) as f64;
/// What `⎕PW` reads as until the program sets it.
const DEFAULT_WIDTH: usize = 80;

impl Context {
    /// Makes changes to one system variable last only as long as the result.
    pub fn localise_one(&self, variable: Setting) -> Result<impl Drop> {
        struct Saved<'a>(&'a Context, Setting, Option<Array>);
        impl Drop for Saved<'_> {
            fn drop(&mut self) {
                match self.2.take() {
                    // The value came from `get`, so it is valid.
                    Some(value) => _ = self.0.set(self.1, value),
                    None => self.0.pop_trap_rules(),
                }
            }
        }
        // `⎕TRAP` alone does not pass its value on.
        if variable == Setting::Trap {
            self.push_trap_rules();
            return Ok(Saved(self, variable, None));
        }
        Ok(Saved(self, variable, Some(self.get(variable)?)))
    }

    /// The value of a system variable.
    pub fn get(&self, variable: Setting) -> Result<Array> {
        let settings = self.settings();
        Ok(match variable {
            Setting::Io => settings.origin.into(),
            Setting::Ct | Setting::Dct => Array::float(*tolerance(&mut { settings }, variable)),
            Setting::Pp => Array::int(settings.precision as i64),
            Setting::Pw => Array::int(settings.width.unwrap_or(DEFAULT_WIDTH) as i64),
            Setting::Div => settings.zero_division_is_zero.into(),
            Setting::Ml => Array::int(settings.migration.into()),
            Setting::Path => self.search_path(),
            Setting::Fr => Array::int(if settings.is_decimal { DECIMAL_FLOATS } else { BINARY_FLOATS }),
            Setting::Rl => self.random.borrow_mut().get_or_insert_default().state(),
            Setting::Wx => Array::int(settings.exposure.into()),
            Setting::Lx => self.with_globals(|globals| globals.latent_expression.as_str().into()),
            Setting::Wsid => {
                self.with_globals(|globals| globals.workspace_name.as_deref().unwrap_or("CLEAR WS").into())
            }
            Setting::Trap => self.trap_rules(),
        })
    }

    /// Assigns a system variable, or gives DOMAIN ERROR for a value that it cannot hold.
    pub fn set(&self, variable: Setting, value: Array) -> Result<()> {
        let mut settings = self.settings();
        match variable {
            Setting::Io => settings.origin = whole(&value, "⎕IO", 0..=1)?,
            Setting::Pp => settings.precision = whole(&value, "⎕PP", 1..=34)? as usize,
            Setting::Pw => settings.width = Some(whole(&value, "⎕PW", 42..=32767)? as usize),
            Setting::Div => settings.zero_division_is_zero = whole(&value, "⎕DIV", 0..=1)? == 1,
            Setting::Ml => {
                (settings.migration, settings.has_chosen_migration) = (whole(&value, "⎕ML", 0..=3)? as u8, true)
            }
            Setting::Ct | Setting::Dct => match *value.to_floats("a comparison tolerance")? {
                [given] if (0.0..=MOST_TOLERANCE).contains(&given) => *tolerance(&mut settings, variable) = given,
                _ => {
                    return Err(Error::domain(format!("{variable} must be one number from 0 to 2*¯32")));
                }
            },
            Setting::Fr => match *value.to_ints("⎕FR")? {
                [DECIMAL_FLOATS] if !cfg!(feature = "decimal") => {
                    return Err(Error::nonce("⎕FR←1287 needs the Cargo feature `decimal`, or `full`"));
                }
                [code @ (BINARY_FLOATS | DECIMAL_FLOATS)] if settings.is_decimal == (code == DECIMAL_FLOATS) => {}
                [BINARY_FLOATS | DECIMAL_FLOATS] => {
                    std::mem::swap(&mut settings.tolerance, &mut settings.idle_tolerance);
                    settings.is_decimal ^= true;
                }
                _ => return Err(Error::domain("⎕FR must be 645 or 1287")),
            },
            Setting::Path => self.set_search_path(value.to_text("⎕PATH")?),
            Setting::Rl => {
                let generator = self.random.borrow_mut().get_or_insert_default().reseeded(&value)?;
                self.random.replace(Some(generator));
            }
            Setting::Wx => match whole(&value, "⎕WX", 0..=3)? {
                2 => return Err(Error::domain("⎕WX must be 0, 1 or 3")),
                exposure => settings.exposure = exposure as u8,
            },
            Setting::Lx => {
                value.to_text("⎕LX").map(|text| self.with_globals(|globals| globals.latent_expression = text))?
            }
            Setting::Wsid => {
                value.to_text("⎕WSID").map(|name| self.with_globals(|globals| globals.workspace_name = Some(name)))?
            }
            Setting::Trap => self.set_trap_rules(&value)?,
        }
        self.settings.set(settings);
        Ok(())
    }
}

fn tolerance(settings: &mut Settings, variable: Setting) -> &mut f64 {
    if matches!(variable, Setting::Dct) == settings.is_decimal {
        &mut settings.tolerance
    } else {
        &mut settings.idle_tolerance
    }
}

fn whole(value: &Array, name: &str, range: RangeInclusive<i64>) -> Result<i64> {
    let number = value.to_int(name).ok().filter(|number| range.contains(number));
    number.ok_or_else(|| {
        Error::domain(format!("{name} must be one whole number from {} to {}", range.start(), range.end()))
    })
}
