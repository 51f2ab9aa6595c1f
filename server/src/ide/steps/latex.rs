//! A reduction as a list for LaTeX: a term on each line, with its redex underlined, after the arrow that leads to it.

use super::{Arrow, ShownTerm, Steps};
use crate::explain::tex;

/// Of a longer reduction, half as many are shown, and the last term.
const MOST_STEPS: usize = 200;
/// Of a word. An underline cannot break, so it is drawn piece by piece.
const LONGEST_PIECE: usize = 24;
const SOURCE_WIDTH: usize = 80;
/// A longer rule may break across lines.
const LONGEST_UNBROKEN_RULE: usize = 60;

/// It defines no macro with a parameter, since Beamer's frames do not take one. `None` if there is nothing to show.
pub(super) fn document(all: &[Steps]) -> Option<String> {
    let derivations: Vec<String> = all.iter().map(derivation).collect();
    let body = derivations.join("\\bigskip\n");
    (!all.is_empty()).then(|| {
        format!(
            r"% Needs no package. Paste or \input all of it, or run pdflatex on it.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\descentend{{}}\else
  \documentclass{{article}}\pagestyle{{empty}}
  \def\descentend{{\end{{document}}}}
  \begin{{document}}
\fi
{body}\descentend
"
        )
    })
}

fn derivation(steps: &Steps) -> String {
    let mut text = String::from(
        "\\begin{list}{}{\\leftmargin=4em \\labelwidth=3.5em \\labelsep=.5em \\itemsep=3pt \\parsep=0pt}\\raggedright\n",
    );
    let last = steps.terms.len() - 1;
    let left_out = if last > MOST_STEPS { MOST_STEPS / 2..last } else { 0..0 };
    for (number, term) in steps.terms.iter().enumerate() {
        if left_out.contains(&number) {
            if number == left_out.start {
                text += &format!("\\item[$\\vdots$] {{\\small {} more}}\n", left_out.len());
            }
            continue;
        }
        let before = number.checked_sub(1).map(|before| &steps.terms[before]);
        let label =
            format!(r"{{\scriptsize {number}}}\makebox[2.2em][r]{{{}}}", before.map_or("", |it| arrow(it.arrow)));
        text += &format!("\\item[{{{label}}}] \\texttt{{{}}}%\n", underlined(term));
        if let Some(before) = before.filter(|before| !before.rule.is_empty()) {
            text += &beside(&before.rule);
        }
    }
    let count = steps.beta_steps.map(|count| count.sentence() + " ").unwrap_or_default();
    text + &format!("\\item[] {{\\small {}}}\n\\end{{list}}\n", sentence(&(count + &steps.conclusion)))
}

fn arrow(arrow: Arrow) -> &'static str {
    match arrow {
        Arrow::Beta => r"$\to_\beta$",
        Arrow::Betas => r"$\to_\beta^*$",
        Arrow::Rename => r"$=_\alpha$",
        Arrow::BuiltIn => r"$\to_\delta$",
    }
}

/// At the right margin: on the term's last line if it fits there, and else on the next.
fn beside(rule: &str) -> String {
    let boxed = if rule.chars().count() <= LONGEST_UNBROKEN_RULE { "\\mbox" } else { "" };
    format!("  \\allowbreak\\hspace*{{1.5em plus 1fill}}{boxed}{{\\strut\\footnotesize {}}}\n", sentence(rule))
}

fn underlined(term: &ShownTerm) -> String {
    let (text, redex) = (&term.text, term.redex.map_or(0..0, |span| span.range()));
    [(&text[..redex.start], false), (&text[redex.clone()], true), (&text[redex.end..], false)]
        .map(|(code, is_underlined)| breakable(code, is_underlined))
        .concat()
}

/// A line can break after a space, and inside a very long word. An unseen `g` keeps the underlines level.
fn breakable(code: &str, is_underlined: bool) -> String {
    let (mut written, mut line_start) = (String::new(), 0);
    for word in code.split_inclusive(' ') {
        let letters: Vec<char> = word.chars().collect();
        for piece in letters.chunks(LONGEST_PIECE) {
            if written.len() - line_start > SOURCE_WIDTH {
                written += "%\n  ";
                line_start = written.len();
            }
            let text = tex(&String::from_iter(piece));
            written += &if is_underlined { format!("\\underline{{\\vphantom{{g}}{text}}}") } else { text };
            if piece.len() == LONGEST_PIECE || (is_underlined && piece.ends_with(&[' '])) {
                written += "\\allowbreak{}";
            }
        }
    }
    written
}

/// Code stands between backticks.
fn sentence(text: &str) -> String {
    let part = |(index, part)| match index % 2 {
        0 => tex(part).replace("\\ ", " "),
        _ => format!("\\texttt{{{}}}", tex(part)),
    };
    text.split('`').enumerate().map(part).collect()
}
