//! The entry points of an inspection. They add to `analysis` the two things that only `input` knows: which standard
//! curves have the same equation, and what the user's description claims about the order and the base point.

use crate::analysis::{Inquiry, Inspection, Standard};
use crate::count::{CountError, Job};
use crate::curve::Curve;
use crate::input::{Description, ErrorKind, Key, standards};
use num_bigint::BigUint;
use std::sync::{LazyLock, OnceLock};
use std::time::Duration;

impl Job<'_> {
    /// Counts, and finds the facts by which a curve is judged. Factoring takes at most `effort` in all.
    ///
    /// ```
    /// use schoof::{Counter, Curve, Weakness};
    ///
    /// let counter = Counter::new();
    /// let effort = std::time::Duration::from_secs(1);
    /// let facts = counter.job(&Default::default()).inspect(&Curve::new(103, 1, 0)?, effort)?;
    /// assert_eq!(facts.cofactor(), Some(8u8.into()));
    /// assert!(facts.weaknesses().contains(&Weakness::Supersingular));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the field in which points are counted is above 4096 bits, and as for [`Job::count`].
    pub fn inspect(&self, curve: &Curve, effort: Duration) -> Result<Inspection, CountError> {
        self.inspect_with(curve, &Inquiry { effort, ..Inquiry::default() })
    }

    /// Inspects a curve as [`Job::inspect`] does, and also uses and tests what the [`Inquiry`] gives,
    /// such as a point or a claim.
    ///
    /// ```
    /// let mut inquiry = schoof::Inquiry::default();
    /// inquiry.point = Some([3.into(), 6.into()]);
    /// let counter = schoof::Counter::new();
    /// let facts = counter.job(&Default::default()).inspect_with(&schoof::Curve::new(97, 2, 3)?, &inquiry)?;
    /// assert_eq!(facts.point_order, Some(5u8.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the point is not on the curve, and as for [`Job::inspect`].
    pub fn inspect_with(&self, curve: &Curve, inquiry: &Inquiry) -> Result<Inspection, CountError> {
        self.inspect_against(curve, inquiry, &standards_like(curve))
    }
}

impl Inquiry {
    /// An inquiry that tests all that a description claims, and starts from the primes that come with it.
    ///
    /// ```
    /// use schoof::input::{Description, Key};
    ///
    /// let given = Description::new().with(Key::Curve, "secp112r1").with(Key::Order, "7");
    /// let counter = schoof::Counter::new();
    /// let inquiry = schoof::Inquiry::about(&given);
    /// let facts = counter.job(&Default::default()).inspect_with(&given.curve()?, &inquiry)?;
    /// assert!(!facts.verdict.unwrap().holds);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn about(description: &Description) -> Self {
        let claim = description.readable_claim();
        let claims_order = description.get(Key::Order).is_some();
        // A claim that cannot be read is reported. But a description that gives no order just has no claim, so the
        // error that a value is missing is then ignored.
        let unread = match &claim {
            Err(fault) if claims_order || fault.kind() != ErrorKind::Missing => {
                Some(fault.to_string())
            }
            _ => None,
        };
        Self {
            unread,
            unread_point: description.unread_point,
            claim: claim.ok(),
            factors: description.known_factors(),
            ..Self::default()
        }
    }
}

/// The standard curves that have this curve's field and equation.
///
/// Building every standard curve would be slow. So only their primes p are read at first, and a curve is built,
/// once, when a curve with its p is inspected.
fn standards_like(curve: &Curve) -> Vec<Standard<'static>> {
    /// What is kept of one standard. A value is `None` if it cannot be read from the standard's description.
    struct Entry {
        p: Option<BigUint>,
        curve: OnceLock<Option<Curve>>,
    }
    static TABLE: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let p = |given: &Description| given.integer("p", given.get(Key::P)?).ok()?.to_biguint();
        let entry = |given| Entry { p: p(given), curve: OnceLock::new() };
        standards().iter().map(|standard| entry(standard.description())).collect()
    });
    standards()
        .iter()
        .zip(&*TABLE)
        .filter(|(_, entry)| curve.degree() == 1 && entry.p.as_ref() == Some(curve.p()))
        .filter_map(|(standard, entry)| {
            let built = entry.curve.get_or_init(|| standard.description().curve().ok()).as_ref()?;
            built.is_same(curve).then_some(Standard { name: standard.name(), curve: built })
        })
        .collect()
}
