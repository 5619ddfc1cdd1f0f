//! Choosing vector instructions at run time.
//!
//! [`Simd::run`] compiles a hot loop once for each instruction set, so a default build is fast
//! on new CPUs and runs on old ones.

#[cfg(target_arch = "x86_64")]
pub use x86::{Avx2, Avx512};

/// A set of instructions that this CPU is known to have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Simd {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Simd {
    /// The portable one first, and the widest last.
    pub fn supported() -> impl Iterator<Item = Self> {
        let all = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
        ];
        all.into_iter().flatten()
    }

    pub fn best() -> Self {
        Self::supported().last().unwrap_or(Self::Portable)
    }

    /// Runs `work` with these instructions enabled.
    ///
    /// Only inlined code gains them: mark the closure, and what it calls, `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        match self {
            Self::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(found) => found.run(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(found) => found.run(work),
        }
    }
}

/// Asks the CPU to bring the start of `items` into its cache, without waiting for it.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub fn prefetch<T>(items: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for line in 0..3 {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        let address = items.as_ptr().cast::<i8>().wrapping_add(64 * line);
        // SAFETY: every x86-64 CPU has the instruction, and it faults on no address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address) };
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::is_x86_feature_detected as has;

    /// Proof that AVX2 and the bit instructions of its time are there.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct Avx2(());

    /// Proof that AVX-512 up to VBMI2 is there, beside all that [`Avx2`] proves.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct Avx512(());

    impl Avx2 {
        pub(super) fn detect() -> Option<Self> {
            let bits = has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt");
            (bits && has!("avx2")).then_some(Self(()))
        }

        #[inline(always)]
        pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn enabled<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `self` exists only where `detect` found these features.
            unsafe { enabled(work) }
        }
    }

    impl Avx512 {
        pub(super) fn detect() -> Option<Self> {
            let base = has!("avx512f") && has!("avx512bw") && has!("avx512cd") && has!("avx512dq");
            let later = has!("avx512vl") && has!("avx512vbmi") && has!("avx512vbmi2");
            Avx2::detect().and((base && later).then_some(Self(())))
        }

        #[inline(always)]
        pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
            #[target_feature(enable = "bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512cd")]
            #[target_feature(enable = "avx512dq,avx512vl,avx512vbmi2")]
            fn enabled<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `self` exists only where `detect` found these features.
            unsafe { enabled(work) }
        }
    }
}
