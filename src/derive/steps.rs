//! A derivation as the steps that a reader goes through.

use super::expression::Expression;
use super::lagrange::Derivation;
use super::notation::Notation;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Step {
    Positions,
    Energies,
    Momentum,
    MomentumRate,
    Torque,
    #[default]
    Mass,
    Coriolis,
    Gravity,
}

impl Step {
    pub const ALL: [Self; 8] = [
        Self::Positions,
        Self::Energies,
        Self::Momentum,
        Self::MomentumRate,
        Self::Torque,
        Self::Mass,
        Self::Coriolis,
        Self::Gravity,
    ];

    /// A short name, what is done, and the rule that does it, as text and in LaTeX.
    fn words(self) -> [&'static str; 4] {
        match self {
            Self::Positions => ["Positions", "Find each centre of mass, from the first joint", "", ""],
            Self::Energies => [
                "T, V, L",
                "Add up the kinetic and the potential energy",
                "T = Σ ½·m·v² + ½·I·ω²,  V = Σ m·g·height,  L = T − V",
                r"T=\sum\tfrac12mv^2+\tfrac12I\omega^2,\quad V=\sum mgh,\quad L=T-V",
            ],
            Self::Momentum => ["∂L/∂q̇", "Differentiate by each speed, for the momenta", "", ""],
            Self::MomentumRate => [
                "d/dt",
                "Differentiate those in time, by the chain rule",
                "d/dt = Σ q̇·∂/∂q + q̈·∂/∂q̇",
                r"\frac{d}{dt}=\sum\dot q\frac{\partial}{\partial q}+\ddot q\frac{\partial}{\partial\dot q}",
            ],
            Self::Torque => [
                "τ",
                "Take away the slope along each joint, for the torques",
                "τ = d/dt(∂L/∂q̇) − ∂L/∂q",
                r"\tau=\frac{d}{dt}\frac{\partial L}{\partial\dot q}-\frac{\partial L}{\partial q}",
            ],
            Self::Mass => [
                "M",
                "Gather the terms with an acceleration, for the mass matrix",
                "τ = M·q̈ + C·q̇ + g,  Mⱼᵢ = Mᵢⱼ",
                r"\tau=M\ddot q+C\dot q+g,\quad M_{ji}=M_{ij}",
            ],
            Self::Coriolis => [
                "C",
                "Gather the terms with two speeds, for the Coriolis matrix",
                "Cᵢⱼ = Σₖ ½·(∂Mᵢⱼ/∂qₖ + ∂Mᵢₖ/∂qⱼ − ∂Mⱼₖ/∂qᵢ)·q̇ₖ",
                r"C_{ij}=\sum_k\tfrac12(\partial_kM_{ij}+\partial_jM_{ik}-\partial_iM_{jk})\dot q_k",
            ],
            Self::Gravity => ["g", "What is left holds up the weight", "gᵢ = ∂V/∂qᵢ", r"g_i=\partial V/\partial q_i"],
        }
    }

    pub fn name(self) -> &'static str {
        self.words()[0]
    }

    pub fn instruction(self) -> &'static str {
        self.words()[1]
    }

    /// It may be empty.
    pub fn rule(self, notation: Notation) -> &'static str {
        self.words()[if notation == Notation::Latex { 3 } else { 2 }]
    }
}

impl Derivation {
    /// A step's equations: each one's left side and its right.
    pub fn lines(&self, step: Step, notation: Notation) -> Vec<(String, &Expression)> {
        let n = self.joints.len();
        let name = |text: &str, latex: &str, indices: &[usize]| {
            (if notation == Notation::Latex { latex } else { text }).replace('#', &notation.subscript(indices))
        };
        let each = |text: &str, latex: &str| (0..n).map(|i| name(text, latex, &[i + 1])).collect::<Vec<_>>();
        let entries = (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
        match step {
            Step::Positions => {
                let mut lines = Vec::new();
                for (body, centre) in self.centres.iter().enumerate() {
                    for (axis, letter) in ["x#", "y#", "z#"].into_iter().enumerate() {
                        if self.centres.iter().any(|any| !any[axis].is_zero()) {
                            lines.push((name(letter, letter, &[body + 1]), &centre[axis]));
                        }
                    }
                }
                lines
            }
            Step::Energies => {
                vec![("T".into(), &self.kinetic), ("V".into(), &self.potential), ("L".into(), &self.lagrangian)]
            }
            Step::Momentum => {
                each("∂L/∂q̇#", r"\frac{\partial L}{\partial\dot q#}").into_iter().zip(&self.momentum).collect()
            }
            Step::MomentumRate => {
                let names = each("d/dt(∂L/∂q̇#)", r"\frac{d}{dt}\frac{\partial L}{\partial\dot q#}");
                names.into_iter().zip(&self.momentum_rate).collect()
            }
            Step::Torque => {
                let slopes = each("∂L/∂q#", r"\frac{\partial L}{\partial q#}").into_iter().zip(&self.slope);
                slopes.chain(each("τ#", r"\tau#").into_iter().zip(&self.torque)).collect()
            }
            Step::Mass => {
                let upper = entries.filter(|(i, j)| i <= j);
                upper.map(|(i, j)| (name("M#", "M#", &[i + 1, j + 1]), &self.mass[i][j])).collect()
            }
            Step::Coriolis => entries.map(|(i, j)| (name("C#", "C#", &[i + 1, j + 1]), &self.coriolis[i][j])).collect(),
            Step::Gravity => each("g#", "g#").into_iter().zip(&self.gravity).collect(),
        }
    }
}
