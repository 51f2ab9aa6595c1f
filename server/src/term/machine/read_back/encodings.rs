//! Reads a function that no constructor has built, by what it does with two unknowns `a` and `b`.
//!
//! A Church numeral gives `a (a b)`, a list as a fold `a 1 (a 2 b)`, and a Scott numeral `b n`, where `n` is another.

use super::{Reader, Style};
use crate::term::machine::{Value, ValueForm};
use crate::term::{Definition, Expected, TreeNode, TreeNodeId};

/// A function with several common readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ambiguous {
    /// `λa b. a` is true, and the first constant of many kinds of data.
    First,
    /// `λa b. b` is false and 0.
    Second,
    /// `λf. f` is 1, but only up to η.
    Identity,
}

enum Encoded {
    Ambiguous(Ambiguous),
    Church(u128),
    Scott(u128),
    List(Vec<Value>),
}

impl Reader<'_> {
    pub fn ambiguity(&mut self, value: Value) -> Option<Ambiguous> {
        let probes = [self.unknown(None), self.unknown(None)];
        let once = self.applied(value, &probes[..1])?;
        match self.applied(once, &probes[1..])? {
            _ if once == probes[0] => Some(Ambiguous::Identity),
            result if result == probes[0] => Some(Ambiguous::First),
            result if result == probes[1] => Some(Ambiguous::Second),
            _ => None,
        }
    }

    /// What the λ of `value` makes of other values in place of those that it holds.
    ///
    /// `PRED ONE` and `NOT TRUE` are one term. But the λ in `PRED` is a numeral above 0 when it holds 3, and the λ in
    /// `NOT = λp a b. p b a` is a boolean when it holds one.
    pub fn kind_by_maker(&mut self, value: Value) -> Expected {
        let Some(point) = self.machine.heap.point(value) else { return Expected::Anything };
        let held = self.machine.program.free(point).len();
        let (zero, site) = (self.vocabulary.church_zero.as_ref(), self.machine.program.site(point));
        let is_inside_the_zero =
            zero.is_some_and(|zero| zero.fingerprint() == site.definition) && self.name_of(value).is_none();
        let three = self.machine.heap.add(ValueForm::Number(3));
        let [numeric, logical] = [three, Value::TRUE].map(|other| self.machine.heap.closure(point, &vec![other; held]));
        let style = std::mem::replace(&mut self.style, Style::Brief);
        let kind = match (self.decode(numeric), self.ambiguity(logical)) {
            // The `λx. x` of `ZERO f` is what is left of a numeral.
            _ if held == 0 && is_inside_the_zero => Expected::Numeral,
            _ if held == 0 => Expected::Anything,
            (Some(Encoded::Church(_)), _) => Expected::Numeral,
            (_, Some(Ambiguous::First | Ambiguous::Second)) => Expected::Boolean,
            _ => Expected::Anything,
        };
        self.style = style;
        kind
    }

    pub(super) fn encoded(&mut self, value: Value, expected: Expected) -> Option<TreeNodeId> {
        let (name, counts) = (self.name_of(value), self.vocabulary.church_zero.is_some());
        let node = match self.decode(value)? {
            Encoded::Ambiguous(ambiguous) => {
                let expected = if expected == Expected::Anything { self.kind_by_maker(value) } else { expected };
                self.constant(ambiguous, name, expected)?
            }
            // `twice f x = f (f x)` is no number in a file that has no zero.
            Encoded::Church(_) if self.style == Style::Brief && name.is_some() && !counts => return None,
            Encoded::Church(number) => self.church(number),
            Encoded::List(_) if let Some(cell) = self.list_cell(value) => return Some(self.data(cell)),
            Encoded::Scott(_) | Encoded::List(_) if self.style != Style::Result => return None,
            Encoded::Scott(number) => TreeNode::Digits(number),
            Encoded::List(elements) => {
                TreeNode::List(elements.into_iter().map(|element| self.value(element, Expected::Anything)).collect())
            }
        };
        Some(self.tree.push(node))
    }

    /// What is expected of it decides, or else the name that it was defined with.
    fn constant(&mut self, ambiguous: Ambiguous, name: Option<Definition>, expected: Expected) -> Option<TreeNode> {
        let vocabulary = self.vocabulary;
        let is_named_as = |other: &Option<Definition>| {
            name.as_ref().zip(other.as_ref()).is_some_and(|(a, b)| a.fingerprint() == b.fingerprint())
        };
        let (is_zero, is_false) = (is_named_as(&vocabulary.church_zero), is_named_as(&vocabulary.booleans[0]));
        let boolean = |holds: bool| {
            vocabulary.booleans[usize::from(holds)].clone().map_or(TreeNode::Boolean(holds), TreeNode::Global)
        };
        self.has_guessed |= expected == Expected::Anything && (name.is_none() || (is_zero && is_false));
        match (ambiguous, expected, name) {
            (Ambiguous::Second, Expected::Numeral, _) => Some(self.church(0)),
            (Ambiguous::Identity, Expected::Numeral, _) => Some(self.church(1)),
            (Ambiguous::Second, _, _) if is_zero && !is_false && expected != Expected::Boolean => Some(self.church(0)),
            (Ambiguous::First | Ambiguous::Second, Expected::Boolean, name) if name.is_none() || is_zero => {
                Some(boolean(ambiguous == Ambiguous::First))
            }
            (_, _, Some(name)) => Some(TreeNode::Global(name)),
            (Ambiguous::First, _, None) => vocabulary.has_true.then_some(TreeNode::Boolean(true)),
            (Ambiguous::Second, _, None) => Some(self.church(0)),
            (Ambiguous::Identity, _, None) => None,
        }
    }

    /// Where digits stand for constructors, it is the built-in number, which acts alike.
    fn church(&self, number: u128) -> TreeNode {
        let are_taken = self.vocabulary.successor.is_some_and(|successor| self.is_constructor(successor));
        u64::try_from(number).ok().filter(|_| are_taken).map_or(TreeNode::Digits(number), TreeNode::Number)
    }

    fn leftmost(&self, mut value: Value) -> Value {
        while let ValueForm::Neutral(operator, _) = self.machine.heap.form(value) {
            value = operator;
        }
        value
    }

    fn decode(&mut self, value: Value) -> Option<Encoded> {
        let probes @ [first, second] = [self.unknown(None), self.unknown(None)];
        let once = self.applied(value, &[first])?;
        // `λs. s y` acts as a list of one element, but only up to η.
        if !self.machine.is_function(once) {
            return (once == first).then_some(Encoded::Ambiguous(Ambiguous::Identity));
        }
        let mut rest = self.applied(once, &[second])?;
        if probes.contains(&rest) {
            return Some(Encoded::Ambiguous(if rest == first { Ambiguous::First } else { Ambiguous::Second }));
        }
        // A Church value hands back all its layers at once; a Scott value must be applied for each.
        let is_church = self.leftmost(rest) == first;
        let (constructor, end) = if is_church { (first, second) } else { (second, first) };
        let (mut count, mut elements) = (0, Vec::new());
        while rest != end {
            self.budget.spend(1).ok()?;
            let ValueForm::Neutral(operator, next) = self.machine.heap.form(rest) else { return None };
            match self.machine.heap.form(operator) {
                _ if operator == constructor && elements.is_empty() => {}
                ValueForm::Neutral(head, element)
                    if head == constructor
                        && elements.len() == count
                        && count < self.style.room()
                        && !self.mentions(element, &probes) =>
                {
                    elements.push(element);
                }
                _ => return None,
            }
            count += 1;
            rest = self.forced(next)?;
            if !is_church {
                if self.mentions(rest, &probes) {
                    return None;
                }
                rest = self.applied(rest, &probes)?;
            }
        }
        Some(match (elements.is_empty(), is_church) {
            (true, true) => Encoded::Church(count as u128),
            (true, false) => Encoded::Scott(count as u128),
            (false, _) => Encoded::List(elements),
        })
    }
}
