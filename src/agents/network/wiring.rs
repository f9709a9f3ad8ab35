//! Which channels go into a network, and which of its outputs is the action. The names in its file decide.
//!
//! channels → [ network ] → `position`, `velocity` or `torque`
//!    NAME_in ↗         ↘ NAME_out, which is the next call's NAME_in

use crate::formats::{Input, Onnx, Port, Tensor};
use crate::input::{Error, Result};
use crate::interface::{ActionKind, Channels, Content, Observation};

const MOST_ACTIONS: usize = 1000;
/// The most numbers in one of a recurrent network's states.
const LARGEST_STATE: usize = 1 << 24;

#[derive(Debug)]
pub struct Wiring {
    onnx: Onnx,
    /// What it reads.
    pub channels: Channels,
    /// One for each input.
    feeds: Vec<Feed>,
    /// The action, and then each state.
    outputs: Vec<Port>,
    pub kind: ActionKind,
    /// If it gives velocities from −1 to 1: the speed that 1 stands for, in each joint.
    speeds: Option<Vec<f64>>,
    joints: usize,
    /// Whether it gives `[1, chunk, joints]`, and not `[1, joints]`.
    pub gives_chunks: bool,
    /// A recurrent network's states at the start: zeros.
    pub first_states: Vec<Tensor>,
}

#[derive(Debug)]
enum Feed {
    /// The one that the input is named after.
    Channel,
    /// The whole observation, flattened.
    Flat,
    /// That of the states.
    State(usize),
}

impl Wiring {
    /// Reads a network, and checks that it turns some of the `offered` channels into actions. `speeds` has the top speed
    /// of each joint.
    pub fn load(source: &str, offered: &Channels, speeds: &[f64]) -> Result<Self> {
        let help = format!(
            "name each input after a channel ({}), or have one input for the usual ones end to end ({})",
            offered.names().join(", "),
            offered.usual().names().join(", ")
        );
        let refusal = |cause| Error::new(format!("the network `{source}` {cause}")).help(help);
        Self::new(Onnx::load(source)?, offered, speeds).map_err(refusal)
    }

    /// The same for a file that a training has just made.
    pub fn of_file(file: Vec<u8>, offered: &Channels, speeds: &[f64]) -> Result<Self> {
        let wiring = Onnx::parse(file).and_then(|onnx| Self::new(onnx, offered, speeds));
        wiring.map_err(|cause| Error::new(format!("the trained network {cause}")))
    }

    fn new(onnx: Onnx, offered: &Channels, speeds: &[f64]) -> std::result::Result<Self, String> {
        let (mut feeds, mut states, mut first_states) = (Vec::new(), Vec::new(), Vec::new());
        for input in &onnx.inputs {
            let is_colours = offered.get(&input.name).is_some_and(|it| matches!(it.content, Content::Colours { .. }));
            let dtype = if is_colours { "uint8" } else { "float32" };
            if input.dtype.is_some_and(|given| given != dtype) {
                return Err(format!("has an input `{}` that is not `{dtype}`", input.name));
            }
            let state_name = input.name.strip_suffix("_in").map(|name| format!("{name}_out"));
            if let Some(output) = onnx.outputs.iter().find(|output| Some(&output.name) == state_name.as_ref()) {
                feeds.push(Feed::State(states.len()));
                states.push(output.clone());
                first_states.push(zeros_for(input)?);
            } else {
                feeds.push(offered.get(&input.name).map_or(Feed::Flat, |_| Feed::Channel));
            }
        }
        let flat = onnx.inputs.iter().zip(&feeds).find(|(_, feed)| matches!(feed, Feed::Flat)).map(|(input, _)| input);
        let choices = match flat {
            Some(input) if feeds.len() - states.len() > 1 => {
                return Err(format!("has an input `{}`, which is no channel of this lane", input.name));
            }
            Some(_) => flat_observations(offered),
            None => vec![offered.among(&onnx.inputs.iter().map(|input| input.name.as_str()).collect::<Vec<_>>())],
        };

        let mut candidates = onnx.outputs.iter().filter(|output| states.iter().all(|state| state.name != output.name));
        let named = candidates.clone().find(|output| ActionKind::named(&output.name).is_some());
        let action = named.or(candidates.next()).ok_or("has no output for the action")?.clone();
        let kind = ActionKind::named(&action.name).unwrap_or(ActionKind::Velocity);
        // That is how the Gymnasium environment takes them.
        let is_normalised = kind == ActionKind::Velocity && (named.is_none() || flat.is_some());
        if is_normalised && speeds.iter().any(|speed| !speed.is_finite()) {
            return Err("gives velocities from −1 to 1, but a joint has no top speed for 1 to stand for".to_owned());
        }

        let mut wiring = Self {
            onnx,
            channels: choices[0].clone(),
            feeds,
            outputs: [vec![action], states].concat(),
            kind,
            speeds: is_normalised.then(|| speeds.to_vec()),
            joints: speeds.len(),
            gives_chunks: false,
            first_states,
        };
        let (channels, action) = wiring.first_that_runs(choices)?;
        (wiring.channels, wiring.gives_chunks) = (channels, action.shape.len() == 3);
        Ok(wiring)
    }

    /// Tries the network on zeros. If it takes none of the `choices`, the error is about the first.
    fn first_that_runs(&self, choices: Vec<Channels>) -> std::result::Result<(Channels, Tensor), String> {
        let mut first_error = None;
        for channels in choices {
            match self.run(&Observation::zeros(channels.clone()), &mut self.first_states.clone()) {
                Ok(action) => return Ok((channels, action)),
                Err(cause) => first_error = first_error.or(Some(cause)),
            }
        }
        Err(first_error.unwrap_or_default())
    }

    /// Its actions in SI units, end to end, or why it gave none. It moves `states` on.
    pub fn infer(&self, observation: &Observation, states: &mut Vec<Tensor>) -> std::result::Result<Vec<f64>, String> {
        let mut actions: Vec<f64> = self.run(observation, states)?.numbers.into_iter().map(f64::from).collect();
        if let Some(wrong) = actions.iter().find(|action| !action.is_finite()) {
            return Err(format!("gave an action that is not finite: {wrong}"));
        }
        for (action, speed) in actions.iter_mut().zip(self.speeds.iter().flatten().cycle()) {
            *action = action.clamp(-1.0, 1.0) * speed;
        }
        Ok(actions)
    }

    fn run(&self, observation: &Observation, states: &mut Vec<Tensor>) -> std::result::Result<Tensor, String> {
        let mut inputs = Vec::new();
        for (port, feed) in self.onnx.inputs.iter().zip(&self.feeds) {
            inputs.push(match *feed {
                Feed::Channel => channel(port, observation)?,
                Feed::Flat => numbers(port, observation.flat(), "this scene's observation")?,
                Feed::State(index) => Input::Floats(states[index].clone()),
            });
        }
        *states = self.onnx.run(&inputs, &self.outputs.iter().collect::<Vec<_>>())?;
        let action = states.remove(0);
        match action.shape[..] {
            [1, joints] | [1, 1..=MOST_ACTIONS, joints] if joints == self.joints => Ok(action),
            _ => Err(format!(
                "gives the shape {:?}, but this arm needs [1, {1}], or [1, chunk, {1}] with a chunk of up to \
                 {MOST_ACTIONS}",
                action.shape, self.joints
            )),
        }
    }
}

/// What a single input may take: the usual channels, or the same with or without `elbows`, as stored networks have it.
fn flat_observations(offered: &Channels) -> Vec<Channels> {
    let usual = offered.usual();
    let mut names = usual.names();
    match names.iter().position(|&name| name == "elbows") {
        Some(index) => drop(names.remove(index)),
        None => names.push("elbows"),
    }
    vec![offered.usual(), offered.among(&names)]
}

fn channel<'a>(port: &Port, observation: &'a Observation) -> std::result::Result<Input<'a>, String> {
    let Some((channel, bytes)) = observation.picture(&port.name) else {
        return numbers(port, observation.get(&port.name), "that channel");
    };
    let shape = batch_of_one(port, &channel.shape(), "that channel")?;
    if matches!(channel.content, Content::Colours { .. }) {
        return Ok(Input::Bytes(shape, bytes));
    }
    Ok(Input::Floats(Tensor { shape, numbers: bytes.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it)).collect() }))
}

fn numbers(port: &Port, numbers: &[f64], what: &str) -> std::result::Result<Input<'static>, String> {
    let shape = batch_of_one(port, &[numbers.len()], what)?;
    Ok(Input::Floats(Tensor { shape, numbers: numbers.iter().map(|&number| number as f32).collect() }))
}

/// The shape with a leading 1, if the input takes that.
fn batch_of_one(port: &Port, shape: &[usize], what: &str) -> std::result::Result<Vec<usize>, String> {
    let shape = [&[1], shape].concat();
    if let Some(declared) = &port.shape
        && (declared.len() != shape.len()
            || declared.iter().zip(&shape).any(|(size, &ours)| size.is_some_and(|it| it != ours)))
    {
        let sizes: Vec<_> = declared.iter().map(|size| size.map_or("any".to_owned(), |it| it.to_string())).collect();
        return Err(format!("has an input `{}` of shape [{}], but {what} is {shape:?}", port.name, sizes.join(", ")));
    }
    Ok(shape)
}

/// A size that is left open is that of the batch: 1.
fn zeros_for(state: &Port) -> std::result::Result<Tensor, String> {
    let declared = state.shape.as_ref().ok_or_else(|| format!("gives no shape for its state `{}`", state.name))?;
    let shape: Vec<usize> = declared.iter().map(|size| size.unwrap_or(1)).collect();
    let count = shape.iter().fold(1, |count: usize, &size| count.saturating_mul(size));
    if count > LARGEST_STATE {
        return Err(format!("has a state `{}` of more than the limit of {LARGEST_STATE} numbers", state.name));
    }
    Ok(Tensor { shape, numbers: vec![0.0; count] })
}
