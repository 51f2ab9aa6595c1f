//! Writes the marks of a picture as TikZ.

use super::svg::{Drawing, Font, Mark, Pen, Xy, xy};
use crate::explain::tex::tex;

const POINTS_PER_PIXEL: f64 = 0.75;
/// In points. TeX's arithmetic ends at about twice this, so a larger picture is scaled down.
const LONGEST_SIDE: f64 = 8000.0;
/// A letter of TeX's 10-point typewriter font is as wide as one of the canvas's font at this size.
const NATURAL_SIZE: f64 = 9.0;

struct Writer {
    /// Points for each unit of the canvas.
    unit: f64,
    colours: Vec<&'static str>,
    commands: String,
}

impl Drawing {
    /// It compiles by itself, and inside a document that has loaded TikZ it is only the picture.
    pub fn to_tikz(&self) -> String {
        let unit = POINTS_PER_PIXEL.min(LONGEST_SIDE / self.size.x.max(self.size.y));
        let mut writer = Writer { unit, colours: Vec::new(), commands: String::new() };
        writer.marks(&self.marks, Xy::default());
        let definition = |(index, colour): (usize, &&str)| {
            format!("  \\definecolor{{descent{index}}}{{HTML}}{{{}}}\n", colour.trim_start_matches('#').to_uppercase())
        };
        let colours: String = writer.colours.iter().enumerate().map(definition).collect();
        let (width, height, commands) = (self.size.x * unit, self.size.y * unit, writer.commands);
        format!(
            r"% Needs \usepackage{{tikz}} and no other package. Paste or \input all of it, or run pdflatex on it.
% To fit a slide: \resizebox{{\linewidth}}{{!}}{{\input{{this-file}}}}
\ifdefined\tikzpicture\def\descentend{{}}\else
  \documentclass{{article}}\usepackage{{tikz}}
  \paperwidth={width:.1}pt \paperheight={height:.1}pt \hoffset=-1in \voffset=-1in
  \def\descentend{{\egroup\shipout\box0\end{{document}}}}
  \begin{{document}}\setbox0=\hbox\bgroup
\fi
\begin{{tikzpicture}}[x=1pt, y=-1pt, every node/.style={{inner sep=0pt, font=\fontsize{{10}}{{12}}\ttfamily}}]
{colours}  \useasboundingbox (0,0) rectangle ({width:.1},{height:.1});
{commands}\end{{tikzpicture}}\descentend"
        )
    }
}

impl Writer {
    fn marks(&mut self, marks: &[Mark], origin: Xy) {
        let unit = self.unit;
        let place = |point: &Xy| format!("({:.1},{:.1})", (origin.x + point.x) * unit, (origin.y + point.y) * unit);
        for mark in marks {
            let command = match mark {
                Mark::Group { at, marks, .. } => {
                    self.marks(marks, xy(origin.x + at.x, origin.y + at.y));
                    continue;
                }
                Mark::Rectangle { at, size, radius, fill, pen } => format!(
                    "\\path[{}, fill={}, rounded corners={:.1}pt] {} rectangle {}",
                    self.stroke(Pen { is_dashed: false, ..*pen }),
                    self.colour(fill),
                    // TikZ leaves a spur where two corners overlap.
                    (radius.min(size.x / 2.0).min(size.y / 2.0) * unit - 0.1).max(0.0),
                    place(at),
                    place(&xy(at.x + size.x, at.y + size.y))
                ),
                Mark::Text { at, text, font } => {
                    format!("\\node[{}] at {} {{{}}}", self.font(*font), place(at), tex(text))
                }
                Mark::Curve { points, pen } => {
                    let mut path = format!("\\path[{}] {}", self.stroke(*pen), place(&points[0]));
                    for [one, other, end] in points[1..].as_chunks().0 {
                        path += &format!(" .. controls {} and {} .. {}", place(one), place(other), place(end));
                    }
                    path
                }
                Mark::Triangle { corners, fill } => {
                    format!("\\fill[{}] {} -- cycle", self.colour(fill), corners.each_ref().map(place).join(" -- "))
                }
            };
            self.commands += &format!("  {command};\n");
        }
    }

    /// The name of `#rrggbb` or `none`.
    fn colour(&mut self, colour: &'static str) -> String {
        if colour == "none" {
            return colour.into();
        }
        let known = self.colours.iter().position(|&known| known == colour);
        if known.is_none() {
            self.colours.push(colour);
        }
        format!("descent{}", known.unwrap_or(self.colours.len() - 1))
    }

    fn stroke(&mut self, pen: Pen) -> String {
        let dashes = if pen.is_dashed { ", densely dashed" } else { "" };
        format!("draw={}, line width={:.2}pt{dashes}", self.colour(pen.colour), pen.width * self.unit)
    }

    fn font(&mut self, font: Font) -> String {
        let anchor = match font.anchor {
            "start" => "base west",
            "end" => "base east",
            _ => "base",
        };
        let weight = if font.is_bold { ", node font=\\bfseries" } else { "" };
        let scale = (font.size * self.unit / NATURAL_SIZE).max(0.01);
        format!("anchor={anchor}, text={}, scale={scale:.2}{weight}", self.colour(font.colour))
    }
}
