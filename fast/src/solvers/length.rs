//! Integers that hold the lengths of ways, for loops that are generic over their width.

use std::ops::Add;

/// An integer that holds lengths. The narrower it is, the more of them a register holds.
pub trait Length: Copy + Ord + Default + Add<Output = Self> + Into<u64> + TryFrom<u64> {
    /// Stands for no way, or one too long for this type. Two of them add without overflow.
    const FAR: Self;

    /// `length`, or [`Length::FAR`] if that is less.
    #[inline(always)]
    fn clamped(length: u64) -> Self {
        Self::try_from(length).map_or(Self::FAR, |length| length.min(Self::FAR))
    }
}

impl Length for u16 {
    const FAR: Self = Self::MAX / 2;
}

impl Length for u32 {
    const FAR: Self = Self::MAX / 2;
}

impl Length for u64 {
    const FAR: Self = Self::MAX / 2;
}
