//! The subcommands and options.

use apl_translator::Options;
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, value_parser};
use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

pub fn command() -> Command {
    let file = || {
        Arg::new("FILE")
            .value_parser(value_parser!(PathBuf))
            .help("An APL file or a Link folder; - reads standard input")
    };
    let output =
        |name, help| Arg::new("output").short('o').value_name(name).value_parser(value_parser!(PathBuf)).help(help);
    let expression = Arg::new("expression").short('e').value_name("EXPR").allow_hyphen_values(true);
    Command::new("apl2rs")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Translates APL to Rust")
        .args_conflicts_with_subcommands(true)
        .subcommand_negates_reqs(true)
        .arg(file().required(true))
        .arg(output("OUT.rs", "Write the module here instead of to standard output"))
        .arg(
            Arg::new("stale")
                .long("check")
                .action(ArgAction::SetTrue)
                .requires("output")
                .help("Write nothing, and fail if OUT.rs is out of date"),
        )
        .arg(
            Arg::new("emit")
                .long("emit")
                .value_name("FORM")
                .value_parser(["rust", "ir"])
                .help("With ir, write the intermediate form, and what is known of each value"),
        )
        .arg(
            Arg::new("plain")
                .long("no-optimise")
                .action(ArgAction::SetTrue)
                .global(true)
                .help("Do not inline, fuse or match idioms"),
        )
        .arg(
            Arg::new("data-only")
                .long("no-eval")
                .action(ArgAction::SetTrue)
                .global(true)
                .help("Let ⍎ of computed text read data, and never run code"),
        )
        .arg(
            Arg::new("strict")
                .long("strict")
                .action(ArgAction::SetTrue)
                .global(true)
                .help("Refuse the extensions to Dyalog APL"),
        )
        .args(Options::DIALECTS.iter().map(|&(name, values)| {
            let choice = Arg::new(name).long(name).value_name("VALUE").value_parser(PossibleValuesParser::new(values));
            choice.global(true).default_value(values[0]).help_heading("Dialects")
        }))
        .after_help(
            "The exit status is 0 for success, 1 for an APL error, and 2 for wrong usage or an unreadable file.",
        )
        .subcommand(
            Command::new("check")
                .about("Report mistakes without writing anything")
                .arg(
                    Arg::new("format")
                        .long("message-format")
                        .value_parser(["human", "json"])
                        .help("With json, print one object a line to standard output"),
                )
                .arg(file().required(true)),
        )
        .subcommand(
            Command::new("explain")
                .about("Say of each line what is typed, fused or lifted, and why the rest is not")
                .arg(file().required(true)),
        )
        .subcommand(
            Command::new("run")
                .about("Translate, compile and run")
                .arg(file().required_unless_present("expression"))
                .arg(expression.help("Run this APL, after loading FILE if there is one"))
                .arg(
                    Arg::new("ARG")
                        .num_args(0..)
                        .trailing_var_arg(true)
                        .allow_hyphen_values(true)
                        .help("What the program reads as ⎕ARGS"),
                ),
        )
        .subcommand(
            Command::new("repl")
                .about("Evaluate APL at a prompt")
                .arg(file().help("An APL file or a Link folder to compile and run first")),
        )
        .subcommand(
            Command::new("fmt")
                .about("Rewrite backtick prefixes, such as `i, as glyphs")
                .arg(file().required(true).help("A UTF-8 file to rewrite; - filters standard input")),
        )
        .subcommand(
            Command::new("new")
                .about("Make a Cargo project around an APL program")
                .arg(
                    Arg::new("FOLDER")
                        .required(true)
                        .value_parser(value_parser!(PathBuf))
                        .help("The folder to make, which names the package"),
                )
                .arg(file().help("An APL file or Link folder to copy in, instead of an example")),
        )
        .subcommand(
            Command::new("completions")
                .about("Print a shell's completion script")
                .arg(Arg::new("SHELL").required(true).value_parser(value_parser!(clap_complete::Shell))),
        )
        .subcommand(
            Command::new("build")
                .about("Make a native executable")
                .arg(file().required(true))
                .arg(output("EXE", "Where to write the executable").required(true)),
        )
}

/// Whether the system would hand `path` to this command to run.
fn is_script(path: &Path) -> bool {
    let Some(file) = path.is_file().then(|| std::fs::File::open(path).ok()).flatten() else { return false };
    #[cfg(unix)]
    if !file.metadata().is_ok_and(|about| std::os::unix::fs::MetadataExt::mode(&about) & 0o111 != 0) {
        return false;
    }
    let first = BufReader::new(file.take(1024)).lines().next();
    first.is_some_and(|line| line.is_ok_and(|line| line.starts_with("#!") && line.trim_end().ends_with("apl2rs")))
}

/// The command line, with what follows the file of a run marked as the program's own.
pub fn given() -> Vec<OsString> {
    let mut words: Vec<_> = std::env::args_os().collect();
    let writes_module = words.windows(2).any(|pair| pair[0] == "-o" && pair[1].as_encoded_bytes().ends_with(b".rs"));
    let is_file = |word: &OsString| command().find_subcommand(word).is_none() && is_script(Path::new(word));
    if words.get(1).is_some_and(is_file) && !writes_module {
        words.insert(1, "run".into());
        words.insert(3, "--".into());
    } else if words.get(1).is_some_and(|word| word == "run") {
        let takes_value = |word: &OsString| {
            word == "-e" || Options::DIALECTS.iter().any(|option| *word == *format!("--{}", option.0))
        };
        let mut at = 2;
        while let Some(option) = words.get(at).filter(|word| word.len() > 1 && word.as_encoded_bytes()[0] == b'-') {
            if option == "--" {
                return words;
            }
            at += 1 + usize::from(takes_value(option));
        }
        at += if words.get(at + 1).is_some_and(|word| word == "-e") { 3 } else { 1 };
        if words.get(at).is_some_and(|word| word != "--") {
            words.insert(at, "--".into());
        }
    }
    words
}
