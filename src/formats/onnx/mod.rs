//! ONNX, the file format of neural networks.

mod run;
mod write;

pub use run::{Input, Onnx, Port, Tensor};
pub use write::Graph;
