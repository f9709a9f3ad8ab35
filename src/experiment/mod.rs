//! Runs, sweeps, tuning trials, reports and the step server.

pub mod claims;
pub mod effects;
pub mod export;
pub mod feasible;
pub mod grade;
pub mod identify;
pub mod marking;
mod report;
pub mod run;
pub mod serve;
mod standings;
mod stepping;
pub mod sweep;
mod swings;
pub mod theory;
mod trace;
pub mod train;
mod try_out;
pub mod tune;
pub mod twin;
pub mod twin_misses;

pub use report::metrics_table;
pub use standings::standings;
pub use trace::{TraceWriter, file_stem};
pub use try_out::shortfall;
