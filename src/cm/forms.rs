//! Positive definite binary quadratic *forms* ax² + bxy + cy², of *discriminant* b² − 4ac < 0.
//!
//! A form stands for the root τ of aτ² + bτ + c in the upper half plane, and so for the complex curve with the
//! periods 1 and τ. The moves τ ↦ τ − n and τ ↦ −1/τ give isomorphic curves, and the forms that they connect make
//! up a *class*. The classes of one discriminant are the curves with one ring of endomorphisms.
//!
//! A form is *primitive* if gcd(a, b, c) = 1, and *reduced* if |b| ≤ a ≤ c. Every class has a reduced form. The
//! *mirror image* of a form has −b for b, and stands for the complex conjugate curve.

use num_integer::Integer;

/// ax² + bxy + cy². It stands for its root τ in the upper half plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Form {
    pub a: i128,
    pub b: i128,
    pub c: i128,
}

impl Form {
    /// The reduced primitive forms of discriminant −4m that have b ≥ 0. The other reduced forms are their mirror
    /// images.
    pub fn reduced(m: u64) -> Vec<Self> {
        let mut forms = Vec::new();
        // b is even, and ac = m + (b/2)². With b ≤ a ≤ c, that gives 3(b/2)² ≤ m.
        for half_b in (0..).take_while(|half_b| 3 * half_b * half_b <= m) {
            let product = m + half_b * half_b;
            for a in ((2 * half_b).max(1)..=product.isqrt()).filter(|&a| product.is_multiple_of(a))
            {
                let b = 2 * half_b;
                let c = product / a;
                if a.gcd(&b).gcd(&c) == 1 {
                    forms.push(Self { a: a.into(), b: b.into(), c: c.into() });
                }
            }
        }
        forms
    }

    /// Whether a reduced form is in the same class as its mirror image.
    pub fn is_ambiguous(self) -> bool {
        self.b == 0 || self.b == self.a || self.a == self.c
    }

    /// The form of τ − n.
    pub fn shifted(self, n: i128) -> Self {
        let Self { a, b, c } = self;
        Self { a, b: b + 2 * a * n, c: c + (b + a * n) * n }
    }

    /// The form of −1/τ.
    pub fn inverted(self) -> Self {
        Self { a: self.c, b: -self.b, c: self.a }
    }

    /// A form of the same class with a prime to 6, and b a multiple of 96. Weber's functions are not constant on a
    /// class, and these conditions pick the value that is wanted. The given b must be even.
    pub fn normalised(self) -> Self {
        // First find a form with a suitable a, by up to two moves that each shift and invert. Then shift it to get
        // a suitable b, which leaves a as it is.
        let neighbours = |form: Self| (0..6).map(move |n| form.shifted(n).inverted());
        let two_moves_away = neighbours(self).flat_map(neighbours);
        std::iter::once(self)
            .chain(two_moves_away)
            .filter(|form| form.a.gcd(&6) == 1)
            .flat_map(|form| (0..48).map(move |n| form.shifted(n)))
            .find(|form| form.b % 96 == 0)
            .unwrap_or(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_forms_are_as_many_as_the_class_number() {
        for (m, class_number) in [(1, 1), (5, 2), (11, 3), (14, 4), (71, 7), (163, 3), (1365, 16)] {
            let forms = Form::reduced(m);
            assert_eq!(
                forms.iter().map(|form| 2 - usize::from(form.is_ambiguous())).sum::<usize>(),
                class_number
            );
            for Form { a, b, c } in forms.into_iter().map(Form::normalised) {
                assert_eq!((a.gcd(&6), b % 96, 4 * a * c - b * b), (1, 0, 4 * i128::from(m)));
            }
        }
    }
}
