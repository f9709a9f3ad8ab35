//! The Ziegler–Nichols rules: PID gains from the gain and period at which a loop rings steadily.

use super::Gains;

/// The edge of stability under proportional control alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ultimate {
    /// Ku.
    pub gain: f64,
    /// Tu, in seconds.
    pub period: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct TuningRule {
    pub name: &'static str,
    /// kp / Ku.
    gain: f64,
    /// Ti / Tu, infinite with no integral.
    integral_time: f64,
    /// Td / Tu.
    derivative_time: f64,
}

impl TuningRule {
    /// `p`, `pi` and `classic` are from Ziegler and Nichols, "Optimum Settings for Automatic Controllers" (1942).
    /// The rest are the usual later variants.
    pub const ALL: [Self; 7] = [
        Self::new("p", 0.5, f64::INFINITY, 0.0),
        Self::new("pi", 0.45, 1.0 / 1.2, 0.0),
        Self::new("pd", 0.8, f64::INFINITY, 0.125),
        Self::new("classic", 0.6, 0.5, 0.125),
        Self::new("pessen", 0.7, 0.4, 0.15),
        Self::new("some_overshoot", 1.0 / 3.0, 0.5, 1.0 / 3.0),
        Self::new("no_overshoot", 0.2, 0.5, 1.0 / 3.0),
    ];

    const fn new(name: &'static str, gain: f64, integral_time: f64, derivative_time: f64) -> Self {
        Self { name, gain, integral_time, derivative_time }
    }

    /// ki = kp / Ti and kd = kp·Td.
    pub fn gains(self, Ultimate { gain, period }: Ultimate) -> Gains {
        let kp = self.gain * gain;
        Gains { kp, ki: kp / (self.integral_time * period), kd: kp * self.derivative_time * period }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rules_match_the_table_in_its_other_form() {
        // kp / Ku, ki·Tu / Ku and kd / (Ku·Tu).
        let table = [
            [0.5, 0.0, 0.0],
            [0.45, 0.54, 0.0],
            [0.8, 0.0, 0.1],
            [0.6, 1.2, 0.075],
            [0.7, 1.75, 0.105],
            [1.0 / 3.0, 2.0 / 3.0, 1.0 / 9.0],
            [0.2, 0.4, 1.0 / 15.0],
        ];
        for (rule, [p, i, d]) in TuningRule::ALL.into_iter().zip(table) {
            let Gains { kp, ki, kd } = rule.gains(Ultimate { gain: 10.0, period: 2.0 });
            assert!((kp - 10.0 * p).abs() + (ki - 5.0 * i).abs() + (kd - 20.0 * d).abs() < 1e-12, "{}", rule.name);
        }
    }
}
