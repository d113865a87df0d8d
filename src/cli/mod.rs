//! The `huygens` command, and its options for other front ends. Each subcommand parses, calls the rest of the
//! library, and prints.

mod choices;
mod compare;
mod console;
mod convert;
mod diagnose;
mod faults;
mod folder;
mod ground;
mod inspect;
mod level;
mod machine;
mod options;
mod plan;
mod predict;
mod receive;
mod reconstruct;
mod request;
mod simulate;

pub use folder::{RESULT_FILES, write_sweep};
pub use request::Request;

use std::ffi::OsString;
use std::num::NonZeroUsize;

use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use self::console::Console;

/// Antenna currents, far field and faults from the field measured around it.
#[derive(Parser)]
#[command(name = "huygens", version, max_term_width = 100)]
#[command(
    after_help = "Quantities take units (12.625GHz, 40cm, \"8.5 lambda\"); a bare number is SI, or degrees for an angle."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Use this many threads [default: all]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    threads: Option<NonZeroUsize>,
    /// Print no progress or summary; results, warnings and errors still show
    #[arg(long, short, global = true, help_heading = "General")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Inspect(inspect::Arguments),
    Reconstruct(Box<reconstruct::Arguments>),
    Predict(predict::Arguments),
    Compare(compare::Arguments),
    Diagnose(diagnose::Arguments),
    Receive(receive::Arguments),
    Simulate(Box<simulate::Arguments>),
    Plan(plan::Arguments),
    Convert(convert::Arguments),
    /// Print a script that completes commands and options in a shell
    #[command(
        after_help = "Example:\n  huygens completions bash > ~/.local/share/bash-completion/completions/huygens"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// The options that were typed, and not left at their defaults.
fn given(matches: &ArgMatches) -> Vec<String> {
    let typed = matches
        .ids()
        .filter(|id| matches.value_source(id.as_str()) == Some(ValueSource::CommandLine));
    typed.map(|id| format!("--{}", id.as_str().replace('_', "-"))).collect()
}

/// Runs the command on a line of words, the first of which is its own name, and returns its exit status.
///
/// ```
/// assert_eq!(huygens::cli::run(["huygens", "--version"].map(Into::into)), 0);
/// ```
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let parsed = Arguments::command().try_get_matches_from(words).and_then(|matches| {
        Ok((
            Arguments::from_arg_matches(&matches)?,
            matches.subcommand().map_or(Vec::new(), |own| given(own.1)),
        ))
    });
    let (Arguments { command, threads, quiet }, given) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => {
            let _ = error.print();
            return error.exit_code() as u8;
        }
    };
    let console = Console::new(quiet, given);
    if let Some(threads) = threads
        && let Err(error) =
            rayon::ThreadPoolBuilder::new().num_threads(threads.get().min(1024)).build_global()
    {
        console.error(&error);
        return 1;
    }
    let outcome = match command {
        Command::Inspect(arguments) => arguments.run(&console),
        Command::Reconstruct(arguments) => arguments.run(&console),
        Command::Predict(arguments) => arguments.run(&console),
        Command::Compare(arguments) => arguments.run(&console),
        Command::Diagnose(arguments) => arguments.run(&console),
        Command::Receive(arguments) => arguments.run(&console),
        Command::Simulate(arguments) => arguments.run(&console),
        Command::Plan(arguments) => arguments.run(&console),
        Command::Convert(arguments) => arguments.run(&console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "huygens", &mut script);
            console.result(format_args!("{}", String::from_utf8_lossy(&script).trim_end()));
            Ok(())
        }
    };
    outcome.inspect_err(|error| console.error(error)).map_or(1, |()| 0)
}
