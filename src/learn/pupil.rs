//! A network in training: channels in, and a chunk of joint positions out.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::adam::Adam;
use super::examples::Examples;
use super::perceptron::Perceptron;
use super::scaling::{self, Scaled};
use crate::formats::Graph;
use crate::interface::Channels;

/// The examples that one step learns from.
pub const BATCH: usize = 128;
/// Adam's rate at the start of a round. It falls in a straight line to 0, so that the weights settle.
const RATE: f32 = 3e-3;

pub struct Pupil {
    channels: Channels,
    chunk: usize,
    inputs: Vec<Scaled>,
    outputs: Vec<Scaled>,
    perceptron: Perceptron,
    adam: Adam,
    rng: ChaCha8Rng,
}

impl Pupil {
    /// It knows nothing yet. Its first `examples` only set its scales.
    pub fn new(channels: &Channels, hidden: &[usize], examples: &Examples, seed: u64) -> Self {
        let (inputs, outputs) = (scaling::inputs(channels, examples), scaling::outputs(channels, examples));
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let perceptron = Perceptron::new(&[&[inputs.len()], hidden, &[outputs.len()]].concat(), &mut rng);
        let adam = Adam::new(perceptron.parameters.len());
        Self { channels: channels.clone(), chunk: examples.chunk, inputs, outputs, perceptron, adam, rng }
    }

    /// Fits its scales to the examples as they now are. Otherwise a joint that stood still in the first ones would swamp the
    /// loss once it had moved.
    pub fn rescale(&mut self, examples: &Examples) {
        self.inputs = scaling::inputs(&self.channels, examples);
        self.outputs = scaling::outputs(&self.channels, examples);
    }

    pub fn weights(&self) -> usize {
        self.perceptron.parameters.len()
    }

    /// One step of Adam, on a batch drawn at random, when the share `done` of a round is past. Gives the batch's loss.
    pub fn study(&mut self, examples: &Examples, done: f32) -> f32 {
        let (mut inputs, mut targets) = (Vec::new(), Vec::new());
        for _ in 0..BATCH {
            let [observation, chunk] = examples.get(self.rng.random_range(0..examples.count() as u32) as usize);
            inputs.extend(self.inputs.iter().map(|input| input.of(observation, observation)));
            targets.extend(self.outputs.iter().map(|output| output.of(chunk, observation)));
        }
        self.perceptron.forward(&inputs);
        let loss = self.perceptron.backward(&targets);
        self.adam.step(&mut self.perceptron.parameters, &self.perceptron.gradient, RATE * (1.0 - done));
        loss
    }

    /// The same sums as an ONNX file. Scaling is linear, so it is one more layer before the perceptron, and a factor after.
    pub fn to_onnx(&self) -> Vec<u8> {
        let mut graph = Graph::default();
        for channel in self.channels.iter() {
            graph.input(&channel.name, &[1, channel.entries().len()]);
        }
        graph.join(&self.channels.names(), "observed");

        let width = self.inputs.len();
        let (mut w, mut b) = (vec![0.0; self.channels.size() * width], Vec::new());
        for (column, input) in self.inputs.iter().enumerate() {
            w[input.plus * width + column] = 1.0 / input.spread;
            if let Some(minus) = input.minus {
                w[minus * width + column] = -1.0 / input.spread;
            }
            b.push(-input.mean / input.spread);
        }
        let mut y = linear(&mut graph, "observed", &w, &b, "scaled");
        for (l, layer) in self.perceptron.layers.iter().enumerate() {
            if l > 0 {
                graph.operator("Relu", &[&y], &format!("{y}.relu"));
                y += ".relu";
            }
            let [w, b] = [&layer.weights, &layer.biases].map(|range| &self.perceptron.parameters[range.clone()]);
            y = linear(&mut graph, &y, w, b, &format!("layer{}", l + 1));
        }

        let shape = [1, self.chunk, self.outputs.len() / self.chunk];
        graph.constant("spread", &shape, &self.outputs.iter().map(|output| output.spread).collect::<Vec<_>>());
        graph.constant("mean", &shape, &self.outputs.iter().map(|output| output.mean).collect::<Vec<_>>());
        graph.reshape(&y, &shape, "chunk");
        graph.operator("Mul", &["chunk", "spread"], "spread out");
        if self.channels.get("q").is_some() {
            graph.operator("Add", &["spread out", "mean"], "offset");
            graph.operator("Add", &["offset", "q"], "position");
        } else {
            graph.operator("Add", &["spread out", "mean"], "position");
        }
        graph.output("position", &shape);
        graph.into_file("pupil")
    }
}

/// Adds x·W + b to the graph, and gives its name back.
fn linear(graph: &mut Graph, x: &str, w: &[f32], b: &[f32], name: &str) -> String {
    let [weights, biases] = ["weights", "biases"].map(|part| format!("{name}.{part}"));
    graph.constant(&weights, &[w.len() / b.len(), b.len()], w);
    graph.constant(&biases, &[b.len()], b);
    graph.operator("Gemm", &[x, &weights, &biases], name);
    name.to_owned()
}
