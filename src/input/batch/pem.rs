//! PEM blocks among the lines of a file, and the text that `openssl -text` prints before them.
//!
//! No byte of a block or of that text ever goes into a message: it may be a private key.

use super::lines::MAX_LINE;
use super::{Record, parameters};
use crate::input::error::refuse;
use crate::input::{InputError, reveals_a_key};
use base64::prelude::{BASE64_STANDARD, Engine};

/// How OpenSSL's text begins.
const OPENINGS: [&str; 9] = [
    "EC-Parameters",
    "ECDSA-Parameters",
    "Field Type:",
    "ASN1 OID:",
    "Public-Key:",
    "read EC key",
    "using curve name",
    "Private-Key:",
    "priv:",
];

pub(super) enum Line {
    /// Nothing to do with PEM.
    Other,
    Consumed,
    Note(u64, &'static str),
    Record(u64, Box<Record>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    Parameters,
    PrivateKey,
    Other,
}

#[derive(Default)]
enum State {
    #[default]
    Idle,
    /// Parameters have just ended. `openssl ecparam -genkey` follows them with the key.
    AfterParameters,
    /// With the line where it began, and whether it is about a private key.
    Text(u64, bool),
    Block {
        line: u64,
        label: Label,
        base64: String,
        expected: bool,
    },
}

#[derive(Default)]
pub(super) struct Reader(State);

impl Reader {
    pub fn is_idle(&self) -> bool {
        matches!(self.0, State::Idle | State::AfterParameters)
    }

    /// OpenSSL's text is looked for only where it `may_be_text`: not in the rows of a table.
    pub fn read(&mut self, line: u64, text: &str, may_be_text: bool) -> Line {
        let text = text.trim();
        let private = || text.starts_with("Private-Key") || text.starts_with("priv:");
        if text.contains("-----BEGIN ") {
            let label = match () {
                () if reveals_a_key(text) => Label::PrivateKey,
                () if text.starts_with("-----BEGIN EC PARAMETERS-")
                    || text.starts_with("-----BEGIN SM2 PARAMETERS-") =>
                {
                    Label::Parameters
                }
                () => Label::Other,
            };
            let expected = matches!(self.0, State::AfterParameters);
            let unfinished = matches!(self.0, State::Block { .. }).then(|| self.finish()).flatten();
            self.0 = State::Block { line, label, base64: String::new(), expected };
            if let Some((line, error)) = unfinished {
                return Line::Record(line, Box::new(Err(error)));
            }
        }
        match &mut self.0 {
            State::Block { .. } if text.contains("-----END ") => return self.close(),
            State::Block { label: Label::Parameters, base64, .. }
                if !text.starts_with('-') && base64.len() <= MAX_LINE =>
            {
                base64.push_str(text)
            }
            State::Block { .. } => {}
            State::Text(_, secret) => *secret |= private(),
            _ if (may_be_text || private())
                && OPENINGS.iter().any(|opening| text.starts_with(opening)) =>
            {
                self.0 = State::Text(line, private())
            }
            _ if text.is_empty() => {}
            _ => {
                self.0 = State::Idle;
                return Line::Other;
            }
        }
        Line::Consumed
    }

    fn close(&mut self) -> Line {
        let State::Block { line, label, base64, expected } = std::mem::take(&mut self.0) else {
            return Line::Consumed;
        };
        let record = match label {
            Label::PrivateKey if expected => {
                return Line::Note(line, "passed over the private key that follows the parameters");
            }
            Label::PrivateKey => Err(InputError::private_key()),
            Label::Other => refuse!(
                "this PEM block is not EC PARAMETERS: from a public key, extract them with `openssl ec -pubin -param_out`"
            ),
            Label::Parameters => {
                self.0 = State::AfterParameters;
                let bytes = BASE64_STANDARD
                    .decode(base64)
                    .or(refuse!("the PEM block is damaged: it is not valid base64"));
                bytes.and_then(|bytes| parameters::decode(&bytes))
            }
        };
        Line::Record(line, Box::new(record))
    }

    /// What was left unfinished.
    pub fn finish(&mut self) -> Option<(u64, InputError)> {
        match std::mem::take(&mut self.0) {
            State::Idle | State::AfterParameters => None,
            State::Text(line, true) | State::Block { line, label: Label::PrivateKey, .. } => {
                Some((line, InputError::private_key()))
            }
            State::Text(line, false) => Some((
                line,
                InputError("OpenSSL's text has no PEM block after it: leave out -noout".into()),
            )),
            State::Block { line, .. } => {
                Some((line, InputError("the PEM block is cut short: it has no END line".into())))
            }
        }
    }
}
