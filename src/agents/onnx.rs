//! A neural network from an ONNX file, run by `rten`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use rten::{DataType, Dimension, Model, ModelOptions, Value, ValueType, ValueView};

use crate::input::{Error, MEBIBYTE, Result, read_bytes};
use crate::platform::panic_message;

/// Each was made by `python/examples/train_policy.py`.
const BUILT_IN: [(&str, &[u8]); 1] = [("dodger", include_bytes!("../../assets/networks/dodger.onnx"))];
const LARGEST_FILE: u64 = 512 * MEBIBYTE;
const MOST_ACTIONS: usize = 1000;

/// It takes one observation, and gives one action or a chunk of them.
pub struct Onnx {
    model: Model,
    joints: usize,
    /// Whether it gives `[1, chunk, joints]`, and not `[1, joints]`.
    pub gives_chunks: bool,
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

    /// Reads a network, and checks that it turns an observation of `inputs` numbers into actions for `joints` joints.
    pub fn load(source: &str, inputs: usize, joints: usize) -> Result<Self> {
        let bytes = match BUILT_IN.iter().find(|(name, _)| *name == source) {
            Some((_, bytes)) => bytes.to_vec(),
            None => read_bytes(Path::new(source), LARGEST_FILE)?,
        };
        Self::from_bytes(bytes, inputs, joints).map_err(|cause| Error::new(format!("the network `{source}` {cause}")))
    }

    fn from_bytes(bytes: Vec<u8>, inputs: usize, joints: usize) -> std::result::Result<Self, String> {
        // There are no loops, which might never end, and no random numbers, which no seed would decide.
        #[rustfmt::skip]
        let operators = rten::op_registry!(
            Abs, Add, And, ArgMax, ArgMin, Atan, BatchNormalization, Cast, CastLike, Ceil, Clip, Concat, ConstantOfShape,
            Conv, ConvTranspose, Cos, CumSum, Div, Elu, Equal, Erf, Exp, Expand, Flatten, Floor, Gather,
            GatherElements, Gelu, Gemm, Greater, GreaterOrEqual, HardSigmoid, HardSwish, Identity, InstanceNormalization,
            IsInf, IsNaN, LayerNormalization, LeakyRelu, Less, LessOrEqual, Log, LogSoftmax, MatMul, Max, Mean, Min, Mod,
            Mul, Neg, Not, Or, Pad, Pow, PRelu, Range, Reciprocal, ReduceL2, ReduceMax, ReduceMean, ReduceMin, ReduceProd,
            ReduceSum, ReduceSumSquare, Relu, Reshape, Round, Shape, Sigmoid, Sign, Sin, Size, Slice, Softmax, Softplus,
            Softsign, Split, Sqrt, Squeeze, Sub, Sum, Tan, Tanh, Tile, Transpose, Trilu, Unsqueeze, Where
        );
        let model = guarded(|| ModelOptions::with_ops(operators).load(bytes));
        let model = model.map_err(|cause| format!("cannot be read as ONNX: {cause}"))?;
        check_input(&model, inputs)?;
        let mut network = Self { model, joints, gives_chunks: false };
        network.gives_chunks = network.run(&vec![0.0; inputs])?.0;
        Ok(network)
    }

    /// Its actions, end to end, or why it gave none.
    pub fn infer(&self, observation: &[f32]) -> std::result::Result<Vec<f32>, String> {
        let (_, actions) = self.run(observation)?;
        match actions.iter().find(|action| !action.is_finite()) {
            Some(wrong) => Err(format!("gave an action that is not finite: {wrong}")),
            None => Ok(actions),
        }
    }

    /// Whether the output is a chunk, and its numbers.
    fn run(&self, observation: &[f32]) -> std::result::Result<(bool, Vec<f32>), String> {
        let input = ValueView::from_shape([1, observation.len()], observation).map_err(|cause| cause.to_string())?;
        let output =
            guarded(|| self.model.run_one(input.into(), None)).map_err(|cause| format!("cannot be run: {cause}"))?;
        let (shape, actions) = numbers(output).ok_or("must give `float32` numbers, in two or three dimensions")?;
        match shape[..] {
            [1, joints] if joints == self.joints => Ok((false, actions)),
            [1, 1..=MOST_ACTIONS, joints] if joints == self.joints => Ok((true, actions)),
            _ => Err(format!(
                "gives the shape {shape:?}, but this arm needs [1, {0}], or [1, chunk, {0}] with a chunk of up to \
                 {MOST_ACTIONS}",
                self.joints
            )),
        }
    }
}

fn check_input(model: &Model, inputs: usize) -> std::result::Result<(), String> {
    let (&[input], &[_]) = (model.input_ids(), model.output_ids()) else {
        let (ins, outs) = (model.input_ids().len(), model.output_ids().len());
        return Err(format!("has {ins} inputs and {outs} outputs, but must have one of each"));
    };
    let Some(input) = model.node_info(input) else { return Ok(()) };
    let name = input.name().unwrap_or_default();
    if input.dtype().is_some_and(|given| given != ValueType::Tensor(DataType::Float)) {
        return Err(format!("has an input `{name}` that is not `float32`"));
    }
    let fits = |given: &Dimension, size| matches!(given, Dimension::Symbolic(_)) || *given == Dimension::Fixed(size);
    match input.shape().as_deref() {
        None => Ok(()),
        Some([batch, size]) if fits(batch, 1) && fits(size, inputs) => Ok(()),
        Some(shape) => {
            Err(format!("has an input `{name}` of shape {shape:?}, but this scene's observation is [1, {inputs}]"))
        }
    }
}

fn numbers(output: Value) -> Option<(Vec<usize>, Vec<f32>)> {
    if let Ok((shape, values)) = output.clone().into_shape_vec::<f32, 2>() {
        return Some((shape.to_vec(), values));
    }
    output.into_shape_vec::<f32, 3>().ok().map(|(shape, values)| (shape.to_vec(), values))
}

/// A damaged file can make the runtime panic.
fn guarded<T, E: ToString>(work: impl FnOnce() -> std::result::Result<T, E>) -> std::result::Result<T, String> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result.map_err(|cause| cause.to_string()),
        Err(panic) => Err(panic_message(&*panic)),
    }
}
