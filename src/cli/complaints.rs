//! Messages about the lines of a batch: one for each cause, however many lines have it.

use super::output::complain;

/// Further causes are only counted.
const MOST_CAUSES: usize = 100;

/// The lines that a summary names.
const LISTED: usize = 10;

struct Repeats {
    cause: String,
    /// Those after the first.
    lines: Vec<u64>,
    count: u64,
}

/// For one source at a time.
#[derive(Default)]
pub struct Complaints {
    source: String,
    causes: Vec<Repeats>,
}

impl Complaints {
    pub fn add(&mut self, source: &str, line: u64, message: &str) {
        if source != self.source {
            self.summarise();
            self.source = source.into();
        }
        // A message starts with the value that it is about, if there is one.
        let own = message.split_once("': ").map_or(message, |(_, cause)| cause);
        let cause = if self.causes.len() < MOST_CAUSES
            || self.causes.iter().any(|known| known.cause == own)
        {
            own
        } else {
            "other faults"
        };
        match self.causes.iter_mut().find(|known| known.cause == cause) {
            Some(known) => {
                known.lines.extend((known.lines.len() < LISTED).then_some(line));
                known.count += 1;
            }
            None => {
                complain(&format!("{source}, line {line}: {message}"));
                self.causes.push(Repeats { cause: cause.into(), lines: Vec::new(), count: 0 });
            }
        }
    }

    /// Names the lines that have had no message of their own.
    pub fn summarise(&mut self) {
        for Repeats { cause, lines, count } in self.causes.drain(..).filter(|known| known.count > 0)
        {
            let more = if count > lines.len() as u64 {
                format!(" and {} more", count - lines.len() as u64)
            } else {
                String::new()
            };
            let lines: Vec<String> = lines.iter().map(u64::to_string).collect();
            let (plural, summary) =
                (if count == 1 { "" } else { "s" }, cause.split(": ").next().unwrap_or_default());
            complain(&format!(
                "{}, line{plural} {}{more}: likewise, {summary}",
                self.source,
                lines.join(", ")
            ));
        }
    }
}
