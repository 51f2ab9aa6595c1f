//! The call graph of each loop, with a size-change card on every edge.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::card::{card_size, draw_card};
use super::composition::draw_composition;
use super::svg::{Canvas, Drawing, Font, Palette, Pen, Xy, text_width, xy};
use crate::config::Theme;
use crate::explain::Location;
use crate::explain::explanation::Explanation;
use crate::explain::markup::wrapped;
use crate::explain::view::{CallView, Change, CompositionView, Folded, LoopView};

const MARGIN: f64 = 16.0;
const POINT_HEIGHT: f64 = 30.0;
const TEXT_SIZE: f64 = 13.0;
const LINE: f64 = 19.0;
const TEXT_COLUMNS: usize = 78;

/// An element with `data-target="i"` stands for the `i`-th location. A picture that is `standalone` has its own heading and background.
pub(crate) fn call_graph(explanation: &Explanation, theme: Theme, standalone: bool) -> (Drawing, Vec<Location>) {
    let palette = theme.palette();
    let mut page = Page { canvas: Canvas::default(), size: xy(0.0, MARGIN), targets: Vec::new(), palette };
    if standalone {
        page.paragraph(&explanation.headline, palette.text, TEXT_SIZE);
    }
    for (index, view) in explanation.loops.iter().enumerate() {
        if explanation.loops.len() > 1 {
            page.paragraph(&view.caption, palette.text, TEXT_SIZE);
        }
        page.call_graph(view);
        for composition in explanation.compositions.iter().filter(|_| index == 0) {
            page.composition(composition);
        }
    }
    if let Some(legend) = legend(explanation) {
        page.paragraph(&legend, palette.faint, 11.0);
    }
    for paragraph in explanation.account.iter().chain(&explanation.helpers_summary()).filter(|_| standalone) {
        page.paragraph(paragraph, palette.text, TEXT_SIZE);
    }
    let drawing = page.canvas.into_drawing(xy(page.size.x + MARGIN, page.size.y), "call graph");
    (if standalone { drawing.on_page(palette) } else { drawing }, page.targets)
}

/// It tells only of the arcs that are drawn.
fn legend(explanation: &Explanation) -> Option<String> {
    let arcs = || explanation.loops.iter().flat_map(|view| &view.calls).flat_map(|call| &call.arcs);
    let meanings = [
        (Change::Smaller, "solid > smaller"),
        (Change::NoLarger, "dashed ≥ no larger"),
        (Change::Same, "= the same value"),
        (Change::Larger, "< larger"),
    ];
    let drawn = meanings.into_iter().filter(|&(change, _)| arcs().any(|arc| arc.change == change));
    let mut parts: Vec<&str> = drawn.map(|(_, meaning)| meaning).collect();
    parts.extend(arcs().any(|arc| arc.on_thread).then_some("bold: what makes it end"));
    (!parts.is_empty()).then(|| parts.join(" · "))
}

/// Its targets are added to those of the picture that it was taken out of.
pub(crate) fn folded_svg(folded: &Folded, theme: Theme, targets: &mut Vec<Location>) -> String {
    let (size, palette) = (xy(0.0, MARGIN), theme.palette());
    let mut page = Page { canvas: Canvas::default(), size, targets: std::mem::take(targets), palette };
    for view in &folded.loops {
        page.paragraph(&view.caption, palette.text, TEXT_SIZE);
        page.call_graph(view);
    }
    *targets = page.targets;
    page.canvas.finish(xy(page.size.x + MARGIN, page.size.y), "call graphs of helpers")
}

struct Page {
    canvas: Canvas,
    size: Xy,
    targets: Vec<Location>,
    palette: &'static Palette,
}

impl Page {
    fn paragraph(&mut self, text: &str, colour: &'static str, size: f64) {
        for line in wrapped(&text.replace('`', ""), TEXT_COLUMNS) {
            self.canvas.text(
                xy(MARGIN, self.size.y + LINE / 2.0),
                &line,
                Font { size, colour, is_bold: false, anchor: "start" },
            );
            self.size = xy(self.size.x.max(MARGIN + text_width(&line, size)), self.size.y + LINE);
        }
        self.size.y += 10.0;
    }

    fn link(&mut self, location: Option<Location>, class: &str) -> String {
        self.targets.extend(location);
        location.map_or_else(
            || format!(" class=\"{class}\""),
            |_| format!(" class=\"{class}\" data-target=\"{}\" tabindex=\"0\" role=\"link\"", self.targets.len() - 1),
        )
    }

    fn card(&mut self, call: &CallView, corner: Xy) {
        let (attributes, palette) =
            (self.link(call.location, if call.charge.is_some() { "call guilty" } else { "call" }), self.palette);
        self.canvas.group(corner, &attributes, |canvas| draw_card(canvas, call, palette));
    }

    /// Makes room for something of this size at the left margin.
    fn advance(&mut self, size: Xy) {
        self.size = xy(self.size.x.max(MARGIN + size.x), self.size.y + size.y + 22.0);
    }

    fn composition(&mut self, view: &CompositionView) {
        let (palette, mut size) = (self.palette, Xy::default());
        self.paragraph(&view.caption, palette.text, TEXT_SIZE);
        let corner = xy(MARGIN, self.size.y);
        self.canvas.group(corner, " class=\"composition\"", |canvas| size = draw_composition(canvas, view, palette));
        self.advance(size);
    }

    fn call_graph(&mut self, view: &LoopView) {
        // The graph of a function that calls itself in one place says nothing that its cards do not.
        if view.points.len() == 1 && view.calls.iter().all(|call| call.location == view.calls[0].location) {
            for call in &view.calls {
                self.card(call, xy(MARGIN, self.size.y));
                self.advance(card_size(call));
            }
            return;
        }
        let palette = self.palette;
        let point_sizes = view.points.iter().map(|(name, _)| xy(text_width(name, TEXT_SIZE) + 28.0, POINT_HEIGHT));
        let sizes: Vec<Xy> = point_sizes.chain(view.calls.iter().map(card_size)).collect();
        let (corners, routes) = lay_out(view, &sizes);
        let all = || {
            corners
                .iter()
                .zip(&sizes)
                .flat_map(|(corner, size)| [*corner, xy(corner.x + size.x, corner.y + size.y)])
                .chain(routes.iter().flatten().copied())
        };
        let least = all().fold(xy(f64::MAX, f64::MAX), |least, point| xy(least.x.min(point.x), least.y.min(point.y)));
        let most = all().fold(least, |most, point| xy(most.x.max(point.x), most.y.max(point.y)));
        let origin = xy(MARGIN - least.x, self.size.y - least.y);
        let placed = |point: &Xy| xy(point.x + origin.x, point.y + origin.y);
        for (route, call) in routes.iter().zip(view.calls.iter().flat_map(|call| [call, call])) {
            let pen = if let Some(charge) = call.charge {
                Pen { colour: palette.of(charge), width: 2.8, is_dashed: false }
            } else {
                Pen { colour: palette.faint, width: 1.3, is_dashed: false }
            };
            self.canvas.arrow(&route.iter().map(placed).collect::<Vec<_>>(), pen);
        }
        for (index, (name, location)) in view.points.iter().enumerate() {
            let (attributes, size) = (self.link(*location, "point"), sizes[index]);
            self.canvas.group(placed(&corners[index]), &attributes, |canvas| {
                canvas.rectangle(
                    Xy::default(),
                    size,
                    POINT_HEIGHT / 2.0,
                    palette.card,
                    Pen { colour: palette.text, width: 1.4, is_dashed: false },
                );
                canvas.text(
                    xy(size.x / 2.0, size.y / 2.0),
                    name,
                    Font { size: TEXT_SIZE, colour: palette.text, is_bold: true, anchor: "middle" },
                );
            });
        }
        for (call, corner) in view.calls.iter().zip(&corners[view.points.len()..]) {
            self.card(call, placed(corner));
        }
        self.advance(xy(most.x - least.x, most.y - least.y));
    }
}

/// The corner of each point and then each card, and for each call its way to its card and its way on.
fn lay_out(view: &LoopView, sizes: &[Xy]) -> (Vec<Xy>, Vec<Vec<Xy>>) {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let element = |size: &Xy| {
        Element::create(
            ShapeKind::new_box(""),
            StyleAttr::simple(),
            Orientation::LeftToRight,
            Point::new(size.x, size.y),
        )
    };
    let nodes: Vec<_> = sizes.iter().map(|size| graph.add_node(element(size))).collect();
    let cards = || view.calls.iter().zip(view.points.len()..);
    for (call, card) in cards() {
        graph.add_edge(Arrow::simple(""), nodes[call.from], nodes[card]);
        // A call that returns to its own point is drawn back along the way that it came.
        if call.to != call.from {
            graph.add_edge(Arrow::simple(""), nodes[card], nodes[call.to]);
        }
    }
    let mut curves = Curves::default();
    graph.do_it(false, false, false, &mut curves);
    let corners: Vec<Xy> =
        nodes.iter().map(|&node| graph.pos(node).bbox(false).0).map(|corner| xy(corner.x, corner.y)).collect();
    let (mut curves, mut routes) = (curves.0.into_iter(), Vec::new());
    for (call, card) in cards() {
        let out = curves.next().unwrap_or_default();
        if call.to != call.from {
            routes.extend([out, curves.next().unwrap_or_default()]);
            continue;
        }
        let (point, size) = (corners[call.from], sizes[call.from]);
        let middle = corners[card].x + sizes[card].x / 2.0;
        let leaning = (middle - point.x - size.x / 2.0) / 12.0;
        let anchor = (point.x + size.x / 2.0 + leaning * 1.6).clamp(point.x + 14.0, point.x + size.x - 14.0);
        let (near, far) = if corners[card].y > point.y {
            (point.y + size.y, corners[card].y)
        } else {
            (point.y, corners[card].y + sizes[card].y)
        };
        // Two parallel curves keep apart only if the inner one bends sooner.
        let curve = |side: f64| {
            let bend = (near + far) / 2.0 - side * leaning.clamp(-7.0, 7.0) * (far - near).signum();
            vec![
                xy(anchor + side * 6.0, near),
                xy(anchor + side * 6.0, bend),
                xy(middle + side * 14.0, bend),
                xy(middle + side * 14.0, far),
            ]
        };
        routes.extend([curve(-1.0), curve(1.0).into_iter().rev().collect()]);
    }
    (corners, routes)
}

/// Takes the library's curves and leaves the drawing to us.
#[derive(Default)]
struct Curves(Vec<Vec<Xy>>);

impl RenderBackend for Curves {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        head: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut points = vec![path[0].0, path[0].1];
        for &(control, end) in &path[1..] {
            points.extend([control, end, end.add(end.sub(control))]);
        }
        points.pop();
        if head.0 {
            points.reverse();
        }
        self.0.push(points.into_iter().map(|point| xy(point.x, point.y)).collect());
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
