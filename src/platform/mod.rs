//! All that armlab asks of the machine it runs on. Nothing outside this module names `std::fs`, `std::thread` or the
//! wall clock.

mod desktop;
mod fingerprint;
pub mod reads;

pub use desktop::*;
pub use fingerprint::Fingerprint;
