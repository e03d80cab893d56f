//! The functions in which vector instructions are enabled.
//!
//! The program is built for any processor of its architecture, so the compiler may use AVX2 or AVX-512 only inside a
//! function that is marked with `target_feature`. A *kernel* is a piece of vector code that is inlined into such a
//! function. A profile shows only the name of that function, so each kernel gets a type with functions of its own.
//!
//! Only code that is inlined gets the instructions. So the caller must mark the closure `body` as
//! `#[inline(always)]`, and also every function with vector code that `body` calls. Code that is not inlined still
//! gives the right result, but each vector instruction in it becomes a function call, which is many times slower.

/// The name under which a profile shows some vector code. Each method runs `body` with one set of instructions.
pub(crate) trait Kernel: Copy {
    #[cfg(test)]
    const NAME: &'static str;

    /// # Safety
    ///
    /// The processor has AVX2, FMA and BMI2.
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx2<T>(body: impl FnOnce() -> T) -> T;

    /// # Safety
    ///
    /// The processor has AVX2, FMA and BMI2, and AVX-512 F, BW, VL, VNNI and IFMA.
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx512<T>(body: impl FnOnce() -> T) -> T;

    /// NEON is always enabled on this architecture, so this function only gives the kernel its name in a profile.
    #[cfg(target_arch = "aarch64")]
    fn neon<T>(body: impl FnOnce() -> T) -> T;
}

/// Declares a unit struct for each name, and implements [`Kernel`] for it.
macro_rules! kernels {
    ($($name:ident),* $(,)?) => {
        /// The names of all the kernels, so that a test can see that each has run.
        #[cfg(test)]
        pub(crate) const NAMES: &[&str] = &[$($name::NAME),*];
        $(
        #[derive(Clone, Copy)]
        pub(crate) struct $name;

        impl Kernel for $name {
            #[cfg(test)]
            const NAME: &'static str = stringify!($name);

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma,bmi2")]
            #[inline(never)]
            unsafe fn avx2<T>(body: impl FnOnce() -> T) -> T {
                body()
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma,bmi2,avx512f,avx512bw,avx512vl,avx512ifma,avx512vnni")]
            #[inline(never)]
            unsafe fn avx512<T>(body: impl FnOnce() -> T) -> T {
                body()
            }

            #[cfg(target_arch = "aarch64")]
            #[inline(never)]
            fn neon<T>(body: impl FnOnce() -> T) -> T {
                body()
            }
        }
    )*};
}

kernels! {
    // Products of polynomials, and linear algebra, modulo word primes.
    RootsOfUnity, ForwardTransform, InverseTransform, Product, Unwrap, Spectra, DotProducts, MatrixProduct,
    // The two steps of root squaring, and a step of Euclid's algorithm.
    RootSquaring, MiddleProduct, Elimination,
    // The changes between limbs, digits and residues, and between an extension's coordinates and values.
    Limbs, ToDigits, ToResidues, Reduction, Evaluation, Interpolation,
    // A field element, a point or a whole curve in each lane.
    LaneProduct, LaneSum, Chords, SmallCurves,
    // Extensions of a small prime field.
    SmallField,
}
