//! Stand-ins for the optional parts of the language, so that a program which lacks one gets a single clear error.

macro_rules! optional {
    ($($feature:literal $check:ident $message:literal { $($name:ident $(<$generic:ident>)? $(($($field:ty),*))?,)* })*) => {$(
        #[cfg(feature = $feature)]
        #[doc(hidden)]
        #[macro_export]
        macro_rules! $check { () => {} }

        #[cfg(not(feature = $feature))]
        #[doc(hidden)]
        #[macro_export]
        macro_rules! $check { () => { ::core::compile_error!($message); } }

        $(
            #[cfg(not(feature = $feature))]
            #[doc(hidden)]
            pub struct $name $(<$generic>)? $(($(pub $field),*))?;

            #[cfg(not(feature = $feature))]
            impl $(<$generic>)? crate::Function for $name $(<$generic>)? {}
        )*
    )*};
}

optional! {
    "csv" require_csv "NONCE ERROR: ⎕CSV needs the Cargo feature `csv`, or `full`" { Csv, }
    "json" require_json "NONCE ERROR: ⎕JSON needs the Cargo feature `json`, or `full`" { Json, }
    "system" require_system "NONCE ERROR: folders, the shell, dates and XML need the Cargo feature `system`, or `full`" {
        CopyFiles, DateTime, DeleteFiles, FileInformation, FormatDate, MakeFolder, MoveFiles, RunCommand, RunProgram, Xml,
    }
    "regex" require_regex "NONCE ERROR: ⎕R and ⎕S need the Cargo feature `regex`, or `full`" {
        Replace(crate::Array, crate::Array),
        ReplaceWith<F>(crate::Array, F),
        Search(crate::Array, crate::Array),
        SearchWith<F>(crate::Array, F),
    }
}
