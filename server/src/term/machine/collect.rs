//! Long runs in bounded memory.

use super::{Activation, Control, Frame, Halt, Machine, TOP_LEVEL, Value};
use crate::budget::Budget;
use crate::term::NodeId;

/// Sizes count 4-byte words.
const FIRST_COLLECTION: usize = 4 << 20;
/// The fast path reclaims its latest cells while they are still in the processor's cache.
const NURSERY: usize = 64 << 10;
/// That looks at every frame, so a deep run waits for this much more for each.
const NURSERY_PER_FRAME: usize = 16;
/// Past this, thunks forget their results. A stream whose start is still held would otherwise fill the memory.
const LIMIT_WITH_RESULTS: usize = 8 << 20;
const LIVE_LIMIT: usize = 32 << 20;

impl Machine {
    /// Evaluates with memory reclaimed on the way. `progress` is told how many steps are left.
    pub fn evaluate(
        &mut self,
        closed: NodeId,
        budget: &mut Budget,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Value, Halt> {
        self.pace.start();
        self.run_collecting(Control::Evaluate(closed, TOP_LEVEL), budget, progress)
    }

    pub(super) fn run_collecting(
        &mut self,
        start: Control,
        budget: &mut Budget,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Value, Halt> {
        self.collect_at = FIRST_COLLECTION;
        let result = self.run(start, budget, progress);
        self.collect_at = usize::MAX;
        result
    }

    pub(super) fn size(&self) -> usize {
        self.heap.words() * 2 + self.stack.len() * 5 + self.calls.len() * 4 + self.normalised.len() * 2
    }

    pub(super) fn is_nursery_full(&self) -> bool {
        self.collect_at != usize::MAX && self.heap.young_words() > NURSERY + NURSERY_PER_FRAME * self.stack.len()
    }

    /// By itself only on the fast path, which has no table of the cells that are known.
    #[cold]
    pub(super) fn collect_young(&mut self, mut control: Control) -> Control {
        self.forget_calls();
        let mut marks = self.heap.start_marking();
        self.visit_roots(&mut control, |root| marks.add_root(*root));
        let moves = self.heap.compact(marks);
        self.visit_roots(&mut control, |root| *root = moves.of(*root));
        // A thunk that only its frame holds needs no result. Without this, a loop through thunks would fill the stack.
        self.stack.retain_mut(|frame| match frame {
            Frame::Update { thunk } => moves.is_kept(std::mem::replace(thunk, moves.of(*thunk))),
            _ => true,
        });
        control
    }

    /// The pending ones too. A loop that goes on will come round again.
    fn forget_calls(&mut self) {
        self.calls.clear();
        self.normalised.clear();
        self.stack.retain(|frame| !matches!(frame, Frame::Return { .. }) && frame.being_normalised().is_none());
    }

    #[cold]
    pub(super) fn collect(&mut self, mut control: Control) -> Result<Control, Halt> {
        self.heap.make_all_young();
        control = self.collect_young(control);
        if self.is_by_need && self.size() > LIMIT_WITH_RESULTS {
            self.heap.forget_results();
            self.heap.make_all_young();
            control = self.collect_young(control);
        }
        self.heap.know_again();
        if self.size() > LIVE_LIMIT {
            return Err(Halt::OutOfMemory);
        }
        self.collect_at = FIRST_COLLECTION + 2 * self.size();
        Ok(control)
    }

    fn visit_roots(&mut self, control: &mut Control, mut visit: impl FnMut(&mut Value)) {
        self.constants.values_mut().for_each(&mut visit);
        match control {
            Control::Evaluate(_, Activation { closure, argument }) => {
                visit(closure);
                visit(argument);
            }
            Control::Yield(value) => visit(value),
        }
        for frame in &mut self.stack {
            match frame {
                Frame::Operand { scope, .. } | Frame::Branch { scope, .. } | Frame::LeftOperand { scope, .. } => {
                    visit(&mut scope.closure);
                    visit(&mut scope.argument);
                }
                Frame::RightOperand { scope, left, .. } => {
                    visit(&mut scope.closure);
                    visit(&mut scope.argument);
                    visit(left);
                }
                Frame::Call { operator: value, .. } | Frame::Argument { operand: value, .. } => visit(value),
                Frame::Normal(task) => task.visit_roots(&mut visit),
                Frame::Operate { .. } | Frame::Force { .. } | Frame::Return { .. } | Frame::Update { .. } => {}
            }
        }
    }
}
