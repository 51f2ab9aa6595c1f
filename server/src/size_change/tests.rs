use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn graph(width: usize, arcs: &[(usize, usize, bool)]) -> Graph {
    let mut graph = Graph::new(width, width);
    for &(source, target, strict) in arcs {
        graph.add(source % width, target % width, strict);
    }
    graph
}

fn any_graph(width: usize) -> impl Strategy<Value = Graph> {
    let arcs = prop::collection::vec((0..width, 0..width, prop::bool::weighted(0.4)), width..=2 * width + 1);
    arcs.prop_map(move |arcs| graph(width, &arcs))
}

fn any_edges() -> impl Strategy<Value = Vec<Edge>> {
    (1..4usize, 1..4usize).prop_flat_map(|(points, width)| {
        let edge = (0..points, 0..points, any_graph(width)).prop_map(|(from, to, graph)| Edge { from, to, graph });
        prop::collection::vec(edge, 1..6)
    })
}

/// The condition as first published: every idempotent graph of the closure has some `x > x`.
fn holds_by_definition(edges: &[Edge]) -> bool {
    let mut loops = Vec::new();
    self_loops(edges, &mut loops, &mut Budget::new(u64::MAX)).unwrap();
    let idempotent = loops.iter().map(|found| &found.graph).filter(|graph| graph.then(graph) == **graph);
    idempotent.into_iter().all(|graph| graph.arcs().any(|(source, target, strict)| strict && source == target))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_fast_test_agrees_with_the_naive_closure(edges in any_edges()) {
        let decision = decide(&edges, &mut Budget::new(u64::MAX));
        prop_assert_eq!(descends(&decision), holds_by_definition(&edges));
        if let Ok(Decision::Fails(bad)) = decision {
            let composed = bad.path.iter().map(|&edge| edges[edge].graph.clone()).reduce(|first, second| first.then(&second));
            prop_assert_eq!(composed.as_ref(), Some(&bad.graph));
            prop_assert_eq!(edges[bad.path[0]].from, edges[*bad.path.last().unwrap()].to);
        }
    }

    #[test]
    fn the_arcs_of_a_ranking_are_a_proof_by_themselves(edges in any_edges()) {
        for decide in [decide, decide_simply] {
            let budget = &mut Budget::new(u64::MAX);
            let Decision::Descends(ranking) = decide(&edges, budget).unwrap() else {
                prop_assert!(!holds_by_definition(&edges));
                continue;
            };
            let threads = edges.iter().zip(ranking.threads(&edges, budget).unwrap());
            let thin: Vec<Edge> = threads.map(|(edge, graph)| Edge { graph, ..*edge }).collect();
            prop_assert!(thin.iter().zip(&edges).all(|(thin, edge)| thin.graph.is_weaker_than(&edge.graph)));
            prop_assert!(holds_by_definition(&thin));
        }
    }

    #[test]
    fn composition_is_associative(a in any_graph(70), b in any_graph(70), c in any_graph(70)) {
        prop_assert_eq!(a.then(&b).then(&c), a.then(&b.then(&c)));
    }
}

#[test]
fn a_weak_graph_that_is_not_idempotent_is_still_tested() {
    let swap = graph(2, &[(0, 1, false), (1, 0, false)]);
    let everything = graph(2, &[(0, 0, true), (0, 1, true), (1, 0, true), (1, 1, true)]);
    let edges = [everything, swap.clone()].map(|graph| Edge { from: 0, to: 0, graph });
    assert!(matches!(decide(&edges, &mut Budget::new(1000)), Ok(Decision::Fails(bad)) if bad.graph == swap));
}

#[test]
fn a_descent_that_no_single_call_shows_is_composed() {
    let composed = |arcs: &[(usize, usize, bool)]| {
        let edges = [Edge { from: 0, to: 0, graph: graph(3, arcs) }];
        let found = descending_compositions(&edges, &[edges[0].graph.clone()]);
        found.into_iter().map(|found| found.thread).collect::<Vec<_>>()
    };
    assert_eq!(composed(&[(0, 1, true), (1, 0, false)]), [[0, 1, 0]]);
    assert_eq!(composed(&[(0, 1, false), (1, 2, true), (2, 0, false)]), [[0, 1, 2, 0]]);
    assert!(composed(&[(0, 0, true), (1, 1, false)]).is_empty());
}

#[test]
fn a_thread_breaks_at_the_guilty_call() {
    let edges = [graph(1, &[]), graph(1, &[(0, 0, true)])].map(|graph| Edge { from: 0, to: 0, graph });
    let broken = broken_composition(&edges, &[0]).unwrap();
    assert_eq!((broken.path, broken.thread), (vec![1, 0], vec![0, 0]));
}
