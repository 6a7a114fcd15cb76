//! Data representation: the types that Dyalog would store arrays in, and their bytes.

use crate::array::{Char32, Decimal, Kind, Scalar};
use crate::base::memory;
use crate::prim::mixed::{functions, reshape};
use crate::{Array, Complex, Error, Result};

functions! {
    /// `⎕DR`: the code of the narrowest Dyalog type that holds every item, unless dyadic `⎕DR` gave another.
    DataRepresentation {
        monadic: |cx, w| Ok(Array::int(match representation(&w) {
            // Dyalog would have made a decimal of an integer beyond 32 bits.
            645 if cx.settings().is_decimal && w.given_type().is_none() && w.items().any(|item| is_long(&item)) => 1287,
            code => code,
        })),
        dyadic: |_, a, w| converted(&a, &w),
    }
}

const POINTER: i64 = 326;

/// Within numbers and within characters a greater code is a wider type, and only the codes of characters end in 0.
pub(super) fn representation(w: &Array) -> i64 {
    if let Some(code) = w.given_type() {
        return code.into();
    }
    let is_text = |code: i64| code % 10 == 0;
    w.items().map(|item| code(&item)).fold(code(&w.first()), |widest, code| {
        let mixed = widest == POINTER || code == POINTER || is_text(widest) != is_text(code);
        if mixed { POINTER } else { widest.max(code) }
    })
}

fn code(item: &Array) -> i64 {
    match item.as_scalar() {
        Some(Scalar::Int(value)) => real_code(value as f64),
        Some(Scalar::Float(value)) => real_code(value),
        Some(Scalar::Decimal(_)) => 1287,
        Some(Scalar::Complex(_)) => 1289,
        Some(Scalar::Char(Char32(..=0xff))) => 80,
        Some(Scalar::Char(Char32(..=0xffff))) => 160,
        Some(Scalar::Char(_)) => 320,
        Some(Scalar::Null | Scalar::Reference(_)) | None => POINTER,
    }
}

fn is_long(item: &Array) -> bool {
    item.integer().is_some_and(|whole| i32::try_from(whole).is_err())
}

fn real_code(value: f64) -> i64 {
    match value as i32 {
        whole if f64::from(whole) != value => 645,
        0 | 1 => 11,
        -128..=127 => 83,
        -32768..=32767 => 163,
        _ => 323,
    }
}

/// How an item is laid out. Integers and characters have so many bytes, the lowest first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Bit,
    Char(usize),
    Int(usize),
    Float,
    Decimal,
    Complex,
}

impl Type {
    pub fn of_code(code: i64) -> Result<Self> {
        Ok(match code {
            11 => Self::Bit,
            80 | 82 | 160 | 320 => Self::Char(code as usize / 80),
            83 | 163 | 323 => Self::Int(code as usize / 80),
            645 => Self::Float,
            1289 => Self::Complex,
            1287 => Self::Decimal,
            POINTER => return Err(Error::domain("a nested or mixed array has no bytes")),
            _ => return Err(Error::domain(format!("{code} is not the code of a type"))),
        })
    }

    pub fn of(w: &Array) -> Result<Self> {
        Self::of_code(representation(w))
    }

    /// `w`, whose items this type holds, as an array that stays of this type though a narrower one would do.
    fn given_to(self, w: Array) -> Result<Array> {
        let code = match self {
            _ if Self::of(&w)? == self && !w.items().any(|item| is_long(&item)) => return Ok(w),
            Self::Bit => 11,
            Self::Char(bytes) => 80 * bytes as i16,
            Self::Int(bytes) => 80 * bytes as i16 + 3,
            Self::Float => 645,
            Self::Decimal => 1287,
            Self::Complex => 1289,
        };
        w.with_given_type(code)
    }

    /// Whether `item` can have this type, and keep its value.
    fn holds(self, item: &Array) -> bool {
        let is_exact = |float: f64| match item.as_scalar() {
            Some(Scalar::Int(whole)) => float as i128 == whole.into(),
            Some(Scalar::Decimal(value)) => Scalar::Float(float).to_decimal() == Some(value),
            _ => true,
        };
        let is_binary = matches!(self, Self::Float | Self::Complex);
        self.packed(item).is_some_and(|bits| !is_binary || is_exact(f64::from_bits(bits as u64)))
    }

    pub fn bits(self) -> usize {
        match self {
            Self::Bit => 1,
            Self::Char(bytes) | Self::Int(bytes) => 8 * bytes,
            Self::Float => 64,
            Self::Decimal | Self::Complex => 128,
        }
    }

    /// The bits of an item, if this type holds it.
    fn packed(self, item: &Array) -> Option<u128> {
        let (scalar, float_bits) = (item.as_scalar()?, |value: f64| u128::from(value.to_bits()));
        match (self, scalar) {
            (Self::Char(_), Scalar::Char(point)) => {
                Some(point.0.into()).filter(|point: &u128| point >> self.bits() == 0)
            }
            (Self::Char(_), _) => None,
            (Self::Bit, _) => scalar.integer().filter(|bit| matches!(bit, 0 | 1)).map(|bit| bit as u128),
            (Self::Int(_), _) => {
                scalar.integer().filter(|whole| matches!(whole >> (self.bits() - 1), 0 | -1)).map(|whole| whole as u128)
            }
            (Self::Float, _) => scalar.to_float().map(float_bits),
            (Self::Decimal, _) => scalar.to_decimal().map(Decimal::to_bits),
            (Self::Complex, _) => scalar.to_complex().map(|z| float_bits(z.re) | float_bits(z.im) << 64),
        }
    }

    /// The ravel of `w`. Booleans go eight to a byte, the first in the highest bit.
    pub fn write(self, w: &Array) -> Result<Vec<u8>> {
        let mut bytes = memory::filled(w.len().saturating_mul(self.bits()).div_ceil(8), 0_u8)?;
        for (at, item) in w.items().enumerate() {
            let bits =
                self.packed(&item).ok_or_else(|| Error::domain(format!("item {} does not fit the type", at + 1)))?;
            match self.bits() / 8 {
                0 => bytes[at / 8] |= (bits as u8) << (7 - at % 8),
                width => bytes[at * width..][..width].copy_from_slice(&bits.to_le_bytes()[..width]),
            }
        }
        Ok(bytes)
    }

    /// A vector of the whole items in `bytes`.
    pub fn read(self, bytes: &[u8]) -> Result<Array> {
        let count = 8 * bytes.len() / self.bits();
        let units = bytes
            .chunks_exact(self.bits().div_ceil(8))
            .map(|unit| unit.iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte)));
        let infinite = || Error::domain("the bytes are not a finite number");
        // Adding 0 removes a negative zero.
        let float = |bits: u128| Some(f64::from_bits(bits as u64) + 0.0).filter(|x| x.is_finite()).ok_or_else(infinite);
        let decimal = |bits: u128| Decimal::from_bits(bits).map(Array::from).ok_or_else(infinite);
        let letter =
            |bits: u128| Char32::new(bits as i64).ok_or_else(|| Error::domain("the bytes are not a Unicode character"));
        Ok(match self {
            Self::Bit => {
                Array::vector(memory::collect(count, (0..count).map(|at| bytes[at / 8] >> (7 - at % 8) & 1 == 1))?)
            }
            Self::Char(1) => Array::from_bytes(Kind::Char8, &[count], bytes)?,
            Self::Int(1) => Array::from_bytes(Kind::I8, &[count], bytes)?,
            Self::Char(_) => Array::vector(memory::try_collect(units.map(letter))?).narrowed(),
            Self::Int(_) => Array::vector(memory::collect(
                count,
                units.map(|bits| (bits as i64) << (64 - self.bits()) >> (64 - self.bits())),
            )?),
            Self::Float => Array::vector(memory::try_collect(units.map(float))?),
            Self::Decimal => Array::vector(memory::try_collect(units.map(decimal))?),
            Self::Complex => Array::vector(memory::try_collect(
                units.map(|bits| Ok(Complex::new(float(bits)?, float(bits >> 64)?))),
            )?),
        })
    }

    /// The bits of each row of `w`, as items of this type.
    fn reinterpreted(self, w: &Array) -> Result<Array> {
        let (own, (&row, frame)) = (Self::of(w)?, w.shape().split_last().unwrap_or((&1, &[])));
        let bits = row.saturating_mul(own.bits());
        match (own == self, bits.is_multiple_of(self.bits())) {
            (true, _) => Ok(w.clone()),
            (_, true) if w.rank() == 0 && own.bits() == self.bits() => Ok(self.read(&own.write(w)?)?.first()),
            (_, true) => self.given_to(self.read(&own.write(w)?)?.reshaped(&[frame, &[bits / self.bits()]].concat())?),
            _ => Err(Error::length(format!("a row of {bits} bits does not divide into items of {}", self.bits()))),
        }
    }
}

fn converted(a: &Array, w: &Array) -> Result<Array> {
    let (source, target) = match *a.to_ints("the left argument of ⎕DR")? {
        [code] => return Type::of_code(code)?.reinterpreted(w),
        [0, target] => (w.clone(), Type::of_code(target)?),
        [source, target] => (Type::of_code(source)?.reinterpreted(w)?, Type::of_code(target)?),
        _ => return Err(Error::length("the left argument of ⎕DR must be one or two codes")),
    };
    let shape = if source.rank() == 0 { &[1] } else { source.shape() };
    let fill = if matches!(target, Type::Char(_)) { ' '.into() } else { Array::int(0) };
    let fits = memory::collect(source.len(), source.items().map(|item| target.holds(&item)))?;
    let values = memory::collect(
        source.len(),
        source.items().zip(&fits).map(|(item, &fits)| if fits { item } else { fill.clone() }),
    )?;
    let values = target.read(&target.write(&fill.derive(shape, values))?)?;
    // Booleans are read eight at a time.
    let values = target.given_to(reshape(shape, values)?)?;
    Ok(Array::strand([values, Array::new(shape, fits)]))
}
