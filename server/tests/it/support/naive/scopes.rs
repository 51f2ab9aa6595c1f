//! Draws one instance of a program: it resolves names by the rules of the manual, and picks a member for each set.

use std::rc::Rc;
use std::sync::LazyLock;

use super::choices::Choices;
use super::expr::{Expr, apply};
use super::reader::{Meaning, Module, Surface};

const DEEPEST_DERIVATION: usize = 5;

static PRELUDE: LazyLock<Module> = LazyLock::new(|| Module::read(include_str!("../../../../src/resolve/prelude.lam")));

/// Each module sees those after it: the file, what it imports, the prelude.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub module: usize,
    pub item: usize,
}

pub struct Instance<'a, 'b> {
    modules: [&'a Module<'a>; 3],
    pub choices: &'b mut Choices,
    /// The definitions that have been met. Each is drawn once, so an occurrence of a set stands for one term.
    places: Vec<Place>,
    pub globals: Vec<Rc<Expr>>,
    /// Innermost last. Those of a grammar's users are among them.
    binders: Vec<&'a str>,
    /// Some definition could not be drawn, and stands in `globals` as something else.
    pub has_failed: bool,
    pub largest_number: usize,
    /// A Church numeral above 1 has been drawn.
    pub has_large_numeral: bool,
}

/// Where an expression is written.
#[derive(Clone, Copy)]
struct Site {
    place: Place,
    /// How many of the binders belong to the users of this grammar.
    outer: usize,
    depth: usize,
}

/// An expression as it is read at the end of the file, and the definitions that it uses.
pub fn pasted<'a>(
    expression: &'a str,
    file: &mut Module<'a>,
    library: &Module,
    choices: &mut Choices,
) -> Option<(Rc<Expr>, Vec<Rc<Expr>>)> {
    let item = file.items.len();
    file.add(expression);
    let mut drawn = None;
    if file.items.len() == item + 1 && file.items[item].name.is_empty() {
        let mut instance = Instance::new(file, library, choices);
        let term = instance.global(Place { module: 0, item });
        drawn = term.filter(|_| !instance.has_failed).map(|term| (term, instance.globals));
    }
    file.items.truncate(item);
    drawn
}

impl<'a, 'b> Instance<'a, 'b> {
    pub fn new(file: &'a Module<'a>, library: &'a Module<'a>, choices: &'b mut Choices) -> Self {
        Instance {
            modules: [file, library, &PRELUDE],
            choices,
            places: Vec::new(),
            globals: Vec::new(),
            binders: Vec::new(),
            has_failed: false,
            largest_number: 3,
            has_large_numeral: false,
        }
    }

    /// `None` if a name is unbound, an item is unreadable, or a grammar derives nothing small.
    pub fn global(&mut self, place: Place) -> Option<Rc<Expr>> {
        if let Some(index) = self.places.iter().position(|&other| other == place) {
            return Some(Expr::Global(index).into());
        }
        let index = self.places.len();
        self.places.push(place);
        self.globals.push(Expr::Opaque.into());
        let outer = std::mem::take(&mut self.binders);
        let body = match self.meaning(place) {
            Meaning::Expression(value) => self.term(value, Site { place, outer: 0, depth: DEEPEST_DERIVATION }),
            Meaning::Grammar(_) | Meaning::Opaque => Some(Expr::Opaque.into()),
            Meaning::Unreadable => None,
        };
        self.binders = outer;
        self.has_failed |= body.is_none();
        self.globals[index] = body?;
        Some(Expr::Global(index).into())
    }

    pub fn any(&mut self) -> Rc<Expr> {
        Expr::Any(self.number(), self.choices.one_in(2)).into()
    }

    pub fn number(&mut self) -> u64 {
        self.choices.below(self.largest_number + 1) as u64
    }

    fn meaning(&self, place: Place) -> &'a Meaning<'a> {
        &self.modules[place.module].items[place.item].meaning
    }

    fn defined_before(&self, name: &str, module: usize, end: usize) -> Option<Place> {
        let item = self.modules[module].items[..end].iter().rposition(|item| item.name == name)?;
        Some(Place { module, item })
    }

    /// The nearest definition above, else the first below, else an imported one, else the prelude's.
    fn definition(&self, name: &str, from: Place) -> Option<Place> {
        let items = &self.modules[from.module].items;
        let is_value_of_own =
            matches!(self.meaning(from), Meaning::Expression(value) if !matches!(value, Surface::Lambda(..)));
        if items[from.item].name == name && !is_value_of_own {
            return Some(from);
        }
        let below = || Some(Place { item: (from.item..items.len()).find(|&item| items[item].name == name)?, ..from });
        let imported = || {
            (from.module + 1..3).find_map(|module| self.defined_before(name, module, self.modules[module].items.len()))
        };
        self.defined_before(name, from.module, from.item).or_else(below).or_else(imported)
    }

    fn under(&mut self, binder: &'a str, body: &'a Surface, site: Site) -> Option<Rc<Expr>> {
        self.binders.push(binder);
        let body = self.term(body, site);
        self.binders.pop();
        body
    }

    fn term(&mut self, expression: &'a Surface, site: Site) -> Option<Rc<Expr>> {
        Some(match expression {
            Surface::Name(name) => self.name(name, site)?,
            Surface::Boolean(holds) => Expr::Boolean(*holds).into(),
            Surface::Lambda(name, body) => Expr::Lambda(self.binders.len(), self.under(name, body, site)?).into(),
            Surface::Apply(parts) => match &parts[0] {
                Surface::Apply(inner) if matches!(inner[0], Surface::Name("Fun")) => self.constant(&parts[1], site)?,
                operator => apply(self.term(operator, site)?, self.term(&parts[1], site)?),
            },
            Surface::If(parts) => {
                Expr::If([self.term(&parts[0], site)?, self.term(&parts[1], site)?, self.term(&parts[2], site)?]).into()
            }
            Surface::Infix(sign, parts) => {
                Expr::Infix(sign, [self.term(&parts[0], site)?, self.term(&parts[1], site)?]).into()
            }
            Surface::Let(name, parts) => {
                let ([value, body], variable) = (&**parts, self.binders.len());
                let has_meaning = self.binders[site.outer..].contains(name)
                    || self.defined_before(name, site.place.module, site.place.item + 1).is_some();
                let value = match value {
                    _ if has_meaning && !matches!(value, Surface::Lambda(..)) => self.term(value, site)?,
                    _ => Expr::Recursive(variable, self.under(name, value, site)?).into(),
                };
                apply(Expr::Lambda(variable, self.under(name, body, site)?).into(), value)
            }
        })
    }

    /// A member of `Fun A B`, for this `B`.
    fn constant(&mut self, range: &'a Surface, site: Site) -> Option<Rc<Expr>> {
        Some(Expr::Lambda(self.binders.len(), self.under("", range, site)?).into())
    }

    fn name(&mut self, name: &'a str, site: Site) -> Option<Rc<Expr>> {
        let binder = self.binders.iter().rposition(|&binder| binder == name);
        if let Some(own) = binder.filter(|&binder| binder >= site.outer) {
            return Some(Expr::Variable(own).into());
        }
        let place = self.definition(name, site.place);
        let built_in = match (place.map(|place| (place, self.meaning(place))), binder, name) {
            (Some((place, Meaning::Grammar(productions))), ..) => return self.derive(place, productions, site.depth),
            (_, Some(of_a_user), _) => Expr::Variable(of_a_user),
            (Some((place, _)), ..) => return self.global(place),
            (.., "true" | "false") => Expr::Boolean(name == "true"),
            (.., "succ") => Expr::Primitive("succ"),
            (.., "pred") => Expr::Primitive("pred"),
            (.., "iszero" | "ztst") => Expr::Primitive("iszero"),
            (.., "Nat") => Expr::Number(self.number()),
            (.., "Bool") => Expr::Boolean(self.choices.one_in(2)),
            (.., "Any") => return Some(self.any()),
            // A free variable of a witness.
            _ if name.starts_with(char::is_alphabetic) && name.chars().count() == 1 => Expr::Opaque,
            _ => Expr::Number(name.parse().ok()?),
        };
        Some(built_in.into())
    }

    fn derive(&mut self, place: Place, productions: &'a [Surface], depth: usize) -> Option<Rc<Expr>> {
        let site = Site { place, outer: self.binders.len(), depth: depth.checked_sub(1)? };
        // `Church` takes one level, and each `s` and the `z` one more.
        let is_numeral = place.module == 2 && self.modules[2].items[place.item].name == "ChurchBody";
        self.has_large_numeral |= is_numeral && depth + 3 <= DEEPEST_DERIVATION;
        let first = self.choices.below(productions.len());
        (0..productions.len()).find_map(|offset| self.term(&productions[(first + offset) % productions.len()], site))
    }
}
