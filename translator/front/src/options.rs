//! The choices that the command line, the macros and build scripts share.

/// How to translate. The defaults give Dyalog's behaviour, with the extensions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to inline, fuse and match idioms.
    pub optimise: bool,
    /// Whether to refuse everything that Dyalog would.
    pub strict: bool,
    /// Whether `⍎`, `⎕FX` and `⎕FIX` may run computed text, if the runtime has the feature `eval`.
    pub eval: bool,
    /// Whether a prompt follows the program, so that any of its names may be read or changed.
    #[doc(hidden)]
    pub interactive: bool,
    /// The meaning of monadic `⊣`.
    pub left_tack: LeftTack,
    /// Which shapes `,[0.5]` joins.
    pub laminate: Laminate,
    /// Which functions have an identity element.
    pub identities: Identities,
    /// The first value of `⎕IO`.
    pub origin: Origin,
    /// The first value of `⎕ML`.
    pub migration: Migration,
}

macro_rules! dialects {
    ($($(#[$doc:meta])* $name:literal $field:ident: $type:ident { $($(#[$each:meta])* $word:literal $variant:ident,)* })*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
            #[non_exhaustive]
            pub enum $type { #[default] $($(#[$each])* $variant),* }
        )*

        impl Default for Options {
            fn default() -> Self {
                Self { optimise: true, strict: false, eval: true, interactive: false, $($field: $type::default()),* }
            }
        }

        impl Options {
            /// The name of each option on which dialects differ, and its values, with Dyalog's first.
            #[doc(hidden)]
            pub const DIALECTS: &[(&str, &[&str])] = &[$(($name, &[$($word),*])),*];

            /// Sets one of [`Self::DIALECTS`], or says what is wrong with the name or the value.
            #[doc(hidden)]
            pub fn choose(&mut self, name: &str, value: &str) -> Result<(), String> {
                match (name, value) {
                    $($(($name, $word) => self.$field = $type::$variant,)*)*
                    $(($name, _) => return Err(format!("the value must be one of: {}", [$($word),*].join(", "))),)*
                    _ => return Err("this is not an option that takes a value".into()),
                }
                Ok(())
            }

            /// The options that change what text means, as numbers that a program can hand to the evaluator.
            pub(crate) fn choices(&self) -> Vec<i64> {
                vec![self.strict.into(), $(self.$field as i64),*]
            }

            pub(crate) fn from_choices(choices: &[i64]) -> Self {
                let mut choices = choices.iter().map(|&choice| choice as usize);
                let strict = choices.next() == Some(1);
                $(let $field = choices.next().and_then(|at| [$($type::$variant),*].get(at).copied()).unwrap_or_default();)*
                Self { strict, $($field,)* ..Self::default() }
            }

            /// The first option whose value is not Dyalog's.
            pub(crate) fn foreign_dialect(&self) -> Option<&'static str> {
                // Dyalog has settings for these two.
                let migration = if self.migration == Migration::Unset { Migration::Unset } else { Migration::One };
                let options = Self { origin: Origin::One, migration, ..self.clone() };
                [$(($name, options.$field == $type::default())),*].into_iter()
                    .find(|option| !option.1)
                    .map(|option| option.0)
            }
        }
    };
}

dialects! {
    /// The meaning of monadic `⊣`.
    "left-tack" left_tack: LeftTack {
        /// Its argument.
        "same" Same,
        /// `0 0⍴0`, as in SHARP APL and APLX.
        "stop" Stop,
        /// A shy 0, as in GNU APL.
        "hide" Hide,
    }
    /// Which shapes `,[0.5]` joins.
    "laminate" laminate: Laminate {
        /// Equal shapes, or a scalar and any array, as in Dyalog and A+.
        "scalars" Scalars,
        /// Equal shapes only, as in BQN and Uiua.
        "strict" Strict,
        /// Any, padded with fill, as in J.
        "pad" Pad,
    }
    /// Which functions have an identity element.
    "identities" identities: Identities {
        /// Every function for which one is known.
        "all" All,
        /// Scalar functions only, as in SAX.
        "scalar" Scalar,
    }
    /// The first value of `⎕IO`.
    "io" origin: Origin {
        /// 1
        "1" One,
        /// 0
        "0" Zero,
    }
    /// The first value of `⎕ML`.
    "ml" migration: Migration {
        /// 1
        "1" One,
        /// 0
        "0" Zero,
        /// 2
        "2" Two,
        /// 3
        "3" Three,
        /// None: what depends on `⎕ML` is an `EVOLUTION ERROR` until the program sets it, as in APL+Win.
        "none" Unset,
    }
}
