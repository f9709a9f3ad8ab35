//! Where the joints are, and where they are wanted.

/// Joint positions and velocities.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct JointState {
    pub q: Vec<f64>,
    pub v: Vec<f64>,
}

/// The wanted position, velocity and acceleration of each joint.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reference {
    pub q: Vec<f64>,
    pub v: Vec<f64>,
    pub a: Vec<f64>,
}

impl JointState {
    pub fn at_rest(q: &[f64]) -> Self {
        Self { q: q.to_vec(), v: vec![0.0; q.len()] }
    }
}

impl Reference {
    pub fn at_rest(q: &[f64]) -> Self {
        Self { q: q.to_vec(), v: vec![0.0; q.len()], a: vec![0.0; q.len()] }
    }

    /// Asks the arm to stand still at `q`.
    pub fn hold(&mut self, q: &[f64]) {
        self.q.copy_from_slice(q);
        self.v.fill(0.0);
        self.a.fill(0.0);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.q.copy_from_slice(&other.q);
        self.v.copy_from_slice(&other.v);
        self.a.copy_from_slice(&other.a);
    }

    /// Moves on by `dt` at a steady acceleration.
    pub fn integrate(&mut self, dt: f64) {
        for i in 0..self.q.len() {
            self.q[i] += (self.v[i] + self.a[i] * dt / 2.0) * dt;
            self.v[i] += self.a[i] * dt;
        }
    }

    /// Takes each joint's position, velocity and acceleration from `joint`.
    pub fn set(&mut self, joint: impl Fn(usize) -> [f64; 3]) {
        for i in 0..self.q.len() {
            [self.q[i], self.v[i], self.a[i]] = joint(i);
        }
    }
}

/// The share of a minimum-jerk move that is done `t` seconds into its `time`, 10s³ − 15s⁴ + 6s⁵, and its first two
/// derivatives. The speed peaks at 1.875 / `time`.
pub fn minimum_jerk(t: f64, time: f64) -> [f64; 3] {
    if t <= 0.0 || t >= time {
        return [if t <= 0.0 { 0.0 } else { 1.0 }, 0.0, 0.0];
    }
    let s = t / time;
    [
        s.powi(3) * (10.0 - 15.0 * s + 6.0 * s * s),
        30.0 * (s * (1.0 - s)).powi(2) / time,
        60.0 * s * (1.0 - s) * (1.0 - 2.0 * s) / (time * time),
    ]
}
