//! System names that are not functions, and what any system name stands for.

use super::operator::Symbol;
use super::primitive::Primitive;

macro_rules! niladics {
    ($($variant:ident $spelling:literal $name:ident $is_constant:literal;)*) => {
        /// A built-in that takes no arguments.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Niladic { $($variant),* }

        impl Niladic {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Empty for one that only the translator writes.
            pub fn spelling(self) -> &'static str {
                match self { $(Self::$variant => $spelling),* }
            }

            /// The runtime's function.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($name)),* }
            }

            pub fn is_constant(self) -> bool {
                match self { $(Self::$variant => $is_constant),* }
            }
        }
    };
}

crate::niladic_table!(niladics);

macro_rules! settings {
    ($($variant:ident)*) => {
        /// A system variable. Each has its name, without the `⎕`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Setting { $($variant),* }

        impl Setting {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}

settings!(Io Ct Pp Pw Div Ml Rl Fr Path Wx Lx Wsid Trap Dct);

impl std::fmt::Display for Setting {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("⎕{self:?}").to_uppercase())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SystemName {
    Function(Primitive),
    Operator(Symbol),
    Niladic(Niladic),
    Setting(Setting),
    /// `⎕`
    Quad,
    Unsupported(String),
}

impl SystemName {
    /// Every name that is supported and starts with `⎕`.
    pub fn spellings() -> Vec<String> {
        let functions = Primitive::ALL.iter().filter_map(|function| function.properties().spelling);
        let others =
            Niladic::ALL.iter().map(|niladic| niladic.spelling()).chain(["⎕R", "⎕S", "⎕OPT", "⎕THIS", "⎕BASE"]);
        let named = functions.chain(others).filter(|spelling| spelling.starts_with('⎕')).map(String::from);
        named.chain(Setting::ALL.iter().map(Setting::to_string)).collect()
    }

    /// `spelling` is in upper case.
    pub fn spelled(spelling: &str) -> Self {
        let niladic = || Niladic::ALL.iter().find(|niladic| niladic.spelling() == spelling);
        let setting = || Setting::ALL.iter().find(|setting| setting.to_string() == spelling);
        match spelling {
            "⎕" => Self::Quad,
            "⎕CMD" => Self::Function(Primitive::RunCommand),
            _ if let Some(function) = Primitive::spelled(spelling) => Self::Function(function),
            _ if let Some(symbol) = Symbol::spelled(spelling) => Self::Operator(symbol),
            _ if let Some(&niladic) = niladic() => Self::Niladic(niladic),
            _ if let Some(&setting) = setting() => Self::Setting(setting),
            _ => Self::Unsupported(spelling.into()),
        }
    }
}

impl std::fmt::Display for SystemName {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Function(function) => function.fmt(f),
            Self::Operator(symbol) => f.write_str(symbol.spelling()),
            Self::Niladic(niladic) => f.write_str(niladic.spelling()),
            Self::Setting(setting) => setting.fmt(f),
            Self::Quad => f.write_str("⎕"),
            Self::Unsupported(spelling) => f.write_str(spelling),
        }
    }
}
