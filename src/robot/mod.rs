//! The model of a robot: links, joints, inertias and shapes. `formats` reads one from a file.

mod bodies;
mod bones;
mod cache;
mod edit;
mod fingers;
mod ground;
mod guess;
mod inertia;
mod mesh_inertia;
mod misfits;
mod model;
mod shape;
#[cfg(test)]
pub mod testing;
mod tool;

pub use bodies::Body;
pub use cache::cached;
pub use inertia::Inertia;
pub use model::{Coordinate, Coupling, Joint, JointKind, Link, PairedFinger, Robot};
pub use shape::{Geometry, Mesh, Shape, capsule};
#[cfg(test)]
pub use testing::random_tree;
