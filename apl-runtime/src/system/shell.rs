//! Other programs: `⎕SH` and `⎕SHELL`.

use super::files::encoding::{self, Encoding};
use super::files::lines::{chosen_end, line_vectors};
use super::files::names::path_of;
use super::files::paths::{failure, name_of};
use super::files::text::content_text;
use super::representation::Type;
use crate::op::{Options, varied};
use crate::prim::mixed::functions;
use crate::{Array, Context, Error, ErrorKind, Result};
use std::fs::File;
use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

const SYSTEM_SHELL: [&str; 2] = if cfg!(windows) { ["cmd.exe", "/C"] } else { ["/bin/sh", "-c"] };
const TIMED_OUT: [i64; 2] = [-1006, 2];

functions! {
    /// `⎕SH` and `⎕CMD`
    RunCommand { monadic: run_command }
}

varied! {
    /// `⎕SHELL`
    RunProgram [
        "Output", "Input", "WorkingDir", "InheritEnv", "Env", "Shell", "ExitCheck", "Timeout", "Signal", "Window"
    ] => run_program;
}

fn cannot_run(command: &Command) -> impl Fn(io::Error) -> Error + use<> {
    let subject = format!("cannot run {}", command.get_program().display());
    move |cause| Error::from_io(ErrorKind::Domain, &subject, &cause)
}

fn output_lines(bytes: Vec<u8>, encoding: Option<Encoding>) -> Result<Array> {
    // A command's NULs separate what it lists, and are no sign of UTF-16.
    let encoding = encoding.or(bytes.contains(&0).then_some(Encoding::UTF8));
    line_vectors(&encoding::decode(bytes, encoding, "the command's output")?.0)
}

fn run_command(cx: &Context, w: Array) -> Result<Array> {
    let mut command = Command::new(SYSTEM_SHELL[0]);
    command.arg(SYSTEM_SHELL[1]).arg(path_of(&name_of(&w)?)).stdin(Stdio::inherit()).stderr(Stdio::inherit());
    let output = command.output().map_err(cannot_run(&command))?;
    if !output.status.success() {
        return Err(Error::domain(format!("the command ended with {}", output.status)));
    }
    if output.stdout.is_empty() {
        cx.shy(output_lines(output.stdout, None))
    } else {
        cx.not_shy(output_lines(output.stdout, None))
    }
}

/// The rows of a matrix, one pair, or a vector of pairs.
fn pairs(given: Option<&Array>) -> Result<Vec<[Array; 2]>> {
    let Some(given) = given.filter(|given| !given.is_empty()) else { return Ok(Vec::new()) };
    let is_flat = given.rank() == 2 || given.item(0).rank() == 0 || given.item(0).kind().is_text();
    let items: Vec<_> = if is_flat {
        given.items().collect()
    } else {
        given.items().map(|pair| crate::host::exactly::<2>(&pair)).collect::<Result<Vec<_>>>()?.concat()
    };
    match items.as_chunks() {
        (pairs, []) => Ok(pairs.to_vec()),
        _ => Err(Error::length("the option needs pairs")),
    }
}

/// The word that starts a redirection, and the items after it.
fn redirection(given: &Array) -> Result<Redirection> {
    match given.as_int() {
        Some(number) => Ok((if number < 0 { "File" } else { "Stream" }.into(), vec![given.clone()])),
        None if given.kind().is_text() => Ok((given.to_text("a redirection")?, Vec::new())),
        None => Ok((given.first().to_text("a redirection")?, given.items().skip(1).collect())),
    }
}

/// The word for its kind, and what follows that.
type Redirection = (String, Vec<Array>);

/// What each of the standard streams in `range` is to be, where an option says.
fn redirections(options: &Options, name: &str, range: std::ops::Range<i64>) -> Result<[Option<Redirection>; 3]> {
    let mut found = [None, None, None];
    for [stream, target] in pairs(options.get(name))? {
        let stream = Some(stream.to_int("a stream")?).filter(|stream| range.contains(stream));
        found[stream.ok_or_else(|| Error::nonce("⎕SHELL redirects only the three standard streams"))? as usize] =
            Some(redirection(&target)?);
    }
    Ok(found)
}

fn opened(cx: &Context, file: &Array, is_output: bool) -> Result<File> {
    match cx.tied_if_number(file)? {
        Some(tied) => tied.attempt(|file| file.try_clone()),
        None => name_of(file).and_then(|name| {
            File::options().read(!is_output).append(is_output).open(path_of(&name)).map_err(failure(&name))
        }),
    }
}

fn unsupported(word: &str) -> Error {
    let kind = if matches!(word, "Callback" | "Token") { ErrorKind::Nonce } else { ErrorKind::Domain };
    Error::new(kind, format!("⎕SHELL cannot redirect with '{word}' in this way"))
}

/// The program's standard input, and any bytes to write to it.
fn input(cx: &Context, options: &Options) -> Result<(Stdio, Vec<u8>)> {
    let [given, ..] = redirections(options, "Input", 0..1)?;
    let (word, details) = given.unwrap_or(("Null".into(), Vec::new()));
    let bytes = match (&*word, &details[..]) {
        ("Null", []) => return Ok((Stdio::null(), Vec::new())),
        ("File", [file]) => return Ok((opened(cx, file, false)?.into(), Vec::new())),
        ("Array", [data]) => if data.kind().is_text() { Type::of_code(80) } else { Type::of(data) }?.write(data)?,
        ("Array", [data, code]) if let Some(code) = code.as_int() => Type::of_code(code)?.write(data)?,
        ("Array", [data, encoding, end @ ..]) => {
            let encoding = encoding::given(Some(encoding))?.unwrap_or(Encoding::UTF8);
            encoding::encode(&content_text(data, chosen_end(end.first())?, 1)?, &encoding, true)?
        }
        _ => return Err(unsupported(&word)),
    };
    Ok((Stdio::piped(), bytes))
}

/// An output that a thread is gathering, with the type or encoding to read it in.
struct Gathering {
    stream: i64,
    form: Option<Array>,
    bytes: Arc<Mutex<Vec<u8>>>,
    reader: std::thread::JoinHandle<()>,
}

enum Sink {
    Null,
    File(File),
    Pipe(io::PipeWriter),
}

impl Sink {
    fn stdio(&self) -> io::Result<Stdio> {
        match self {
            Self::Null => Ok(Stdio::null()),
            Self::File(file) => file.try_clone().map(Stdio::from),
            Self::Pipe(pipe) => pipe.try_clone().map(Stdio::from),
        }
    }
}

fn gather(stream: i64, form: Option<Array>) -> io::Result<(Sink, Gathering)> {
    let ((mut source, sink), bytes) = (io::pipe()?, Arc::<Mutex<Vec<u8>>>::default());
    let (gathered, mut piece) = (bytes.clone(), vec![0; 1 << 16]);
    let reader = std::thread::Builder::new().spawn(move || {
        while let Ok(count @ 1..) = source.read(&mut piece) {
            gathered.lock().unwrap_or_else(PoisonError::into_inner).extend(&piece[..count]);
        }
    })?;
    Ok((Sink::Pipe(sink), Gathering { stream, form, bytes, reader }))
}

fn redirect_outputs(cx: &Context, options: &Options, command: &mut Command) -> Result<Vec<Gathering>> {
    let ([_, output, errors], failed) = (redirections(options, "Output", 1..3)?, cannot_run(command));
    let targets =
        [output.unwrap_or(("Array".into(), Vec::new())), errors.unwrap_or(("Stream".into(), vec![Array::int(1)]))];
    let (mut sinks, mut gatherings) = (Vec::new(), Vec::new());
    for (stream, (word, details)) in (1..).zip(&targets) {
        sinks.push(match (&**word, &details[..]) {
            ("Stream", [other]) if other.as_int() == Some(3 - stream) => None,
            ("Null", []) => Some(Sink::Null),
            ("File", [file]) => Some(Sink::File(opened(cx, file, true)?)),
            ("Array", [] | [_]) => {
                let (sink, gathering) = gather(stream, details.first().cloned()).map_err(&failed)?;
                gatherings.push(gathering);
                Some(sink)
            }
            _ => return Err(unsupported(word)),
        });
    }
    let stdio = |at: usize| {
        sinks[at].as_ref().or(sinks[1 - at].as_ref()).ok_or_else(|| unsupported("Stream"))?.stdio().map_err(&failed)
    };
    command.stdout(stdio(0)?).stderr(stdio(1)?);
    Ok(gatherings)
}

fn command(options: &Options, w: &Array) -> Result<Command> {
    let words = |given: &Array| {
        if given.is_simple() { Ok(vec![name_of(given)?]) } else { given.items().map(|word| name_of(&word)).collect() }
    };
    let shell = options.get("Shell").map_or(Ok(SYSTEM_SHELL.map(String::from).into()), words)?;
    let words: Vec<String> = [if w.is_simple() { shell } else { Vec::new() }, words(w)?].concat();
    let mut command = Command::new(words.first().ok_or_else(|| Error::length("⎕SHELL needs a program"))?);
    command.args(words[1..].iter().map(|word| path_of(word)));
    options.get("WorkingDir").map(name_of).transpose()?.map(|folder| command.current_dir(path_of(&folder)));
    (!options.flag("InheritEnv", true)?).then(|| command.env_clear());
    for [name, value] in pairs(options.get("Env"))? {
        command.env(name.to_text("a variable's name")?, value.to_text("a variable's value")?);
    }
    Ok(command)
}

/// The status, unless the program is still running after `patience`.
fn wait(child: &mut Child, patience: Option<Duration>) -> io::Result<Option<ExitStatus>> {
    let (Some(patience), start) = (patience, Instant::now()) else { return child.wait().map(Some) };
    while child.try_wait()?.is_none() && start.elapsed() < patience {
        std::thread::sleep(Duration::from_millis(2));
    }
    child.try_wait()
}

/// The exit code and its reason.
fn ending(status: ExitStatus) -> [i64; 2] {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return [-i64::from(signal), 1];
    }
    [status.code().unwrap_or(0).into(), 0]
}

fn abandon(child: &mut Child, signal: i64) {
    #[cfg(unix)]
    // SAFETY: the child has not been waited for, so the number is still its own.
    unsafe {
        libc::kill(child.id() as _, signal as _);
    }
    // It may have ended by itself meanwhile.
    #[cfg(not(unix))]
    let _ = (signal == 9).then(|| child.kill());
}

fn run_program(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    const TERMINATE: i64 = 15;
    a.map_or(Ok(()), |_| Err(Error::syntax("⎕SHELL takes no left argument")))?;
    if cfg!(windows) && options.get("Window").is_some() {
        return Err(Error::nonce("the option Window of ⎕SHELL is not supported"));
    }
    let milliseconds =
        u64::try_from(options.int("Timeout", 0)?).map_err(|_| Error::domain("Timeout cannot be negative"))?;
    let (mut command, (stdin, bytes), signal) =
        (command(options, &w)?, input(cx, options)?, options.int("Signal", TERMINATE)?);
    let (failed, gatherings) = (cannot_run(&command), redirect_outputs(cx, options, &mut command)?);
    let mut child = command.stdin(stdin).spawn().map_err(&failed)?;
    // The readers see the end only once this process has closed its copies.
    drop(command);
    // A program need not read all that it is given.
    child
        .stdin
        .take()
        .map(|mut pipe| std::thread::Builder::new().spawn(move || _ = pipe.write_all(&bytes)))
        .transpose()
        .map_err(&failed)?;
    let status = wait(&mut child, (milliseconds > 0).then(|| Duration::from_millis(milliseconds))).map_err(&failed)?;
    let ([code, reason], process) = (status.map_or(TIMED_OUT, ending), status.map_or(child.id().into(), |_| -1));
    status.is_none().then(|| abandon(&mut child, signal));
    if options.flag("ExitCheck", false)? && [code, reason] != [0, 0] {
        return Err(Error::domain(
            format!("the program ended with code {code}, for reason {reason}").replace('-', "¯"),
        ));
    }
    let streams = Array::vector(gatherings.iter().map(|gathering| gathering.stream).collect());
    let data = |Gathering { form, bytes, reader, .. }| {
        let _ = status.map(|_| reader.join());
        let bytes = std::mem::take(&mut *bytes.lock().unwrap_or_else(PoisonError::into_inner));
        match form.as_ref().and_then(Array::as_int) {
            Some(code) => Type::of_code(code)?.read(&bytes),
            None => output_lines(bytes, encoding::given(form.as_ref())?),
        }
    };
    let data = Array::strand(gatherings.into_iter().map(data).collect::<Result<Vec<_>>>()?);
    Ok(Array::strand([data, streams, code.into(), reason.into(), process.into()]))
}
