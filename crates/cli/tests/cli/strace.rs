//! Faults at chosen system calls, injected from outside by `strace`.

use std::collections::HashMap;

use crate::sandbox::{Outcome, PROGRAM, Sandbox, arguments, finish};

/// Every call that takes a path or a descriptor. The others cannot touch the disk, so dying at
/// one of them is the same as dying at the next of these.
const FILE_CALLS: &str = "trace=%file,%desc";
/// Mapping memory counts as a descriptor call, but how often it happens varies from run to run.
const UNSTEADY: &str = "mmap";

/// One system call of a run: the `number`th with its name.
#[derive(Debug)]
pub struct Call {
    pub name: String,
    number: usize,
    pub line: String,
}

/// Runs the program undisturbed, and lists the main thread's calls, which does all the saving.
pub fn calls(sandbox: &Sandbox, line: &str) -> Vec<Call> {
    traced(sandbox, &["-e", FILE_CALLS], line).succeeded();
    let mut counts = HashMap::new();
    let log = String::from_utf8(sandbox.read("trace")).unwrap();
    let calls = log.lines().filter_map(|line| {
        let (name, _) = line.split_once('(').filter(|(name, _)| *name != UNSTEADY)?;
        let number = *counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
        Some(Call { name: name.to_owned(), number, line: line.to_owned() })
    });
    calls.collect()
}

impl Call {
    /// Kills the program as it enters this call, which therefore never happens.
    pub fn kill(&self, sandbox: &Sandbox, line: &str) -> Outcome {
        let outcome = self.inject("signal=KILL", sandbox, line);
        assert_eq!(outcome.code, None, "it was not killed at {self:?}");
        outcome
    }

    /// Makes this call fail with `error`.
    pub fn fail(&self, error: &str, sandbox: &Sandbox, line: &str) -> Outcome {
        let outcome = self.inject(&format!("error={error}"), sandbox, line);
        assert!(String::from_utf8_lossy(&sandbox.read("trace")).contains("(INJECTED)"), "{self:?}");
        outcome
    }

    fn inject(&self, fault: &str, sandbox: &Sandbox, line: &str) -> Outcome {
        let Self { name, number, .. } = self;
        traced(
            sandbox,
            &[
                "-e",
                &format!("trace={name}"),
                "-e",
                &format!("inject={name}:{fault}:when={number}"),
            ],
            line,
        )
    }
}

fn traced(sandbox: &Sandbox, options: &[&str], line: &str) -> Outcome {
    finish(
        sandbox
            .command("strace")
            .args(["-o", "trace"])
            .args(options)
            .arg(PROGRAM)
            .args(arguments(line)),
    )
}
