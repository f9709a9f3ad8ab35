//! A hobby servo, which takes a goal position and runs its own loop:
//!
//! ```text
//! goal → delay → ramp → duty = clamp(gain·(ramp − reading)) → τ = kt·(duty·voltage − kt·v) / resistance
//! reading = q + offset, rounded to step
//! dry friction = friction + load_friction·|load|
//! ```
//!
//! It is a P controller, so at rest it sags under a load by load·resistance / (gain·voltage·kt).

use std::f64::consts::TAU;

/// One joint's servo. Every figure is at the output shaft, and most are off at 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Servo {
    /// Duty for each radian of error.
    pub gain: f64,
    /// The largest share of the voltage that reaches the motor.
    pub duty: f64,
    pub voltage: f64,
    pub kt: f64,
    pub resistance: f64,
    pub armature: f64,
    pub damping: f64,
    pub friction: f64,
    pub load_friction: f64,
    /// The ramp's limits.
    pub speed: f64,
    pub acceleration: f64,
    pub delay: f64,
    pub offset: f64,
    pub step: f64,
}

/// Where a servo wants its shaft just now, on the way to its goal.
#[derive(Clone, Copy, Debug)]
pub struct Ramp {
    pub position: f64,
    speed: f64,
}

impl Servo {
    /// Feetech's STS3215 at 7.4 V, as Rhoban's BAM project identified it. BAM's ramp has no limit on acceleration. That
    /// is what LeRobot sets, 254 steps of 100 counts/s², and so is the P of 16.
    pub const STS3215: Self = Self {
        gain: 0.166 * 16.0,
        duty: 0.97,
        voltage: 7.4,
        kt: 1.2116,
        resistance: 2.6762,
        armature: 0.0284,
        damping: 0.0591,
        friction: 0.0524,
        load_friction: 0.0,
        speed: 5.2,
        acceleration: 39.0,
        delay: 0.0,
        offset: 0.0,
        step: TAU / 4096.0,
    };

    /// The same at 12 V, from BAM's model `m1` of it. Its dry friction is at the top of the range that BAM searched.
    pub const STS3215_12V: Self = Self {
        gain: 0.166 * 16.0 * 1.044,
        voltage: 12.0,
        kt: 2.2262,
        resistance: 4.0618,
        armature: 0.0280,
        damping: 0.0385,
        friction: 0.2,
        speed: 4.94,
        delay: 0.004,
        ..Self::STS3215
    };

    /// The motor's torque at rest, when the reading is `error` short of the ramp.
    pub fn torque_at_rest(&self, error: f64) -> f64 {
        let duty = (self.gain * error).clamp(-self.duty, self.duty);
        self.kt * duty * self.voltage / self.resistance
    }

    /// The torque that the motor loses for each rad/s.
    pub fn back_emf(&self) -> f64 {
        self.kt * self.kt / self.resistance
    }

    /// The error at which the motor holds up `load`, or does all that it can.
    pub fn sag(&self, load: f64) -> f64 {
        (load * self.resistance / (self.voltage * self.kt)).clamp(-self.duty, self.duty) / self.gain
    }
}

impl Ramp {
    pub fn at_rest(position: f64) -> Self {
        Self { position, speed: 0.0 }
    }

    /// Moves on towards `goal` for the time `h`, as quickly as it can and still stop there.
    pub fn advance(&mut self, goal: f64, servo: &Servo, h: f64) {
        let distance = (goal - self.position).abs();
        let mut fastest = distance / h;
        if servo.speed > 0.0 {
            fastest = fastest.min(servo.speed);
        }
        let mut most_change = f64::INFINITY;
        if servo.acceleration > 0.0 {
            // Braking from the speed w by a·h each tick takes the distance w²/2a + w·h/2.
            most_change = servo.acceleration * h;
            let half = most_change / 2.0;
            fastest = fastest.min((2.0 * servo.acceleration * distance + half * half).sqrt() - half);
        }
        let wanted = fastest.copysign(goal - self.position);
        self.speed += (wanted - self.speed).clamp(-most_change, most_change);
        self.position += self.speed * h;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_ramp_arrives_when_a_trapezoid_or_a_triangle_of_speed_would(
            goal in -3.0..3.0_f64,
            speed in 0.5..6.0_f64,
            acceleration in 5.0..80.0_f64,
        ) {
            let (servo, h) = (Servo { speed, acceleration, ..Servo::default() }, 1e-3);
            let top = speed.min((goal.abs() * acceleration).sqrt());
            let expected = goal.abs() / top + top / acceleration;
            let (mut ramp, mut t) = (Ramp::at_rest(0.0), 0.0);
            while (ramp.position - goal).abs() > 1e-9 || ramp.speed.abs() > 1e-6 {
                ramp.advance(goal, &servo, h);
                t += h;
                prop_assert!(ramp.position.abs() <= goal.abs() + acceleration * h * h && t < expected + 4.0 * h);
            }
            prop_assert!(t > expected - 2.0 * h);
        }
    }
}
