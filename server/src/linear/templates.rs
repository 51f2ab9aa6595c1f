//! The forms that are tried as facts and as measures, the simplest first.

use super::form::Form;
use super::system::Dimension;

/// With more sizes than these, there would be too many forms of three, or of two.
pub(crate) const MOST_FOR_TRIPLES: usize = 5;
const MOST_FOR_PAIRS: usize = 9;

pub(super) fn positions_of(wanted: Dimension, dimensions: &[Dimension]) -> Vec<usize> {
    (0..dimensions.len()).filter(|&position| dimensions[position] == wanted).collect()
}

/// Each way to give the factors to different variables, once.
fn spread(factors: &[i64], variables: &[usize]) -> Vec<Form> {
    let most = [usize::MAX, MOST_FOR_PAIRS, MOST_FOR_TRIPLES][factors.len() - 1];
    if variables.len() > most {
        return Vec::new();
    }
    let mut choices: Vec<Vec<usize>> = vec![Vec::new()];
    for (index, factor) in factors.iter().enumerate() {
        let mut longer = Vec::new();
        for chosen in &choices {
            for &variable in variables {
                let repeats_a_form = index > 0 && factors[index - 1] == *factor && variable < chosen[index - 1];
                if !chosen.contains(&variable) && !repeats_a_form {
                    longer.push([&chosen[..], &[variable]].concat());
                }
            }
        }
        choices = longer;
    }
    choices.into_iter().map(|chosen| Form::new(0, chosen.into_iter().zip(factors.iter().copied()))).collect()
}

/// The forms whose lower bounds make up a case. The first `parameters` dimensions are given, and the rest returned.
pub(super) fn facts(dimensions: &[Dimension], parameters: usize) -> Vec<Form> {
    let (tags, sizes) = (positions_of(Dimension::Tag, dimensions), positions_of(Dimension::Size, dimensions));
    let mut forms = Vec::new();
    for factors in [&[1][..], &[-1], &[1, -1]] {
        forms.extend(spread(factors, &tags));
        forms.extend(spread(factors, &sizes));
    }
    for factors in [&[1, 1, -1][..], &[-1, -1, 1], &[1, 1], &[2, -1], &[-2, 1]] {
        forms.extend(spread(factors, &sizes));
    }
    if sizes.len() > 3 && parameters < dimensions.len() {
        let gain = Form::new(0, sizes.iter().map(|&size| (size, if size < parameters { -1 } else { 1 })));
        forms.extend([gain.negated(), gain]);
    }
    forms
}

pub(super) const MEASURE_TIERS: usize = 3;

/// The measures of this tier and of the simpler ones.
pub(super) fn measures(parameters: &[Dimension], tier: usize) -> Vec<Form> {
    const TIERS: [&[&[i64]]; MEASURE_TIERS] = [
        &[&[1]],
        &[&[1, -1], &[-1], &[1, 1]],
        &[&[1, 1, 1], &[2, 1], &[1, 1, -1], &[-1, -1, 1], &[-1, -1], &[2, -1], &[-2, 1]],
    ];
    let sizes = positions_of(Dimension::Size, parameters);
    let mut forms = Vec::new();
    for factors in TIERS[..=tier].concat() {
        forms.extend(spread(factors, &sizes));
    }
    if tier + 1 == MEASURE_TIERS && sizes.len() > 3 {
        forms.push(Form::new(0, sizes.iter().map(|&size| (size, 1))));
    }
    forms
}
