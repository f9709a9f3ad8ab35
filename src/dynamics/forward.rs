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

    /// Finds each body's velocity, and its bias acceleration c and bias force p, which come from velocity alone.
    fn velocities_outwards(&mut self, v: &[f64]) {
        for (i, body) in self.tree.bodies.iter().enumerate() {
            let parent_velocity = body.parent.map_or_else(Spatial::default, |parent| self.motions[parent].velocity);
            let (this, speed) = (&mut self.motions[i], body.rate(v));
            this.velocity = body.plus_joint(this.parent_from_body.motion_to_body(&parent_velocity), speed);
            this.acceleration = body.bias_acceleration(&this.velocity, speed);
            this.force = this.velocity.cross_force(&body.inertia.times(&this.velocity));
        }
    }

    /// Hands each body's articulated inertia I and bias force p to its parent, less the part that its joint gives way to.
    /// In Featherstone's symbols (Rigid Body Dynamics Algorithms, 2008), for the joint's axis S:
    ///
    /// U = I·S,   D = Sᵀ·U,   u = τ − Sᵀ·p
    /// Iᵃ = I − U·D⁻¹·Uᵀ,   pᵃ = p + Iᵃ·c + U·D⁻¹·u
    fn inertias_inwards(&mut self, tau: &[f64], armature: Option<&[f64]>) {
        for (body, inertia) in self.tree.bodies.iter().zip(&mut self.inertias) {
            *inertia = ArticulatedInertia::new(&body.inertia);
        }
        for (i, body) in self.tree.bodies.iter().enumerate().rev() {
            let (this, joint) = (&self.motions[i], body.coupling.coordinate);
            let big_u = body.inertia_times_axis(&self.inertias[i]);
            let d_inverse = 1.0 / (body.along_joint(&big_u) + armature.map_or(0.0, |armature| armature[joint]));
            let u = tau[joint] - body.along_joint(&this.force);
            let (u_over_d, big_u_over_d) = (u * d_inverse, big_u * d_inverse);
            self.scratch.responses[i] = Response { u_over_d, big_u_over_d };

            if let Some(parent) = body.parent {
                let inertia = self.inertias[i].minus_outer(&big_u, &big_u_over_d);
                let force = this.force + inertia.times(&this.acceleration) + big_u * u_over_d;
                self.inertias[parent] += this.parent_from_body.inertia_to_parent(&inertia);
                let passed = this.parent_from_body.force_to_parent(&force);
                self.motions[parent].force += passed;
            }
        }
    }

    /// q̈ = D⁻¹·(u − Uᵀ·a′), where a′ is the parent's acceleration plus c.
    fn accelerations_outwards(&mut self, a: &mut [f64]) {
        let world = self.tree.world_acceleration();
        for (i, (body, response)) in self.tree.bodies.iter().zip(&self.scratch.responses).enumerate() {
            let of_parent = body.parent.map_or(world, |parent| self.motions[parent].acceleration);
            let this = &mut self.motions[i];
            let inherited = this.parent_from_body.motion_to_body(&of_parent) + this.acceleration;
            let of_joint = response.u_over_d - response.big_u_over_d.dot(&inherited);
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
