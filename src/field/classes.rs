//! Size classes: a number lives in an array of limbs or of digits, whose length is a constant.

/// Evaluates `$body` with the constant `$n` set to the first class that holds `$bits` bits, or else to the widest.
macro_rules! with_limbs {
    ($bits:expr, $n:ident => $body:expr; $($class:literal)*; $widest:literal) => {
        match $bits {
            $(bits if bits <= 64 * $class => {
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

/// Evaluates `$body` with the constant `$d` set to the digits that the lanes `$lanes` take for a modulus of `$bits` bits,
/// rounded up to one of the `$sizes` in bits. `None` beyond those, and where scalar code is as good.
macro_rules! with_digits {
    ($lanes:ty, $bits:expr, $sizes:expr, $d:ident => $body:expr) => {
        with_digits!($lanes, $bits, $sizes, $d => $body; 1 2 3 4 5 6 7 8 9 11 14 19 20)
    };
    ($lanes:ty, $bits:expr, $sizes:expr, $d:ident => $body:expr; $($class:literal)*) => {{
        use $crate::field::batch::{digits, has_digits};
        $(if const { has_digits::<$lanes>(&$sizes, $class) } && digits::<$lanes>($bits) <= $class {
            const $d: usize = $class;
            Some($body)
        } else)* {
            None
        }
    }};
}
pub(crate) use with_digits;
