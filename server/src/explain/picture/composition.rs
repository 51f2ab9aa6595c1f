//! Calls side by side that share their columns of variables, so that a thread can be followed through them.

use super::card::{
    CODE_SIZE, HEADER, NAME_SIZE, PADDING, PAGE_WIDTH, SHORTEST_ARC, SMALL_SIZE, card_size, draw_arcs, draw_card,
    widest,
};
use super::svg::{Canvas, Font, Palette, Pen, Xy, text_width, xy};
use crate::explain::markup::clipped;
use crate::explain::view::{Charge, CompositionView, NodeView};

const ROW: f64 = 23.0;
const CODE_COLUMNS: usize = 30;
/// Between a column of names and the arcs beside it.
const GAP: f64 = 7.0;
/// For the `=` before the composite.
const SIGN: f64 = 30.0;

/// Gives its size. The composite stands beside the calls if there is room, and else below them.
pub(super) fn draw_composition(canvas: &mut Canvas, view: &CompositionView, palette: &Palette) -> Xy {
    let (calls, composite) = (draw_calls(canvas, view, palette), card_size(&view.composite));
    let corner =
        if calls.x + SIGN + composite.x <= PAGE_WIDTH { xy(calls.x + SIGN, 0.0) } else { xy(SIGN, calls.y + 10.0) };
    let sign = Font { size: 18.0, colour: palette.text, is_bold: true, anchor: "middle" };
    canvas.text(xy(corner.x - SIGN / 2.0, corner.y + composite.y / 2.0), "=", sign);
    canvas.group(corner, "", |canvas| draw_card(canvas, &view.composite, palette));
    xy(calls.x.max(corner.x + composite.x), calls.y.max(corner.y + composite.y))
}

fn draw_calls(canvas: &mut Canvas, view: &CompositionView, palette: &Palette) -> Xy {
    let columns: Vec<&[NodeView]> =
        view.calls.iter().map(|call| &call.sources[..]).chain([&view.composite.targets[..]]).collect();
    let codes: Vec<String> = view.calls.iter().map(|call| clipped(&call.code, CODE_COLUMNS)).collect();
    let spans: Vec<f64> = codes.iter().map(|code| text_width(code, CODE_SIZE).max(SHORTEST_ARC)).collect();
    let names: f64 = columns.iter().map(|column| widest(column)).sum();
    let rows = columns.iter().map(|column| column.len()).max().unwrap_or(1);
    let width = 2.0 * PADDING + names + spans.iter().map(|span| span + 2.0 * GAP).sum::<f64>();
    let size = xy(width, HEADER + ROW * rows as f64 + 7.0);
    canvas.rectangle(
        Xy::default(),
        size,
        7.0,
        palette.card,
        Pen { colour: palette.border, width: 1.0, is_dashed: false },
    );
    let font = |size, colour, is_bold| Font { size, colour, is_bold, anchor: "middle" };
    let row = |index: usize| HEADER + ROW * (index as f64 + 0.5);
    let mut x = PADDING;
    for (step, column) in columns.iter().enumerate() {
        let threaded = |step: usize| view.calls.get(step)?.arcs.iter().find(|arc| arc.on_thread);
        let on_thread = threaded(step).map(|arc| arc.from).or_else(|| Some(threaded(step.checked_sub(1)?)?.to));
        for (index, node) in column.iter().enumerate() {
            let is_bold = on_thread == Some(index);
            let colour = if is_bold { palette.thread } else { palette.text };
            canvas.text(xy(x + widest(column) / 2.0, row(index)), &node.label(), font(NAME_SIZE, colour, is_bold));
        }
        let Some(call) = view.calls.get(step) else { break };
        let (left, span) = (x + widest(column) + GAP, spans[step]);
        canvas.text(xy(left + span / 2.0, 16.0), &codes[step], font(CODE_SIZE, palette.text, true));
        canvas.text(xy(left + span / 2.0, 32.0), &format!("call {}", step + 1), font(SMALL_SIZE, palette.faint, false));
        draw_arcs(canvas, &call.arcs, left, span, row, palette);
        if let Some((_, node)) = view.breaks_at.filter(|&(at, _)| at == step) {
            let colour = palette.of(Charge::NotShownToShrink);
            canvas.text(xy(left, row(node)), "breaks", Font { anchor: "start", ..font(SMALL_SIZE, colour, true) });
        }
        x = left + span + GAP;
    }
    size
}
