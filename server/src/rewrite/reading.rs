//! Reads definitions into a store of terms. A name is read only when it is unfolded.

use rustc_hash::FxHashMap;

use super::terms::{Id, Node, Origin, Terms};
use crate::budget::{Budget, Exhausted};
use crate::term::{BinderId, BinderSite, Definition, Fingerprint, InputSet, Site, Term, TermId, with_stack};

/// Why a definition is no term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unread {
    OutOfSteps,
    InputSet,
}

impl From<Exhausted> for Unread {
    fn from(_: Exhausted) -> Self {
        Unread::OutOfSteps
    }
}

/// The item of which a definition is one of several terms, as the value of an expectation is.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    /// It has the binders of all its terms.
    pub item: Fingerprint,
    /// The free variables of the term. Two of one name are the same, in whichever term they stand.
    pub constants: &'a [(TermId, Box<str>)],
}

#[derive(PartialEq, Eq, Hash)]
enum Constant {
    Free(Box<str>),
    Declared(Fingerprint),
    At(Site),
}

/// What the numbers in [`Node::Name`] and [`Node::Constant`] stand for.
pub(super) struct Symbols<'a> {
    /// Each with its body, once that has been asked for.
    names: Vec<(Definition, Option<Id>)>,
    name_numbers: FxHashMap<Fingerprint, u32>,
    /// Where each is written, if a message can name that place.
    constant_sites: Vec<Option<Site>>,
    constant_numbers: FxHashMap<Constant, u32>,
    is_constant: &'a dyn Fn(&Definition) -> bool,
}

impl<'a> Symbols<'a> {
    pub fn new(is_constant: &'a dyn Fn(&Definition) -> bool) -> Self {
        Symbols {
            names: Vec::new(),
            name_numbers: FxHashMap::default(),
            constant_sites: Vec::new(),
            constant_numbers: FxHashMap::default(),
            is_constant,
        }
    }

    fn constant(&mut self, constant: Constant, site: Option<Site>) -> Node {
        let number = *self.constant_numbers.entry(constant).or_insert_with(|| {
            self.constant_sites.push(site);
            self.constant_sites.len() as u32 - 1
        });
        Node::Constant(number)
    }

    fn name(&mut self, definition: Definition) -> Node {
        let number = *self.name_numbers.entry(definition.fingerprint()).or_insert_with(|| {
            self.names.push((definition, None));
            self.names.len() as u32 - 1
        });
        Node::Name(number)
    }
}

/// One body on its way in.
struct Source<'a> {
    definition: &'a Definition,
    /// The item that it is a part of, unless it is the whole.
    item: Option<Fingerprint>,
    constants: FxHashMap<TermId, &'a str>,
    /// How many binders stand round each binder.
    depths: FxHashMap<BinderId, u32>,
    first_uses: FxHashMap<BinderId, TermId>,
}

impl<'a> Source<'a> {
    fn new(definition: &'a Definition, text: Option<Text<'a>>) -> Self {
        let mut first_uses = FxHashMap::default();
        for (term, index) in definition.body().terms.iter().zip(0..) {
            if let Term::Variable(binder) = *term {
                first_uses.entry(binder).or_insert(TermId(index));
            }
        }
        Source {
            definition,
            item: text.map(|text| text.item).filter(|&item| item != definition.fingerprint()),
            constants: text.iter().flat_map(|text| text.constants).map(|(term, name)| (*term, &**name)).collect(),
            depths: FxHashMap::default(),
            first_uses,
        }
    }

    fn origin(&self, binder: BinderId) -> Origin {
        let site = match self.item {
            Some(item) => BinderSite { definition: item, binder },
            None => self.definition.binder_site(binder),
        };
        Origin { binder: Some(site), ..Origin::default() }
    }
}

impl Terms<'_> {
    pub fn read(&mut self, definition: &Definition, text: Option<Text>, budget: &mut Budget) -> Result<Id, Unread> {
        let root = definition.body().root().ok_or(Unread::InputSet)?;
        self.read_term(&mut Source::new(definition, text), root, 0, budget)
    }

    pub fn definition(&self, name: u32) -> &Definition {
        &self.symbols.names[name as usize].0
    }

    pub fn constant_site(&self, constant: u32) -> Option<Site> {
        self.symbols.constant_sites[constant as usize]
    }

    /// What a [`Node::Name`] stands for.
    pub fn unfold(&mut self, name: u32, budget: &mut Budget) -> Result<Id, Unread> {
        if let Some(body) = self.symbols.names[name as usize].1 {
            return Ok(body);
        }
        let definition = self.definition(name).clone();
        let body = if (self.symbols.is_constant)(&definition) {
            let site = definition.site(TermId(0));
            let constant = self.symbols.constant(Constant::Declared(definition.fingerprint()), Some(site));
            self.add(constant, budget)?
        } else {
            self.read(&definition, None, budget)?
        };
        self.symbols.names[name as usize].1 = Some(body);
        Ok(body)
    }

    fn read_term(&mut self, source: &mut Source, id: TermId, depth: u32, budget: &mut Budget) -> Result<Id, Unread> {
        let definition = source.definition;
        if let Term::Lambda(binder, _) | Term::Let { binder, .. } = definition.body()[id] {
            source.depths.insert(binder, depth);
        }
        let mut part = |terms: &mut Self, source: &mut Source, part: TermId, binds: u32| {
            with_stack(|| terms.read_term(source, part, depth + binds, budget))
        };
        let node = match definition.body()[id] {
            Term::Variable(binder) => Node::Bound(depth - 1 - source.depths[&binder]),
            Term::Lambda(binder, body) => {
                let node = Node::Lambda(part(self, source, body, 1)?);
                return Ok(self.add_from(node, source.origin(binder), budget)?);
            }
            Term::Apply(function, argument) => {
                Node::Apply(part(self, source, function, 0)?, part(self, source, argument, 0)?)
            }
            Term::Arithmetic(operator, left, right) => {
                Node::Arithmetic(operator, part(self, source, left, 0)?, part(self, source, right, 0)?)
            }
            Term::If(condition, yes, no) => Node::If {
                condition: part(self, source, condition, 0)?,
                yes: part(self, source, yes, 0)?,
                no: part(self, source, no, 0)?,
                is_tested: false,
            },
            Term::Let { binder, value, body } => {
                // The terms of the value are numbered before those of the body.
                let is_recursive = source.first_uses.get(&binder).is_some_and(|&first| first <= value);
                let mut value = part(self, source, value, is_recursive.into())?;
                let function = Node::Lambda(part(self, source, body, 1)?);
                if is_recursive {
                    value = self.add_from(Node::Recursive(value), source.origin(binder), budget)?;
                }
                let origin = Origin { is_let: self.is_named(), ..source.origin(binder) };
                Node::Apply(self.add_from(function, origin, budget)?, value)
            }
            Term::Global(used) => self.symbols.name(definition.used(used)),
            Term::Number(number) => Node::Number(number),
            Term::Boolean(boolean) => Node::Boolean(boolean),
            Term::Primitive(primitive) => Node::Primitive(primitive),
            Term::Opaque if self.is_named() => {
                self.symbols.constant(Constant::At(definition.site(id)), Some(definition.site(id)))
            }
            Term::Opaque => {
                // A definition has no free variables.
                let name = source.constants.get(&id).copied().unwrap_or("()");
                self.symbols.constant(Constant::Free(name.into()), source.item.is_none().then(|| definition.site(id)))
            }
            Term::Input(InputSet::Any) if self.is_named() => Node::Any,
            Term::Input(_) | Term::Nonterminal { .. } => return Err(Unread::InputSet),
        };
        Ok(self.add(node, budget)?)
    }
}
