//! What egui has drawn, as SVG. So any plot or panel can be saved just as it is shown, with no code of its own.

use std::fmt::Write;

use bevy_egui::egui::epaint::{ClippedShape, ColorMode, Mesh, TextShape};
use bevy_egui::egui::{Color32, FontFamily, Pos2, Rect, Shape, Stroke};

use crate::output::escape_html;

pub fn svg<'a>(shapes: impl Iterator<Item = &'a ClippedShape>, page: Rect) -> String {
    let (mut body, mut clip) = (String::from("<g>"), None);
    for (index, ClippedShape { clip_rect, shape }) in shapes.enumerate() {
        let visible = clip_rect.intersect(page);
        if !visible.is_positive() {
            continue;
        }
        if clip.replace(visible) != Some(visible) {
            let _ = write!(
                body,
                "</g>\n<clipPath id=\"c{index}\"><rect {}/></clipPath><g clip-path=\"url(#c{index})\">",
                place(visible)
            );
        }
        body += &element(shape);
    }
    let (width, height) = (page.width(), page.height());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{} {} {width} {height}\" \
         font-family=\"DejaVu Sans, Verdana, sans-serif\" stroke-linejoin=\"round\" xml:space=\"preserve\">{body}</g></svg>\n",
        page.min.x, page.min.y
    )
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Vec(shapes) => shapes.iter().map(element).collect(),
        Shape::Circle(it) if it.center.is_finite() => {
            let Pos2 { x, y } = it.center;
            format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{}\" {}/>", it.radius, look(it.fill, it.stroke))
        }
        Shape::Rect(it) if it.rect.is_finite() && !it.rect.is_negative() => {
            format!("<rect {} rx=\"{}\" {}/>", place(it.rect), it.corner_radius.nw, look(it.fill, it.stroke))
        }
        Shape::LineSegment { points, stroke } => line("polyline", points, &look(Color32::TRANSPARENT, *stroke)),
        Shape::Path(it) => {
            let ColorMode::Solid(colour) = it.stroke.color else { return String::new() };
            line(
                if it.closed { "polygon" } else { "polyline" },
                &it.points,
                &look(it.fill, Stroke::new(it.stroke.width, colour)),
            )
        }
        Shape::Mesh(mesh) => triangles(mesh),
        Shape::Text(it) => text(it),
        _ => String::new(),
    }
}

fn place(rect: Rect) -> String {
    format!(
        "x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\"",
        rect.min.x,
        rect.min.y,
        rect.width(),
        rect.height()
    )
}

fn paint(part: &str, colour: Color32) -> String {
    match colour.to_srgba_unmultiplied() {
        [.., 0] => format!("{part}=\"none\""),
        [r, g, b, 255] => format!("{part}=\"#{r:02x}{g:02x}{b:02x}\""),
        [r, g, b, a] => format!("{part}=\"#{r:02x}{g:02x}{b:02x}\" {part}-opacity=\"{:.2}\"", f32::from(a) / 255.0),
    }
}

fn look(fill: Color32, stroke: Stroke) -> String {
    format!("{} {} stroke-width=\"{}\"", paint("fill", fill), paint("stroke", stroke.color), stroke.width)
}

fn line(kind: &str, points: &[Pos2], look: &str) -> String {
    let points = points.iter().filter(|point| point.is_finite()).map(|point| format!("{:.1},{:.1}", point.x, point.y));
    format!("<{kind} points=\"{}\" {look}/>", points.collect::<Vec<_>>().join(" "))
}

fn triangles(mesh: &Mesh) -> String {
    let triangle = |corners: &[u32]| {
        let corners = [0, 1, 2].map(|corner| mesh.vertices[corners[corner] as usize]);
        let look = paint("fill", corners[0].color) + " shape-rendering=\"crispEdges\"";
        line("polygon", &corners.map(|corner| corner.pos), &look)
    };
    mesh.indices.chunks_exact(3).map(triangle).collect()
}

/// A `<text>` for each stretch of a row that is in one format. It stays text, so that it can be edited.
fn text(shape: &TextShape) -> String {
    let (job, Pos2 { x, y }) = (&shape.galley.job, shape.pos);
    if !shape.pos.is_finite() || job.sections.is_empty() {
        return String::new();
    }
    let section_at = |byte: usize| job.sections.iter().position(|section| byte < section.byte_range.end.0);
    let mut sections = job.text.char_indices().filter(|(_, c)| *c != '\n').filter_map(|(byte, _)| section_at(byte));
    let mut svg = format!("<g transform=\"translate({x:.1} {y:.1}) rotate({:.1})\">", shape.angle.to_degrees());
    for row in &shape.galley.rows {
        let glyphs: Vec<_> = row.glyphs.iter().map(|glyph| (glyph, sections.next().unwrap_or(0))).collect();
        for stretch in glyphs.chunk_by(|a, b| a.1 == b.1) {
            let (start, format) = (row.pos + stretch[0].0.pos.to_vec2(), &job.sections[stretch[0].1].format);
            let own = Some(format.color).filter(|colour| *colour != Color32::PLACEHOLDER);
            let colour = shape.override_text_color.or(own).unwrap_or(shape.fallback_color);
            let face = match format.font_id.family {
                FontFamily::Proportional => "",
                FontFamily::Monospace => " font-family=\"DejaVu Sans Mono, monospace\"",
                FontFamily::Name(_) => " font-weight=\"bold\"",
            };
            let words = escape_html(&stretch.iter().map(|(glyph, _)| glyph.chr).collect::<String>());
            let (size, fill) = (format.font_id.size, paint("fill", colour));
            let _ = write!(
                svg,
                "<text x=\"{:.1}\" y=\"{:.1}\" font-size=\"{size}\"{face} {fill}>{words}</text>",
                start.x, start.y
            );
        }
    }
    svg + "</g>"
}
