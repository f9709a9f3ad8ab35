//! All that armlab asks of the machine it runs on, once for a desktop and once for a browser. Nothing outside this module
//! names `std::fs`, `std::thread` or the wall clock, or asks which of the two it is built for.

#[cfg(target_arch = "wasm32")]
mod browser;
#[cfg(not(target_arch = "wasm32"))]
mod desktop;
mod fingerprint;
mod progress;
pub mod reads;

#[cfg(target_arch = "wasm32")]
pub use browser::*;
#[cfg(not(target_arch = "wasm32"))]
pub use desktop::*;
pub use fingerprint::Fingerprint;
pub use progress::{Progress, complete, pause};

/// What a panic that was caught had to say.
pub fn panic_message(panic: &(dyn std::any::Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    text.unwrap_or("it gave no cause").to_owned()
}
