//! What the charts share: a white sheet with a title, text that fits, and a frame with axes.

use super::axis::Axis;
use super::escape_html;

pub const WIDTH: f64 = 640.0;
pub const MARGIN: f64 = 16.0;
pub const LINE_HEIGHT: f64 = 18.0;
pub const INK: [u8; 3] = [34, 34, 34];
pub const GRID: [u8; 3] = [228, 228, 228];
const FONT_SIZE: f64 = 13.0;
const TITLE_SIZE: f64 = 15.0;

pub fn hex([r, g, b]: [u8; 3]) -> String {
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// The reader's font is unknown, so this errs on the wide side.
pub fn text_width(text: &str) -> f64 {
    let ems = |c| match c {
        ' ' | 'i' | 'j' | 'l' | 'f' | 't' | 'r' | '.' | ',' | ':' | '(' | ')' | '·' => 0.38,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' | '\u{2e80}'.. => 1.0,
        'A'..='Z' | '<' | '>' | '=' | '&' | '−' => 0.78,
        _ => 0.6,
    };
    FONT_SIZE * text.chars().map(ems).sum::<f64>()
}

pub fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    texts.into_iter().map(|text| text_width(text)).fold(0.0, f64::max)
}

/// `text`, cut short with an ellipsis if it is wider than `room`.
pub fn fitted(text: &str, room: f64) -> String {
    if text_width(text) <= room + 1e-6 {
        return text.to_owned();
    }
    let ends = text.char_indices().map(|(end, _)| end);
    let end = ends.take_while(|&end| text_width(&text[..end]) + FONT_SIZE <= room).last().unwrap_or(0);
    format!("{}…", &text[..end])
}

/// Breaks at spaces into lines no wider than `room`.
pub fn wrapped(text: &str, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}")) <= room => *line += &format!(" {word}"),
            _ => lines.push(fitted(word, room)),
        }
    }
    lines
}

/// The pixels that a plot covers: left to right, and bottom to top.
#[derive(Clone, Copy)]
pub struct Area {
    pub x: [f64; 2],
    pub y: [f64; 2],
}

/// A drawing that grows downwards.
pub struct Sheet {
    title: String,
    body: String,
    /// The first free row of pixels.
    pub bottom: f64,
}

impl Sheet {
    pub fn new(title: &str) -> Self {
        let mut sheet = Self { title: escape_html(title), body: String::new(), bottom: MARGIN };
        // Bold letters are about an eighth wider.
        for line in wrapped(title, (WIDTH - 2.0 * MARGIN) * FONT_SIZE / TITLE_SIZE / 1.125) {
            let look = format!(r#"text-anchor="middle" font-size="{TITLE_SIZE}" font-weight="bold""#);
            sheet.styled_text([WIDTH / 2.0, sheet.bottom + 4.0], &look, &line);
            sheet.bottom += LINE_HEIGHT + 2.0;
        }
        sheet
    }

    pub fn push(&mut self, markup: String) {
        self.body += &markup;
    }

    /// Text whose middle is level with the point. `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, at: [f64; 2], anchor: &str, text: &str) {
        self.styled_text(at, &format!(r#"text-anchor="{anchor}""#), text);
    }

    pub fn styled_text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        let baseline = y + 0.35 * FONT_SIZE;
        self.push(format!(r#"<text x="{x:.1}" y="{baseline:.1}" {attributes}>{}</text>"#, escape_html(text)));
    }

    fn turned_text(&mut self, [x, y]: [f64; 2], anchor: &str, degrees: i32, text: &str) {
        let attributes = format!(r#"text-anchor="{anchor}" transform="rotate({degrees} {x:.1} {y:.1})""#);
        self.styled_text([x, y], &attributes, text);
    }

    pub fn line(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], colour: [u8; 3]) {
        self.push(format!(r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{}"/>"#, hex(colour)));
    }

    /// Fills the rectangle between two opposite corners.
    pub fn rectangle(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], colour: [u8; 3]) {
        let outline = format!("M{x1:.1} {y1:.1}H{x2:.1}V{y2:.1}H{x1:.1}Z");
        self.push(format!(r#"<path d="{outline}" fill="{}" shape-rendering="crispEdges"/>"#, hex(colour)));
    }

    /// Takes room for a plot `height` tall that ends at `right`, and labels both its axes.
    pub fn frame(&mut self, [x, y]: [&Axis; 2], [x_label, y_label]: [&str; 2], height: f64, right: f64) -> Area {
        let top = self.bottom + 4.0;
        let mut left = MARGIN;
        for line in wrapped(y_label, height) {
            self.turned_text([left + 4.0, top + height / 2.0], "middle", -90, &line);
            left += LINE_HEIGHT;
        }
        let room = widest(y.ticks.iter().map(|(_, text)| text)).clamp(28.0, 0.4 * WIDTH);
        let area = Area { x: [left + room + 8.0, right], y: [top + height, top] };
        let every = (y.ticks.len() as f64 * FONT_SIZE * 1.1 / height).ceil().max(1.0);
        for (value, text) in y.ticks.iter().step_by(every as usize) {
            self.text([area.x[0] - 8.0, y.place(*value, area.y)], "end", &fitted(text, room));
        }
        self.bottom = area.y[0];
        self.x_ticks(x, area);
        for line in wrapped(x_label, area.x[1] - area.x[0]) {
            self.text([area.x[0].midpoint(area.x[1]), self.bottom + 10.0], "middle", &line);
            self.bottom += LINE_HEIGHT;
        }
        area
    }

    /// Labels that would touch are slanted, and thinned out if they still would.
    fn x_ticks(&mut self, axis: &Axis, area: Area) {
        let spacing = (area.x[1] - area.x[0]) / axis.ticks.len().max(1) as f64;
        let longest = widest(axis.ticks.iter().map(|(_, text)| text)).min(200.0);
        let level = longest + 6.0 <= spacing;
        let every = if level { 1.0 } else { (1.6 * FONT_SIZE / spacing).ceil() };
        for (value, text) in axis.ticks.iter().step_by(every as usize) {
            let (x, y) = (axis.place(*value, area.x), area.y[0] + 14.0);
            if level {
                let text = fitted(text, longest);
                self.text([x.min(WIDTH - 2.0 - text_width(&text) / 2.0), y], "middle", &text);
            } else {
                self.turned_text([x, y - 4.0], "end", -45, &fitted(text, longest.min(1.35 * x)));
            }
        }
        self.bottom += if level { 24.0 } else { 18.0 + 0.71 * longest };
    }

    pub fn finish(self) -> String {
        let height = (self.bottom + 10.0).ceil();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT_SIZE}\" \
             fill=\"{}\"><title>{}</title><rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>{}</svg>\n",
            hex(INK),
            self.title,
            self.body
        )
    }
}

#[cfg(test)]
pub mod tests {
    /// The texts of a drawing, which must be well formed and hold only finite numbers.
    pub fn texts(svg: &str) -> Vec<String> {
        let document = roxmltree::Document::parse(svg).unwrap();
        let mut attributes = document.descendants().flat_map(|node| node.attributes());
        assert!(!attributes.any(|a| a.value().contains("NaN") || a.value().contains("inf")), "{svg}");
        let texts = document.descendants().filter(|node| node.has_tag_name("text"));
        texts.filter_map(|node| node.text()).map(str::to_owned).collect()
    }
}
