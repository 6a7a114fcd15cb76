//! The `apl2rs` command.

mod arguments;
mod carried;
mod failure;
mod files;
mod library;
mod native;
mod overwrite;
mod project;
mod report;
mod tools;

use apl_translator::{Options, Source};
use arguments::command;
use clap::ArgMatches;
use failure::Failure;
use report::Severity;
use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    match execute(&command().get_matches_from(arguments::given())) {
        Ok(status) => status,
        Err(Failure::Apl(errors)) => {
            report::print(Severity::Error, &errors);
            ExitCode::FAILURE
        }
        Err(Failure::Environment(message)) => {
            report::note(&message);
            ExitCode::from(2)
        }
    }
}

fn execute(matches: &ArgMatches) -> Result<ExitCode, Failure> {
    let (action, matches) = matches.subcommand().unwrap_or(("translate", matches));
    const REQUIRED: &str = "clap requires it";
    match action {
        "fmt" => files::expand_backticks(matches.get_one::<PathBuf>("FILE").expect(REQUIRED))?,
        "new" => {
            project::create(matches.get_one::<PathBuf>("FOLDER").expect(REQUIRED), matches.get_one::<PathBuf>("FILE"))?
        }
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
    (options.optimise, options.strict) = (!matches.get_flag("plain"), matches.get_flag("strict"));
    options.interactive = action == "repl";
    options.eval = !matches.get_flag("data-only");
    for (name, _) in Options::DIALECTS {
        matches
            .get_one::<String>(name)
            .map_or(Ok(()), |value| options.choose(name, value))
            .map_err(Failure::Environment)?;
    }
    let output = matches.try_get_one::<PathBuf>("output").ok().flatten().map(PathBuf::as_path);
    let expression = matches.try_get_one::<String>("expression").ok().flatten().map(|text| Source::new("-e", text));
    let source = match matches.get_one::<PathBuf>("FILE") {
        Some(path) => files::read_source(path).and_then(|(source, inputs)| {
            if matches!(action, "translate" | "build") {
                overwrite::refuse(output, &inputs)?;
            }
            let source = expression.into_iter().fold(source, Source::followed_by);
            if matches!(action, "run" | "build") && path.is_dir() && source.only_defines() {
                report::note(&format!(
                    "{} only defines names, and has nothing to run; add a .apl file, or use `run -e`",
                    path.display()
                ));
            }
            Ok(source)
        }),
        None => Ok(expression.unwrap_or_else(|| Source::new("-e", ""))),
    };
    let wants_ir = action == "translate" && matches.get_one::<String>("emit").is_some_and(|form| form == "ir");
    let text = match action {
        "explain" => apl_translator::explanation,
        _ if wants_ir => apl_translator::ir_text,
        _ => apl_translator::module_text,
    };
    let translation = source.and_then(|source| text(&source, &options).map_err(Failure::Apl));
    if action == "check" && matches.get_one::<String>("format").is_some_and(|format| format == "json") {
        return match translation {
            Ok(translation) => report::print_json(Severity::Warning, &translation.warnings).map(|()| ExitCode::SUCCESS),
            Err(Failure::Apl(errors)) => report::print_json(Severity::Error, &errors).map(|()| ExitCode::FAILURE),
            Err(failure) => Err(failure),
        };
    }
    let mut translation = translation?;
    // A run shows each failure if it comes to it, but not what was left out.
    translation.warnings.retain(|warning| !matches!(action, "run" | "repl") || warning.is_ignored());
    report::print(Severity::Warning, &translation.warnings);
    let code = translation.code;
    match (action, output) {
        ("check", _) => {}
        ("run", _) => return native::run(&code, matches.get_many::<String>("ARG").into_iter().flatten()),
        ("repl", _) => return native::repl(&code),
        ("build", Some(path)) => native::build(&code, path)?,
        (_, Some(path)) if matches.get_flag("stale") => {
            if std::fs::read_to_string(path).map_err(files::failure("read", path))?.replace("\r\n", "\n") != code {
                report::note(&format!("{} is out of date", path.display()));
                return Ok(ExitCode::FAILURE);
            }
        }
        (_, Some(path)) => files::replace(path, |draft| std::fs::write(draft, &code))?,
        (_, None) => files::print(&code)?,
    }
    Ok(ExitCode::SUCCESS)
}
