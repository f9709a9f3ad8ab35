//! Things that happen less often than every tick.

/// Fires at t = 0, and then on the first tick of each new period.
#[derive(Clone, Debug)]
pub struct RateLimiter {
    rate: f64,
    last: f64,
}

impl RateLimiter {
    /// `rate` times a second.
    pub fn new(rate: f64) -> Self {
        Self { rate, last: -1.0 }
    }

    /// Makes it due at the next call.
    pub fn restart(&mut self) {
        self.last = -1.0;
    }

    pub fn due(&mut self, t: f64) -> bool {
        // The nudge keeps rounding in `t` from putting a period's first tick into the period before.
        let period = (t * self.rate + 1e-6).floor();
        std::mem::replace(&mut self.last, period) < period
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_that_does_not_divide_the_tick_rate_is_kept_on_average() {
        let mut limiter = RateLimiter::new(30.0);
        assert_eq!((0..10_000).filter(|&tick| limiter.due(f64::from(tick) * 0.001)).count(), 300);
    }
}
