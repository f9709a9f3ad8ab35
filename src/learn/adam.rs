//! Adam (Kingma and Ba, 2015): gradient descent with momentum, in which each parameter finds its own size of step.
//!
//! m ← β₁·m + (1 − β₁)·g,   v ← β₂·v + (1 − β₂)·g²,   θ ← θ − rate · m̂ / (√v̂ + ε)
//!
//! Both means start at 0, which m̂ = m / (1 − β₁ᵗ) and v̂ = v / (1 − β₂ᵗ) make up for.

const BETA_1: f32 = 0.9;
const BETA_2: f32 = 0.999;
const EPSILON: f32 = 1e-8;
/// It is added to each gradient. Otherwise the means of a neuron that never fires would sink to subnormal numbers, on
/// which processors are a hundred times slower.
const TRICKLE: f32 = 1e-15;

pub struct Adam {
    m: Vec<f32>,
    v: Vec<f32>,
    /// β₁ᵗ and β₂ᵗ.
    faded: [f32; 2],
}

impl Adam {
    pub fn new(parameters: usize) -> Self {
        Self { m: vec![0.0; parameters], v: vec![0.0; parameters], faded: [1.0; 2] }
    }

    pub fn step(&mut self, parameters: &mut [f32], gradient: &[f32], rate: f32) {
        self.faded = [self.faded[0] * BETA_1, self.faded[1] * BETA_2];
        let [for_m, for_v] = self.faded.map(|faded| 1.0 / (1.0 - faded));
        for (((theta, g), m), v) in parameters.iter_mut().zip(gradient).zip(&mut self.m).zip(&mut self.v) {
            let g = g + TRICKLE;
            *m = BETA_1 * *m + (1.0 - BETA_1) * g;
            *v = BETA_2 * *v + (1.0 - BETA_2) * g * g;
            *theta -= rate * for_m * *m / ((for_v * *v).sqrt() + EPSILON);
        }
    }
}
