//! The `schoof` command: it parses the arguments and hands over to a subcommand. All the computing is done by the
//! library, through its public API.
//!
//! Each subcommand has a module of its name. The other modules serve them:
//!
//! | Job | Modules |
//! | --- | --- |
//! | Reading the flags and the curves | `flags`, `sources` |
//! | Going through the curves | `runner`, `in_order`, `one_by_one`, `batch` |
//! | Writing results and messages | `output`, `algebra`, `svg`, `complaints`, `status` |
//! | The progress bar, Ctrl-C and `--timeout` | `progress`, `gauge`, `tracker`, `stop` |

mod algebra;
mod batch;
mod complaints;
mod convert;
mod count;
mod curves;
mod flags;
mod gauge;
mod generate;
mod in_order;
mod inspect;
mod isogenies;
mod one_by_one;
mod output;
mod point_of_order;
mod points;
mod progress;
mod runner;
mod search;
mod sources;
mod status;
mod stop;
mod svg;
mod traces;
mod tracker;
mod twists;
mod verify;

use anyhow::{Result, bail};
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use status::Status;

const EXAMPLES: &str = "\
Examples:
  schoof count 97 2 3 -v
  schoof count P-256
  schoof count 'y^2 = x^3 + 2x + 3 mod 97'
  schoof count curves.csv server.crt --format json
  schoof verify --p 127 --a 0 --b 1 --order 108
  schoof inspect Curve25519
  schoof search --p 2^127-1 --a -3
  schoof generate --bits 128
  schoof generate --order 2^127-1
  schoof isogenies secp256k1 --ell 3
  schoof twists secp256k1
  schoof convert Ed25519 --to montgomery
  schoof traces --ainvs 0,0,1,-1,0 --to 100
  schoof points 23 1 1

Exit codes: 0 done, 1 the answer is no, 2 bad usage or input, 3 out of time or a failed self-check.
SCHOOF_BACKEND=portable|avx2|avx512|neon forces a vector back end.";

/// Count the points on an elliptic curve over any finite field
#[derive(Parser)]
#[command(name = "schoof", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print the number of points
    Count(count::Count),
    /// Prove a claimed order right or wrong
    Verify(verify::Verify),
    /// Report the group, the twist, and whether the curve is fit for use
    Inspect(inspect::Inspect),
    /// Walk a family of curves until the order is a prime times a cofactor, or has a divisor
    Search(search::Search),
    /// Make a curve that anyone can check to be random, or one of a given order
    Generate(generate::Generate),
    /// List the isogenies of prime degree that are defined over the field
    Isogenies(isogenies::Isogenies),
    /// List the curves that have the same j over the field, with their orders
    Twists(twists::Twists),
    /// Bring a curve and its points to Weierstrass's, Montgomery's or Edwards' form
    Convert(convert::Convert),
    /// Print a_p of a curve over Q for each prime of a range
    Traces(traces::Traces),
    /// List the points of a small curve, with their orders, or find one of a given order on any curve
    Points(points::Points),
    /// List the curves that are known by name
    Curves {
        /// How to write the list
        #[arg(long, value_enum, default_value = "text")]
        format: output::Format,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

/// Runs the command line, and returns the exit code.
pub fn run() -> Status {
    make_allocator_keep_freed_blocks();
    if let Err(error) = dispatch() {
        Status::of(&error).record();
        output::complain(&status::message(&error));
    }
    Status::highest()
}

/// Allocates one large block and frees it. After that, glibc keeps smaller freed blocks for reuse. Otherwise it
/// hands each prime's tables back to the system, and fetching the pages again costs 3% of a count.
fn make_allocator_keep_freed_blocks() {
    const BLOCK_BYTES: usize = 8 << 20;
    let mut block = Vec::<u8>::new();
    // Under a tight limit on memory there may be no room for the block.
    _ = block.try_reserve_exact(BLOCK_BYTES);
    drop(std::hint::black_box(block));
}

fn dispatch() -> Result<()> {
    // A private key is refused first, since clap would print an argument that it does not expect.
    for argument in std::env::args_os() {
        schoof::input::refuse_private_key(&argument.to_string_lossy())?;
    }
    let version: &str =
        format!("{} ({} back end)", env!("CARGO_PKG_VERSION"), schoof::backend()?).leak();
    let matches = Arguments::command().version(version).try_get_matches();
    let arguments = match matches.and_then(|matches| Arguments::from_arg_matches(&matches)) {
        Ok(arguments) => arguments,
        Err(error) => return explain(&error),
    };
    // The arguments are never freed, since a thread that has overrun its time may outlast this call.
    let arguments: &'static Arguments = Box::leak(Box::new(arguments));
    match &arguments.command {
        Command::Count(command) => command.run()?,
        Command::Verify(command) => command.run()?,
        Command::Inspect(command) => command.run()?,
        Command::Search(command) => command.run()?,
        Command::Generate(command) => command.run()?,
        Command::Isogenies(command) => command.run()?,
        Command::Twists(command) => command.run()?,
        Command::Convert(command) => command.run()?,
        Command::Traces(command) => command.run()?,
        Command::Points(command) => command.run()?,
        Command::Curves { format } => curves::list(*format),
        Command::Completions { shell } => output::print(completions(*shell).trim_end()),
        Command::Man => output::print(manual()?.trim_end()),
    }
    Ok(())
}

/// Handles whatever clap reports as an error. Help and the version are printed. A real error is cut down to two
/// lines: its cause, and a remedy.
fn explain(error: &clap::Error) -> Result<()> {
    let text = error.to_string();
    match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => output::print(text.trim_end()),
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            bail!("name a command\n\n{}", text.trim_end())
        }
        _ => {
            let first_paragraph = text.split("\n\n").next().unwrap_or_default();
            let words: Vec<&str> =
                first_paragraph.trim_start_matches("error: ").split_whitespace().collect();
            // For a misspelling, clap adds a line such as "tip: a similar subcommand exists: 'count'".
            let tip = text.lines().find_map(|line| line.trim().strip_prefix("tip: a similar"));
            let remedy = tip.map_or("see --help".into(), |tip| format!("a similar{tip}"));
            bail!("{}\n  {remedy}", words.join(" "));
        }
    }
    Ok(())
}

fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "schoof", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// The manual as one page of roff, with sections for the options of each subcommand.
fn manual() -> std::io::Result<String> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let mut overview = Vec::new();
    clap_mangen::Man::new(command.clone()).render(&mut overview)?;
    let mut page = String::from_utf8_lossy(&overview).into_owned();
    for subcommand in command.get_subcommands() {
        let mut options = Vec::new();
        clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
        let name = subcommand.get_name().to_uppercase();
        for line in String::from_utf8_lossy(&options).lines() {
            // Each heading gets the name of its subcommand: `.SH OPTIONS` becomes `.SH "COUNT: OPTIONS"`.
            match line.strip_prefix(".SH ") {
                Some(title) => page += &format!(".SH \"{name}: {}\"", title.trim_matches('"')),
                None => page += line,
            }
            page.push('\n');
        }
    }
    Ok(page)
}
