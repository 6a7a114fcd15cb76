//! What APL may do to the process that hosts it.

use crate::child;
use apl::runtime::rt::{self, Context, Function};
use apl::{Array, ErrorKind, apl};
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

/// A status that neither a panic nor a quiet exit gives.
const SAW_THE_ERROR: i32 = 42;

#[test]
fn off_flushes_and_ends_a_whole_program_with_its_status() {
    if let Some(status) = child::role() {
        print!("unfinished line");
        rt::own_process();
        rt::Off.monadic(&Context::new(), Array::int(status.parse().unwrap())).unwrap();
    }
    for status in [0, 7, 255] {
        let output = child::command(&[], &status.to_string()).output().unwrap();
        assert!(output.status.code() == Some(status) && output.stdout.ends_with(b"unfinished line"), "{output:?}");
    }
}

#[test]
fn off_in_a_library_is_an_error_that_no_trap_catches() {
    let outcomes = [apl!("{0 1000::0 ⋄ ⎕OFF ⍵}7"), apl!("⎕TSYNC{⎕OFF ⍵}&7"), apl!("{0::0 ⋄ ⎕OFF ⍵}¨7 8")];
    for error in outcomes.map(Result::unwrap_err) {
        assert_eq!((error.kind(), error.exit_status()), (ErrorKind::Off, Some(7)));
    }
    assert_eq!(apl!("⎕OFF").unwrap_err().exit_status(), Some(0));
    assert_eq!(apl!("÷x", x = 0).unwrap_err().exit_status(), None);
}

#[test]
fn off_refuses_a_status_that_a_process_cannot_have() {
    let kind = |status| rt::Off.monadic(&Context::new(), status).unwrap_err().kind();
    let statuses = [Array::int(256), Array::int(-1), Array::float(0.5), 'a'.into(), Array::ints(&[1, 2])];
    assert_eq!(statuses.map(kind)[..], [&[ErrorKind::Domain; 4][..], &[ErrorKind::Length]].concat());
}

#[test]
fn a_closed_pipe_is_an_error_that_no_trap_catches() {
    if let Some(stream) = child::role() {
        let (outcome, expected) = match &*stream {
            "stdout" => (apl!("{0 1000::0 ⋄ ⎕←⍵}⍣{0}'ready'"), ErrorKind::StdoutClosed),
            // The thread's error is reported on the closed stream when the call ends.
            _ => (apl!("_←{÷⍵}&0 ⋄ {0 1000::0 ⋄ ⍞←⍵}⍣{0}'ready',⎕UCS 10"), ErrorKind::StderrClosed),
        };
        assert_eq!(outcome.unwrap_err().kind(), expected);
        std::process::exit(SAW_THE_ERROR);
    }
    for stream in ["stdout", "stderr"] {
        let mut host = child::command(&[], stream).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let pipe: Box<dyn Read> = if stream == "stdout" {
            Box::new(host.stdout.take().unwrap())
        } else {
            Box::new(host.stderr.take().unwrap())
        };
        assert!(BufReader::new(pipe).lines().any(|line| line.unwrap() == "ready"));
        assert_eq!(host.wait().unwrap().code(), Some(SAW_THE_ERROR), "{stream}");
    }
}

fn long_work() -> Array {
    apl!("+/,(n n⍴0.5)+.×n n⍴2", n = 200).and(apl!("⌊+/1○x", x = vec![0.0; 1 << 20])).unwrap()
}

#[test]
fn the_host_can_still_set_up_rayon() {
    if child::role().is_some() {
        assert_eq!(long_work(), Array::int(0));
        return rayon_core::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    }
    assert!(child::command(&[], "host").output().unwrap().status.success());
}

#[test]
#[cfg(unix)]
fn a_forked_child_has_threads_of_its_own() {
    use std::os::unix::process::CommandExt;
    if child::role().is_some() {
        let (expected, mut command) = (long_work(), std::process::Command::new("true"));
        // SAFETY: this runs between the fork and the exec, and no other thread of this process is at work.
        unsafe {
            command
                .pre_exec(move || if long_work() == expected { Ok(()) } else { Err(std::io::ErrorKind::Other.into()) })
        };
        return assert!(command.status().unwrap().success());
    }
    assert!(child::command(&[], "host").env("RAYON_NUM_THREADS", "3").output().unwrap().status.success());
}
