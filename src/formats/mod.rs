//! Other programs' files, in and out: robots, their meshes, and recordings.

mod built_in;
pub mod dh;
#[cfg(test)]
mod fuzz;
pub mod lerobot;
mod load;
pub mod log;
mod lookup;
mod mesh;
mod mjcf;
pub mod mocap;
mod onnx;
mod shape_sets;
mod source;
mod urdf;
mod xacro;

pub use built_in::{BUILT_IN, is_built_in};
pub use load::{is_robot_file, urdf_of, urdf_text};
pub use lookup::find_file as find_mesh;
pub use onnx::{Graph, Input, Onnx, Port, Tensor};
pub use source::RobotSource;
