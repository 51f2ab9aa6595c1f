//! Prints Markdown tables.

pub fn header(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

pub fn skipped(title: &str, reason: &str) {
    println!("\n## {title}\n\nSkipped: {reason}.");
}

pub fn time(seconds: f64) -> String {
    if seconds >= 1.0 { format!("{} s", number(seconds)) } else { format!("{} ms", number(seconds * 1e3)) }
}

pub fn memory(megabytes: f64) -> String {
    if megabytes.is_nan() { "not measured".into() } else { format!("{megabytes:.0} MB") }
}

pub fn number(value: f64) -> String {
    match value.abs() {
        _ if value.is_nan() => "not measured".into(),
        ..3.0 => format!("{value:.2}"),
        ..30.0 => format!("{value:.1}"),
        _ => format!("{value:.0}"),
    }
}

pub fn at_most(bound: f64, value: f64) -> String {
    goal(&format!("at most {bound}"), value <= bound)
}

pub fn goal(wanted: &str, is_met: bool) -> String {
    if is_met { wanted.into() } else { format!("{wanted}: **missed**") }
}
