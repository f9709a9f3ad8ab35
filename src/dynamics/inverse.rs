//! Inverse dynamics by the recursive Newton–Euler algorithm, in O(n).

use super::spatial::Spatial;
use super::tree::Tree;
use super::workspace::{BodyMotion, Dynamics};

impl Dynamics {
    /// The torques that give the acceleration `a`: τ = M(q)·a + C(q, v)·v + g(q).
    pub fn inverse(&mut self, q: &[f64], v: &[f64], a: &[f64], tau: &mut [f64]) {
        self.tree.expect_one_each(&[q, v, a, tau]);
        self.tree.place(q, &mut self.motions);
        self.tree.newton_euler(v, a, &mut self.motions, tau);
    }

    /// The torques that hold the arm still: g(q).
    pub fn gravity(&mut self, q: &[f64], out: &mut [f64]) {
        self.tree.expect_one_each(&[q, out]);
        self.tree.place(q, &mut self.motions);
        self.tree.newton_euler(&self.scratch.zeros, &self.scratch.zeros, &mut self.motions, out);
    }
}

impl Tree {
    /// Puts each body in its parent. Every recursion starts from this.
    pub fn place(&self, q: &[f64], motions: &mut [BodyMotion]) {
        for (body, motion) in self.bodies.iter().zip(motions) {
            motion.parent_from_body = body.parent_from_body(q);
        }
    }

    pub fn newton_euler(&self, v: &[f64], a: &[f64], motions: &mut [BodyMotion], tau: &mut [f64]) {
        // Outwards: each body moves as its parent does, plus its joint; that takes the force f = I·a + v ×* I·v.
        let world = (Spatial::default(), self.world_acceleration());
        for (i, body) in self.bodies.iter().enumerate() {
            let (velocity, acceleration) =
                body.parent.map_or(world, |p| (motions[p].velocity, motions[p].acceleration));
            let (this, speed) = (&mut motions[i], body.rate(v));
            this.velocity = body.plus_joint(this.parent_from_body.motion_to_body(&velocity), speed);
            let inherited =
                this.parent_from_body.motion_to_body(&acceleration) + body.bias_acceleration(&this.velocity, speed);
            this.acceleration = body.plus_joint(inherited, body.rate(a));
            let momentum = body.inertia.times(&this.velocity);
            this.force = body.inertia.times(&this.acceleration) + this.velocity.cross_force(&momentum);
        }

        // Inwards: each joint also bears the forces on all that it carries.
        tau.fill(0.0);
        for (i, body) in self.bodies.iter().enumerate().rev() {
            let this = &motions[i];
            tau[body.coupling.coordinate] += body.coupling.ratio * body.along_joint(&this.force);
            if let Some(parent) = body.parent {
                let passed = this.parent_from_body.force_to_parent(&this.force);
                motions[parent].force += passed;
            }
        }
    }
}
