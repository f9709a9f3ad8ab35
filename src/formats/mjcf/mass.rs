//! Each body's inertia: from its `<inertial>` or its geoms, and then within the compiler's bounds.

use nalgebra::{Matrix3, Vector3};

use super::bodies::{Body, Framed};
use super::compiler::{Compiler, FromGeoms, ORIENTATIONS, TINY};
use super::defaults::Element;
use super::geoms::Geoms;
use super::warnings::Warnings;
use crate::input::Result;
use crate::robot::Inertia;

pub fn inertias<'a>(
    bodies: &[Body<'a>],
    compiler: &Compiler,
    geoms: &mut Geoms<'a>,
    warnings: &mut Warnings,
) -> Result<Vec<Inertia>> {
    let mut inertias = vec![Inertia::default(); bodies.len()];
    // The world has no mass, and that of scenery or a loose object counts only towards a total.
    for (body, inertia) in bodies.iter().zip(&mut inertias).skip(1) {
        if (body.is_loose || body.is_scenery) && compiler.total_mass.is_none() {
            continue;
        }
        *inertia = unbounded(body, compiler, geoms)?;
        if !bound(inertia, compiler.of(body.node)) {
            warnings.add(
                "no real body has the inertia of these, as one moment is over the sum of the others",
                body.node.label(),
            );
        }
    }
    for name in &geoms.assets.weighed_in_part {
        warnings
            .add("as in MuJoCo, only the first object or group of these OBJ meshes is weighed", format!("`{name}`"));
    }
    for name in &geoms.assets.coarse_hulls {
        warnings
            .add("`maxhullvert` is not followed, so these meshes are weighed by their whole hull", format!("`{name}`"));
    }
    let sum: f64 = inertias.iter().map(|inertia| inertia.mass).sum();
    let factor = compiler.total_mass.filter(|_| sum > TINY).map_or(1.0, |total| total / sum);
    Ok(inertias.iter().zip(bodies).map(|(it, body)| it.scaled(if body.is_scenery { 0.0 } else { factor })).collect())
}

fn unbounded<'a>(body: &Body<'a>, compiler: &Compiler, geoms: &mut Geoms<'a>) -> Result<Inertia> {
    let settings = compiler.of(body.node);
    let from_geoms = match settings.from_geoms {
        FromGeoms::Never => false,
        FromGeoms::WithoutInertial => body.inertial.is_none(),
        FromGeoms::Always => true,
    };
    let mut sum = Inertia::default();
    for geom in body.geoms.iter().filter(|_| from_geoms) {
        sum = sum.joined(&geoms.inertia(geom)?);
    }
    match &body.inertial {
        Some(inertial) if sum.mass == 0.0 => given(inertial, compiler),
        // MuJoCo puts the `boundmass` of an empty body at the body's `pos`, taken in the body's own frame.
        None if sum.mass == 0.0 && settings.least_mass > 0.0 => {
            Ok(Inertia::point(0.0, Element::plain(body.node).vector("pos")?.unwrap_or_default()))
        }
        _ => Ok(sum),
    }
}

fn given(inertial: &Framed, compiler: &Compiler) -> Result<Inertia> {
    let element = &inertial.element;
    let mass = element.not_negative("mass")?.ok_or_else(|| element.node.error("it has no `mass`"))?;
    let about_centre = match element.numbers("fullinertia")? {
        None => Matrix3::from_diagonal(&element.vector("diaginertia")?.unwrap_or_default()),
        Some([xx, yy, zz, xy, xz, yz]) => {
            if let Some(other) = ORIENTATIONS.iter().chain(&["diaginertia"]).find(|it| element.text(it).is_some()) {
                return Err(element.node.error(format!("it has both `fullinertia` and `{other}`")).help("keep one"));
            }
            Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz)
        }
    };
    if about_centre.symmetric_eigenvalues().min() < -1e-9 * about_centre.trace().abs()
        && compiler.of(element.node).least_inertia == 0.0
    {
        return Err(element.node.error("its inertia is negative about some axis"));
    }
    Ok(Inertia { mass, centre: Vector3::zeros(), about_centre }.transformed(&inertial.pose(compiler)?))
}

/// Applies `boundmass`, `boundinertia` and `balanceinertia`. Returns whether a real body could have the result.
fn bound(inertia: &mut Inertia, compiler: &Compiler) -> bool {
    inertia.mass = inertia.mass.max(compiler.least_mass);
    let mut principal = inertia.about_centre.symmetric_eigen();
    if compiler.least_inertia > 0.0 && principal.eigenvalues.min() < compiler.least_inertia {
        principal.eigenvalues.apply(|moment| *moment = moment.max(compiler.least_inertia));
        inertia.about_centre = principal.recompose();
    }
    let moments = principal.eigenvalues;
    let is_real = moments.max() <= (0.5 + 1e-9) * moments.sum();
    if !is_real && compiler.balance_inertia {
        inertia.about_centre = Matrix3::from_diagonal_element(moments.mean());
    }
    is_real || compiler.balance_inertia
}
