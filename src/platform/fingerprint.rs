//! A hash that is the same on every machine and in every build, which the standard library's is not.

use std::fmt;

/// 64-bit FNV-1a, by Fowler, Noll and Vo. It notices accidents; it is no defence against forgery.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fingerprint(pub u64);

impl Fingerprint {
    pub const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    pub fn and(self, bytes: impl AsRef<[u8]>) -> Self {
        Self(bytes.as_ref().iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
    }

    pub fn hex(self) -> String {
        format!("{:016x}", self.0)
    }
}

/// Takes in a long text without holding it in memory.
impl fmt::Write for Fingerprint {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        *self = self.and(text);
        Ok(())
    }
}
