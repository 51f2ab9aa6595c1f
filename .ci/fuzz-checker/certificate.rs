#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../server/src/checker/mod.rs"]
mod checker;

use serde_json::Value;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(certificate) = checker::read(input)
        && checker::check(&certificate).is_ok()
    {
        assert!(!checker::claim_of(&certificate.statement).is_empty());
        assert!(checker::program_of(&certificate.statement).len() >= certificate.statement.definitions.len());
    }
});

// Changed bytes seldom get past the reader, so three changes in four keep the JSON whole.
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let changed = serde_json::from_slice(&data[..size]).ok().filter(|_| seed % 4 > 0).map(|json| changed(json, seed));
    match changed.filter(|text| text.len() <= most) {
        Some(text) => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
});

fn add_places(json: &Value, place: String, places: &mut Vec<String>) {
    match json {
        Value::Array(items) => (0..items.len()).for_each(|at| add_places(&items[at], format!("{place}/{at}"), places)),
        Value::Object(fields) => fields.iter().for_each(|(key, it)| add_places(it, format!("{place}/{key}"), places)),
        _ => {}
    }
    places.push(place);
}

/// One field gets a number nearby, loses an item, or becomes a copy of a field in a like place.
fn changed(mut json: Value, seed: u32) -> String {
    let mut state = u64::from(seed);
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    let mut places = Vec::new();
    add_places(&json, String::new(), &mut places);
    let kind_of = |place: &str| place.replace(|letter: char| letter.is_ascii_digit(), "");
    let place = &places[below(places.len())];
    let alike: Vec<&String> = places.iter().filter(|other| kind_of(other) == kind_of(place)).collect();
    let other = json.pointer(alike[below(alike.len())]).cloned().unwrap_or_default();
    match (json.pointer_mut(place), below(4)) {
        (Some(Value::Number(number)), 0) => *number = [0, u64::from(u32::MAX), u64::MAX][below(3)].into(),
        (Some(Value::Number(number)), 1 | 2) => {
            *number = below(number.as_u64().unwrap_or(0).min(999) as usize + 3).into()
        }
        (Some(Value::Array(items)), 0) if !items.is_empty() => drop(items.remove(below(items.len()))),
        (Some(Value::Array(items)), 1) if !items.is_empty() => items.push(items[below(items.len())].clone()),
        (Some(Value::Bool(holds)), _) => *holds = !*holds,
        (Some(field), _) => *field = other,
        (None, _) => {}
    }
    json.to_string()
}
