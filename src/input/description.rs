//! A curve as text: the values of the flags, or of one record of a batch.

/// The name of a flag, a column or a JSON key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    P,
    A,
    B,
    D,
    Ainvs,
    Form,
    Curve,
    Modulus,
    Degree,
    Name,
    Order,
    Cofactor,
}

impl Key {
    const ALL: [Self; 12] = {
        use Key::*;
        [P, A, B, D, Ainvs, Form, Curve, Modulus, Degree, Name, Order, Cofactor]
    };

    /// The keys that say which equation it is.
    pub(super) const EQUATION: [Self; 5] = [Self::A, Self::B, Self::D, Self::Ainvs, Self::Form];

    pub fn name(self) -> &'static str {
        [
            "p", "a", "b", "d", "ainvs", "form", "curve", "modulus", "degree", "name", "order",
            "cofactor",
        ][self as usize]
    }

    /// In any letter case, with or without the dashes of the flag.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        let name = name.strip_prefix("--").unwrap_or(name);
        Self::ALL.into_iter().find(|key| key.name().eq_ignore_ascii_case(name))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description {
    values: [Option<String>; Key::ALL.len()],
    /// Bare digits are hexadecimal.
    pub hex: bool,
}

impl Description {
    pub fn get(&self, key: Key) -> Option<&str> {
        self.values[key as usize].as_deref()
    }

    pub fn has(&self, key: Key) -> bool {
        self.get(key).is_some()
    }

    pub fn set(&mut self, key: Key, value: impl Into<String>) {
        self.values[key as usize] = Some(value.into());
    }

    pub fn with(mut self, key: Key, value: impl Into<String>) -> Self {
        self.set(key, value);
        self
    }

    /// Whether it says anything about the field or the equation.
    pub fn has_parameters(&self) -> bool {
        self.has(Key::P)
            || self.has(Key::Modulus)
            || Key::EQUATION.into_iter().any(|key| self.has(key))
    }

    /// The keys without which there is no curve.
    pub fn missing(&self) -> Vec<Key> {
        let needed: &[Key] = match self.form_or_default() {
            _ if self.has(Key::Curve) => &[],
            _ if self.has(Key::Ainvs) => &[Key::P],
            super::Form::Weierstrass => &[Key::P, Key::A, Key::B],
            super::Form::Montgomery => &[Key::P, Key::A],
            super::Form::Edwards => &[Key::P, Key::D],
        };
        needed.iter().copied().filter(|&key| !self.has(key)).collect()
    }

    /// An unknown form is refused later, when the curve is built.
    pub(super) fn form_or_default(&self) -> super::Form {
        self.form().unwrap_or(super::Form::Weierstrass)
    }

    pub fn form(&self) -> Result<super::Form, super::InputError> {
        self.get(Key::Form).map_or(Ok(super::Form::Weierstrass), str::parse)
    }

    /// A record, with the flags for what it leaves out. A named curve or a list of a-invariants is
    /// whole, so it takes no default that would contradict it.
    pub(super) fn with_defaults(mut self, flags: &Self) -> Self {
        let named = self.has(Key::Curve) && !self.has_parameters();
        let listed = self.has(Key::Ainvs);
        let lettered = [Key::A, Key::B, Key::D].into_iter().any(|key| self.has(key));
        for key in Key::ALL {
            let equation = Key::EQUATION.contains(&key);
            let blocked = named && (equation || key == Key::P || key == Key::Modulus)
                || listed && equation
                || lettered && key == Key::Ainvs;
            if !blocked && !self.has(key) {
                self.values[key as usize].clone_from(&flags.values[key as usize]);
            }
        }
        self.hex = flags.hex;
        self
    }

    /// A record that is a whole curve, with only the flags that are about what to do with it.
    pub(super) fn with_options(mut self, flags: &Self) -> Self {
        if let Some(degree) = flags.get(Key::Degree) {
            self.set(Key::Degree, degree);
        }
        if !self.has(Key::Order) {
            for key in [Key::Order, Key::Cofactor] {
                self.values[key as usize].clone_from(&flags.values[key as usize]);
            }
        }
        // Its own numbers carry 0x.
        self.hex = flags.hex;
        self
    }
}
