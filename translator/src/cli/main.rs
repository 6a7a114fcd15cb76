//! The `apl2rs` command.

mod files;
mod native;
mod project;

use apl_translator::{Diagnostic, Options, Source};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use std::path::PathBuf;
use std::process::ExitCode;

/// Why a command stopped.
enum Failure {
    Apl(Vec<Diagnostic>),
    /// An unreadable file, a missing tool or the like.
    Environment(String),
}

fn command() -> Command {
    let file = || {
        Arg::new("FILE")
            .value_parser(value_parser!(PathBuf))
            .help("An APL file or a Link folder; - reads standard input")
    };
    let output =
        |name, help| Arg::new("output").short('o').value_name(name).value_parser(value_parser!(PathBuf)).help(help);
    let expression =
        Arg::new("expression").short('e').value_name("EXPR").allow_hyphen_values(true).conflicts_with("FILE");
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
            Arg::new("plain")
                .long("no-optimise")
                .action(ArgAction::SetTrue)
                .global(true)
                .help("Do not inline, fuse or match idioms"),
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
            Command::new("run")
                .about("Translate, compile and run")
                .arg(file().required_unless_present("expression"))
                .arg(expression.help("Run this APL instead of a file"))
                .arg(
                    Arg::new("ARG")
                        .num_args(0..)
                        .trailing_var_arg(true)
                        .allow_hyphen_values(true)
                        .help("What the program reads as ⎕ARGS"),
                ),
        )
        .subcommand(
            Command::new("fmt")
                .about("Rewrite backtick prefixes, such as `i, as glyphs")
                .arg(file().required(true).help("A UTF-8 file to rewrite; - filters standard input")),
        )
        .subcommand(
            Command::new("new")
                .about("Make a Cargo project around an APL program")
                .arg(Arg::new("FOLDER").required(true).value_parser(value_parser!(PathBuf))),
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

fn main() -> ExitCode {
    match execute(&command().get_matches()) {
        Ok(status) => status,
        Err(Failure::Apl(errors)) => {
            errors.iter().for_each(|error| eprintln!("{error}"));
            ExitCode::FAILURE
        }
        Err(Failure::Environment(message)) => {
            eprintln!("apl2rs: {message}");
            ExitCode::from(2)
        }
    }
}

fn execute(matches: &ArgMatches) -> Result<ExitCode, Failure> {
    let (action, matches) = matches.subcommand().unwrap_or(("translate", matches));
    const REQUIRED: &str = "clap requires it";
    match action {
        "fmt" => files::expand_backticks(matches.get_one::<PathBuf>("FILE").expect(REQUIRED))?,
        "new" => project::create(matches.get_one::<PathBuf>("FOLDER").expect(REQUIRED))?,
        "completions" => {
            let mut script = Vec::new();
            clap_complete::generate(
                *matches.get_one::<clap_complete::Shell>("SHELL").expect(REQUIRED),
                &mut command(),
                "apl2rs",
                &mut script,
            );
            files::print(&String::from_utf8_lossy(&script))?;
        }
        _ => return translate(action, matches),
    }
    Ok(ExitCode::SUCCESS)
}

fn translate(action: &str, matches: &ArgMatches) -> Result<ExitCode, Failure> {
    let mut options = Options::default();
    options.optimise = !matches.get_flag("plain");
    let source = match matches.get_one::<PathBuf>("FILE") {
        Some(path) => files::read_source(path),
        None => Ok(Source::new("-e", matches.get_one::<String>("expression").map_or("", String::as_str))),
    };
    let translation = source.and_then(|source| apl_translator::module_text(&source, &options).map_err(Failure::Apl));
    if action == "check" && matches.get_one::<String>("format").is_some_and(|format| format == "json") {
        return match translation {
            Ok(translation) => print_json("warning", &translation.warnings).map(|()| ExitCode::SUCCESS),
            Err(Failure::Apl(errors)) => print_json("error", &errors).map(|()| ExitCode::FAILURE),
            Err(failure) => Err(failure),
        };
    }
    let translation = translation?;
    if action != "run" {
        translation.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    }
    let code = translation.code;
    match (action, matches.try_get_one::<PathBuf>("output").ok().flatten()) {
        ("check", _) => {}
        ("run", _) => return native::run(&code, matches.get_many::<String>("ARG").into_iter().flatten()),
        ("build", Some(path)) => native::build(&code, path)?,
        (_, Some(path)) if matches.get_flag("stale") => {
            if std::fs::read_to_string(path).map_err(files::failure("read", path))?.replace("\r\n", "\n") != code {
                eprintln!("apl2rs: {} is out of date", path.display());
                return Ok(ExitCode::FAILURE);
            }
        }
        (_, Some(path)) => files::replace(path, |draft| std::fs::write(draft, &code))?,
        (_, None) => files::print(&code)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn print_json(severity: &str, diagnostics: &[Diagnostic]) -> Result<(), Failure> {
    diagnostics.iter().try_for_each(|Diagnostic { name, message, file, line, column, excerpt, .. }| {
        let object = serde_json::json!({
            "severity": severity, "name": name, "message": message,
            "file": file, "line": line, "column": column, "excerpt": excerpt,
        });
        files::print(&format!("{object}\n"))
    })
}
