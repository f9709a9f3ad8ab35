//! ONNX files, read and run by `rten`. It is built with no random operators, whose results no seed would decide.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use rten::{DataType, Dimension, Model, ModelOptions, NodeId, RunOptions, ValueType, ValueView};
use rten_onnx::onnx::{GraphProto, ModelProto};
use rten_tensor::Layout;

use crate::input::{MEBIBYTE, read_bytes};
use crate::platform::{files, panic_message, parallel};

/// Each was made by `armlab train`, from the scene beside it.
const BUILT_IN: [(&str, &[u8]); 2] = [
    ("dodger", include_bytes!("../../../assets/networks/dodger.onnx")),
    ("grasper", include_bytes!("../../../assets/networks/grasper.onnx")),
];
const LARGEST_FILE: u64 = 512 * MEBIBYTE;

/// An error is the rest of a sentence that starts "the network".
type Result<T> = std::result::Result<T, String>;

pub struct Onnx {
    model: Model,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
}

/// An input or an output.
#[derive(Clone, Debug)]
pub struct Port {
    id: NodeId,
    pub name: String,
    /// If the file gives it. A size that is left open is `None`.
    pub shape: Option<Vec<Option<usize>>>,
    /// As NumPy names it, if the file gives it.
    pub dtype: Option<&'static str>,
}

#[derive(Clone, Debug)]
pub struct Tensor {
    pub shape: Vec<usize>,
    pub numbers: Vec<f32>,
}

pub enum Input<'a> {
    Floats(Tensor),
    /// With their shape.
    Bytes(Vec<usize>, &'a [u8]),
}

impl std::fmt::Debug for Onnx {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "a network of {} weights", self.model.total_params())
    }
}

impl Onnx {
    pub fn is_built_in(source: &str) -> bool {
        BUILT_IN.iter().any(|(name, _)| *name == source)
    }

    /// Reads a built-in network, or a file with any files of weights that it names.
    pub fn load(source: &str) -> crate::Result<Self> {
        let path = Path::new(source);
        let bytes = match BUILT_IN.iter().find(|(name, _)| *name == source) {
            Some((_, bytes)) => bytes.to_vec(),
            None => read_bytes(path, LARGEST_FILE)?,
        };
        let refusal = |cause: String| crate::Error::new(format!("the network `{source}` {cause}"));
        let unreadable = |cause| refusal(format!("cannot be read as ONNX: {cause}"));
        let mut names = BTreeSet::new();
        if let Some(graph) = guarded(|| ModelProto::parse_buf(&bytes)).map_err(unreadable)?.graph {
            find_weight_files(&graph, &mut names);
        }
        let mut files = Vec::new();
        for name in names {
            let weights = path.with_file_name(&name);
            if Path::new(&name).file_name() != Some(name.as_ref()) || leads_elsewhere(&weights, path) {
                return Err(refusal(format!("has its weights in `{name}`, which is not in its own folder")));
            }
            let help = format!("`{source}` has its weights in that file: keep the two together");
            files.push((name, read_bytes(&weights, LARGEST_FILE).map_err(|error| error.help(help))?));
        }
        Self::with_weights(bytes, files).map_err(unreadable)
    }

    /// Reads a file's bytes, which have all its weights in them.
    pub fn parse(bytes: Vec<u8>) -> Result<Self> {
        Self::with_weights(bytes, Vec::new())
    }

    /// Each of the `files` has its name.
    fn with_weights(bytes: Vec<u8>, files: Vec<(String, Vec<u8>)>) -> Result<Self> {
        let load = || {
            let mut options = ModelOptions::with_all_ops();
            for (name, weights) in files {
                options.external_data(&name, weights);
            }
            options.load(bytes).map_err(|cause| cause.to_string())
        };
        let model = guarded(|| parallel::apart(load))?;
        let ports = |ids: &[NodeId]| ids.iter().filter_map(|&id| port(&model, id)).collect();
        Ok(Self { inputs: ports(model.input_ids()), outputs: ports(model.output_ids()), model })
    }

    /// Computes the `wanted` outputs, from a tensor for each input.
    pub fn run(&self, inputs: &[Input], wanted: &[&Port]) -> Result<Vec<Tensor>> {
        let mut given = Vec::new();
        for (port, input) in self.inputs.iter().zip(inputs) {
            let view = match input {
                Input::Floats(Tensor { shape, numbers }) => {
                    ValueView::from_shape(shape, numbers).map_err(|cause| cause.to_string())?
                }
                Input::Bytes(shape, bytes) => ValueView::from_shape(shape, bytes).map_err(|cause| cause.to_string())?,
            };
            given.push((port.id, view.into()));
        }
        let ids: Vec<NodeId> = wanted.iter().map(|port| port.id).collect();
        let options = RunOptions::default().with_thread_pool(Some(parallel::pool()));
        let values = guarded(|| self.model.run(given, &ids, Some(options)))
            .map_err(|cause| format!("cannot be run: {cause}"))?;
        let mut outputs = Vec::new();
        for (port, value) in wanted.iter().zip(values) {
            let not_float = || format!("has an output `{}` that is not `float32`", port.name);
            let tensor = value.into_tensor::<f32>().ok_or_else(not_float)?;
            outputs.push(Tensor { shape: Layout::shape(&tensor).to_vec(), numbers: tensor.into_data() });
        }
        Ok(outputs)
    }
}

fn port(model: &Model, id: NodeId) -> Option<Port> {
    let info = model.node_info(id)?;
    let size = |dimension| if let Dimension::Fixed(size) = dimension { Some(size) } else { None };
    Some(Port {
        id,
        name: info.name().unwrap_or_default().to_owned(),
        shape: info.shape().map(|shape| shape.into_iter().map(size).collect()),
        dtype: info.dtype().map(|given| match given {
            ValueType::Tensor(DataType::Float) => "float32",
            ValueType::Tensor(DataType::UInt8) => "uint8",
            _ => "another type",
        }),
    })
}

/// PyTorch's default export keeps the weights apart from the graph, in `NAME.onnx.data`.
fn find_weight_files(graph: &GraphProto, names: &mut BTreeSet<String>) {
    let attributes = || graph.node.iter().flat_map(|node| &node.attribute);
    for tensor in graph.initializer.iter().chain(attributes().filter_map(|attribute| attribute.t.as_ref())) {
        let locations = tensor.external_data.iter().filter(|entry| entry.key.as_deref() == Some("location"));
        names.extend(locations.filter_map(|entry| entry.value.clone()));
    }
    for inner in attributes().filter_map(|attribute| attribute.g.as_ref()) {
        find_weight_files(inner, names);
    }
}

/// Whether `weights` is a link out of the model's folder.
fn leads_elsewhere(weights: &Path, model: &Path) -> bool {
    files::canonical(weights).zip(files::canonical(model)).is_some_and(|(a, b)| a.parent() != b.parent())
}

/// A damaged file can make the runtime panic.
fn guarded<T, E: ToString>(work: impl FnOnce() -> std::result::Result<T, E>) -> Result<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result.map_err(|cause| cause.to_string()),
        Err(panic) => Err(panic_message(&*panic)),
    }
}
