//! Proofs by one run: how many calls it makes, or which call comes again while it is waited for.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::checker::{Fields, Fuel, Head, Path, Point, Program, Proof, Stop, Value, run};

/// A point counts as looping once so many of its calls wait for one another.
const LEAST_ROUNDS: usize = 4;

pub(super) fn evaluation(program: &Program, steps: u64) -> Option<Proof> {
    let mut calls = 0;
    let mut count = |_: &Path, _, _| {
        calls += 1;
        Ok(())
    };
    run(program, &mut count, &Fuel::new(steps)).ok()?;
    Some(Proof::Evaluation { calls })
}

/// The error has the points that were looping when the run stopped.
pub(super) fn repetition(program: &Program, steps: u64) -> Result<Proof, Vec<Point>> {
    let (mut watch, mut proof) = (Watch::default(), None);
    let mut observe = |path: &Path, point, arguments| {
        proof = watch.observe(path, point, arguments);
        if proof.is_some() { Err(Stop::PathEnds) } else { Ok(()) }
    };
    match (run(program, &mut observe, &Fuel::new(steps)), proof) {
        (Ok(()), Some(proof)) => return Ok(proof),
        (Ok(()), None) => return Err(Vec::new()),
        (Err(_), _) => {}
    }
    let mut rounds: FxHashMap<Point, usize> = FxHashMap::default();
    for call in &watch.pending {
        *rounds.entry(call.point).or_default() += 1;
    }
    // A helper may be deep in a loop of its own, but the endless one has started in the first half of the run.
    let early = watch.pending.iter().filter(|call| call.number <= watch.calls / 2).map(|call| call.point);
    let mut looping: Vec<Point> = early.filter(|point| rounds[point] >= LEAST_ROUNDS).collect();
    looping.sort_unstable();
    looping.dedup();
    Err(looping)
}

struct PendingCall {
    height: usize,
    point: Point,
    hash: u128,
    number: u64,
}

#[derive(Default)]
struct Watch {
    calls: u64,
    pending: Vec<PendingCall>,
    /// The number of each pending call, by its hash.
    numbers: FxHashMap<u128, u64>,
    /// For each value so far.
    hashes: Vec<u128>,
}

impl Watch {
    fn observe(&mut self, path: &Path, point: Point, arguments: Fields) -> Option<Proof> {
        self.calls += 1;
        while let Some(returned) = self.pending.pop_if(|call| call.height >= path.lowest) {
            self.numbers.remove(&returned.hash);
        }
        // A value comes after its fields.
        for value in self.hashes.len()..path.fields(arguments).iter().max().map_or(0, |last| last + 1) {
            self.hashes.push(match path.value(value) {
                Value::Number(number) => self.hash(path.number(number), &[]),
                Value::Node(head, fields) if head != Head::Any => self.hash(head, path.fields(fields)),
                _ => value as u128,
            });
        }
        let hash = self.hash(point, path.fields(arguments));
        self.pending.push(PendingCall { height: path.height, point, hash, number: self.calls });
        let first = self.numbers.insert(hash, self.calls)?;
        Some(Proof::Repetition { first, second: self.calls })
    }

    fn hash(&self, head: impl Hash, fields: &[usize]) -> u128 {
        let mut bytes = Bytes::default();
        head.hash(&mut bytes);
        for &field in fields {
            bytes.write_u128(self.hashes[field]);
        }
        xxhash_rust::xxh3::xxh3_128(&bytes.0)
    }
}

/// Hashing them at once is several times as quick as a stream.
#[derive(Default)]
struct Bytes(smallvec::SmallVec<[u8; 128]>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(&self.0)
    }
}
