//! Size-change graphs drawn with characters.

use unicode_width::UnicodeWidthStr;

use crate::explain::explanation::Explanation;
use crate::explain::view::{CallView, NodeView};

const PAGE_WIDTH: usize = 80;
const GAP: usize = 6;

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// One line for each arc, and one for each variable that no arc reaches.
pub(super) fn lines(call: &CallView) -> Vec<String> {
    let width = call.sources.iter().map(|source| source.label().width()).max().unwrap_or(0);
    let mut lines = vec![format!("{}, {}", call.code, call.place)];
    for (index, target) in call.targets.iter().enumerate() {
        let before = lines.len();
        for arc in call.arcs.iter().filter(|arc| arc.to == index) {
            lines.push(format!(
                "  {} ──{}── {}",
                padded(&call.sources[arc.from].label(), width),
                arc.change.sign(),
                target.label()
            ));
        }
        if lines.len() == before {
            let source = call.sources.iter().find(|source| source.name == target.name);
            lines.push(format!(
                "  {}       {}",
                padded(&source.map(NodeView::label).unwrap_or_default(), width),
                target.label()
            ));
        }
    }
    if call.targets.is_empty() {
        lines.push("  (no variables)".into());
    }
    lines
}

/// Side by side, as far as they fit.
pub(crate) fn text_graphs(calls: &[CallView]) -> String {
    let mut bands: Vec<(Vec<String>, usize)> = Vec::new();
    for column in calls.iter().map(lines) {
        let width = column.iter().map(|line| line.width()).max().unwrap_or(0);
        let Some((band, used)) = bands.last_mut().filter(|(_, used)| used + GAP + width <= PAGE_WIDTH) else {
            bands.push((column, width));
            continue;
        };
        band.resize(band.len().max(column.len()), String::new());
        band.iter_mut().zip(column).for_each(|(line, more)| *line = padded(line, *used + GAP) + &more);
        *used += GAP + width;
    }
    bands.into_iter().map(|(band, _)| band.join("\n")).collect::<Vec<_>>().join("\n\n")
}

impl Explanation {
    /// The whole of it as plain text.
    pub fn to_text(&self) -> String {
        let mut paragraphs = vec![self.headline.clone()];
        paragraphs.extend(self.simple_type.iter().map(|shown| format!("Type: {shown}")));
        let mut account = self.account.iter().cloned();
        for view in &self.loops {
            paragraphs.extend((self.loops.len() > 1).then(|| view.caption.clone()));
            paragraphs.push(text_graphs(&view.calls));
            paragraphs.extend(&mut account);
        }
        paragraphs.extend(self.helpers_summary().into_iter().chain(self.footnotes()));
        paragraphs.extend(self.check_line.iter().map(|lines| format!("To ask the same yourself, add:\n{lines}")));
        paragraphs.join("\n\n")
    }
}
