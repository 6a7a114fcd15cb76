//! The runtime's function for each built-in that the front end names.

use super::functions::{Operand, Shared};
use crate::eval::builtins;
use crate::program::names::wrong_operands;
use crate::{Array, Context, Error, Function, Result};
use apl_language::{Feature, Niladic, Operator, Primitive};

/// Compiled code that lacks a feature does not build. Evaluated text can only say so when it is reached.
pub(super) fn require(feature: Option<Feature>) -> Result<()> {
    let (name, is_present) = match feature {
        None => return Ok(()),
        Some(Feature::Csv) => ("csv", cfg!(feature = "csv")),
        Some(Feature::Json) => ("json", cfg!(feature = "json")),
        Some(Feature::System) => ("system", cfg!(feature = "system")),
        Some(Feature::Regex) => ("regex", cfg!(feature = "regex")),
    };
    if is_present { Ok(()) } else { Err(Error::nonce(format!("this needs the Cargo feature `{name}`, or `full`"))) }
}

pub(super) fn primitive(primitive: Primitive) -> Result<&'static dyn Function> {
    macro_rules! chosen {
        ($($name:ident $($_spelling:literal)? [$($_monadic:tt)*] [$($_dyadic:tt)*] $(.$_property:ident $_value:tt)*;)*) => {
            match primitive { $(Primitive::$name => &builtins::$name,)* }
        };
    }
    require(primitive.properties().feature)?;
    Ok(apl_language::primitive_table!(chosen))
}

pub(super) fn niladic(cx: &Context, niladic: Niladic) -> Result<Array> {
    macro_rules! chosen {
        ($($name:ident $_spelling:literal $function:ident $_is_constant:literal;)*) => {
            match niladic { $(Niladic::$name => builtins::$function(cx),)* }
        };
    }
    apl_language::niladic_table!(chosen)
}

pub(super) fn derived(operator: Operator, operands: Vec<Operand>) -> Result<Shared> {
    require(operator.properties().feature)?;
    let mut operands = operands.into_iter();
    let mut next = || operands.next().ok_or_else(wrong_operands);
    macro_rules! chosen {
        ($(
            $(#[$_doc:meta])* $name:ident $(($($class:ident),+))? $([$($_applied:ident)?])* $(.$_property:ident $_value:tt)*;
        )*) => {
            match operator {
                $($(Operator::$name => Shared::new(builtins::$name($(next()?.$class()?),+)),)?)*
                _ => unreachable!("only the optimiser makes {operator:?}"),
            }
        };
    }
    Ok(apl_language::operator_table!(chosen))
}
