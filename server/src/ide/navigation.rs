//! What a name refers to, and where else that is used.

use crate::explain::Location;
use crate::resolve::{BuiltIn, EntityId, EntityRange, ModuleId, ROOT, Referent};
use crate::syntax::{Span, normalised};
use crate::term::BinderId;
use crate::workspace::Snapshot;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symbol {
    Entity(EntityId),
    Local(EntityId, BinderId),
    /// A free variable of a production.
    Parameter(EntityId, BinderId),
    BuiltIn(&'static str),
}

pub(super) fn symbol_of(snapshot: &Snapshot, id: EntityId, referent: Referent) -> Option<Symbol> {
    let entity = snapshot.entity(id);
    match referent {
        Referent::Local(binder) => Some(Symbol::Local(id, binder)),
        Referent::Parameter(binder) => Some(Symbol::Parameter(id, binder)),
        Referent::Mention(mention) => (entity.target(mention).map(Symbol::Entity))
            .or_else(|| Some(Symbol::BuiltIn(BuiltIn::described(&entity.lowered.mention(mention).name)?.0))),
    }
}

/// Every name in an entity, with what it refers to and whether it is the place that defines it.
pub(super) fn names_in(snapshot: &Snapshot, id: EntityId) -> impl Iterator<Item = (Span, Symbol, bool)> {
    let entity = snapshot.entity(id);
    let own = entity.declaration().name().map(|span| (span, Symbol::Entity(id), true));
    let binders = (entity.lowered.binders.iter().zip(0..))
        .filter(|(binder, _)| binder.span.length() > 0)
        .map(move |(binder, index)| (binder.span, Symbol::Local(id, BinderId(index)), true));
    let uses = entity
        .lowered
        .occurrences
        .iter()
        .filter_map(move |&(span, referent)| Some((span, symbol_of(snapshot, id, referent)?, false)));
    own.into_iter()
        .chain(binders)
        .chain(uses)
        .map(|(span, symbol, defines)| (span.shifted(entity.offset), symbol, defines))
}

/// The name under the cursor, or else the one that ends at it.
pub(crate) fn symbol_at(snapshot: &Snapshot, offset: u32) -> Option<(Span, Symbol)> {
    let touching = names_in(snapshot, snapshot.resolution.entity_at(offset)?).filter(|(span, ..)| span.touches(offset));
    touching.max_by_key(|(span, ..)| span.start).map(|(span, symbol, _)| (span, symbol))
}

pub(crate) fn declaration(snapshot: &Snapshot, symbol: Symbol) -> Option<Location> {
    match symbol {
        Symbol::Entity(id) => Some(Location::of(snapshot.entity(id))),
        Symbol::Local(id, binder) => {
            Some(Location::within(snapshot.entity(id), snapshot.entity(id).lowered.binder(binder).span))
        }
        Symbol::Parameter(..) | Symbol::BuiltIn(_) => None,
    }
}

/// Several, for a production's variable: each binder that supplies it where the grammar is used.
pub(crate) fn definitions(snapshot: &Snapshot, offset: u32) -> Vec<Location> {
    let import = snapshot.resolution.root().imports.iter().find(|import| import.span.touches(offset));
    if let Some(&module) = import.and_then(|import| import.found.as_ref().ok()) {
        return vec![Location { module, span: Span::default() }];
    }
    match symbol_at(snapshot, offset) {
        Some((_, Symbol::Parameter(grammar, binder))) => {
            let name = snapshot.entity(grammar).lowered.parameter_name(binder);
            let users = snapshot.resolution.entities.iter().filter(|entity| entity.uses().any(|used| used == grammar));
            let binders =
                users.flat_map(|entity| entity.lowered.binders.iter().map(move |binder| (entity, binder.span)));
            binders
                .filter(|&(entity, span)| Some(&*entity.item.name(span)) == name)
                .map(|(entity, span)| Location::within(entity, span))
                .collect()
        }
        found => found.and_then(|(_, symbol)| declaration(snapshot, symbol)).into_iter().collect(),
    }
}

/// Each place with whether it defines the symbol, in every file of the snapshot or in just one.
pub(crate) fn references(snapshot: &Snapshot, symbol: Symbol, only_in: Option<ModuleId>) -> Vec<(Location, bool)> {
    let searched = match (symbol, only_in) {
        (Symbol::Local(id, _) | Symbol::Parameter(id, _), _) => EntityRange { start: id, end: id + 1 },
        (Symbol::BuiltIn(_), _) => snapshot.resolution.modules[ROOT].entities.clone(),
        (_, Some(module)) => snapshot.resolution.modules[module].entities.clone(),
        (_, None) => EntityRange::new(0, snapshot.resolution.entities.len()),
    };
    let in_entity = |id| {
        names_in(snapshot, id)
            .filter(|&(_, other, _)| other == symbol)
            .map(move |(span, _, defines)| (Location { module: snapshot.entity(id).module, span }, defines))
    };
    let mut found: Vec<_> = searched.flat_map(in_entity).collect();
    if let Symbol::Entity(id) = symbol {
        let is_searched = |location: &Location| only_in.is_none_or(|module| module == location.module);
        found.extend(in_pragmas(snapshot, id).into_iter().filter(is_searched).map(|location| (location, false)));
    }
    found.sort();
    found
}

/// Where a `numerals` or `asks` pragma names the definition.
fn in_pragmas(snapshot: &Snapshot, id: EntityId) -> Vec<Location> {
    let mut found = Vec::new();
    for module in snapshot.resolution.modules.indices() {
        let file = &snapshot.resolution.modules[module].file;
        for span in file.numeral_pragmas().into_iter().flatten().chain(file.asked_names()) {
            let name = normalised(&snapshot.text(module)[span.range()]);
            if snapshot.resolution.meaning_at_end(module, &name) == Some(id) {
                found.push(Location { module, span });
            }
        }
    }
    found
}

/// The same definition as `other` knows it.
pub(crate) fn counterpart(snapshot: &Snapshot, symbol: Symbol, other: &Snapshot) -> Option<Symbol> {
    if std::ptr::eq(snapshot, other) {
        return Some(symbol);
    }
    let Symbol::Entity(id) = symbol else { return None };
    let module = &snapshot.resolution.modules[snapshot.entity(id).module];
    let same = other
        .resolution
        .modules
        .iter()
        .rfind(|other| other.path == module.path && other.file.text == module.file.text)?;
    Some(Symbol::Entity(same.entities.start + id - module.entities.start))
}

/// For a definition of a file that has the prelude's text, the same one in the prelude.
pub(crate) fn in_prelude(snapshot: &Snapshot, symbol: Symbol) -> Option<Symbol> {
    let Symbol::Entity(id) = symbol else { return None };
    let (module, prelude) =
        (&snapshot.resolution.modules[snapshot.entity(id).module], snapshot.resolution.modules.last()?);
    (module.file.text == prelude.file.text).then(|| Symbol::Entity(prelude.entities.start + id - module.entities.start))
}
