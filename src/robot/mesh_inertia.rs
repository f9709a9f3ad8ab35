//! The mass properties of a mesh, at a density of 1.
//!
//! Each face and one apex make a tetrahedron of volume V = a·(b × c)/6, with a, b and c measured from the apex. About
//! the apex its second moment is ∫ r·rᵀ dV = V/20·(a·aᵀ + b·bᵀ + c·cᵀ + s·sᵀ), where s = a + b + c. For the face alone,
//! of area A, it is the same with A/12. A second moment P gives the inertia I = trace(P)·1 − P.

use nalgebra::{Matrix3, Vector3};

use super::{Inertia, Mesh};

type Face = [Vector3<f64>; 3];

impl Mesh {
    /// The solid that a closed mesh bounds. Its mass is negative if the faces point inwards.
    pub(crate) fn enclosed(&self) -> Inertia {
        self.tetrahedra(|volume| volume)
    }

    /// Every tetrahedron counts as positive, whichever way its face points. This suits a mesh with holes or with faces
    /// turned at random, and is exact for a convex one.
    pub(crate) fn swept(&self) -> Inertia {
        self.tetrahedra(f64::abs)
    }

    /// The faces alone, as a thin shell whose mass is its area.
    pub(crate) fn shell(&self) -> Inertia {
        let centre = self.middle_of_surface();
        let (mut mass, mut moment) = (0.0, Matrix3::zeros());
        for face in self.faces_from(centre) {
            mass += area(&face);
            moment += area(&face) / 12.0 * products(&face);
        }
        from_second_moment(mass, centre, moment)
    }

    fn tetrahedra(&self, counted: fn(f64) -> f64) -> Inertia {
        let volume = |[a, b, c]: &Face| counted(a.dot(&b.cross(c)) / 6.0);
        let apex = self.middle_of_surface();
        let (mut total, mut first_moment) = (0.0, Vector3::zeros());
        for face in self.faces_from(apex) {
            total += volume(&face);
            first_moment += volume(&face) * (face[0] + face[1] + face[2]) / 4.0;
        }
        let centre = if total == 0.0 { apex } else { apex + first_moment / total };

        let (mut mass, mut moment) = (0.0, Matrix3::zeros());
        for face in self.faces_from(centre) {
            mass += volume(&face);
            moment += volume(&face) / 20.0 * products(&face);
        }
        from_second_moment(mass, centre, moment)
    }

    fn middle_of_surface(&self) -> Vector3<f64> {
        let (mut total, mut first_moment) = (0.0, Vector3::zeros());
        for face in self.faces_from(Vector3::zeros()) {
            total += area(&face);
            first_moment += area(&face) * (face[0] + face[1] + face[2]) / 3.0;
        }
        if total > 0.0 { first_moment / total } else { first_moment }
    }

    fn faces_from(&self, origin: Vector3<f64>) -> impl Iterator<Item = Face> {
        let corner = move |index: u32| Vector3::from(self.vertices[index as usize].map(f64::from)) - origin;
        self.triangles.iter().map(move |triangle| triangle.map(corner))
    }
}

fn area([a, b, c]: &Face) -> f64 {
    (b - a).cross(&(c - a)).norm() / 2.0
}

fn products([a, b, c]: &Face) -> Matrix3<f64> {
    let s = a + b + c;
    a * a.transpose() + b * b.transpose() + c * c.transpose() + s * s.transpose()
}

fn from_second_moment(mass: f64, centre: Vector3<f64>, moment: Matrix3<f64>) -> Inertia {
    Inertia { mass, centre, about_centre: Matrix3::identity() * moment.trace() - moment }
}
