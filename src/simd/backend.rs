//! The choice of a back end at run time.

use super::{WordLanes, portable::Portable};
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, ifma::Ifma};
use std::sync::OnceLock;

/// The environment variable that forces a back end.
const VARIABLE: &str = "SCHOOF_BACKEND";

/// A vector back end that this processor can run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backend(pub(crate) Token);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Ifma(Ifma),
}

/// Evaluates `$body` with `$lanes` bound to the back end's [`super::Lanes`].
macro_rules! with_lanes {
    ($backend:expr, $lanes:ident => $body:expr) => {
        match $backend.0 {
            $crate::simd::Token::Portable($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx2($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Ifma($lanes) => $body,
        }
    };
}
pub(crate) use with_lanes;

/// The same with its instructions enabled, for a `$body` that is `#[inline(always)]` throughout.
macro_rules! on_lanes {
    ($backend:expr, $lanes:ident => $body:expr) => {
        $crate::simd::with_lanes!($backend, $lanes => $crate::simd::WordLanes::enter($lanes, #[inline(always)] || $body))
    };
}
pub(crate) use on_lanes;

/// Why the back end that the environment asks for cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BackendError {
    /// No back end has this name.
    #[error("{VARIABLE}={0:?} names no back end: use portable, avx2 or avx512")]
    Unknown(String),
    /// The processor cannot run this one.
    #[error("{VARIABLE}={0}, but this processor lacks those instructions: unset the variable")]
    Unsupported(String),
}

/// The name of the vector back end in use: the one that `SCHOOF_BACKEND` names, or else the fastest.
///
/// # Errors
///
/// If the variable names none that can run here. The library then uses the fastest.
pub fn backend() -> Result<&'static str, BackendError> {
    Backend::requested().map(Backend::name)
}

impl Backend {
    const PORTABLE: Self = Self(Token::Portable(Portable));

    /// The back ends that this processor has, the fastest last.
    pub fn available() -> Vec<Self> {
        let tokens = [
            Some(Self::PORTABLE.0),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Token::Avx2),
            #[cfg(target_arch = "x86_64")]
            Ifma::detect().map(Token::Ifma),
        ];
        tokens.into_iter().flatten().map(Self).collect()
    }

    fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::PORTABLE)
    }

    /// The back end that `SCHOOF_BACKEND` names, or else the fastest.
    fn requested() -> Result<Self, BackendError> {
        let name = std::env::var_os(VARIABLE).unwrap_or_default();
        let name = name.to_string_lossy().to_ascii_lowercase();
        match Self::available().into_iter().find(|backend| backend.name() == name) {
            Some(backend) => Ok(backend),
            None if name.is_empty() => Ok(Self::fastest()),
            None if name == "avx2" || name == "avx512" => Err(BackendError::Unsupported(name)),
            None => Err(BackendError::Unknown(name)),
        }
    }

    /// The back end of this process: the one requested if it can run, or else the fastest.
    pub fn current() -> Self {
        static CURRENT: OnceLock<Backend> = OnceLock::new();
        *CURRENT.get_or_init(|| Self::requested().unwrap_or_else(|_| Self::fastest()))
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Token::Portable(_) => "portable",
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Token::Ifma(_) => "avx512",
        }
    }

    /// The number of lanes.
    pub(crate) fn width(self) -> usize {
        fn of<S: WordLanes>(_: S) -> usize {
            S::WIDTH
        }
        with_lanes!(self, lanes => of(lanes))
    }

    /// Lets the compiler vectorise `body`, which must be `#[inline(always)]`, for this back end.
    #[inline(always)]
    pub(crate) fn vectorise<T>(self, body: impl FnOnce() -> T) -> T {
        with_lanes!(self, lanes => lanes.enter(body))
    }
}
