//! A canvas that collects the marks of a picture, and writes them as SVG.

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

/// One thing that is drawn. `y` grows downwards.
pub(super) enum Mark {
    /// `attributes` are those of an SVG element.
    Group {
        at: Xy,
        attributes: String,
        marks: Vec<Mark>,
    },
    Rectangle {
        at: Xy,
        size: Xy,
        radius: f64,
        fill: &'static str,
        pen: Pen,
    },
    /// `at.y` is the baseline.
    Text {
        at: Xy,
        text: String,
        font: Font,
    },
    /// A start, and then two control points and an end for each curve.
    Curve {
        points: Vec<Xy>,
        pen: Pen,
    },
    Triangle {
        corners: [Xy; 3],
        fill: &'static str,
    },
}

#[derive(Default)]
pub(super) struct Canvas(Vec<Mark>);

/// A finished picture, which can be written as SVG or as TikZ.
pub(crate) struct Drawing {
    pub(super) marks: Vec<Mark>,
    pub(super) size: Xy,
    description: String,
}

impl Canvas {
    pub fn group(&mut self, at: Xy, attributes: &str, draw: impl FnOnce(&mut Canvas)) {
        let mut inner = Canvas::default();
        draw(&mut inner);
        self.0.push(Mark::Group { at, attributes: attributes.into(), marks: inner.0 });
    }

    pub fn rectangle(&mut self, at: Xy, size: Xy, radius: f64, fill: &'static str, pen: Pen) {
        self.0.push(Mark::Rectangle { at, size, radius, fill, pen });
    }

    /// `at.y` is the middle of the line.
    pub fn text(&mut self, at: Xy, text: &str, font: Font) {
        self.0.push(Mark::Text { at: xy(at.x, at.y + font.size * 0.35), text: text.into(), font });
    }

    /// A start, and then two control points and an end for each curve. It ends in an arrowhead.
    pub fn arrow(&mut self, points: &[Xy], pen: Pen) {
        let [_, .., before, end] = *points else { return };
        let length = (end.x - before.x).hypot(end.y - before.y).max(0.01);
        let (along, head) = (xy((end.x - before.x) / length, (end.y - before.y) / length), 5.0 + pen.width * 1.4);
        let base = xy(end.x - along.x * head, end.y - along.y * head);
        self.0.push(Mark::Curve { points: [&points[..points.len() - 1], &[base]].concat(), pen });
        let wing = xy(-along.y * head / 2.0, along.x * head / 2.0);
        let corners = [end, xy(base.x + wing.x, base.y + wing.y), xy(base.x - wing.x, base.y - wing.y)];
        self.0.push(Mark::Triangle { corners, fill: pen.colour });
    }

    pub fn into_drawing(self, size: Xy, description: &str) -> Drawing {
        Drawing { marks: self.0, size: xy(size.x.ceil(), size.y.ceil()), description: description.into() }
    }

    /// As SVG.
    pub fn finish(self, size: Xy, description: &str) -> String {
        self.into_drawing(size, description).to_svg()
    }
}

impl Drawing {
    /// On a background of the page's colour, for use outside an editor.
    pub(super) fn on_page(mut self, palette: &Palette) -> Drawing {
        let pen = Pen { colour: "none", width: 0.0, is_dashed: false };
        let page = Mark::Rectangle { at: Xy::default(), size: self.size, radius: 0.0, fill: palette.page, pen };
        self.marks.insert(0, page);
        self
    }

    /// It uses attributes alone, so it passes a strict content security policy.
    pub fn to_svg(&self) -> String {
        let Xy { x: width, y: height } = self.size;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"{FONT}\" aria-label=\"{}\">{}</svg>",
            xml(&self.description),
            elements(&self.marks)
        )
    }
}

fn elements(marks: &[Mark]) -> String {
    marks.iter().map(element).collect()
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Group { at, attributes, marks } => {
            format!("<g transform=\"translate({})\"{attributes}>{}</g>", coordinates(&[*at]), elements(marks))
        }
        Mark::Rectangle { at, size, radius, fill, pen: Pen { colour, width, .. } } => format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{radius}\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"{width}\"/>",
            at.x, at.y, size.x, size.y
        ),
        Mark::Text { at, text, font: Font { size, colour, anchor, is_bold } } => format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" font-size=\"{size}\" fill=\"{colour}\" text-anchor=\"{anchor}\"{}>{}</text>",
            at.x,
            at.y,
            if *is_bold { " font-weight=\"bold\"" } else { "" },
            xml(text)
        ),
        Mark::Curve { points, pen: Pen { colour, width, is_dashed } } => format!(
            "<path d=\"M{}C{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"{}/>",
            coordinates(&points[..1]),
            coordinates(&points[1..]),
            if *is_dashed { " stroke-dasharray=\"4 3\"" } else { "" }
        ),
        Mark::Triangle { corners, fill } => {
            format!("<path d=\"M{}L{}z\" fill=\"{fill}\"/>", coordinates(&corners[..1]), coordinates(&corners[1..]))
        }
    }
}

fn coordinates(points: &[Xy]) -> String {
    points.iter().map(|point| format!("{:.1} {:.1}", point.x, point.y)).collect::<Vec<_>>().join(" ")
}
