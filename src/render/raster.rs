//! A z-buffer: each triangle is filled row by row, wherever it is nearer than what is already there.

use glam::{Affine3A, Vec2, Vec3};

use super::tessellate::triangles;
use super::{Colour, Figure, Finish, Form, Light, Paint, Pinhole, Solid};

/// Nothing nearer than this is drawn, m.
const NEAR: f32 = 2e-3;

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
    /// In the camera's frame, and in the picture.
    point: Vec3,
    pixel: Vec2,
    /// The first column and the first row whose centres lie past it.
    next: [u32; 2],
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
        let vertex = |&point: &[f32; 3]| self.vertex(solid.figure_from_form.transform_point3(point.into()));
        let vertices: Vec<Vertex> = mesh.vertices.iter().map(vertex).collect();
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|index| &vertices[index as usize]);
            if a.point.z < NEAR || b.point.z < NEAR || c.point.z < NEAR {
                self.clip([a.point, b.point, c.point], paint, is_mesh);
            } else if (0..2).all(|axis| a.next[axis] != b.next[axis] || a.next[axis] != c.next[axis]) {
                // Most triangles of a fine mesh never get here, as they lie between the centres of two rows or columns.
                self.fill([*a, *b, *c], [a.point, b.point, c.point], paint, is_mesh);
            }
        }
    }

    /// Whether a ball lies wholly outside one of the four planes through the pinhole and the picture's edges.
    fn is_out_of_view(&self, centre: Vec3, radius: f32) -> bool {
        let slope = self.pinhole.centre() / self.pinhole.focal;
        (0..2).any(|axis| centre[axis].abs() - slope[axis] * centre.z > radius * (1.0 + slope[axis].powi(2)).sqrt())
    }

    fn vertex(&self, point: Vec3) -> Vertex {
        let pixel = self.pinhole.project(point);
        Vertex { point, pixel, next: [0, 1].map(|axis| next_centre(pixel[axis], self.pinhole.size[axis]) as u32) }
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

    /// Fills a triangle that lies in the plane of a `face`, n·p = d. With p = z·((u − cx)/f, (v − cy)/f, 1),
    ///
    /// 1/z = (nx·(u − cx)/f + ny·(v − cy)/f + nz) / d
    fn fill(&mut self, mut corners: [Vertex; 3], [a, b, c]: [Vec3; 3], paint: Paint, has_two_sides: bool) {
        let normal = (b - a).cross(c - a);
        let d = normal.dot(a);
        if d >= 0.0 && !has_two_sides {
            return;
        }
        let cosine = -d.signum() * normal.dot(self.towards_the_lamp) / normal.length();
        let colour = packed(self.light.shade(paint.colour, cosine), matches!(paint.finish, Finish::Wood(_)));
        let slope = normal.truncate() / (self.pinhole.focal * d);
        let at_first_pixel = normal.z / d + slope.dot(0.5 - self.pinhole.centre());
        // Seen edge on, that sum is all rounding.
        let nearest = 1.0 / a.z.min(b.z).min(c.z).max(NEAR);

        corners.sort_by(|one, other| one.pixel.y.total_cmp(&other.pixel.y));
        let ([top, middle, bottom], width) = (corners, self.pinhole.size[0]);
        for row in top.next[1]..bottom.next[1] {
            let crossing = |from: &Vertex, to: &Vertex| {
                let share = (row as f32 + 0.5 - from.pixel.y) / (to.pixel.y - from.pixel.y);
                next_centre(from.pixel.x + share * (to.pixel.x - from.pixel.x), width)
            };
            let long = crossing(&top, &bottom);
            let short = if row < middle.next[1] { crossing(&top, &middle) } else { crossing(&middle, &bottom) };
            let (first, start) = (long.min(short), row as usize * width);
            let span = start + first..start + long.max(short);
            let at_first_column = at_first_pixel + slope.y * row as f32;
            let pixels = self.nearness[span.clone()].iter_mut().zip(&mut self.colours[span]);
            for (column, (nearness, pixel)) in (first as i32..).zip(pixels) {
                let near = at_first_column + slope.x * column as f32;
                let near = if near > nearest { nearest } else { near };
                *pixel = if near > *nearness { colour } else { *pixel };
                *nearness = if near > *nearness { near } else { *nearness };
            }
        }
    }
}

/// The first of `count` pixels whose centre is past `place`.
fn next_centre(place: f32, count: usize) -> usize {
    ((place + 0.5) as u32 as usize).min(count)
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
