//! A field whose type is known only at run time, and the way back to generic code.

use super::{Extension, Field, Prime, Size};
use num_bigint::BigUint;

/// q has at most this many bits.
pub(crate) const MAX_FIELD_BITS: u64 = 4096;

/// Whether the size class of so many limbs is compiled. A debug build leaves some to the next, and takes a third less time.
pub(crate) const fn has_class(limbs: usize) -> bool {
    !cfg!(debug_assertions) || !matches!(limbs, 3 | 6 | 16)
}

/// Evaluates `$body` with the constant `$n` set to the size class of an integer of `$bits` bits.
///
/// Each class is one more copy of all the generic code, so only the sizes in common use get a tight one.
macro_rules! with_limbs {
    ($bits:expr, $n:ident => $body:expr) => {
        with_limbs!($bits, $n => $body; 1 2 3 4 6 9 16; 65)
    };
    ($bits:expr, $n:ident => $body:expr; $($class:literal)*; $widest:literal) => {
        match $bits {
            $(bits if const { $crate::field::has_class($class) } && bits <= 64 * $class => {
                const $n: usize = $class;
                $body
            })*
            _ => {
                const $n: usize = $widest;
                $body
            }
        }
    };
}
pub(crate) use with_limbs;

macro_rules! any_field {
    ($($variant:ident($type:ty)),*) => {
        pub(crate) enum AnyField {
            $($variant(Box<$type>)),*
        }
        $(impl From<$type> for AnyField {
            fn from(field: $type) -> Self {
                Self::$variant(Box::new(field))
            }
        })*
    };
}

// The widest class has a limb to spare: the order of a curve, which gets factored, may exceed q.
any_field!(
    Limbs1(Prime<1>),
    Limbs2(Prime<2>),
    Limbs3(Prime<3>),
    Limbs4(Prime<4>),
    Limbs6(Prime<6>),
    Limbs9(Prime<9>),
    Limbs16(Prime<16>),
    Widest(Prime<65>),
    Extension(Extension)
);

/// Evaluates `$body` with `$f` bound to a reference to the field.
macro_rules! with_field {
    ($field:expr, $f:ident => $body:expr) => {
        with_field!($field, $f => $body; Limbs1 1 Limbs2 2 Limbs3 3 Limbs4 4 Limbs6 6 Limbs9 9 Limbs16 16 Widest 65 Extension 0)
    };
    ($field:expr, $f:ident => $body:expr; $($variant:ident $limbs:literal)*) => {
        match $field {
            $($crate::field::AnyField::$variant(boxed) => {
                let $f = &**boxed;
                if const { $crate::field::has_class($limbs) } { $body } else { unreachable!("no such field is made") }
            })*
        }
    };
}
pub(crate) use with_field;

impl AnyField {
    /// F_p, for a prime p.
    pub fn prime(p: BigUint) -> Self {
        if p.bit(0) {
            with_limbs!(p.bits(), N => Prime::<N>::new(p).into())
        } else {
            Extension::new(p, vec![BigUint::ZERO, 1u8.into()]).into()
        }
    }

    /// F_p[z]/(modulus), for a prime p and a monic irreducible modulus of degree above 1.
    pub fn extension(p: BigUint, modulus: Vec<BigUint>) -> Self {
        Extension::new(p, modulus).into()
    }

    pub fn size(&self) -> &Size {
        with_field!(self, f => f.size())
    }

    /// The polynomial that defines the field over F_p, unless it is F_p.
    pub fn modulus(&self) -> Option<&[BigUint]> {
        match self {
            Self::Extension(field) if field.size().degree > 1 => Some(field.modulus()),
            _ => None,
        }
    }
}
