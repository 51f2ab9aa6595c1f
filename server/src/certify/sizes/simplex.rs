//! Finds a solution of linear inequalities over numbers that are not negative, or the multipliers that refute them.
//!
//! Each inequality has a slack, which is its value. For x − 1 ≥ 0 and −x ≥ 0 the rows are s = x − 1 and t = −x. The first
//! is negative at x = 0, so it is solved for x, which gives x = s + 1 and t = −s − 1. Now t is negative and nothing can
//! raise it. Its row says s + t = −1, so the multipliers are 1 and 1. Taking the least index each time rules out cycles.

use num_integer::Integer;

use crate::budget::{Budget, Exhausted};

/// A constant, and then the factor of each variable.
pub(super) type Inequality = Vec<i64>;

pub(super) enum Answer {
    /// A common denominator, and then the numerator of each variable.
    Solution(Vec<i128>),
    /// Each is a factor and the index of an inequality.
    Refuted(Vec<(u64, usize)>),
}

/// `scale` times the variable `basic` is the constant plus multiples of the variables in the columns.
struct Row {
    basic: usize,
    scale: i64,
    entries: Vec<i64>,
}

/// A number that outgrows 64 bits ends the work, as a lack of steps does.
pub(super) fn solve(inequalities: &[&Inequality], variables: usize, budget: &mut Budget) -> Result<Answer, Exhausted> {
    // The variables come first, and then the slacks.
    let mut columns: Vec<usize> = (0..variables).collect();
    let mut rows = Vec::new();
    for (index, &inequality) in inequalities.iter().enumerate() {
        rows.push(Row { basic: variables + index, scale: 1, entries: inequality.clone() });
    }
    loop {
        budget.spend(1 + rows.len() * variables / 64)?;
        let negative = (0..rows.len()).filter(|&row| rows[row].entries[0] < 0);
        let Some(row) = negative.min_by_key(|&row| rows[row].basic) else { return solution(&rows, variables) };
        let rising = (0..variables).filter(|&column| rows[row].entries[1 + column] > 0);
        let Some(column) = rising.min_by_key(|&column| columns[column]) else {
            let factors = rows[row].entries[1..].iter().zip(columns).chain([(&rows[row].scale, rows[row].basic)]);
            let slacks = factors.filter(|&(&factor, variable)| factor != 0 && variable >= variables);
            return Ok(Answer::Refuted(
                slacks.map(|(factor, slack)| (factor.unsigned_abs(), slack - variables)).collect(),
            ));
        };
        std::mem::swap(&mut rows[row].basic, &mut columns[column]);
        pivot(&mut rows, row, 1 + column).ok_or(Exhausted)?;
    }
}

/// Solves one row for the variable of a column, and puts that into the other rows.
fn pivot(rows: &mut [Row], row: usize, column: usize) -> Option<()> {
    let scale = rows[row].entries[column];
    let mut solved: Vec<i64> = rows[row].entries.iter().map(|entry| entry.checked_neg()).collect::<Option<_>>()?;
    solved[column] = rows[row].scale;
    for (index, other) in rows.iter_mut().enumerate() {
        let factor = std::mem::take(&mut other.entries[column]);
        if index == row || factor == 0 {
            continue;
        }
        other.scale = other.scale.checked_mul(scale)?;
        let mut divisor = other.scale;
        for (entry, part) in other.entries.iter_mut().zip(&solved) {
            *entry = entry.checked_mul(scale)?.checked_add(factor.checked_mul(*part)?)?;
            if divisor > 1 {
                divisor = divisor.gcd(entry);
            }
        }
        if divisor > 1 {
            other.scale /= divisor;
            other.entries.iter_mut().for_each(|entry| *entry /= divisor);
        }
    }
    (rows[row].scale, rows[row].entries) = (scale, solved);
    Some(())
}

fn solution(rows: &[Row], variables: usize) -> Result<Answer, Exhausted> {
    let basic = || rows.iter().filter(|row| row.basic < variables);
    let mut denominator = 1i64;
    for row in basic() {
        denominator = denominator.checked_mul(row.scale / denominator.gcd(&row.scale)).ok_or(Exhausted)?;
    }
    let mut point = vec![0; 1 + variables];
    point[0] = denominator.into();
    for row in basic() {
        point[1 + row.basic] = row.entries[0].checked_mul(denominator / row.scale).ok_or(Exhausted)?.into();
    }
    Ok(Answer::Solution(point))
}
