//! A resolution that has followed many edits is the same as a fresh one.

use std::path::Path;
use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{LoadError, Loader, ROOT, Resolution, Source, resolve};
use crate::syntax::File;
use crate::term::Definition;

/// They use each other upwards, downwards and in rings, and define one name twice, or that of something built in.
const LINES: [&str; 41] = [
    "a = 1",
    "a x = b x",
    "a = a",
    "b x = c (a x)",
    "b x = succ x",
    "c x = if iszero x then 0 else a (pred x)",
    "c = d",
    "d = add 1 2",
    "d x = let a = x in e a",
    "e x = let c = c in c",
    "e = [a, b]",
    "long = a (b (c (d (e (m (p (q (succ 0))))))))",
    "succ x = x",
    "add x y = x",
    "cons = a",
    "1 = 2",
    "m = Bool",
    "m = Bool",
    "n = pair m m",
    "G ::= nil | cons Nat G",
    "G ::= s | H",
    "H ::= G | a",
    "H = 0",
    "u s = G",
    "check a Nat",
    "check b G",
    "check (λf. f) z",
    "check let p = 1; q x = p in q a",
    "check let a = 2 in a",
    "p = q",
    "w = λfx.f(fx)",
    "o = a + b",
    "broken = (",
    "-- A comment.",
    "",
    "import \"library\"",
    "-- descent: letters",
    "-- descent: numerals a b",
    "-- descent: asks a id succ",
    "eval t : a z =b> b",
    "expect a is d",
];

struct Library(Arc<File>);

impl Loader for Library {
    fn load(&self, _: &Path) -> Result<Source, LoadError> {
        Ok(Source { path: Some("library".into()), file: self.0.clone() })
    }
}

/// All that a later layer can see of it.
fn described(resolution: &Resolution) -> Vec<String> {
    let mut lines = Vec::new();
    for (id, module) in resolution.modules.iter_enumerated() {
        let mut duplicates = module.duplicates();
        duplicates.sort();
        let unusual: Vec<_> = resolution.unusual_entities(id).collect();
        let names = (module.definers(|_| true), duplicates);
        lines.push(format!("{:?}", (&module.entities, module.inferred_letters, module.free_variable, unusual, names)));
    }
    for entity in &resolution.entities {
        let targets: Vec<_> = (0..entity.lowered.mentions.len()).map(|mention| entity.targets.get(mention)).collect();
        let place = (entity.module, entity.span(), entity.name());
        let marks = (entity.rank, entity.is_recursive, entity.derives_nothing);
        lines.push(format!("{:?}", (place, &entity.definition, targets, marks, &entity.lowered.errors)));
    }
    lines
}

#[test]
fn an_updated_resolution_is_the_same_as_a_fresh_one() {
    let lines = |count| vec(select(&LINES[..]), count);
    let edit = (proptest::bool::weighted(0.2), any::<Index>(), 0..3usize, lines(0..3));
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(150);
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&(lines(0..24), lines(0..6), vec(edit, 1..8)), |(own, other, edits)| {
        let mut texts = [own, other];
        let mut files = texts.each_ref().map(|text| Arc::new(File::parse(text.join("\n").into())));
        let inputs =
            |files: &[Arc<File>; 2]| (Source { path: None, file: files[0].clone() }, Library(files[1].clone()));
        let (source, library) = inputs(&files);
        let mut resolution = resolve(source, &library, None);
        for (is_in_library, at, removed, added) in edits {
            let (text, file) = (&mut texts[usize::from(is_in_library)], &mut files[usize::from(is_in_library)]);
            let at = at.index(text.len() + 1);
            text.splice(at..text.len().min(at + removed), added);
            *file = Arc::new(file.reparse(text.join("\n").into()));
            prop_assert_eq!(&**file, &File::parse(text.join("\n").into()));

            let fingerprints = |resolution: &Resolution| -> Vec<_> {
                let own = resolution.entities_of(ROOT).iter();
                own.map(|entity| entity.definition.as_ref().map(Definition::fingerprint)).collect()
            };
            let mut carried = fingerprints(&resolution);
            let (source, library) = inputs(&files);
            let changes = resolution.update(source.clone(), &library);
            for (updated, fresh) in described(&resolution).iter().zip(&described(&resolve(source, &library, None))) {
                prop_assert_eq!(updated, fresh);
            }

            // What the changes do not name may keep its answer.
            let now = fingerprints(&resolution);
            carried.splice(changes.of_root.removed, vec![None; changes.of_root.added]);
            for id in changes.redefined.iter().map(|id| id.index()).filter(|&id| id < now.len()) {
                carried[id] = now[id];
            }
            prop_assert_eq!(carried, now);
        }
        Ok(())
    });
    outcome.unwrap();
}
