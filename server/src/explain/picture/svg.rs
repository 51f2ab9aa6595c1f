//! A small SVG writer. It uses attributes alone, so its output passes a strict content security policy.

use unicode_width::UnicodeWidthStr;

use crate::config::Theme;
use crate::explain::markup::xml;
use crate::explain::view::Charge;

const FONT: &str = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";
/// The width of a column of a monospaced font, as a share of its size.
const COLUMN: f64 = 0.605;

/// Every text is drawn on `card` or `page`, so a picture is legible whatever is behind it.
pub(super) struct Palette {
    pub page: &'static str,
    pub card: &'static str,
    pub border: &'static str,
    pub text: &'static str,
    pub faint: &'static str,
    pub thread: &'static str,
    repeats: &'static str,
    doubt: &'static str,
}

impl Palette {
    /// An error's colour for a proved loop, and a warning's for a doubt.
    pub fn of(&self, charge: Charge) -> &'static str {
        match charge {
            Charge::Repeats => self.repeats,
            Charge::NotShownToShrink => self.doubt,
        }
    }
}

impl Theme {
    pub(super) fn palette(self) -> &'static Palette {
        match self {
            Theme::Light => &Palette {
                page: "#ffffff",
                card: "#f6f8fa",
                border: "#c4ccd4",
                text: "#1f2328",
                faint: "#59636e",
                thread: "#0860ca",
                repeats: "#c4202d",
                doubt: "#8a5c00",
            },
            Theme::Dark => &Palette {
                page: "#1f1f1f",
                card: "#2a2d31",
                border: "#545d68",
                text: "#e6edf3",
                faint: "#a2acb7",
                thread: "#6cb6ff",
                repeats: "#ff8a80",
                doubt: "#e3b341",
            },
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Xy {
    pub x: f64,
    pub y: f64,
}

pub(super) fn xy(x: f64, y: f64) -> Xy {
    Xy { x, y }
}

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub colour: &'static str,
    pub width: f64,
    pub is_dashed: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Font {
    pub size: f64,
    pub colour: &'static str,
    pub is_bold: bool,
    /// `start`, `middle` or `end`.
    pub anchor: &'static str,
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    text.width() as f64 * size * COLUMN
}

#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    pub fn group(&mut self, at: Xy, attributes: &str, draw: impl FnOnce(&mut Canvas)) {
        self.0 += &format!("<g transform=\"translate({:.1} {:.1})\"{attributes}>", at.x, at.y);
        draw(self);
        self.0 += "</g>";
    }

    pub fn rectangle(&mut self, at: Xy, size: Xy, radius: f64, fill: &str, pen: Pen) {
        let (Xy { x, y }, Pen { colour, width, .. }) = (at, pen);
        self.0 += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{radius}\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"{width}\"/>",
            size.x, size.y
        );
    }

    /// `at.y` is the middle of the line.
    pub fn text(&mut self, at: Xy, text: &str, font: Font) {
        let (Font { size, colour, anchor, .. }, weight) =
            (font, if font.is_bold { " font-weight=\"bold\"" } else { "" });
        self.0 += &format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" font-size=\"{size}\" fill=\"{colour}\" text-anchor=\"{anchor}\"{weight}>{}</text>",
            at.x,
            at.y + size * 0.35,
            xml(text)
        );
    }

    /// A start, and then two control points and an end for each curve. It ends in an arrowhead.
    pub fn arrow(&mut self, points: &[Xy], pen: Pen) {
        let [start, .., before, end] = *points else { return };
        let length = (end.x - before.x).hypot(end.y - before.y).max(0.01);
        let (along, head) = (xy((end.x - before.x) / length, (end.y - before.y) / length), 5.0 + pen.width * 1.4);
        let base = xy(end.x - along.x * head, end.y - along.y * head);
        let curves: Vec<String> = points[1..points.len() - 1]
            .iter()
            .chain([&base])
            .map(|point| format!("{:.1} {:.1}", point.x, point.y))
            .collect();
        let (Pen { colour, width, .. }, dashes) = (pen, if pen.is_dashed { " stroke-dasharray=\"4 3\"" } else { "" });
        self.0 += &format!(
            "<path d=\"M{:.1} {:.1}C{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"{dashes}/>",
            start.x,
            start.y,
            curves.join(" ")
        );
        let wing = xy(-along.y * head / 2.0, along.x * head / 2.0);
        self.0 += &format!(
            "<path d=\"M{:.1} {:.1}L{:.1} {:.1} {:.1} {:.1}z\" fill=\"{colour}\"/>",
            end.x,
            end.y,
            base.x + wing.x,
            base.y + wing.y,
            base.x - wing.x,
            base.y - wing.y
        );
    }

    pub fn append(&mut self, other: Canvas) {
        self.0 += &other.0;
    }

    pub fn finish(self, size: Xy, description: &str) -> String {
        let (width, height) = (size.x.ceil(), size.y.ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"{FONT}\" aria-label=\"{}\">{}</svg>",
            xml(description),
            self.0
        )
    }
}
