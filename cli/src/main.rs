//! The `bermudan` command: files in, the library's numbers out.

mod arguments;
mod commands;
mod guard;
mod inputs;
mod output;
mod overwriting;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches};

use crate::arguments::Command;

fn main() -> ExitCode {
    // Each panic is reported as an error.
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = guard::guarded(run);
    match outcome {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_failed_trades) => ExitCode::from(1),
        // The reader, such as `head`, has seen enough.
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|e| e.kind() == ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            output::say(&format!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

/// Returns how many trades failed.
fn run() -> Result<usize> {
    let matches = Command::command().get_matches();
    matches.subcommand().map(|(_, arguments)| overwriting::refuse(arguments)).transpose()?;
    match Command::from_arg_matches(&matches)? {
        Command::Price(arguments) => commands::price(&arguments),
        Command::Risk(arguments) => commands::risk(&arguments),
        Command::Scenarios(arguments) => commands::scenarios(&arguments),
        Command::Explain(arguments) => commands::explain(&arguments),
        Command::Compare(arguments) => commands::compare(&arguments),
        Command::Implied(arguments) => commands::implied(&arguments),
        Command::Curves(arguments) => commands::curves(&arguments),
        Command::Caplets(arguments) => commands::caplets(&arguments),
        Command::Smiles(arguments) => commands::smiles(&arguments),
        Command::Import(arguments) => commands::import(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "bermudan", &mut script);
            Ok(std::io::stdout().write_all(&script).map(|()| 0)?)
        }
    }
}
