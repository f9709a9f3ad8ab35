//! One tick of the equation in `track`. A fit spends most of its time here.

use crate::dynamics::Servo;

pub const TIMESTEP: f64 = 0.002;

/// A servo's output shaft, as it follows a ramp.
pub struct Shaft<'a> {
    servo: &'a Servo,
    /// At each tick, with no delay. To delay the ramp is to delay its goals, and the error is then smooth in the delay.
    ramp: &'a [f64],
    /// The delay is `ticks_back` less `share` of a tick.
    ticks_back: isize,
    share: f64,
    /// The motor's torque at rest for each radian of error, and the most that it gives.
    stiffness: f64,
    most_torque: f64,
    /// The motor's back-EMF included.
    damping: f64,
    pub last_q: f64,
    pub q: f64,
    v: f64,
}

impl<'a> Shaft<'a> {
    /// At rest at `q`.
    pub fn new(servo: &'a Servo, ramp: &'a [f64], q: f64) -> Self {
        let delay = servo.delay / TIMESTEP;
        Self {
            servo,
            ramp,
            ticks_back: delay.ceil() as isize,
            share: delay.ceil() - delay,
            stiffness: servo.gain * servo.kt * servo.voltage / servo.resistance,
            most_torque: servo.torque_at_rest(f64::INFINITY),
            damping: servo.back_emf() + servo.damping,
            last_q: q,
            q,
            v: 0.0,
        }
    }

    /// One implicit step, in which dry friction stops the joint if it can.
    #[inline]
    pub fn step(&mut self, tick: usize, inertia: f64, load: f64, [lower, upper]: [f64; 2]) {
        let (h, servo) = (TIMESTEP, self.servo);
        let ramp = |tick: isize| self.ramp[(tick.max(0) as usize).min(self.ramp.len() - 1)];
        let then = tick as isize - self.ticks_back;
        let wanted = ramp(then) + (ramp(then + 1) - ramp(then)) * self.share;

        let motor = within(self.most_torque, self.stiffness * (wanted - self.q - h / 2.0 * self.v));
        let friction = (servo.friction + servo.load_friction * load.abs()).max(0.0);
        let inertia_over_h = (inertia + servo.armature) * (1.0 / h);
        let push = inertia_over_h * self.v - load + motor;
        let v = (push - within(friction, push)) / (inertia_over_h + self.damping);

        self.last_q = self.q;
        self.q += h / 2.0 * (self.v + v);
        self.v = v;
        if self.q < lower || self.q > upper {
            self.q = self.q.clamp(lower, upper);
            self.v = 0.0;
        }
    }
}

/// `value`, but no further from 0 than `limit`. This is quicker than `clamp`, which checks its limits.
fn within(limit: f64, value: f64) -> f64 {
    let below = if value < limit { value } else { limit };
    if below > -limit { below } else { -limit }
}
