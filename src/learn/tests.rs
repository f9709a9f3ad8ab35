use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::adam::Adam;
use super::perceptron::Perceptron;
use super::*;
use crate::formats::{Input, Onnx, Tensor};
use crate::interface::{Channels, Equipment};

/// The loss by plain loops in `f64`, with no matrix product.
fn loss_by_loops(network: &Perceptron, parameters: &[f64], inputs: &[f32], targets: &[f32]) -> f64 {
    let mut outputs = Vec::new();
    for row in inputs.chunks(network.layers[0].inputs) {
        let mut x: Vec<f64> = row.iter().map(|&x| x.into()).collect();
        for (l, layer) in network.layers.iter().enumerate() {
            let (w, b) = (&parameters[layer.weights.clone()], &parameters[layer.biases.clone()]);
            let sum = |j: usize| b[j] + (0..x.len()).map(|i| x[i] * w[i * layer.outputs + j]).sum::<f64>();
            x = (0..layer.outputs)
                .map(|j| if l + 1 < network.layers.len() { sum(j).max(0.0) } else { sum(j) })
                .collect();
        }
        outputs.extend(x);
    }
    outputs.iter().zip(targets).map(|(y, &target)| (y - f64::from(target)).powi(2)).sum::<f64>() / targets.len() as f64
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn backpropagation_agrees_with_finite_differences(
        sizes in prop::collection::vec(1..9_usize, 2..6),
        rows in 1..7_usize,
        seed: u64,
    ) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut network = Perceptron::new(&sizes, &mut rng);
        let mut random = |count| (0..count).map(|_| rng.random_range(-1.0..1.0)).collect::<Vec<f32>>();
        network.parameters = random(network.parameters.len());
        let (inputs, targets) = (random(rows * sizes[0]), random(rows * sizes[sizes.len() - 1]));
        network.forward(&inputs);
        let loss = network.backward(&targets);

        let nudged = |index: usize, by: f64| {
            let mut parameters: Vec<f64> = network.parameters.iter().map(|&it| it.into()).collect();
            parameters[index] += by;
            loss_by_loops(&network, &parameters, &inputs, &targets)
        };
        prop_assert!((f64::from(loss) - nudged(0, 0.0)).abs() < 1e-4);
        for (index, &gradient) in network.gradient.iter().enumerate() {
            let slope = (nudged(index, 1e-7) - nudged(index, -1e-7)) / 2e-7;
            prop_assert!((f64::from(gradient) - slope).abs() < 1e-4, "{gradient} against {slope}");
        }
    }
}

#[test]
fn under_a_steady_gradient_of_any_size_adam_steps_by_its_rate() {
    let (mut adam, mut parameters) = (Adam::new(3), [0.0; 3]);
    for _ in 0..50 {
        adam.step(&mut parameters, &[1e3, -1e-3, 0.0], 0.01);
    }
    for (parameter, expected) in parameters.iter().zip([-0.5, 0.5, 0.0]) {
        assert!((parameter - expected).abs() < 1e-3, "{parameters:?}");
    }
}

#[test]
fn a_chunk_is_the_actions_to_come_and_holds_the_last() {
    let shown = Demonstration {
        t: vec![0.0, 1.0, 3.0],
        observations: vec![vec![7.0], vec![8.0], vec![9.0]],
        actions: vec![vec![0.0], vec![10.0], vec![30.0]],
    };
    let mut examples = Examples::new(3, 1.0);
    examples.add(&shown, 0.5);
    assert_eq!(examples.get(0), [&[7.0][..], &[5.0, 15.0, 25.0]]);
    assert_eq!(examples.get(1), [&[8.0][..], &[15.0, 25.0, 30.0]]);
}

/// Trains on `answers` to random rows of `q` and `goal`, and asks the ONNX file about q = 0.2 and goal = 0.6.
fn taught(observed: &[&str], answers: impl Fn(f64, f64) -> Vec<f64>) -> f32 {
    let lane = Equipment {
        joints: vec!["a"],
        hands: 0,
        has_forearms: false,
        objects: 0,
        places: 0,
        has_teacher: false,
        cameras: Vec::new(),
    };
    let channels = Channels::of(&lane).among(observed);
    let row = |q: f64, goal: f64| observed.iter().map(|&name| if name == "q" { q } else { goal }).collect::<Vec<_>>();
    let (mut rng, mut examples) = (ChaCha8Rng::seed_from_u64(0), Examples::new(2, 0.1));
    for _ in 0..500 {
        let [q, goal] = [(); 2].map(|()| rng.random_range(-1.0..1.0));
        for answer in answers(q, goal) {
            examples.add(
                &Demonstration { t: vec![0.0], observations: vec![row(q, goal)], actions: vec![vec![answer]] },
                0.0,
            );
        }
    }
    let mut pupil = Pupil::new(&channels, &[32, 32], &examples, 0);
    for step in 0..1500 {
        pupil.study(&examples, step as f32 / 1500.0);
    }
    let onnx = Onnx::parse(pupil.to_onnx()).unwrap();
    let input = |&number: &f64| Input::Floats(Tensor { shape: vec![1, 1], numbers: vec![number as f32] });
    let chunk = onnx.run(&row(0.2, 0.6).iter().map(input).collect::<Vec<_>>(), &[&onnx.outputs[0]]).unwrap().remove(0);
    assert_eq!(chunk.shape, [1, 2, 1]);
    chunk.numbers[1]
}

#[test]
fn its_file_gives_the_function_that_it_was_shown_with_or_without_q() {
    assert!((taught(&["goal", "q"], |q, goal| vec![3.0 + q * goal]) - 3.12).abs() < 0.02);
    assert!((taught(&["goal"], |_, goal| vec![goal.sin()]) - 0.6_f32.sin()).abs() < 0.02);
}

#[test]
fn least_squares_answers_with_the_mean_of_two_teachers() {
    assert!((taught(&["q", "goal"], |_, goal| vec![goal - 0.5, goal + 0.7]) - 0.7).abs() < 0.1);
}
