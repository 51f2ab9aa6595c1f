//! The readings that a file gets only if they mend an error in it.
//!
//! `$on = 1` defines `$`, with the parameter `on`. With `$off = $on` below it, `on` is unbound. Read with `$on` and
//! `$off` as names, it no longer is, so that reading is taken.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::dialect::IsDefined;
use super::elsa::may_use_a_keyword_as_a_name;
use super::lexer::marked_name;
use super::{Ambiguity, Binding, Expr, File, Item, ItemKind, Kind, Span};

/// What other languages put before the name in a definition.
pub(super) const DEFINING_WORDS: [&str; 6] = ["rec", "fun", "val", "define", "const", "var"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Choices {
    /// The names that start with `#` or `$`.
    pub marked: BTreeSet<Box<str>>,
    /// The words that are read as `def`.
    pub defining_words: Vec<&'static str>,
    /// As in Elsa, `in`, `lambda` and `if` are ordinary names.
    pub has_elsa_names: bool,
    /// The text is an expression to run, so it is not meant to define anything.
    pub is_expression: bool,
}

impl Ambiguity {
    /// Whether the whole file has a say in how this place is read.
    pub(super) fn offers_a_choice(self) -> bool {
        matches!(self, Ambiguity::CommentedDefinition | Ambiguity::DefinesDollar | Ambiguity::DefinesKeyword)
    }
}

/// `file`, or the same text in the readings that mend it. `outside` knows the names that other files define.
pub(super) fn choose(mut file: File, outside: IsDefined) -> File {
    if may_have_elsa_names(&file) {
        let other = File::settled(&file.text, Choices { has_elsa_names: true, ..file.choices.clone() }, outside);
        if faults(&other) < faults(&file) && has_reductions(&other) {
            file = other;
        }
    }
    for kind in [Ambiguity::CommentedDefinition, Ambiguity::DefinesDollar, Ambiguity::DefinesKeyword] {
        let places = places(&file, kind);
        let mut choices = file.choices.clone();
        if kind == Ambiguity::DefinesKeyword {
            let is_keyword = |word: &&str| places.contains(word) && !is_used_as_name(&file, word);
            choices.defining_words = DEFINING_WORDS.into_iter().filter(is_keyword).collect();
        } else {
            choices.marked.extend(places.into_iter().map(Box::from));
        }
        if choices == file.choices {
            continue;
        }
        let mut other = File::settled(&file.text, choices, outside);
        let mended = &unbound_names(&file, outside) - &unbound_names(&other, outside);
        if faults(&other) < faults(&file) || (faults(&other) == faults(&file) && !mended.is_empty()) {
            other.assumed.extend(file.assumed.into_iter().chain(mended));
            file = other;
        }
    }
    file
}

fn may_have_elsa_names(file: &File) -> bool {
    let is_suspect = |item: &Item| item.fault.is_some() && may_use_a_keyword_as_a_name(&item.text, &item.tokens);
    file.unusual_items().any(|(_, item)| is_suspect(item))
        && ["eval", "conf"].iter().any(|word| file.text.contains(word))
}

fn has_reductions(file: &File) -> bool {
    file.items.iter().any(|(_, item)| item.code().next().is_some_and(|first| first.kind == Kind::Eval))
}

fn places(file: &File, wanted: Ambiguity) -> FxHashSet<&str> {
    let mut places = FxHashSet::default();
    for (_, item) in file.unusual_items() {
        let own = item.arena.ambiguities.iter().filter(|&&(kind, _)| kind == wanted);
        places.extend(own.map(|&(_, span)| item.spelling(span)));
    }
    places
}

fn faults(file: &File) -> usize {
    file.unusual_items().filter(|(_, item)| item.fault.is_some()).count()
}

fn uses(item: &Item) -> impl Iterator<Item = Cow<'_, str>> {
    item.arena.all().filter(|(expression, _)| **expression == Expr::Name).map(|(_, span)| item.name(span))
}

fn is_used_as_name(file: &File, word: &str) -> bool {
    file.items.iter().any(|(_, item)| item.fault.is_none() && uses(item).any(|name| name == word))
}

/// Names that are certainly unbound: one that its item binds anywhere, or that could be a run of letters, is left out.
fn unbound_names(file: &File, outside: IsDefined) -> BTreeSet<Box<str>> {
    let declared = file.declared_names();
    let mut unbound = BTreeSet::new();
    for (_, item) in file.items.iter() {
        let mut bindings: Vec<&Binding> = Vec::new();
        match item.declarations.first().map(|declaration| &declaration.kind) {
            Some(ItemKind::Definition(binding)) => bindings.push(binding),
            Some(ItemKind::Check { label: None, .. }) => {}
            _ => continue,
        }
        let (mut bound, mut letters) = (FxHashSet::default(), FxHashSet::default());
        for (expression, _) in item.arena.all() {
            match expression {
                Expr::Let { bindings: local, .. } => bindings.extend(local),
                Expr::Lambda { binders, .. } => {
                    letters.extend(binders.iter().flat_map(|&span| item.spelling(span).chars()))
                }
                _ => {}
            }
        }
        for binding in bindings {
            bound.extend(binding.parameters.iter().chain([&binding.name]).map(|&span| item.name(span)));
        }
        let is_known = |name: &str| bound.contains(name) || declared.contains(name) || outside(name);
        let is_letter = |letter: char| letters.contains(&letter) || is_known(letter.encode_utf8(&mut [0; 4]));
        let is_unbound = |name: &Cow<str>| {
            !is_known(name) && !name.bytes().all(|byte| byte.is_ascii_digit()) && !name.chars().all(is_letter)
        };
        unbound.extend(uses(item).filter(is_unbound).map(Box::from));
    }
    unbound
}

impl File {
    /// Whether a `$` that touches a name may be meant as a part of it.
    pub fn has_doubtful_dollars(&self) -> bool {
        !places(self, Ambiguity::DefinesDollar).is_empty()
    }

    /// The first comment that starts with a name, such as `#on`, which another comment seems to define.
    pub fn commented_use(&self) -> Option<Span> {
        let names = places(self, Ambiguity::CommentedDefinition);
        for (offset, item) in self.items.iter().take_while(|_| !names.is_empty()) {
            for comment in item.tokens.iter().filter(|token| token.kind == Kind::Comment) {
                let name = marked_name(item.spelling(comment.span)).filter(|name| names.contains(name));
                if let Some(span) = name.map(|name| Span::new(0, name.len()).shifted(comment.span.start))
                    && !item.arena.ambiguities.contains(&(Ambiguity::CommentedDefinition, span))
                {
                    return Some(span.shifted(offset));
                }
            }
        }
        None
    }
}
