//! The mass matrix by the composite-rigid-body algorithm, in O(n²).

use nalgebra::DMatrix;

use super::Dynamics;
use super::spatial::{ArticulatedInertia, RigidInertia};
use super::tree::Tree;
use super::workspace::BodyMotion;

impl Dynamics {
    /// M(q), which is symmetric. `out` is resized if it has to be.
    pub fn mass_matrix(&mut self, q: &[f64], out: &mut DMatrix<f64>) {
        self.tree.expect_one_each(&[q]);
        if out.shape() != (q.len(), q.len()) {
            *out = DMatrix::zeros(q.len(), q.len());
        }
        self.tree.place(q, &mut self.motions);
        self.tree.composite_bodies(&self.motions, &mut self.composites, out);
    }
}

impl Tree {
    /// When one joint accelerates from rest, all beyond it moves as one rigid body. The force that this takes, felt
    /// at that joint and at each one back to the base, is a column of M.
    pub fn composite_bodies(&self, motions: &[BodyMotion], composites: &mut [RigidInertia], mass: &mut DMatrix<f64>) {
        for (body, composite) in self.bodies.iter().zip(&mut *composites) {
            *composite = body.inertia;
        }
        mass.as_mut_slice().fill(0.0);
        for (i, body) in self.bodies.iter().enumerate().rev() {
            let column = body.coupling.coordinate;
            let mut force = body.inertia_times_axis(&ArticulatedInertia::new(&composites[i])) * body.coupling.ratio;
            mass[(column, column)] += body.coupling.ratio * body.along_joint(&force);

            let mut child = i;
            while let Some(parent) = self.bodies[child].parent {
                force = motions[child].parent_from_body.force_to_parent(&force);
                let bearer = &self.bodies[parent];
                let entry = bearer.coupling.ratio * bearer.along_joint(&force);
                mass[(bearer.coupling.coordinate, column)] += entry;
                mass[(column, bearer.coupling.coordinate)] += entry;
                child = parent;
            }

            if let Some(parent) = body.parent {
                let passed = motions[i].parent_from_body.rigid_to_parent(&composites[i]);
                composites[parent] += passed;
            }
        }
    }
}
