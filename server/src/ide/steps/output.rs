//! Steps as text, and as the answer to `descent/steps`.

use serde_json::{Value, json};

use super::{ShownTerm, Steps};
use crate::config::strategy_name;
use crate::syntax::Span;

impl ShownTerm {
    fn line(&self) -> String {
        let Some(redex) = self.redex.map(Span::range) else { return self.text.clone() };
        let text = &self.text;
        let marked = format!("{}⟦{}⟧{}", &text[..redex.start], &text[redex.clone()], &text[redex.end..]);
        if self.rule.is_empty() { marked } else { format!("{marked}  -- {}", self.rule) }
    }

    /// In UTF-16 units, as JavaScript counts.
    fn units(&self, span: Option<Span>) -> Option<[usize; 2]> {
        span.map(|span| [span.start, span.end].map(|offset| self.text[..offset as usize].encode_utf16().count()))
    }
}

impl Steps {
    /// A numbered line for each term, with its redex in `⟦ ⟧`. Past `most_lines`, the middle is left out.
    pub fn to_text(&self, most_lines: usize) -> String {
        let (count, kept) = (self.terms.len(), (most_lines / 2).max(1));
        let left_out = if count > most_lines { kept..count - kept } else { 0..0 };
        let (width, mut lines) = ((count - 1).to_string().len(), Vec::new());
        for (number, term) in self.terms.iter().enumerate() {
            if !left_out.contains(&number) {
                lines.push(format!("{number:>width$}  {}", term.line()));
            } else if number == left_out.start {
                lines.push(format!("{:>width$}  ({} more)", "…", left_out.len()));
            }
        }
        lines.extend(self.beta_steps.map(|count| count.sentence()));
        lines.push(self.conclusion.clone());
        lines.join("\n")
    }

    pub fn to_json(&self) -> Value {
        let step = |term: &ShownTerm| {
            let (redex, repeated) = (term.units(term.redex), term.units(term.repeated));
            json!({"term": term.text, "redex": redex, "repeated": repeated, "rule": term.rule})
        };
        let calls = self.calls.as_ref().map(|calls| {
            json!({"lines": calls.lines, "end": {"kind": calls.ending, "text": calls.conclusion}, "text": calls.to_text()})
        });
        let mut answer = json!({
            "title": self.title,
            "strategy": strategy_name(self.order),
            "isWitness": self.is_witness,
            "steps": self.terms.iter().map(step).collect::<Vec<_>>(),
            "end": {"kind": self.ending, "text": self.conclusion},
            "betaSteps": self.beta_steps,
            "canGoUnderLambda": self.can_go_under_lambda,
            "calls": calls,
        });
        if self.is_partial {
            answer["isPartial"] = true.into();
        }
        answer
    }
}
