//! A multilayer perceptron, and the gradient of its error by backpropagation.
//!
//! Each row of a matrix X is one example, and a layer is
//!
//! Y = max(0, X·W + b)
//!
//! but for the last, which has no max.

use std::ops::Range;

use rand::Rng;
use rand_distr::StandardNormal;

use super::matrix::Matrix;

pub struct Perceptron {
    pub layers: Vec<Layer>,
    /// Every layer's W and b, end to end.
    pub parameters: Vec<f32>,
    /// ∂loss/∂parameters, as `backward` last left it.
    pub gradient: Vec<f32>,
    /// The input, and then each layer's Y, as `forward` last left them.
    values: Vec<Vec<f32>>,
    /// ∂loss/∂ each of those, before its max.
    errors: Vec<Vec<f32>>,
}

pub struct Layer {
    pub inputs: usize,
    pub outputs: usize,
    /// Where W and b are among the parameters. W has a row for each input.
    pub weights: Range<usize>,
    pub biases: Range<usize>,
}

impl Perceptron {
    /// `sizes` runs from the input to the output. Weights start at random, with a variance of 2/inputs, which keeps the
    /// signal's size from layer to layer (He et al., 2015).
    pub fn new(sizes: &[usize], rng: &mut impl Rng) -> Self {
        let (mut layers, mut parameters) = (Vec::new(), Vec::new());
        for pair in sizes.windows(2) {
            let (inputs, outputs, first) = (pair[0], pair[1], parameters.len());
            let spread = (2.0 / inputs as f32).sqrt();
            for _ in 0..inputs * outputs {
                parameters.push(spread * rng.sample::<f32, _>(StandardNormal));
            }
            let weights = first..parameters.len();
            parameters.resize(weights.end + outputs, 0.0);
            layers.push(Layer { inputs, outputs, biases: weights.end..parameters.len(), weights });
        }
        let empty = vec![Vec::new(); sizes.len()];
        Self { layers, gradient: vec![0.0; parameters.len()], parameters, values: empty.clone(), errors: empty }
    }

    /// The outputs for some rows of inputs.
    pub fn forward(&mut self, inputs: &[f32]) -> &[f32] {
        let (rows, last) = (inputs.len() / self.layers[0].inputs, self.layers.len());
        inputs.clone_into(&mut self.values[0]);
        for (l, layer) in self.layers.iter().enumerate() {
            let [x, y] = self.values.get_disjoint_mut([l, l + 1]).expect("a layer has an input and an output");
            let (w, b) = (&self.parameters[layer.weights.clone()], &self.parameters[layer.biases.clone()]);
            y.resize(rows * layer.outputs, 0.0);
            Matrix::new(x, layer.inputs).times(Matrix::new(w, layer.outputs), y);
            let floor = if l + 1 < last { 0.0 } else { f32::NEG_INFINITY };
            for row in y.chunks_exact_mut(layer.outputs) {
                for (y, b) in row.iter_mut().zip(b) {
                    *y = if *y + b < floor { floor } else { *y + b };
                }
            }
        }
        &self.values[last]
    }

    /// After `forward`: gives the loss, which is the mean of (output − target)², and sets its `gradient`.
    ///
    /// With E = ∂loss/∂(X·W + b), the chain rule gives
    ///
    /// ∂loss/∂W = Xᵀ·E,   ∂loss/∂b = the sum of E's rows,   the layer before's E = E·Wᵀ where X > 0, and else 0
    pub fn backward(&mut self, targets: &[f32]) -> f32 {
        let (last, count) = (self.layers.len(), targets.len() as f32);
        let misses = self.values[last].iter().zip(targets).map(|(output, target)| output - target);
        let loss = misses.clone().map(|miss| miss * miss).sum::<f32>() / count;
        self.errors[last].clear();
        self.errors[last].extend(misses.map(|miss| 2.0 * miss / count));

        for (l, layer) in self.layers.iter().enumerate().rev() {
            let [before, error] = self.errors.get_disjoint_mut([l, l + 1]).expect("a layer has an input and an output");
            let (x, e) = (&self.values[l], Matrix::new(error, layer.outputs));
            Matrix::new(x, layer.inputs).transposed().times(e, &mut self.gradient[layer.weights.clone()]);
            let of_biases = &mut self.gradient[layer.biases.clone()];
            of_biases.fill(0.0);
            for row in error.chunks_exact(layer.outputs) {
                for (sum, error) in of_biases.iter_mut().zip(row) {
                    *sum += error;
                }
            }
            if l > 0 {
                before.resize(x.len(), 0.0);
                e.times(Matrix::new(&self.parameters[layer.weights.clone()], layer.outputs).transposed(), before);
                for (error, &x) in before.iter_mut().zip(x) {
                    *error = if x > 0.0 { *error } else { 0.0 };
                }
            }
        }
        loss
    }
}
