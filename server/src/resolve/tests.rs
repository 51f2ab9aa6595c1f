//! A resolution that has followed many edits, or that has copied its imports, is the same as a fresh one.

use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Library, LoadError, Loader, ROOT, Resolution, Source, resolve};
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

struct OneImport(Arc<File>);

impl Loader for OneImport {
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
        let names = (module.definers(|_| true), duplicates, &module.path, module.is_incomplete);
        lines.push(format!("{:?}", (&module.entities, module.inferred_letters, module.free_variable, unusual, names)));
    }
    for entity in &resolution.entities {
        let targets: Vec<_> = (0..entity.lowered.mentions.len()).map(|mention| entity.targets.get(mention)).collect();
        let place = (entity.module, entity.span(), entity.name());
        let marks = (entity.rank, entity.is_recursive, entity.derives_nothing, entity.suspicion.map(|it| it as u8));
        lines.push(format!("{:?}", (place, &entity.definition, targets, marks, &entity.lowered.errors)));
    }
    lines
}

fn runner() -> TestRunner {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(150);
    TestRunner::new(Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })
}

#[test]
fn an_updated_resolution_is_the_same_as_a_fresh_one() {
    let lines = |count| vec(select(&LINES[..]), count);
    let edit = (proptest::bool::weighted(0.2), any::<Index>(), 0..3usize, lines(0..3));
    let outcome = runner().run(&(lines(0..24), lines(0..6), vec(edit, 1..8)), |(own, other, edits)| {
        let mut texts = [own, other];
        let mut files = texts.each_ref().map(|text| Arc::new(File::parse(text.join("\n").into())));
        let inputs =
            |files: &[Arc<File>; 2]| (Source { path: None, file: files[0].clone() }, OneImport(files[1].clone()));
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

/// The files `0`, `1`, `2` and so on.
struct Numbered {
    files: Vec<Arc<File>>,
    library: Option<Library>,
    loads: Cell<usize>,
}

impl Numbered {
    fn new(texts: &[String], library: Option<Library>) -> Numbered {
        let files = texts.iter().map(|text| Arc::new(File::parse(text.clone().into()))).collect();
        Numbered { files, library, loads: Cell::new(0) }
    }

    fn resolved(&self, number: usize) -> Resolution {
        resolve(self.load(Path::new(&number.to_string())).unwrap(), self, None)
    }
}

impl Loader for Numbered {
    fn load(&self, path: &Path) -> Result<Source, LoadError> {
        self.loads.set(self.loads.get() + 1);
        let file = path.to_str().and_then(|name| self.files.get(name.parse::<usize>().ok()?));
        Ok(Source { path: Some(path.into()), file: file.ok_or(LoadError::Missing)?.clone() })
    }

    fn library(&self) -> Option<&Library> {
        self.library.as_ref()
    }
}

/// Five files that import each other in any way. A few imports fail.
fn projects() -> impl Strategy<Value = Vec<String>> {
    let line = prop_oneof![
        1 => (0..5usize).prop_map(|other| format!("import \"{other}\"")),
        3 => select(&LINES[..]).prop_map(String::from),
        1 => select(&["f = succ succ 0", "g = fn x => x", "fn = 1"][..]).prop_map(String::from),
    ];
    vec(vec(line, 0..8).prop_map(|lines| lines.join("\n")), 5)
}

#[test]
fn a_resolution_from_the_library_is_the_same_as_a_fresh_one() {
    let outcome = runner().run(&(projects(), vec(0..5usize, 8)), |(texts, order)| {
        let (sharing, plain) = (Numbered::new(&texts, Some(Library::default())), Numbered::new(&texts, None));
        for number in order {
            for (copied, fresh) in described(&sharing.resolved(number)).iter().zip(&described(&plain.resolved(number)))
            {
                prop_assert_eq!(copied, fresh);
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_name_means_what_the_first_visible_file_that_has_it_defines() {
    let outcome = runner().run(&projects(), |texts| {
        let resolution = Numbered::new(&texts, None).resolved(0);
        for module in resolution.modules.indices() {
            for name in ["a", "b", "m", "p", "add", "succ", "nothing"] {
                let defines = |&other: &_| resolution.entities_of(other).iter().any(|it| it.name() == Some(name));
                let meant = resolution.meaning_at_end(module, name).map(|id| resolution.entities[id].module);
                prop_assert_eq!(meant, resolution.modules_seen_by(module).find(defines));
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn each_file_of_a_ring_is_loaded_twice_and_all_have_one_group() {
    const COUNT: usize = 40;
    let text = |own: usize| format!("import \"{0}\"\nf{own} x = f{0} x", (own + 1) % COUNT);
    let files = Numbered::new(&(0..COUNT).map(text).collect::<Vec<_>>(), Some(Library::default()));
    let group = |number| files.resolved(number).entities.raw[0].definition.as_ref().unwrap().group().clone();
    let first = group(0);
    assert!((1..COUNT).all(|number| Arc::ptr_eq(&group(number), &first)));
    assert_eq!(files.loads.get(), 2 * COUNT);
}
