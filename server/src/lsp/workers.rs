//! The threads that analyse documents. They take turns, and no job waits for another.
//!
//! The allocator gives each thread memory of its own. If one thread proved every edit, the room that the others' old
//! outcomes leave would never be used again, and the server would grow with each definition that is edited.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Sender, channel};

use parking_lot::Mutex;
use tokio::sync::oneshot;

/// It returns how to report its result, which is done once its thread is idle again.
type Job = Box<dyn FnOnce() -> Box<dyn FnOnce()> + Send>;

#[derive(Clone, Default)]
pub(super) struct Workers {
    /// The one that has waited longest comes first.
    idle: Arc<Mutex<VecDeque<Sender<Job>>>>,
    started: Arc<AtomicUsize>,
}

/// The result of a job. A panic in the job goes on in whoever waits for it.
pub(super) struct Pending<T>(oneshot::Receiver<std::thread::Result<T>>);

impl<T> Pending<T> {
    pub async fn result(self) -> T {
        self.0.await.expect("a thread can be started").unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    /// A job for which no thread could be started is over too.
    pub fn wait(self) {
        if let Ok(Err(panic)) = self.0.blocking_recv() {
            std::panic::resume_unwind(panic);
        }
    }
}

impl Workers {
    pub fn start<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Pending<T> {
        let (report, result) = oneshot::channel();
        let job: Job = Box::new(move || {
            let result = catch_unwind(AssertUnwindSafe(work));
            Box::new(move || drop(report.send(result)))
        });
        let idle = self.idle.lock().pop_front();
        idle.unwrap_or_else(|| self.new_thread()).send(job).ok();
        Pending(result)
    }

    fn new_thread(&self) -> Sender<Job> {
        let (sender, jobs) = channel::<Job>();
        let (own, idle) = (sender.clone(), self.idle.clone());
        // The first ones stay, one for each core, as their memory holds the outcomes. Any other does one job.
        let stays = self.started.fetch_add(1, Ordering::Relaxed) < crate::threads::count();
        let serve = move || {
            for job in jobs {
                let report = job();
                if !stays {
                    return report();
                }
                idle.lock().push_back(own.clone());
                report();
            }
        };
        std::thread::Builder::new().spawn(serve).ok();
        sender
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_job_does_not_wait_for_one_that_is_under_way() {
        let (workers, (finish, may_finish)) = (Workers::default(), channel::<()>());
        let long = workers.start(move || may_finish.recv().is_ok());
        assert_eq!(workers.start(|| 7).result().await, 7);
        finish.send(()).unwrap();
        assert!(long.result().await);
    }

    #[test]
    fn a_panic_reaches_the_caller_and_costs_no_later_job() {
        let workers = Workers::default();
        let failed = workers.start(|| panic!("on purpose"));
        assert!(catch_unwind(AssertUnwindSafe(|| failed.wait())).is_err());
        let (sender, done) = channel();
        workers.start(move || sender.send(7)).wait();
        assert_eq!(done.try_recv(), Ok(7));
    }
}
