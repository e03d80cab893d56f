//! From a description that lacks one coefficient to the family in which that coefficient varies.

use super::field::NamedField;
use crate::analysis::{Family, Line};
use crate::curve::{Model, unit};
use crate::input::error::{InputError, refuse};
use crate::input::{Description, Form, Key};
use crate::integer::residue;
use crate::watch::Unwatched;
use num_traits::Zero;

impl Description {
    /// The curves over a prime field in which the one [missing](Self::missing) coefficient takes any value.
    ///
    /// ```
    /// use schoof::input::{Description, Key};
    ///
    /// let family = Description::new().with(Key::P, "2^61-1").with(Key::A, "-3").family()?;
    /// let counter = schoof::Counter::new();
    /// let mut search = counter.job(&Default::default()).search(&family, &Default::default())?;
    /// assert_eq!(search.next().unwrap()?.value, 111.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless it has a prime field, and lacks just one coefficient.
    pub fn family(&self) -> Result<Family, InputError> {
        let others = [Key::Curve, Key::Ainvs, Key::Equation, Key::Q, Key::Modulus, Key::Degree];
        if let Some(key) = others.into_iter().find(|&key| self.has(key)) {
            return refuse!(
                Unsupported,
                "search walks one coefficient over a prime field, so it takes no --{}",
                key.name()
            );
        }
        let (form, named) = (self.form()?, NamedField::new(self, &Unwatched)?);
        let walked = match self.missing()[..] {
            [key] => key,
            [] => {
                return refuse!(
                    Conflict,
                    "leave out the coefficient to walk: b; a for Montgomery; d for Edwards"
                );
            }
            _ => return refuse!(Missing, "search walks b, and needs --a"),
        };
        // Every fault but singularity shows with any value.
        super::model::of(&self.clone().with(walked, "0"), &named)?;
        let [first, second] = form.coefficients();
        let other = if walked == first { second } else { first };
        let fixed = self.get(other).map_or(Ok(unit()), |text| named.element(other.name(), text))?;
        let (field, p) = (named.field.clone(), named.field.0.size().p.clone());
        let has_special_j =
            form == Form::Weierstrass && p > 3u8.into() && fixed.iter().all(Zero::is_zero);
        let line = Line {
            p: p.clone(),
            four_divides_order: form != Form::Weierstrass,
            twists: has_special_j.then_some(if walked == Key::B { 6 } else { 4 }),
        };
        let mut family = Family::from_fn(move |value| {
            let (value, fixed) = (vec![residue(value, &p)], fixed.clone());
            let (a, other) = if walked == first { (value, fixed) } else { (fixed, value) };
            let model = match form {
                Form::Weierstrass => Model::standard(a, other, field.is_binary()),
                Form::Montgomery => Model::montgomery(a, other),
                Form::Edwards => Model::Edwards { a, c: unit(), d: other },
            };
            field.curve(model).ok()
        });
        family.line = Some(line);
        Ok(family)
    }

    /// The value of a coefficient, reduced. One that the form lets be left out is 1.
    ///
    /// # Errors
    ///
    /// If the field or the coefficient cannot be read.
    pub fn coefficient(&self, key: Key) -> Result<crate::Element, InputError> {
        let field = NamedField::new(self, &Unwatched)?;
        self.get(key)
            .map_or(Ok(unit()), |text| field.element(key.name(), text))
            .map(crate::Element::polynomial)
    }
}
