//! A z-buffer: each triangle is filled row by row, wherever it is nearer than what is already there.

use glam::{Affine3A, Vec2, Vec3};

use super::tessellate::triangles;
use super::{Colour, Figure, Finish, Form, Light, Paint, Pinhole, Solid};

/// Nothing nearer than this is drawn, m.
const NEAR: f32 = 2e-3;
/// In place of a column and a row, for a vertex that is nearer.
const BEHIND: [u16; 2] = [u16::MAX; 2];

/// Row by row, from the top left.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub colours: Vec<[u8; 3]>,
    /// In metres along the camera's axis. 0 where there is nothing.
    pub depths: Vec<f32>,
}

/// A picture while it is being drawn.
pub struct Raster {
    pinhole: Pinhole,
    camera_from_world: Affine3A,
    light: Light,
    /// In the camera's frame.
    towards_the_lamp: Vec3,
    /// A colour is packed in one number, so that the processor can fill several pixels at once. Its fourth byte is 1 on
    /// wood.
    colours: Vec<u32>,
    /// 1/z, which unlike z is linear across a triangle's picture.
    nearness: Vec<f32>,
}

#[derive(Clone, Copy)]
struct Vertex {
    /// In the picture.
    pixel: Vec2,
    /// The first column and the first row whose centres lie past it.
    next: [u16; 2],
}

/// A face's colour, and its 1/z across the picture.
#[derive(Clone, Copy)]
struct Surface {
    colour: u32,
    at_first_pixel: f32,
    /// From one column, and from one row, to the next.
    slope: Vec2,
    /// That of its nearest corner. Seen edge on, the sum of the others is all rounding.
    nearest: f32,
}

impl Raster {
    pub fn new(pinhole: Pinhole, light: Light, background: Colour) -> Self {
        let (camera_from_world, pixels) = (pinhole.world_from_camera.inverse(), pinhole.size[0] * pinhole.size[1]);
        Self {
            pinhole,
            camera_from_world,
            light,
            towards_the_lamp: camera_from_world.transform_vector3(-light.direction),
            colours: vec![packed(light.shade(background, 1.0), false); pixels],
            nearness: vec![0.0; pixels],
        }
    }

    pub fn draw(&mut self, figure: &Figure, world_from_figure: Affine3A) {
        for (paint, solids) in &figure.0 {
            for solid in solids {
                self.draw_solid(&solid.clone().moved(self.camera_from_world * world_from_figure), *paint);
            }
        }
    }

    /// Wood gets its grain only now, where it is in view.
    pub fn finish(self) -> Picture {
        let depths: Vec<f32> = self.nearness.iter().map(|&near| if near > 0.0 { 1.0 / near } else { 0.0 }).collect();
        let [width, height] = self.pinhole.size;
        let mut colours: Vec<[u8; 3]> = Vec::with_capacity(depths.len());
        for row in 0..height {
            for column in 0..width {
                let [red, green, blue, is_wood] = self.colours[row * width + column].to_le_bytes();
                let mut colour = [red, green, blue];
                if is_wood == 1 {
                    let pixel = Vec2::new(column as f32, row as f32) + 0.5;
                    let tone = grain(self.pinhole.unproject(pixel, depths[row * width + column]));
                    colour = colour.map(|part| (f32::from(part) * tone) as u8);
                }
                colours.push(colour);
            }
        }
        Picture { colours, depths }
    }

    /// The solid is in the camera's frame.
    fn draw_solid(&mut self, solid: &Solid, paint: Paint) {
        let (centre, half) = (Vec3::from(solid.figure_from_form.translation), solid.half_size());
        // A published mesh may be open, or inside out. Of any other form, the back is hidden by the front.
        let is_mesh = matches!(solid.form, Form::Mesh(_));
        if !is_mesh && self.is_out_of_view(centre, 3.0_f32.sqrt() * half) {
            return;
        }
        let mesh = triangles(&solid.form, self.pinhole.focal * half / (centre.z - half).max(NEAR));
        let place = |point: [f32; 3]| solid.figure_from_form.transform_point3(point.into());
        let next_to = |point: Vec3| if point.z < NEAR { BEHIND } else { self.vertex(point).next };
        let next: Vec<[u16; 2]> = mesh.vertices.iter().map(|&point| next_to(place(point))).collect();
        for &[a, b, c] in &mesh.triangles {
            let corners = [next[a as usize], next[b as usize], next[c as usize]];
            let is_between =
                |axis: usize| (corners[0][axis] == corners[1][axis]) & (corners[0][axis] == corners[2][axis]);
            // Most triangles of a fine mesh lie between the centres of two rows or of two columns.
            if is_between(0) | is_between(1) {
                continue;
            }
            let corner = |index: u32| place(mesh.vertices[index as usize]);
            let face = [corner(a), corner(b), corner(c)];
            if corners.contains(&BEHIND) {
                self.clip(face, paint, is_mesh);
            } else {
                self.fill([self.vertex(face[0]), self.vertex(face[1]), self.vertex(face[2])], face, paint, is_mesh);
            }
        }
    }

    /// Whether a ball lies wholly outside one of the four planes through the pinhole and the picture's edges.
    fn is_out_of_view(&self, centre: Vec3, radius: f32) -> bool {
        let slope = self.pinhole.centre() / self.pinhole.focal;
        (0..2).any(|axis| centre[axis].abs() - slope[axis] * centre.z > radius * (1.0 + slope[axis].powi(2)).sqrt())
    }

    #[inline(always)]
    fn vertex(&self, point: Vec3) -> Vertex {
        let (pixel, [width, height]) = (self.pinhole.project(point), self.pinhole.size);
        Vertex { pixel, next: [next_centre(pixel.x, width) as u16, next_centre(pixel.y, height) as u16] }
    }

    /// Draws the part of a triangle that is far enough ahead: three corners or four (Sutherland and Hodgman, 1974).
    fn clip(&mut self, corners: [Vec3; 3], paint: Paint, has_two_sides: bool) {
        let mut kept = Vec::new();
        for side in 0..3 {
            let (from, to) = (corners[side], corners[(side + 1) % 3]);
            if from.z >= NEAR {
                kept.push(self.vertex(from));
            }
            if (from.z >= NEAR) != (to.z >= NEAR) {
                // From the same end in both triangles that share this side, so that no crack opens between them.
                let (ahead, behind) = if from.z >= NEAR { (from, to) } else { (to, from) };
                kept.push(self.vertex(ahead.lerp(behind, (ahead.z - NEAR) / (ahead.z - behind.z)).with_z(NEAR)));
            }
        }
        for last in 2..kept.len() {
            self.fill([kept[0], kept[last - 1], kept[last]], corners, paint, has_two_sides);
        }
    }

    /// Fills a triangle that lies in the plane of a `face`.
    fn fill(&mut self, [one, two, three]: [Vertex; 3], face: [Vec3; 3], paint: Paint, has_two_sides: bool) {
        let [a, b, c] = face;
        if !has_two_sides && (b - a).cross(c - a).dot(a) >= 0.0 {
            return;
        }
        let downwards =
            |one: Vertex, other: Vertex| if other.pixel.y < one.pixel.y { (other, one) } else { (one, other) };
        let (one, two) = downwards(one, two);
        let (two, bottom) = downwards(two, three);
        let (top, middle) = downwards(one, two);
        let (width, mut surface) = (self.pinhole.size[0], None);
        for row in top.next[1]..bottom.next[1] {
            let crossing = |from: &Vertex, to: &Vertex| {
                let share = (f32::from(row) + 0.5 - from.pixel.y) / (to.pixel.y - from.pixel.y);
                next_centre(from.pixel.x + share * (to.pixel.x - from.pixel.x), width)
            };
            let long = crossing(&top, &bottom);
            let short = if row < middle.next[1] { crossing(&top, &middle) } else { crossing(&middle, &bottom) };
            // A sliver may cover no centre at all, and is then not worth shading.
            if long == short {
                continue;
            }
            let Surface { colour, at_first_pixel, slope, nearest } =
                *surface.get_or_insert_with(|| self.surface(face, paint));
            let (first, start) = (long.min(short), usize::from(row) * width);
            let span = start + first..start + long.max(short);
            let at_first_column = at_first_pixel + slope.y * f32::from(row);
            let pixels = self.nearness[span.clone()].iter_mut().zip(&mut self.colours[span]);
            for (column, (nearness, pixel)) in (first as i32..).zip(pixels) {
                let near = at_first_column + slope.x * column as f32;
                let near = if near > nearest { nearest } else { near };
                *pixel = if near > *nearness { colour } else { *pixel };
                *nearness = if near > *nearness { near } else { *nearness };
            }
        }
    }

    /// A face lies in the plane n·p = d. With p = z·((u − cx)/f, (v − cy)/f, 1),
    ///
    /// 1/z = (nx·(u − cx)/f + ny·(v − cy)/f + nz) / d
    fn surface(&self, [a, b, c]: [Vec3; 3], paint: Paint) -> Surface {
        let normal = (b - a).cross(c - a);
        let d = normal.dot(a);
        let cosine = -d.signum() * normal.dot(self.towards_the_lamp) / normal.length();
        let slope = normal.truncate() / (self.pinhole.focal * d);
        Surface {
            colour: packed(self.light.shade(paint.colour, cosine), matches!(paint.finish, Finish::Wood(_))),
            at_first_pixel: normal.z / d + slope.dot(0.5 - self.pinhole.centre()),
            slope,
            nearest: 1.0 / a.z.min(b.z).min(c.z).max(NEAR),
        }
    }
}

/// The first of `count` pixels whose centre is past `place`.
fn next_centre(place: f32, count: usize) -> usize {
    ((place + 0.5) as u16 as usize).min(count)
}

fn packed([red, green, blue]: [u8; 3], is_wood: bool) -> u32 {
    u32::from_le_bytes([red, green, blue, u8::from(is_wood)])
}

/// The lightness of wood at a point: wavy lines along y. Without them, a camera over a bare desk could not tell that it moves.
fn grain(point: Vec3) -> f32 {
    // From −1 to 1 and back, once for each whole number.
    let wave = |x: f32| 4.0 * ((x - x as i32 as f32).abs() - 0.5).abs() - 1.0;
    0.96 + 0.025 * wave(point.x / 0.024 + 0.5 * wave(point.y / 0.4)) + 0.015 * wave(point.x / 0.31)
}
