//! Messages about faulty lines of the input, with one message for each cause.
//!
//! A file may have the same fault on thousands of lines. The first such line gets the full message. The others are
//! listed together when the file ends: "curves.txt, lines 4, 7, 9: likewise, …".

use super::output::complain;

/// Beyond this many causes, all new ones are reported together as "other faults".
const MOST_CAUSES: usize = 100;

/// How many lines a summary names.
const MOST_LISTED_LINES: usize = 10;

/// A cause, and the lines that have had it after the first one.
struct Repeats {
    cause: String,
    /// The first few lines that repeated the cause.
    lines: Vec<u64>,
    /// How many lines repeated it.
    count: u64,
}

impl Repeats {
    fn summary(&self) -> String {
        let plural = if self.count == 1 { "" } else { "s" };
        let listed: Vec<String> = self.lines.iter().map(u64::to_string).collect();
        let unlisted = self.count - self.lines.len() as u64;
        let more = if unlisted > 0 { format!(" and {unlisted} more") } else { String::new() };
        // What follows a colon is detail or advice, which the first message has already given.
        let short_cause = self.cause.split(": ").next().unwrap_or_default();
        format!("line{plural} {}{more}: likewise, {short_cause}", listed.join(", "))
    }
}

/// The causes that have been met in the current source, which is a file or standard input.
#[derive(Default)]
pub struct Complaints {
    source: String,
    causes: Vec<Repeats>,
}

impl Complaints {
    /// Writes the message if its cause is new in this source. Otherwise notes the line for the summary.
    pub fn add(&mut self, source: &str, line: u64, message: &str) {
        if source != self.source {
            self.summarise();
            self.source = source.into();
        }
        // In a message of the form "… 'value': cause", the value differs from line to line, so it is cut off.
        let own_cause = message.split_once("': ").map_or(message, |(_, cause)| cause);
        let has_room = self.causes.len() < MOST_CAUSES;
        let is_known = self.causes.iter().any(|known| known.cause == own_cause);
        let cause = if has_room || is_known { own_cause } else { "other faults" };
        match self.causes.iter_mut().find(|known| known.cause == cause) {
            Some(known) => {
                if known.lines.len() < MOST_LISTED_LINES {
                    known.lines.push(line);
                }
                known.count += 1;
            }
            None => {
                complain(&format!("{source}, line {line}: {message}"));
                self.causes.push(Repeats { cause: cause.into(), lines: Vec::new(), count: 0 });
            }
        }
    }

    /// Writes one summary for each cause that was repeated, and forgets all the causes.
    pub fn summarise(&mut self) {
        for repeats in self.causes.drain(..) {
            if repeats.count > 0 {
                complain(&format!("{}, {}", self.source, repeats.summary()));
            }
        }
    }
}
