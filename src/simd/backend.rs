//! The choice of a vector back end at run time, and the way from that choice to generic code.
//!
//! Each back end is a type of its own, and a value of that type, its *token*, proves that the processor can run it.
//! A [`Backend`] holds one of the tokens. The macros [`with_lanes`] and [`on_lanes`] match on it, and compile their
//! body once for each type. A piece of vector code that [`on_lanes`] runs is called a *kernel*.
//!
//! Tests have two more back ends. The *twin* is AVX-512 in plain Rust, and a *checked* back end wraps another and
//! asserts the bounds of each operation.

#[cfg(target_arch = "aarch64")]
use super::neon::Neon;
#[cfg(all(test, target_arch = "x86_64"))]
use super::twin::Twin;
use super::{Kernel, WordLanes, portable::Portable};
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Native, ifma::Ifma};
use std::sync::OnceLock;

/// The environment variable that forces a back end.
const VARIABLE: &str = "SCHOOF_BACKEND";

/// A vector back end that this processor can run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backend {
    pub token: Token,
    /// Whether the kernels run on [`super::Checked`] lanes.
    #[cfg(test)]
    pub is_checked: bool,
}

/// The token of one of the back ends that this build has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Ifma(Ifma<Native>),
    #[cfg(all(test, target_arch = "x86_64"))]
    Twin(Ifma<Twin>),
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
}

/// The kinds of back end, whether or not this build has them. Each has its own tables of costs.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(dead_code, reason = "no processor has them all")]
pub(crate) enum Family {
    Portable,
    Neon,
    Avx2,
    Avx512,
}

/// Evaluates `$body` with `$lanes` bound to the back end's token, which implements [`super::Lanes`]. It does not
/// enable the vector instructions, so it suits code that only builds constants.
macro_rules! with_lanes {
    ($backend:expr, $lanes:ident => $body:expr) => {
        match $backend.token {
            $crate::simd::Token::Portable($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx2($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Ifma($lanes) => $body,
            #[cfg(all(test, target_arch = "x86_64"))]
            $crate::simd::Token::Twin($lanes) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Token::Neon($lanes) => $body,
        }
    };
}
pub(crate) use with_lanes;

/// [`with_lanes`] with the token wrapped in [`super::Checked`]. The checks for AVX-512 run on its twin, so that
/// there is one copy less to compile.
#[cfg(test)]
macro_rules! with_checked_lanes {
    ($backend:expr, $lanes:ident => $body:expr) => {
        match $backend.token {
            $crate::simd::Token::Portable(inner) => {
                let $lanes = $crate::simd::Checked(inner);
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx2(inner) => {
                let $lanes = $crate::simd::Checked(inner);
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Ifma(_) | $crate::simd::Token::Twin(_) => {
                let $lanes = $crate::simd::Checked($crate::simd::TWIN_LANES);
                $body
            }
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Token::Neon(inner) => {
                let $lanes = $crate::simd::Checked(inner);
                $body
            }
        }
    };
}
#[cfg(test)]
pub(crate) use with_checked_lanes;

/// The token of the twin, which any x86 processor can run.
#[cfg(all(test, target_arch = "x86_64"))]
pub(crate) const TWIN_LANES: Ifma<Twin> = Ifma(Twin);

/// [`with_lanes`] with the vector instructions enabled. All the vector code that `$body` calls must be
/// `#[inline(always)]`. `$kernel` is the name that a profile shows for it.
macro_rules! on_lanes {
    ($backend:expr, $kernel:expr, $lanes:ident => $body:expr) => {
        match $backend {
            #[cfg(test)]
            backend if backend.is_checked => $crate::simd::with_checked_lanes!(backend, $lanes => {
                $crate::simd::WordLanes::enter($lanes, $kernel, || $body)
            }),
            backend => $crate::simd::with_lanes!(backend, $lanes => {
                $crate::simd::WordLanes::enter($lanes, $kernel, #[inline(always)] || $body)
            }),
        }
    };
}
pub(crate) use on_lanes;

/// Why the back end that the environment asks for cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BackendError {
    /// No back end has this name.
    #[error("{VARIABLE}={0:?} names no back end: use portable, avx2, avx512 or neon")]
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
    fn new(token: Token) -> Self {
        Self {
            token,
            #[cfg(test)]
            is_checked: false,
        }
    }

    /// The back ends that this processor has, the fastest last. In tests, the twin of AVX-512 is among them.
    pub fn available() -> Vec<Self> {
        let tokens = [
            #[cfg(all(test, target_arch = "x86_64"))]
            Some(Token::Twin(TWIN_LANES)),
            Some(Token::Portable(Portable)),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Token::Avx2),
            #[cfg(target_arch = "x86_64")]
            Native::detect().map(Ifma).map(Token::Ifma),
            #[cfg(target_arch = "aarch64")]
            Neon::detect().map(Token::Neon),
        ];
        tokens.into_iter().flatten().map(Self::new).collect()
    }

    /// The available back ends, each with the checks around it. AVX-512 is left out, since its twin is checked
    /// instead.
    #[cfg(test)]
    pub fn checked() -> Vec<Self> {
        let kinds = Self::available().into_iter().filter(|backend| backend.name() != "avx512");
        kinds.map(|backend| Self { is_checked: true, ..backend }).collect()
    }

    fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::new(Token::Portable(Portable)))
    }

    /// The back end that `SCHOOF_BACKEND` names, or else the fastest.
    fn requested() -> Result<Self, BackendError> {
        let name = std::env::var_os(VARIABLE).unwrap_or_default();
        let name = name.to_string_lossy().to_ascii_lowercase();
        if let Some(backend) = Self::available().into_iter().find(|backend| backend.name() == name)
        {
            return Ok(backend);
        }
        match name.as_str() {
            "" => Ok(Self::fastest()),
            // These back ends exist, but this processor cannot run the one that was named.
            "avx2" | "avx512" | "neon" => Err(BackendError::Unsupported(name)),
            _ => Err(BackendError::Unknown(name)),
        }
    }

    /// The back end of this process: the one requested if it can run, or else the fastest.
    pub fn current() -> Self {
        static CURRENT: OnceLock<Backend> = OnceLock::new();
        #[cfg(test)]
        if let Some(backend) = CHECKED.get() {
            return backend;
        }
        *CURRENT.get_or_init(|| Self::requested().unwrap_or_else(|_| Self::fastest()))
    }

    /// The name by which `SCHOOF_BACKEND` asks for this back end.
    pub fn name(self) -> &'static str {
        match self.token {
            Token::Portable(_) => "portable",
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Token::Ifma(_) => "avx512",
            #[cfg(all(test, target_arch = "x86_64"))]
            Token::Twin(_) => "twin",
            #[cfg(target_arch = "aarch64")]
            Token::Neon(_) => "neon",
        }
    }

    pub fn family(self) -> Family {
        match self.token {
            Token::Portable(_) => Family::Portable,
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => Family::Avx2,
            #[cfg(target_arch = "x86_64")]
            Token::Ifma(_) => Family::Avx512,
            #[cfg(all(test, target_arch = "x86_64"))]
            Token::Twin(_) => Family::Avx512,
            #[cfg(target_arch = "aarch64")]
            Token::Neon(_) => Family::Neon,
        }
    }

    /// The number of lanes.
    pub(crate) fn width(self) -> usize {
        fn of<S: WordLanes>(_: S) -> usize {
            S::WIDTH
        }
        with_lanes!(self, lanes => of(lanes))
    }

    /// Runs plain code with this back end's instructions enabled, so that the compiler can vectorise it. `body` must
    /// be `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn vectorise<T>(self, kernel: impl Kernel, body: impl FnOnce() -> T) -> T {
        with_lanes!(self, lanes => lanes.enter(kernel, body))
    }
}

#[cfg(test)]
thread_local! {
    /// What [`Backend::current`] is on this thread, inside [`kernels_checked`].
    static CHECKED: std::cell::Cell<Option<Backend>> = const { std::cell::Cell::new(None) };
}

/// Runs `work` with `backend`, one of [`Backend::checked`], as this thread's back end. Returns the names of the
/// kernels that have run.
#[cfg(test)]
pub(crate) fn kernels_checked(
    backend: Backend,
    work: impl FnOnce(),
) -> std::collections::BTreeSet<&'static str> {
    CHECKED.set(Some(backend));
    work();
    CHECKED.set(None);
    super::checked::ENTERED.take()
}
