//! The part of Python that xacro's expressions are written in. Each operation gives Python's value, or is refused.

pub mod builtins;
pub mod call;
pub mod format;
pub mod math;
pub mod methods;
pub mod operators;
mod special;
pub mod syntax;
pub mod value;
