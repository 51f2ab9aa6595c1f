use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::polyhedron::Polyhedron;
use super::*;
use crate::budget::Budget;

fn forms(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Form>> {
    let form = (-6..7i64, [-3..4i64, -3..4, -3..4]);
    prop::collection::vec(form.prop_map(|(constant, factors)| Form::new(constant, (0..3).zip(factors))), count)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(1500) })]

    #[test]
    fn no_solution_lies_outside_a_polyhedron(constraints in forms(1..7), probes in forms(4..5)) {
        let mut budget = Budget::new(u64::MAX);
        let solutions = Polyhedron::everything(3).unwrap().within(&constraints, &mut budget).unwrap();
        let image = solutions.map(|solutions| solutions.image(&probes, &mut budget).unwrap());
        for point in (0..512).map(|digits| [1, digits % 8, digits / 8 % 8, digits / 64]) {
            if constraints.iter().all(|constraint| constraint.at(&point) >= 0) {
                let image = image.as_ref().expect("there is a solution");
                for (index, probe) in probes.iter().enumerate() {
                    let least = image.least(&Form::variable(index));
                    prop_assert!(least.is_none_or(|least| i128::from(least) <= probe.at(&point)));
                }
            }
        }
    }

    #[test]
    fn a_polyhedron_implies_its_own_constraints(constraints in forms(1..7)) {
        let solutions = Polyhedron::everything(3).unwrap().within(&constraints, &mut Budget::new(u64::MAX)).unwrap();
        prop_assert!(solutions.is_none_or(|solutions| constraints.iter().all(|form| solutions.implies(form))));
    }
}

#[test]
fn no_integer_lies_between_two_neighbours() {
    let between = [Form::new(-1, [(0, 2), (1, -2)]), Form::new(1, [(0, -2), (1, 2)])];
    assert!(Polyhedron::everything(2).unwrap().within(&between, &mut Budget::new(1000)).unwrap().is_none());
}

fn sum(unknown: usize, constant: u64) -> Sum {
    Sum::from(Unknown::new(unknown)).plus(&constant.into()).unwrap()
}

/// One procedure of one size, which gives a size.
fn system(rules: Vec<(Sum, Option<[Sum; 2]>, End, Sum)>) -> System {
    let mut system = System::default();
    system.procedures.push(Procedure {
        parameters: vec![Dimension::Size],
        results: vec![Dimension::Size],
        rivals: None,
    });
    for (parameter, earlier, end, value) in rules {
        let premise = |[argument, result]: [Sum; 2]| Premise {
            callee: Callee::Own(0),
            arguments: vec![argument],
            results: vec![result],
        };
        let earlier = earlier.map(premise).into_iter().collect();
        system
            .add(&Rule { procedure: 0, parameters: vec![parameter], earlier, bounds: vec![], end, values: vec![value] })
            .unwrap();
    }
    system
}

const CALLS: End = End::Calls { procedure: 0, label: 0, is_needed: true };

#[test]
fn halving_is_summed_up_exactly() {
    let half = system(vec![
        (0.into(), None, End::Returns, 0.into()),
        (1.into(), None, End::Returns, 0.into()),
        (sum(0, 2), Some([sum(0, 0), sum(1, 0)]), End::Returns, sum(1, 1)),
    ]);
    let budget = &mut Budget::new(1_000_000);
    let summary = Solver::new(&half, Detail::Coarse, |_| None).summary(0, budget);
    let rest = Form::new(0, [(0, 1), (1, -2)]);
    assert_eq!(summary.implies(&[], &[rest.clone(), rest.negated().plus(1)], budget), Ok(true));
    assert_eq!(summary.implies(&[], &[rest.negated()], budget), Ok(false));
}

#[test]
fn a_measure_that_falls_without_a_bound_proves_nothing() {
    let up = system(vec![(sum(0, 0), None, CALLS, sum(0, 1))]);
    let mut solver = Solver::new(&up, Detail::Coarse, |_| None);
    assert!(solver.descent(0, &[0], &mut Budget::new(1_000_000)).unwrap().is_none());
    assert_eq!(solver.recurrent_set(0, &mut Budget::new(1_000_000)).unwrap().unwrap().calls, [0]);
}

#[test]
fn a_call_that_is_not_needed_refutes_nothing() {
    let stream = system(vec![(sum(0, 0), None, End::Calls { procedure: 0, label: 0, is_needed: false }, sum(0, 1))]);
    assert_eq!(Solver::new(&stream, Detail::Coarse, |_| None).recurrent_set(0, &mut Budget::new(1_000_000)), Ok(None));
}

#[test]
fn a_number_that_is_too_large_is_refused() {
    let rule = Rule {
        procedure: 0,
        parameters: vec![u64::MAX.into()],
        earlier: vec![],
        bounds: vec![],
        end: End::Returns,
        values: vec![],
    };
    assert_eq!(system(Vec::new()).add(&rule), Err(Overflow));
}
