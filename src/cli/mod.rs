//! Arguments in, reports out. All the computing is the library's.

mod args;
mod count;
mod curves;
mod inspect;
mod output;
mod progress;
mod runner;
mod search;
mod status;
mod verify;

use args::{Arguments, Command};
use clap::{CommandFactory, FromArgMatches};
use schoof::internal::{Backend, reveals_a_key};
use status::{Failure, Status};

/// Once it has freed a block of this size, glibc keeps smaller ones for reuse. Otherwise it hands
/// each prime's tables back to the system, and fetching the pages again costs 3% of a count.
const KEPT_BYTES: usize = 8 << 20;

pub fn run() -> Status {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(KEPT_BYTES)));
    dispatch().unwrap_or_else(|failure| {
        output::complain(&failure.message);
        failure.status
    })
}

fn dispatch() -> Result<Status, Failure> {
    // Before clap, which would repeat an argument that it does not expect.
    if std::env::args_os().any(|argument| reveals_a_key(&argument.to_string_lossy())) {
        return Err(schoof::InputError::private_key().into());
    }
    let backend = Backend::requested().map_err(Failure::usage)?;
    let version: &str =
        format!("{} ({} back end)", env!("CARGO_PKG_VERSION"), backend.name()).leak();
    let matches = Arguments::command().version(version).try_get_matches();
    let arguments = match matches.and_then(|matches| Arguments::from_arg_matches(&matches)) {
        Ok(arguments) => arguments,
        Err(error) => return args::explain(&error),
    };
    let mut text = Vec::new();
    match arguments.command {
        Command::Count(command) => return command.run(),
        Command::Verify(command) => return command.run(),
        Command::Inspect(command) => return command.run(),
        Command::Search(command) => return command.run(),
        Command::Curves { format } => curves::list(format),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Arguments::command(), "schoof", &mut text)
        }
        Command::Man => manual(&mut text).map_err(Failure::usage)?,
    }
    if !text.is_empty() {
        output::print(String::from_utf8_lossy(&text).trim_end());
    }
    Ok(Status::Done)
}

/// One page, with a section for each subcommand's options.
fn manual(out: &mut Vec<u8>) -> std::io::Result<()> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    clap_mangen::Man::new(command.clone()).render(out)?;
    for subcommand in command.get_subcommands() {
        let mut options = Vec::new();
        clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
        let heading = format!(".SH \"{}: ", subcommand.get_name().to_uppercase());
        for line in String::from_utf8_lossy(&options).lines() {
            let titled = line
                .strip_prefix(".SH ")
                .map(|title| format!("{heading}{}\"", title.trim_matches('"')));
            out.extend(titled.as_deref().unwrap_or(line).bytes().chain([b'\n']));
        }
    }
    Ok(())
}
