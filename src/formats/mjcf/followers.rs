//! Which joint leads each joint.

/// A joint's value is `ratio` times its leader's, plus `offset`. A free joint leads itself, and one with a ratio of 0 is
/// held still.
#[derive(Clone, Copy)]
pub struct Follows {
    pub leader: usize,
    pub ratio: f64,
    pub offset: f64,
}

/// Makes the leader `old`, and so all that follow it, follow another.
pub fn hand_over(follows: &mut [Follows], old: usize, new: Follows) {
    for joint in follows.iter_mut().filter(|joint| joint.leader == old) {
        joint.leader = new.leader;
        joint.offset += joint.ratio * new.offset;
        joint.ratio *= new.ratio;
    }
}
