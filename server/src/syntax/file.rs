//! A parsed file: items that tile its text. After an edit, only the items near it are read again.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::choices::{Choices, choose};
use super::dialect::{Dialect, IsDefined, Reading};
use super::elsa::may_use_a_keyword_as_a_name;
use super::region::parse_region;
use super::split::cannot_start_item;
use super::{Item, ItemKind, Items, Kind, Pragmas, Text, Token};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct File {
    pub text: Text,
    pub items: Items,
    pub pragmas: Pragmas,
    /// The indices of [`File::unusual_items`].
    unusual: Vec<usize>,
    dialect: Dialect,
    pub(super) choices: Choices,
    /// The names that it is read on the assumption that nothing defines.
    pub(super) assumed: BTreeSet<Box<str>>,
    /// It was read with the names of other files in mind.
    knows_others: bool,
    /// Whether an edit can only change the reading of text between the barriers around it.
    is_local: bool,
}

impl File {
    pub fn parse(text: Text) -> File {
        File::read(&text, Choices::default(), &|_| false)
    }

    /// Parses an expression to run in `host`, whose spellings of names it shares.
    pub fn parse_expression(text: Text, host: &File) -> File {
        let choices = Choices { defining_words: Vec::new(), is_expression: true, ..host.choices.clone() };
        File::read(&text, choices, &|_| false)
    }

    /// The file as it is read once it is known which names other files define; `None` if that changes nothing.
    pub fn knowing(&self, outside: IsDefined) -> Option<File> {
        if !self.knows_others && !self.assumed.iter().any(|name| outside(name)) {
            return None;
        }
        let choices = if self.choices.is_expression { self.choices.clone() } else { Choices::default() };
        Some(File { knows_others: true, is_local: false, ..File::read(&self.text, choices, outside) })
    }

    /// Whether [`File::knowing`] has given it.
    pub fn knows_others(&self) -> bool {
        self.knows_others
    }

    fn read(text: &Text, choices: Choices, outside: IsDefined) -> File {
        choose(File::settled(text, choices, outside), outside)
    }

    /// Reads the text again for as long as it turns out to define words that it was read without.
    pub(super) fn settled(text: &Text, choices: Choices, outside: IsDefined) -> File {
        let read = |dialect: Dialect, declared: &FxHashSet<String>| {
            let is_defined = |name: &str| declared.contains(name) || outside(name);
            let items =
                parse_region(text, 0..text.len(), Reading { dialect, choices: &choices, is_defined: &is_defined });
            File::new(text.clone(), unusual_among(&items, 0).collect(), Items::new(items))
        };
        let mut declared = FxHashSet::default();
        let mut file = read(Dialect::default(), &declared);
        let dialect = if choices.has_elsa_names { file.dialect.join(Dialect::defining("if")) } else { file.dialect };
        let mut is_stale = dialect != Dialect::default() || file.defines_an_assumed_name();
        let is_local =
            file.is_local && choices == Choices { is_expression: choices.is_expression, ..Choices::default() };
        while is_stale {
            if !file.assumed.is_empty() {
                declared.extend(file.declared_names().into_iter().map(Cow::into_owned));
            }
            file = read(dialect, &declared);
            is_stale = file.defines_an_assumed_name();
        }
        File { dialect, choices, is_local, ..file }
    }

    fn new(text: Text, unusual: Vec<usize>, items: Items) -> File {
        let mut file = File {
            text,
            items,
            pragmas: Pragmas::default(),
            unusual,
            dialect: Dialect::default(),
            choices: Choices::default(),
            assumed: BTreeSet::new(),
            knows_others: false,
            is_local: true,
        };
        for (_, item) in file.unusual.iter().map(|&index| file.items.get(index)) {
            file.pragmas = file.pragmas.join(item.pragmas);
            file.dialect = file.dialect.join(item.dialect);
            file.assumed.extend(item.assumed.iter().cloned());
            // A stray `;` counts when the whole file is split, though it ends no item.
            let reaches_far = |token: &Token| matches!(token.kind, Kind::UnclosedComment | Kind::Terminator);
            file.is_local &= item.fault.is_none() || !item.tokens.iter().any(reaches_far);
            file.is_local &= item.fault.is_none() || !may_use_a_keyword_as_a_name(&item.text, &item.tokens);
            file.is_local &= item.arena.ambiguities.iter().all(|(ambiguity, _)| !ambiguity.offers_a_choice());
        }
        file.is_local &= file.dialect == Dialect::default() && !file.defines_an_assumed_name();
        file
    }

    fn names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let items = self.items.iter().map(|(_, item)| item);
        items.flat_map(|item| item.declarations.iter().filter_map(|declaration| Some(item.name(declaration.name()?))))
    }

    /// What it defines at its top level.
    pub fn declared_names(&self) -> FxHashSet<Cow<'_, str>> {
        self.names().collect()
    }

    fn defines_an_assumed_name(&self) -> bool {
        !self.assumed.is_empty() && self.names().any(|name| self.assumed.contains(&*name))
    }

    /// The same as parsing `text` afresh.
    pub fn reparse(&self, text: Text) -> File {
        self.reparse_locally(&text).unwrap_or_else(|| File::parse(text))
    }

    /// The same as [`File::parse_expression`], if this file was read for the same `host`.
    pub fn reparse_expression(&self, text: Text, host: &File) -> File {
        self.reparse_locally(&text).unwrap_or_else(|| File::parse_expression(text, host))
    }

    fn reparse_locally(&self, text: &Text) -> Option<File> {
        let (old, new) = (self.text.as_bytes(), text.as_bytes());
        let prefix = common_length(old.chunks(256), new.chunks(256), |old, new| {
            old.iter().zip(new).take_while(|(old, new)| old == new).count()
        });
        let suffix = common_length(old[prefix..].rchunks(256), new[prefix..].rchunks(256), |old, new| {
            old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count()
        });
        // The region starts and ends with items that the edit leaves alone, which shows that the cuts hold.
        let touched = self.item_at(prefix.saturating_sub(1) as u32)?..self.item_at((old.len() - suffix) as u32)? + 1;
        let first = (0..touched.start).rfind(|&index| self.items.get(index).1.is_barrier).unwrap_or(0);
        let after = (touched.end + 1..self.items.len())
            .find(|&index| self.items.get(index).1.is_barrier)
            .unwrap_or(self.items.len());
        let region = self.items.start_of(first) as usize..self.items.start_of(after) as usize + new.len() - old.len();
        let plain = Reading { dialect: Dialect::default(), choices: &self.choices, is_defined: &|_| false };
        let mut fresh = self.is_local.then(|| parse_region(text, region, plain))?;
        for (fresh_index, old_index, is_cut) in
            [(0, first, first > 0), (fresh.len().checked_sub(1)?, after - 1, after < self.items.len())]
        {
            let (_, old_item) = self.items.get(old_index);
            if fresh[fresh_index] == *old_item {
                fresh[fresh_index] = old_item.clone();
            } else if is_cut {
                return None;
            }
        }
        let unusual_before = self.unusual.iter().copied().filter(|&index| index < first);
        let unusual_after =
            self.unusual.iter().filter(|&&index| index >= after).map(|index| index - after + first + fresh.len());
        let unusual = unusual_before.chain(unusual_among(&fresh, first)).chain(unusual_after).collect();
        let file = File::new(text.clone(), unusual, self.items.replaced(first..after, fresh));
        file.is_local.then(|| File { choices: self.choices.clone(), ..file })
    }

    /// The imports, and the items with a fault, a pragma or a doubtful reading. After an edit there is no
    /// time to look at each of the others.
    pub fn unusual_items(&self) -> impl Iterator<Item = (u32, &Arc<Item>)> {
        self.unusual.iter().map(|&index| self.items.get(index))
    }

    /// Whether `if … then … else` is syntax here.
    pub fn has_conditionals(&self) -> bool {
        self.dialect.has_conditionals()
    }

    /// How this file would read `line` at its end; `None` unless that is as one item of its own.
    pub fn read_line(&self, line: &str, is_defined: IsDefined) -> Option<Arc<Item>> {
        let reading = Reading { dialect: self.dialect, choices: &self.choices, is_defined };
        let [item] = <[_; 1]>::try_from(parse_region(line, 0..line.len(), reading)).ok()?;
        let first = item.code().next()?;
        (!cannot_start_item(first.kind, item.spelling(first.span))).then_some(item)
    }

    /// The index of the item that covers `offset`. The end of an item's last line belongs to it.
    pub fn item_at(&self, offset: u32) -> Option<usize> {
        if self.items.is_empty() { None } else { Some(self.items.count_before(offset).saturating_sub(1)) }
    }
}

fn unusual_among(items: &[Arc<Item>], first_index: usize) -> impl Iterator<Item = usize> {
    let is_usual = |item: &Item| {
        let is_import =
            item.declarations.first().is_some_and(|declaration| matches!(declaration.kind, ItemKind::Import { .. }));
        let has_remarks = item.fault.is_some()
            || !item.arena.ambiguities.is_empty()
            || !item.unknown_pragmas.is_empty()
            || !item.assumed.is_empty();
        !is_import && !has_remarks && item.pragmas == Pragmas::default() && item.dialect == Dialect::default()
    };
    items.iter().zip(first_index..).filter(move |(item, _)| !is_usual(item)).map(|(_, index)| index)
}

/// Whole chunks are compared at once, which is many times quicker than byte by byte.
fn common_length<'a>(
    old: impl Iterator<Item = &'a [u8]>,
    new: impl Iterator<Item = &'a [u8]>,
    within: impl Fn(&[u8], &[u8]) -> usize,
) -> usize {
    let mut length = 0;
    for (old, new) in old.zip(new) {
        if old != new {
            return length + within(old, new);
        }
        length += old.len();
    }
    length
}
