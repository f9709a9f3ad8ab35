//! A mesh's own colours, and splitting it into one part for each.

use std::sync::Arc;

use crate::input::Result;
use crate::robot::Mesh;

/// Of one mesh. Each is drawn on its own, so the faces of any further colour are given none.
const MAX_COLOURS: usize = 64;

/// sRGB and alpha.
pub type Colour = [f32; 4];

type Triangle = [u32; 3];

pub fn opaque(rgb: [f32; 3]) -> Option<Colour> {
    let [red, green, blue] = rgb.map(|part| part.clamp(0.0, 1.0));
    rgb.iter().all(|part| part.is_finite()).then_some([red, green, blue, 1.0])
}

/// A mesh as it is read.
pub struct Painted {
    pub mesh: Mesh,
    /// The first triangle of each run of one colour. The first run starts at 0.
    runs: Vec<(usize, Option<Colour>)>,
    /// The first triangle of an OBJ file's second object or group.
    pub second_object: Option<usize>,
}

/// A mesh to feel and weigh, and the same faces by colour, to draw.
#[derive(Clone, Debug)]
pub struct Parts {
    pub whole: Arc<Mesh>,
    pub by_colour: Vec<(Arc<Mesh>, Option<Colour>)>,
    /// As in [`Painted`].
    pub second_object: Option<usize>,
}

impl From<Mesh> for Painted {
    fn from(mesh: Mesh) -> Self {
        Self { mesh, runs: vec![(0, None)], second_object: None }
    }
}

impl Painted {
    /// Colours the triangles from `first` on. Calls come in the order of `first`.
    pub fn paint_from(&mut self, first: usize, colour: Option<Colour>) {
        self.runs.pop_if(|(start, _)| *start == first);
        self.runs.push((first, colour));
    }

    pub fn split(self) -> Result<Parts> {
        let whole = Arc::new(self.mesh.checked()?);
        let ends = self.runs.iter().skip(1).map(|&(start, _)| start).chain([whole.triangles.len()]);
        let mut groups: Vec<(Option<Colour>, Vec<&[Triangle]>)> = Vec::new();
        for (&(start, colour), end) in self.runs.iter().zip(ends).filter(|&(&(start, _), end)| start < end) {
            let has_room = groups.len() < MAX_COLOURS || groups.iter().any(|(known, _)| *known == colour);
            let colour = colour.filter(|_| has_room);
            match groups.iter_mut().find(|(known, _)| *known == colour) {
                Some((_, runs)) => runs.push(&whole.triangles[start..end]),
                None => groups.push((colour, vec![&whole.triangles[start..end]])),
            }
        }
        let by_colour = match &groups[..] {
            [(colour, _)] => vec![(whole.clone(), *colour)],
            _ => groups.iter().map(|(colour, runs)| (Arc::new(part(&whole, runs)), *colour)).collect(),
        };
        let second_object = self.second_object.filter(|&first| first < whole.triangles.len());
        Ok(Parts { whole, by_colour, second_object })
    }
}

/// Some of a mesh's triangles, with only the vertices that they use.
fn part(whole: &Mesh, runs: &[&[Triangle]]) -> Mesh {
    let mut part = Mesh { vertices: Vec::new(), triangles: runs.concat() };
    let mut renumbered = vec![None; whole.vertices.len()];
    for corner in part.triangles.as_flattened_mut() {
        let old = *corner as usize;
        *corner = *renumbered[old].get_or_insert_with(|| {
            part.vertices.push(whole.vertices[old]);
            part.vertices.len() as u32 - 1
        });
    }
    part
}

impl Parts {
    pub fn plain(mesh: Mesh) -> Result<Self> {
        Painted::from(mesh).split()
    }

    /// With the same change made to the whole and to each part.
    pub fn changed(&self, change: impl Fn(&Mesh) -> Result<Mesh>) -> Result<Self> {
        let whole = Arc::new(change(&self.whole)?);
        let mut by_colour = Vec::new();
        for (part, colour) in &self.by_colour {
            let is_whole = Arc::ptr_eq(part, &self.whole);
            by_colour.push((if is_whole { whole.clone() } else { Arc::new(change(part)?) }, *colour));
        }
        Ok(Self { whole, by_colour, ..*self })
    }
}
