//! Links, joints, inertias and shapes, and reading them from robot files.

mod bodies;
mod bones;
mod built_in;
mod dh;
mod edit;
#[cfg(test)]
mod fuzz;
mod guess;
mod inertia;
mod load;
mod lookup;
mod mesh;
mod misfits;
mod mjcf;
mod model;
mod shape;
mod shape_sets;
mod source;
#[cfg(test)]
mod testing;
mod tool;
mod urdf;
mod xacro;

pub use bodies::Body;
pub use built_in::{BUILT_IN, is_built_in};
pub use inertia::Inertia;
pub use load::{is_robot_file, urdf_text};
pub use lookup::find_file as find_mesh;
pub use model::{Coordinate, Coupling, Joint, JointKind, Link, Robot};
pub use shape::{Geometry, Mesh, Shape};
pub use source::RobotSource;
#[cfg(test)]
pub use testing::random_tree;
