//! One size-change graph as a card: the variables before the call on the left, and after it on the right.

use super::svg::{Canvas, Font, Palette, Pen, Xy, text_width, xy};
use crate::config::Theme;
use crate::explain::markup::clipped;
use crate::explain::view::{ArcView, CallView, Change, Charge, NodeView};

pub(super) const PADDING: f64 = 12.0;
pub(super) const HEADER: f64 = 42.0;

pub(super) const NAME_SIZE: f64 = 13.0;
pub(super) const CODE_SIZE: f64 = 12.0;
pub(super) const SMALL_SIZE: f64 = 10.5;
pub(super) const SHORTEST_ARC: f64 = 96.0;
const LONGEST_ARC: f64 = 170.0;
/// Hovers are about this wide.
pub(super) const PAGE_WIDTH: f64 = 620.0;
const NO_ARC: &str = "not known to shrink";

fn heading(call: &CallView) -> (String, String) {
    let charge = match call.charge {
        Some(Charge::Repeats) => " · repeats",
        // A bare row says that itself.
        Some(Charge::NotShownToShrink) if bare_rows(call).next().is_none() => " · not known to shrink",
        Some(Charge::NotShownToShrink) | None => "",
    };
    (clipped(&call.code, 48), format!("{}{charge}", call.place))
}

/// A hover is low, so a tall graph is drawn tighter.
fn row_height(call: &CallView) -> f64 {
    if call.sources.len().max(call.targets.len()) > 5 { 16.5 } else { 23.0 }
}

pub(super) fn widest(nodes: &[NodeView]) -> f64 {
    nodes.iter().map(|node| text_width(&node.label(), NAME_SIZE)).fold(0.0, f64::max)
}

pub(super) fn card_size(call: &CallView) -> Xy {
    let (code, place) = heading(call);
    let span = if bare_rows(call).next().is_some() { text_width(NO_ARC, SMALL_SIZE) + 4.0 } else { SHORTEST_ARC };
    let graph = widest(&call.sources) + span + widest(&call.targets) + 2.0 * PADDING;
    let rows = call.sources.len().max(call.targets.len()).max(1);
    xy(
        graph.max(text_width(&code, CODE_SIZE)).max(text_width(&place, SMALL_SIZE)) + 2.0 * PADDING,
        HEADER + row_height(call) * rows as f64 + 7.0,
    )
}

/// A strict arc is solid and marked `>`; a weak one is dashed and marked `≥`; `=` and `<` are solid and thin. The descending thread is thick.
fn pen(arc: &ArcView, palette: &Palette) -> Pen {
    Pen {
        colour: match arc.change {
            _ if arc.on_thread => palette.thread,
            Change::Larger => palette.of(Charge::NotShownToShrink),
            _ => palette.faint,
        },
        width: if arc.on_thread && arc.change == Change::Smaller { 2.6 } else { 1.4 },
        is_dashed: arc.change == Change::NoLarger,
    }
}

pub(super) fn draw_card(canvas: &mut Canvas, call: &CallView, palette: &Palette) {
    let (size, (code, place)) = (card_size(call), heading(call));
    let border = if let Some(charge) = call.charge {
        Pen { colour: palette.of(charge), width: 2.0, is_dashed: false }
    } else {
        Pen { colour: palette.border, width: 1.0, is_dashed: false }
    };
    canvas.rectangle(Xy::default(), size, 7.0, palette.card, border);
    let font = |size, colour, is_bold, anchor| Font { size, colour, is_bold, anchor };
    canvas.text(xy(size.x / 2.0, 16.0), &code, font(CODE_SIZE, palette.text, true, "middle"));
    canvas.text(
        xy(size.x / 2.0, 32.0),
        &place,
        font(SMALL_SIZE, call.charge.map_or(palette.faint, |charge| palette.of(charge)), false, "middle"),
    );
    let names = widest(&call.sources) + widest(&call.targets);
    let span = (size.x - names - 4.0 * PADDING).min(LONGEST_ARC);
    let left = (size.x - names - span) / 2.0 + widest(&call.sources);
    let row = |index: usize| HEADER + row_height(call) * (index as f64 + 0.5);
    for (nodes, x, anchor, is_source) in
        [(&call.sources, left - 7.0, "end", true), (&call.targets, left + span + 7.0, "start", false)]
    {
        for (index, node) in nodes.iter().enumerate() {
            let is_threaded =
                call.arcs.iter().any(|arc| arc.on_thread && index == if is_source { arc.from } else { arc.to });
            canvas.text(
                xy(x, row(index)),
                &node.label(),
                font(NAME_SIZE, if is_threaded { palette.thread } else { palette.text }, is_threaded, anchor),
            );
        }
    }
    draw_arcs(canvas, &call.arcs, left, span, row, palette);
    if names == 0.0 {
        canvas.text(xy(size.x / 2.0, row(0)), "no variables", font(SMALL_SIZE, palette.faint, false, "middle"));
    }
    for index in bare_rows(call) {
        canvas.text(xy(left + span / 2.0, row(index)), NO_ARC, font(SMALL_SIZE, palette.faint, false, "middle"));
    }
}

/// The rows whose target no arc reaches, and that no arc crosses. Values speak for themselves.
fn bare_rows(call: &CallView) -> impl Iterator<Item = usize> {
    let is_crossed =
        |row: usize| call.arcs.iter().any(|arc| (arc.from.min(arc.to)..=arc.from.max(arc.to)).contains(&row));
    let is_told = move |row: usize| call.targets[row].value.is_none() && !is_crossed(row);
    // Where something descends, the other rows do not matter.
    let has_thread = call.arcs.iter().any(|arc| arc.on_thread);
    (0..call.targets.len()).filter(move |&row| !has_thread && is_told(row))
}

/// Each from `left` to `left + span`. `row` gives the height of a node.
pub(super) fn draw_arcs(
    canvas: &mut Canvas,
    all: &[ArcView],
    left: f64,
    span: f64,
    row: impl Fn(usize) -> f64,
    palette: &Palette,
) {
    let mut arcs: Vec<&ArcView> = all.iter().collect();
    arcs.sort_by_key(|arc| (arc.on_thread, arc.change));
    for arc in &arcs {
        let (from, to) = (row(arc.from), row(arc.to));
        canvas.arrow(
            &[xy(left, from), xy(left + span * 0.55, from), xy(left + span * 0.5, to), xy(left + span, to)],
            pen(arc, palette),
        );
    }
    for arc in &arcs {
        // Arcs cross in the middle, so the sign of a slanted one stands near an end that is its alone.
        let shares_source = all.iter().filter(|other| other.from == arc.from).count() > 1;
        let along: f64 = if all.iter().all(|other| other.from == other.to) {
            0.47
        } else if shares_source {
            0.8
        } else {
            0.1
        };
        let (rest, from, to) = (1.0 - along, row(arc.from), row(arc.to));
        let x = left + span * (3.0 * rest * along * (0.55 * rest + 0.5 * along) + along.powi(3));
        let y = from + (to - from) * along * along * (3.0 - 2.0 * along);
        let pen = pen(arc, palette);
        canvas.rectangle(
            xy(x - 7.5, y - 7.5),
            xy(15.0, 15.0),
            7.5,
            if arc.change == Change::Smaller { pen.colour } else { palette.card },
            Pen { width: 1.0, ..pen },
        );
        canvas.text(
            xy(x, y - 0.4),
            arc.change.sign(),
            Font {
                size: 11.5,
                colour: if arc.change == Change::Smaller { palette.card } else { pen.colour },
                is_bold: true,
                anchor: "middle",
            },
        );
    }
}

/// The cards side by side, in as many rows as they need.
pub(crate) fn graphs_svg(calls: &[CallView], theme: Theme) -> String {
    let (mut canvas, mut next, mut extent) = (Canvas::default(), xy(1.0, 1.0), Xy::default());
    for call in calls {
        let size = card_size(call);
        if next.x > 1.0 && next.x + size.x > PAGE_WIDTH {
            next = xy(1.0, extent.y + 8.0);
        }
        canvas.group(next, "", |canvas| draw_card(canvas, call, theme.palette()));
        extent = xy(extent.x.max(next.x + size.x + 1.0), extent.y.max(next.y + size.y + 1.0));
        next.x += size.x + 9.0;
    }
    canvas.finish(extent, "size-change graphs")
}
