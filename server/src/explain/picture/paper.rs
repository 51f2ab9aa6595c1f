//! The paper's figures: the numbered program, its calls between points, and the size-change graph of each row.

use std::collections::{BTreeMap, BTreeSet};

use super::svg::{Canvas, Drawing, Font, Palette, Pen, Xy, text_width, xy};
use crate::config::Theme;
use crate::explain::markup::{clipped, counted, wrapped};
use crate::explain::numbered::Line;
use crate::explain::paper::{Paper, Row, WHY_IT_FAILS};
use crate::explain::view::Charge;

const MARGIN: f64 = 16.0;
const TEXT_SIZE: f64 = 13.0;
const SMALL_SIZE: f64 = 10.5;
const LINE: f64 = 19.0;
const TEXT_COLUMNS: usize = 90;
const PAGE_WIDTH: f64 = 780.0;

const RADIUS: f64 = 15.0;
const POINT_SPACING: f64 = 84.0;
const ARC_LENGTH: f64 = 76.0;
const CARD_HEADER: f64 = 46.0;
const CARD_ROW: f64 = 24.0;

const MOST_LINES: usize = 40;
const MOST_POINTS: usize = 24;
const MOST_CALLS: usize = 80;
const MOST_CARDS: usize = 48;

pub(crate) fn paper_picture(paper: &Paper, theme: Theme) -> Drawing {
    let palette = theme.palette();
    let mut page = Page { canvas: Canvas::default(), size: xy(0.0, MARGIN), palette };
    page.program(&paper.program());
    page.calls(&paper.calls(), &paper.failing_points());
    page.cards(&paper.rows);
    page.paragraph(paper.sentence(), flush_left(TEXT_SIZE, palette.text));
    page.paragraph(&paper.last_line(), Font { is_bold: true, ..flush_left(TEXT_SIZE, palette.text) });
    page.canvas.into_drawing(xy(page.size.x + MARGIN, page.size.y), "size-change graphs").on_page(palette)
}

/// It is filled from the top. `size` is what has been used.
struct Page {
    canvas: Canvas,
    size: Xy,
    palette: &'static Palette,
}

fn pen(colour: &'static str, width: f64) -> Pen {
    Pen { colour, width, is_dashed: false }
}

fn centred(size: f64, colour: &'static str) -> Font {
    Font { size, colour, is_bold: false, anchor: "middle" }
}

fn flush_left(size: f64, colour: &'static str) -> Font {
    Font { anchor: "start", ..centred(size, colour) }
}

impl Page {
    fn line(&mut self, text: &str, font: Font) {
        self.canvas.text(xy(MARGIN, self.size.y + LINE / 2.0), text, font);
        self.size = xy(self.size.x.max(MARGIN + text_width(text, font.size)), self.size.y + LINE);
    }

    fn paragraph(&mut self, text: &str, font: Font) {
        for line in wrapped(&text.replace('`', ""), TEXT_COLUMNS) {
            self.line(&line, font);
        }
        self.size.y += 10.0;
    }

    fn note(&mut self, text: &str) {
        self.paragraph(text, flush_left(11.0, self.palette.faint));
    }

    /// A point on a loop has its number in a box, as in the paper. Every point has its number below it.
    fn program(&mut self, lines: &[Line]) {
        let (palette, column_width) = (self.palette, text_width(" ", TEXT_SIZE));
        for line in lines.iter().take(MOST_LINES) {
            let y = self.size.y + LINE / 2.0;
            for (column, piece) in line {
                let (x, width) = (MARGIN + *column as f64 * column_width, text_width(&piece.text, TEXT_SIZE));
                if piece.is_mark {
                    self.canvas.rectangle(xy(x - 1.0, y - 8.5), xy(width, 17.0), 0.0, "none", pen(palette.thread, 1.0));
                }
                let colour = if piece.is_mark { palette.thread } else { palette.text };
                self.canvas.text(xy(x, y), &piece.text, flush_left(TEXT_SIZE, colour));
                if let Some(point) = piece.point {
                    self.canvas.text(xy(x + width / 2.0, y + 14.0), &point.to_string(), centred(8.5, palette.faint));
                }
                self.size.x = self.size.x.max(x + width);
            }
            self.size.y += LINE + 14.0;
        }
        if lines.len() > MOST_LINES {
            self.note(&format!("… and {} more. `--numbered` prints all.", counted(lines.len() - MOST_LINES, "line")));
        }
        self.size.y += 8.0;
    }

    /// The points stand in a row. A call to the right arches above it and one to the left below, so none meets a point.
    fn calls(&mut self, calls: &[Row], failing: &BTreeSet<u32>) {
        let palette = self.palette;
        let points = Vec::from_iter(calls.iter().map(|call| call.from).collect::<BTreeSet<u32>>());
        if points.is_empty() {
            return;
        }
        if points.len() > MOST_POINTS || calls.len() > MOST_CALLS {
            return self
                .note(&format!("The {} calls on loops are too many to draw. `--format dot` has them.", calls.len()));
        }
        self.note("The calls that lie on a loop, each with its size-change graph:");
        let (graphs, edges) = named_graphs(calls, &points);
        let height_of =
            |(from, to): (usize, usize)| if from == to { 34.0 } else { 10.0 + 15.0 * from.abs_diff(to) as f64 };
        let room = |is_above: bool| {
            let heights = edges.keys().filter(|(from, to)| is_above == (from < to)).map(|&edge| height_of(edge) + 8.0);
            RADIUS + heights.fold(0.0, f64::max)
        };
        let y = self.size.y + room(true);
        let x_of = |index: usize| MARGIN + 2.0 * RADIUS + index as f64 * POINT_SPACING;
        let mut labels = Vec::new();
        for (&(from, to), names) in &edges {
            let (start, end, height) = (x_of(from), x_of(to), height_of((from, to)));
            let side = if from < to { -1.0 } else { 1.0 };
            // A curve rises to three quarters of the height of its control points.
            let reach = side * (RADIUS + height / 0.75);
            let (inset, lean) = if from == to { (5.0, 16.0) } else { (-side * 9.0, -side * 9.0) };
            let rim = side * (RADIUS * RADIUS - inset * inset).sqrt();
            let route = [
                xy(start + inset, y + rim),
                xy(start + inset + lean, y + reach),
                xy(end - inset - lean, y + reach),
                xy(end - inset, y + rim),
            ];
            self.canvas.arrow(&route, pen(palette.faint, 1.3));
            let top = xy((start + end) / 2.0, y + rim / 4.0 + reach * 0.75);
            labels.push((top, clipped(&names.join(" "), 11)));
        }
        for (top, label) in labels {
            let size = xy(text_width(&label, SMALL_SIZE) + 6.0, 13.0);
            let corner = xy(top.x - size.x / 2.0, top.y - size.y / 2.0);
            self.canvas.rectangle(corner, size, 3.0, palette.page, pen("none", 0.0));
            self.canvas.text(top, &label, centred(SMALL_SIZE, palette.text));
        }
        for (index, point) in points.iter().enumerate() {
            let corner = xy(x_of(index) - RADIUS, y - RADIUS);
            let rim = self.border(failing.contains(point), palette.text);
            self.canvas.rectangle(corner, xy(2.0 * RADIUS, 2.0 * RADIUS), RADIUS, palette.card, rim);
            self.canvas.text(xy(x_of(index), y), &point.to_string(), centred(TEXT_SIZE, palette.text));
        }
        self.size = xy(self.size.x.max(x_of(points.len() - 1) + 2.0 * RADIUS), y + room(false) + 6.0);
        let named = graphs.iter().enumerate().map(|(index, graph)| format!("`{} = {graph}`", graph_name(index)));
        for line in wrapped(&named.collect::<Vec<_>>().join(", "), TEXT_COLUMNS) {
            self.line(&clipped(&line.replace('`', ""), 2 * TEXT_COLUMNS), flush_left(12.0, palette.text));
        }
        self.size.y += 14.0;
    }

    fn border(&self, fails: bool, colour: &'static str) -> Pen {
        if fails { pen(self.palette.of(Charge::NotShownToShrink), 2.4) } else { pen(colour, 1.0) }
    }

    /// Side by side. Where some must be left out, those that fail are kept.
    fn cards(&mut self, rows: &[Row]) {
        if rows.is_empty() {
            return;
        }
        self.note("Each loop, with the graphs of its calls composed. ↓ is the > of the table:");
        let mut shown: Vec<&Row> = rows.iter().collect();
        shown.sort_by_key(|row| !row.fails);
        shown.truncate(MOST_CARDS);
        shown.sort_by_key(|row| row.from);
        let mut next = xy(MARGIN, self.size.y);
        for card in shown.into_iter().map(Card::new) {
            let (size, border, palette) = (card.size(), self.border(card.row.fails, self.palette.border), self.palette);
            if next.x > MARGIN && next.x + size.x > PAGE_WIDTH {
                next = xy(MARGIN, self.size.y + 10.0);
            }
            self.canvas.group(next, " class=\"row\"", |canvas| card.draw(canvas, border, palette));
            self.size = xy(self.size.x.max(next.x + size.x), self.size.y.max(next.y + size.y));
            next.x += size.x + 10.0;
        }
        self.size.y += 14.0;
        if rows.len() > MOST_CARDS {
            self.note(&format!("… and {} more.", counted(rows.len() - MOST_CARDS, "row")));
        }
        if rows.iter().any(|row| row.fails) {
            self.note(WHY_IT_FAILS);
        }
    }
}

/// The names of the graphs on the way from one point to another, by the indices of the two.
type Edges = BTreeMap<(usize, usize), Vec<String>>;

/// The distinct graphs in the order of their names, and where each belongs.
fn named_graphs(calls: &[Row], points: &[u32]) -> (Vec<String>, Edges) {
    let (mut graphs, mut edges) = (Vec::new(), Edges::new());
    for call in calls {
        let graph = call.graph();
        let index = graphs.iter().position(|known| *known == graph).unwrap_or(graphs.len());
        if index == graphs.len() {
            graphs.push(graph);
        }
        let [from, to] = [call.from, call.to].map(|point| points.partition_point(|&other| other < point));
        let names = edges.entry((from, to)).or_default();
        if !names.contains(&graph_name(index)) {
            names.push(graph_name(index));
        }
    }
    (graphs, edges)
}

fn graph_name(index: usize) -> String {
    format!("G{}", index + 1)
}

/// One row of the table. Its variables stand on both sides, with its arcs between them.
struct Card<'a> {
    row: &'a Row,
    heading: String,
    way: String,
    names: Vec<&'a str>,
}

impl<'a> Card<'a> {
    fn new(row: &'a Row) -> Self {
        let names: BTreeSet<&str> = row.arcs.iter().flat_map(|arc| [&*arc.source, &*arc.target]).collect();
        let heading = format!("{} →* {}{}", row.from, row.to, if row.fails { " fails" } else { "" });
        Card { row, heading, way: clipped(&row.way(), 32), names: names.into_iter().collect() }
    }

    fn size(&self) -> Xy {
        let widest = self.names.iter().map(|name| text_width(name, TEXT_SIZE)).fold(0.0, f64::max);
        let header = text_width(&self.heading, TEXT_SIZE).max(text_width(&self.way, SMALL_SIZE));
        let rows = self.names.len().max(1) as f64;
        xy(header.max(2.0 * widest + ARC_LENGTH + 14.0) + 24.0, CARD_HEADER + CARD_ROW * rows + 4.0)
    }

    fn draw(&self, canvas: &mut Canvas, border: Pen, palette: &Palette) {
        let size = self.size();
        let (middle, left, right) = (size.x / 2.0, (size.x - ARC_LENGTH) / 2.0, (size.x + ARC_LENGTH) / 2.0);
        canvas.rectangle(Xy::default(), size, 7.0, palette.card, border);
        let colour = if self.row.fails { border.colour } else { palette.text };
        canvas.text(xy(middle, 16.0), &self.heading, Font { is_bold: true, ..centred(TEXT_SIZE, colour) });
        canvas.text(xy(middle, 32.0), &self.way, centred(SMALL_SIZE, palette.faint));
        let y_of =
            |name: &str| CARD_HEADER + CARD_ROW * (self.names.partition_point(|&other| other < name) as f64 + 0.5);
        for name in &self.names {
            canvas.text(xy(left - 7.0, y_of(name)), name, Font { anchor: "end", ..centred(TEXT_SIZE, palette.text) });
            canvas.text(xy(right + 7.0, y_of(name)), name, flush_left(TEXT_SIZE, palette.text));
        }
        if self.names.is_empty() {
            canvas.text(xy(middle, y_of("")), "no arcs", centred(SMALL_SIZE, palette.faint));
        }
        for arc in &self.row.arcs {
            let (from, to) = (y_of(&arc.source), y_of(&arc.target));
            let (sign, pen) =
                if arc.strict { ("↓", pen(palette.thread, 1.6)) } else { ("=", pen(palette.faint, 1.2)) };
            let route = [(0.0, from), (30.0, from), (20.0, to), (46.0, to), (56.0, to), (64.0, to), (ARC_LENGTH, to)];
            canvas.arrow(&route.map(|(along, y)| xy(left + along, y)), pen);
            // No other arc has this target, so the sign stands at that end.
            canvas.text(xy(right - 20.0, to - 8.0), sign, centred(12.0, pen.colour));
        }
    }
}
