//! The program in the paper's notation, with the number of each point.
//!
//! The paper writes every definition out in place. Here each such copy has a line of its own, and a point that a loop
//! passes is marked as in the paper. `id = λy. y` and `main = (λx. x x) id` give:
//!
//! ```text
//! main = (λx. x @ x) @ id
//!         2   4 3 5  1
//! id = λy. y
//!      6   7
//! ```

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::markup::clipped;
use super::naming::{Naming, title};
use super::print::primitive_name;
use crate::prove::{PaperTable, Place};
use crate::resolve::{Entity, Infix};
use crate::term::{InputSet, Node, NodeId, Program, Site, Term, Variable};

const WIDTH: usize = 96;
const INDENT: usize = 4;
const LONGEST_NAME: usize = 24;

/// Text that is never broken, such as `(λx.` or `@`, in the pieces that it is drawn in.
type Word = Vec<Piece>;

pub(super) struct Piece {
    pub text: String,
    /// The point whose outermost symbol this is.
    pub point: Option<usize>,
    /// It is the `7:` before a point on a loop.
    pub is_mark: bool,
}

/// Each piece with the column at which it starts.
pub(super) type Line = Vec<(usize, Piece)>;

/// What is still to be written of an equation.
enum Task {
    /// A term, and whether it needs brackets unless it is an atom.
    Term(NodeId, bool),
    /// The same, written out even if it has a name.
    Whole(NodeId, bool),
    Symbol(String, Option<NodeId>),
    Close,
}

struct Writer<'a> {
    naming: Naming<'a>,
    program: &'a Program,
    numbers: FxHashMap<NodeId, usize>,
    on_loops: FxHashSet<usize>,
    /// The points that have an equation of their own.
    names: FxHashMap<NodeId, String>,
}

pub(super) fn numbered_program(naming: Naming, table: &PaperTable) -> Vec<Line> {
    let mut writer = Writer {
        naming,
        program: &table.program,
        numbers: table.points.iter().copied().zip(1..).collect(),
        on_loops: table.calls.iter().map(|call| call.from as usize).collect(),
        names: FxHashMap::default(),
    };
    let heads = writer.heads(&table.points);
    let mut copies = FxHashMap::<String, usize>::default();
    for &head in &heads {
        let name = writer.name(head);
        let copy = copies.entry(name.clone()).or_default();
        *copy += 1;
        writer.names.insert(head, if *copy == 1 { name } else { format!("{name}#{copy}") });
    }
    heads.into_iter().flat_map(|head| lines(writer.equation(head))).collect()
}

/// Each line, and below it the numbers of its points.
pub(super) fn with_numbers_below(lines: &[Line]) -> Vec<String> {
    let mut text = Vec::new();
    for line in lines {
        let (mut code, mut numbers) = (String::new(), String::new());
        for (column, piece) in line {
            code += &format!("{}{}", " ".repeat(column.saturating_sub(code.width())), piece.text);
            if let Some(point) = piece.point {
                numbers = format!("{numbers:column$}{point}");
            }
        }
        text.push(code);
        text.extend((!numbers.is_empty()).then_some(numbers));
    }
    text
}

/// Words are spread where their numbers would touch.
fn lines(words: Vec<Word>) -> Vec<Line> {
    let mut lines = vec![Line::new()];
    let (mut column, mut free_for_a_number) = (0, 0);
    for word in words {
        if let Some(numbered) = word.iter().position(|piece| piece.point.is_some()) {
            column = column.max(usize::saturating_sub(free_for_a_number, width(&word[..numbered])));
        }
        if column > INDENT && column + width(&word) > WIDTH {
            lines.push(Line::new());
            (column, free_for_a_number) = (INDENT, 0);
        }
        let last = lines.len() - 1;
        for piece in word {
            let start = column;
            column += piece.text.width();
            if let Some(point) = piece.point {
                free_for_a_number = start + point.to_string().len() + 1;
            }
            lines[last].push((start, piece));
        }
        column += 1;
    }
    lines
}

fn width(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.text.width()).sum()
}

fn plain(text: impl Into<String>) -> Piece {
    Piece { text: text.into(), point: None, is_mark: false }
}

impl Writer<'_> {
    /// The points that start an equation: the root, each copy of a definition, and whatever is used twice.
    /// Built-in code that no loop passes is left out, unless the program itself holds it.
    fn heads(&self, points: &[NodeId]) -> Vec<NodeId> {
        let program = self.program;
        let origin = |node: NodeId| (program.site(node).definition, program.is_synthetic(node));
        let mut is_inline = FxHashMap::<NodeId, bool>::default();
        for &parent in points {
            let is_reference = matches!(program.node(parent), Node::Name { .. } | Node::Jump(_));
            for child in program.children(parent) {
                let is_part = !is_reference && origin(child) == origin(parent);
                // A variable, or the use of a recursive `let`, is short enough to be repeated.
                let may_repeat = matches!(program.node(child), Node::Variable(_) | Node::Jump(_));
                let was_inline = is_inline.get(&child).is_none_or(|&was_inline| was_inline && may_repeat);
                is_inline.insert(child, was_inline && is_part && !matches!(program.node(child), Node::Choice(_)));
            }
        }
        let has_built_in_loop = self.on_loops.iter().any(|&point| program.is_synthetic(points[point - 1]));
        let mut heads = vec![points[0]];
        for &point in &points[1..] {
            match is_inline.get(&point) {
                Some(true) => {}
                None if !has_built_in_loop => break,
                _ => heads.push(point),
            }
        }
        heads
    }

    fn name(&self, node: NodeId) -> String {
        let site = self.program.site(node);
        match self.naming.owner(site).map(|owner| self.naming.snapshot.entity(owner)) {
            _ if self.program.is_synthetic(node) => "built-in".into(),
            Some(owner) if let Some(local) = self.local_name(site) => format!("{}.{local}", short_title(owner)),
            Some(owner) => short_title(owner),
            None => "input".into(),
        }
    }

    /// The name that a `let` gives to the term at `site`.
    fn local_name(&self, site: Site) -> Option<String> {
        let definition = self.naming.snapshot.entity(self.naming.owner(site)?).definition.as_ref()?;
        let body = definition.body();
        // A `let` follows its value.
        let binder = body.terms.get(site.term.0 as usize..)?.iter().find_map(|term| match *term {
            Term::Let { binder, value, .. } if value == site.term => Some(binder),
            _ => None,
        })?;
        Some(clipped(self.naming.binder(definition.binder_site(binder))?, LONGEST_NAME))
    }

    fn variable(&self, variable: Variable) -> String {
        self.naming.label(&Place(vec![self.program.role(variable)]))
    }

    fn equation(&self, head: NodeId) -> Vec<Word> {
        // The marks and brackets that the next symbol starts with.
        let mut opening = Word::new();
        let mut words = vec![vec![plain(&self.names[&head])]];
        let mut tasks = vec![Task::Whole(head, false), Task::Symbol("=".into(), None)];
        if matches!(self.program.node(head), Node::Choice(_)) {
            words[0].splice(0..0, self.mark(head));
            tasks = self.parts(head).into_iter().rev().collect();
        }
        while let Some(task) = tasks.pop() {
            match task {
                Task::Term(node, needs_brackets) => tasks.push(match self.names.get(&node) {
                    Some(name) => Task::Symbol(name.clone(), None),
                    None => Task::Whole(node, needs_brackets),
                }),
                Task::Whole(node, needs_brackets) => {
                    let (parts, mark) = (self.parts(node), self.mark(node));
                    let is_bracketed = parts.len() > 1 && (needs_brackets || mark.is_some());
                    opening.extend(mark);
                    if is_bracketed {
                        opening.push(plain("("));
                        tasks.push(Task::Close);
                    }
                    tasks.extend(parts.into_iter().rev());
                }
                Task::Symbol(text, node) => {
                    opening.push(Piece { point: node.map(|node| self.numbers[&node]), ..plain(text) });
                    words.push(std::mem::take(&mut opening));
                }
                Task::Close => words.last_mut().into_iter().for_each(|word| word.push(plain(")"))),
            }
        }
        words
    }

    fn mark(&self, node: NodeId) -> Option<Piece> {
        let number = self.numbers[&node];
        self.on_loops.contains(&number).then(|| Piece { is_mark: true, ..plain(format!("{number}:")) })
    }

    fn parts(&self, node: NodeId) -> Vec<Task> {
        let own = |text: &str| Task::Symbol(text.into(), Some(node));
        let keyword = |text: &str| Task::Symbol(text.into(), None);
        let (open, closed) = (|part| Task::Term(part, false), |part| Task::Term(part, true));
        match self.program.node(node) {
            Node::Variable(variable) => vec![own(&self.variable(variable))],
            Node::Lambda(variable, body) => vec![own(&format!("λ{}.", self.variable(variable))), open(body)],
            Node::Apply(operator, operand) | Node::Operation { operator, operand, .. } => {
                let is_applied = matches!(self.program.node(operator), Node::Apply(..) | Node::Operation { .. });
                vec![Task::Term(operator, !is_applied), own("@"), closed(operand)]
            }
            Node::Arithmetic { operator, left, right, .. } => {
                vec![closed(left), own(Infix::Arithmetic(operator).spellings()[0]), closed(right)]
            }
            Node::If(test, yes, no) => {
                vec![own("if"), open(test), keyword("then"), open(yes), keyword("else"), open(no)]
            }
            Node::Name { .. } | Node::Jump(_) => {
                let target = self.program.children(node).first().and_then(|target| self.names.get(target));
                vec![own(target.map_or("…", String::as_str))]
            }
            Node::Choice(choice) => {
                let mut parts = Vec::new();
                for &production in self.program.alternatives(choice) {
                    parts.extend([if parts.is_empty() { own("::=") } else { keyword("|") }, open(production)]);
                }
                parts
            }
            Node::Delay(inner) => vec![own("delay"), closed(inner)],
            Node::Force(inner) => vec![own("force"), closed(inner)],
            Node::Number(number) => vec![own(&number.to_string())],
            Node::Boolean(boolean) => vec![own(&boolean.to_string())],
            Node::Primitive(primitive) => vec![own(primitive_name(primitive))],
            Node::Input(InputSet::Nat) => vec![own("•")],
            Node::Input(set) => vec![own(&format!("{set:?}"))],
            Node::Opaque => vec![own(&self.naming.code(self.program.site(node)))],
        }
    }
}

fn short_title(entity: &Entity) -> String {
    if entity.name().is_some() { clipped(&title(entity), LONGEST_NAME) } else { "check".into() }
}
