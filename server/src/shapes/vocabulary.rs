//! The families and the inferred sets, in the form in which values are read back.

use super::families::Families;
use super::inputs::{InferredInputs, InferredSet, Width};
use crate::symbolic::{Fit, Signature};
use crate::term::{Constructor, Definition, Expectations, Expected, Family, TreeNode, Vocabulary};

impl Families {
    /// With only the constructors that `is_visible`. What depends on the file's syntax is left empty.
    pub fn vocabulary(&self, is_visible: impl Fn(&Definition) -> bool) -> Vocabulary {
        let mut families = Vec::new();
        for known in self.known.iter().filter(|known| !known.is_runner_up && known.family.fold_handlers.is_none()) {
            let mut constructors = Vec::new();
            for constructor in &known.family.constructors {
                let definition = constructor.name.clone().filter(&is_visible);
                constructors
                    .extend(definition.map(|definition| Constructor { definition, fields: constructor.fields }));
            }
            families.push(Family { constructors, is_numerals: known.is_prelude || known.builds_a_constant });
        }
        // A tuple suits more than a list of such tuples does, so it is tried last.
        families.sort_by_key(|family| family.constructors.len() == 1);
        Vocabulary {
            families,
            booleans: self.constants.booleans.clone().map(|name| name.filter(&is_visible)),
            church_zero: self.constants.numerals[0].clone(),
            ..Vocabulary::default()
        }
    }

    /// What a function with this fit gives for so many arguments.
    pub fn expected_result(&self, fit: &Fit, arguments: usize) -> Expectations {
        let Signature { parameters, result } = fit.signature.uncurried(&fit.sets);
        if arguments != parameters.len() {
            return Expectations::default();
        }
        let signature = Signature { parameters: [result].into_iter().collect(), result };
        InferredInputs::of_signature(&fit.sets, &signature, self, Width::Usual).expectations()
    }
}

impl InferredInputs {
    pub fn expectations(&self) -> Expectations {
        let mut data = Vec::new();
        for set in &self.data {
            let mut constructors = Vec::new();
            for (spelled, fields) in &set.constructors {
                if let TreeNode::Global(definition) = &spelled[spelled.root()] {
                    let constructor = Constructor { definition: definition.clone(), fields: fields.len() };
                    constructors.push((constructor, fields.iter().map(expected).collect()));
                }
            }
            data.push(constructors);
        }
        Expectations { values: self.sets.iter().map(expected).collect(), data }
    }
}

fn expected(set: &InferredSet) -> Expected {
    match *set {
        InferredSet::Any | InferredSet::Nat => Expected::Anything,
        InferredSet::Bool => Expected::Boolean,
        InferredSet::Church => Expected::Numeral,
        InferredSet::Fun(..) => Expected::Function,
        InferredSet::Data(index) => Expected::Data(index),
    }
}
