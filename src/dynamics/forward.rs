//! Forward dynamics: by the articulated-body algorithm in O(n), or by solving with M where joints mimic others.

use super::spatial::{ArticulatedInertia, Spatial};
use super::workspace::{Dynamics, ForwardScratch, Response};

impl Dynamics {
    /// The acceleration under the torques `tau`: a = M(q)⁻¹·(τ − C(q, v)·v − g(q)). It is not finite if a joint moves
    /// no mass.
    pub fn forward(&mut self, q: &[f64], v: &[f64], tau: &[f64], a: &mut [f64]) {
        self.accelerate(q, v, tau, None, a);
    }

    /// As [`forward`](Self::forward), with `armature` added to the diagonal of M.
    pub(crate) fn forward_with_armature(&mut self, q: &[f64], v: &[f64], tau: &[f64], armature: &[f64], a: &mut [f64]) {
        self.accelerate(q, v, tau, Some(armature), a);
    }

    fn accelerate(&mut self, q: &[f64], v: &[f64], tau: &[f64], armature: Option<&[f64]>, a: &mut [f64]) {
        self.tree.expect_one_each(&[q, v, tau, a]);
        self.tree.place(q, &mut self.motions);
        if self.tree.has_mimics() {
            self.solve_with_mass_matrix(v, tau, armature, a);
        } else {
            self.velocities_outwards(v);
            self.inertias_inwards(tau, armature);
            self.accelerations_outwards(a);
        }
    }

    /// Finds each body's velocity, and the acceleration and the force that come from velocity alone.
    fn velocities_outwards(&mut self, v: &[f64]) {
        for (i, body) in self.tree.bodies.iter().enumerate() {
            let parent_velocity = body.parent.map_or_else(Spatial::default, |parent| self.motions[parent].velocity);
            let (this, speed) = (&mut self.motions[i], body.rate(v));
            this.velocity = body.plus_joint(this.parent_from_body.motion_to_body(&parent_velocity), speed);
            this.acceleration = body.carried(&this.velocity, speed);
            this.force = this.velocity.cross_force(&body.inertia.times(&this.velocity));
        }
    }

    /// Hands each body's inertia and force to its parent, less the part that its joint gives way to.
    fn inertias_inwards(&mut self, tau: &[f64], armature: Option<&[f64]>) {
        for (body, inertia) in self.tree.bodies.iter().zip(&mut self.inertias) {
            *inertia = ArticulatedInertia::new(&body.inertia);
        }
        for (i, body) in self.tree.bodies.iter().enumerate().rev() {
            let (this, joint) = (&self.motions[i], body.coupling.coordinate);
            let unit_force = body.unit_force(&self.inertias[i]);
            let mobility = 1.0 / (body.along_joint(&unit_force) + armature.map_or(0.0, |armature| armature[joint]));
            let free = (tau[joint] - body.along_joint(&this.force)) * mobility;
            let coupling = unit_force * mobility;
            self.scratch.responses[i] = Response { free, coupling };

            if let Some(parent) = body.parent {
                let inertia = self.inertias[i].minus_outer(&unit_force, &coupling);
                let force = this.force + inertia.times(&this.acceleration) + unit_force * free;
                self.inertias[parent] += this.parent_from_body.inertia_to_parent(&inertia);
                let passed = this.parent_from_body.force_to_parent(&force);
                self.motions[parent].force += passed;
            }
        }
    }

    fn accelerations_outwards(&mut self, a: &mut [f64]) {
        let world = self.tree.world_acceleration();
        for (i, (body, response)) in self.tree.bodies.iter().zip(&self.scratch.responses).enumerate() {
            let of_parent = body.parent.map_or(world, |parent| self.motions[parent].acceleration);
            let this = &mut self.motions[i];
            let inherited = this.parent_from_body.motion_to_body(&of_parent) + this.acceleration;
            let of_joint = response.free - response.coupling.dot(&inherited);
            this.acceleration = body.plus_joint(inherited, of_joint);
            a[body.coupling.coordinate] = of_joint;
        }
    }

    /// A mimic joint ties two bodies to one coordinate, which the recursion cannot follow.
    fn solve_with_mass_matrix(&mut self, v: &[f64], tau: &[f64], armature: Option<&[f64]>, a: &mut [f64]) {
        let ForwardScratch { zeros, mass, .. } = &mut self.scratch;
        self.tree.newton_euler(v, zeros, &mut self.motions, a);
        self.tree.composite_bodies(&self.motions, &mut self.composites, mass);
        for (joint, rotor) in armature.unwrap_or(zeros).iter().enumerate() {
            mass[(joint, joint)] += rotor;
            a[joint] = tau[joint] - a[joint];
        }
        eliminate(mass.as_mut_slice(), a);
    }
}

/// Replaces b by the x of M·x = b, by Gaussian elimination, and uses M up. M is symmetric and positive, so it needs no
/// pivots and only half of it is worked on. A singular M gives infinities.
fn eliminate(mass: &mut [f64], b: &mut [f64]) {
    let n = b.len();
    // From the last row up: row k takes x[k] out of each row i above it, and is then scaled to a diagonal of 1.
    for k in (0..n).rev() {
        let inverse = 1.0 / mass[k * n + k];
        for i in (0..k).rev() {
            let share = mass[k * n + i] * inverse;
            for j in 0..i + 1 {
                mass[i * n + j] -= share * mass[k * n + j];
            }
            b[i] -= share * b[k];
            mass[k * n + i] = share;
        }
        b[k] *= inverse;
    }
    // Each row now has only the x's before its own.
    for k in 0..n {
        for i in 0..k {
            b[k] -= mass[k * n + i] * b[i];
        }
    }
}
