//! The equations of motion as a course derives them. The recursions give the same numbers more quickly.
//!
//! With the Lagrangian L = K − P, the Euler–Lagrange equation is τ = d/dt(∂L/∂v) − ∂L/∂q. Putting in K = ½·vᵀ·M(q)·v
//! gives τ = M(q)·a + C(q, v)·v + g(q). Both energies are sums over the bodies, and so are M, ∂M/∂q and g.

use nalgebra::{DMatrix, DVector, Matrix3, Vector3};

use crate::kinematics::Kinematics;
use crate::robot::{Body, Joint, JointKind, Robot};

/// M, C and g at the last state that it was given. Only [`new`](Self::new) allocates.
#[derive(Clone)]
pub struct Lagrangian {
    pub mass_matrix: DMatrix<f64>,
    pub coriolis_matrix: DMatrix<f64>,
    pub gravity_torque: DVector<f64>,
    /// ∂M/∂qₖ, for each k.
    slopes: Vec<DMatrix<f64>>,
    gravity: Vector3<f64>,
    kinematics: Kinematics,
    /// Each body, and the joint that moves it.
    bodies: Vec<(Body, Joint)>,
    /// The Jacobian of the body in hand: a column for each joint between the base and it, in that order.
    jacobian: Vec<Column>,
}

/// How a body moves for a unit speed of one joint.
#[derive(Clone, Copy)]
struct Column {
    coordinate: usize,
    /// Jᵥ: the velocity of its centre of mass.
    linear: Vector3<f64>,
    /// Jω: its angular velocity.
    angular: Vector3<f64>,
}

impl Lagrangian {
    /// The work grows as the fourth power of the number of joints.
    pub const MOST_JOINTS: usize = 32;

    pub fn new(robot: &Robot, gravity: Vector3<f64>) -> Self {
        let n = robot.dof();
        let with_joint = |body: Body| {
            let joint = robot.links[body.link].joint.clone();
            (body, joint)
        };
        Self {
            mass_matrix: DMatrix::zeros(n, n),
            coriolis_matrix: DMatrix::zeros(n, n),
            gravity_torque: DVector::zeros(n),
            slopes: vec![DMatrix::zeros(n, n); n],
            gravity,
            kinematics: Kinematics::new(robot),
            bodies: robot.bodies().into_iter().map(with_joint).collect(),
            jacobian: Vec::with_capacity(robot.links.len()),
        }
    }

    /// τ = M·a + C·v + g
    pub fn inverse(&mut self, q: &[f64], v: &[f64], a: &[f64], tau: &mut [f64]) {
        self.place(q);
        self.sum_christoffel_symbols(v);
        for (i, tau) in tau.iter_mut().enumerate() {
            *tau = self.gravity_torque[i];
            for j in 0..q.len() {
                *tau += self.mass_matrix[(i, j)] * a[j] + self.coriolis_matrix[(i, j)] * v[j];
            }
        }
    }

    /// Works out M, ∂M/∂q and g at the pose `q`.
    pub fn place(&mut self, q: &[f64]) {
        self.kinematics.update(q);
        self.mass_matrix.fill(0.0);
        self.gravity_torque.fill(0.0);
        for slope in &mut self.slopes {
            slope.fill(0.0);
        }
        for index in 0..self.bodies.len() {
            let (body, _) = &self.bodies[index];
            let in_world = body.inertia.transformed(&self.kinematics.world_from_link(body.link));
            self.find_jacobian(index, &in_world.centre);
            self.add_kinetic_energy(in_world.mass, &in_world.about_centre);
            self.add_slope_of_kinetic_energy(in_world.mass, &in_world.about_centre);
            self.add_slope_of_potential_energy(in_world.mass);
        }
    }

    /// A joint that turns about z through the point o gives Jᵥ = z × (centre − o) and Jω = z. One that slides gives
    /// Jᵥ = z and Jω = 0.
    fn find_jacobian(&mut self, body: usize, centre: &Vector3<f64>) {
        self.jacobian.clear();
        let mut next = Some(body);
        while let Some((body, joint)) = next.map(|index| &self.bodies[index]) {
            if let Some(coupling) = joint.coupling() {
                let world_from_link = self.kinematics.world_from_link(body.link);
                let z = world_from_link.rotation * joint.axis.scale(coupling.ratio);
                let (linear, angular) = match joint.kind {
                    JointKind::Prismatic(_) => (z, Vector3::zeros()),
                    _ => (z.cross(&(centre - world_from_link.translation.vector)), z),
                };
                self.jacobian.push(Column { coordinate: coupling.coordinate, linear, angular });
            }
            next = body.parent;
        }
        self.jacobian.reverse();
    }

    /// K = ½·m·|Jᵥ·v|² + ½·(Jω·v)ᵀ·I·(Jω·v), so Mᵢⱼ = m·Jᵥᵢ·Jᵥⱼ + Jωᵢ·I·Jωⱼ.
    fn add_kinetic_energy(&mut self, mass: f64, inertia: &Matrix3<f64>) {
        for j in &self.jacobian {
            let spin = inertia * j.angular;
            for i in &self.jacobian {
                self.mass_matrix[(i.coordinate, j.coordinate)] += mass * i.linear.dot(&j.linear) + i.angular.dot(&spin);
            }
        }
    }

    /// The product rule on Mᵢⱼ. A joint turns all that lies beyond it, so each derivative is a cross product:
    ///
    /// - Of the joints i and k, the nearer to the base turns the other's column: ∂Jᵥᵢ/∂qₖ = Jω(nearer) × Jᵥ(farther).
    /// - Only a joint k beyond i turns the body against i's axis. As the body sees it, ∂Jωᵢ/∂qₖ = Jωᵢ × Jωₖ.
    fn add_slope_of_kinetic_energy(&mut self, mass: f64, inertia: &Matrix3<f64>) {
        for (place_of_k, k) in self.jacobian.iter().enumerate() {
            let slope = &mut self.slopes[k.coordinate];
            for (place_of_i, i) in self.jacobian.iter().enumerate() {
                let (momentum, spin) = if place_of_k > place_of_i {
                    (mass * i.angular.cross(&k.linear), inertia * i.angular.cross(&k.angular))
                } else {
                    (mass * k.angular.cross(&i.linear), Vector3::zeros())
                };
                for j in &self.jacobian {
                    let term = momentum.dot(&j.linear) + spin.dot(&j.angular);
                    slope[(i.coordinate, j.coordinate)] += term;
                    slope[(j.coordinate, i.coordinate)] += term;
                }
            }
        }
    }

    /// P = −m·gravity·centre, so gᵢ = ∂P/∂qᵢ = −m·gravity·Jᵥᵢ.
    fn add_slope_of_potential_energy(&mut self, mass: f64) {
        for i in &self.jacobian {
            self.gravity_torque[i.coordinate] -= mass * self.gravity.dot(&i.linear);
        }
    }

    /// Cᵢⱼ = Σₖ cᵢⱼₖ·vₖ, with the Christoffel symbols cᵢⱼₖ = ½·(∂Mᵢⱼ/∂qₖ + ∂Mᵢₖ/∂qⱼ − ∂Mⱼₖ/∂qᵢ).
    fn sum_christoffel_symbols(&mut self, v: &[f64]) {
        let slopes = &self.slopes;
        let christoffel =
            |i: usize, j: usize, k: usize| (slopes[k][(i, j)] + slopes[j][(i, k)] - slopes[i][(j, k)]) / 2.0;
        for i in 0..v.len() {
            for j in 0..v.len() {
                self.coriolis_matrix[(i, j)] = (0..v.len()).map(|k| christoffel(i, j, k) * v[k]).sum();
            }
        }
    }
}
