//! The `bermudan` command: files in, the library's numbers out.

mod arguments;
mod commands;
mod guard;
mod inputs;
mod output;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::Parser;

use crate::arguments::Command;

fn main() -> ExitCode {
    // Each panic is reported as an error.
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = guard::guarded(|| match Command::parse() {
        Command::Price(arguments) => commands::price(&arguments),
        Command::Risk(arguments) => commands::risk(&arguments),
        Command::Scenarios(arguments) => commands::scenarios(&arguments),
        Command::Explain(arguments) => commands::explain(&arguments),
        Command::Compare(arguments) => commands::compare(&arguments),
        Command::Implied(arguments) => commands::implied(&arguments),
        Command::Curves(arguments) => commands::curves(&arguments),
        Command::Caplets(arguments) => commands::caplets(&arguments),
        Command::Smiles(arguments) => commands::smiles(&arguments),
    });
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
