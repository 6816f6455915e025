//! Shares jobs between a leading thread and its helpers, and finishes them in order, so that no
//! result depends on the number of threads. Only the leader may touch R.

mod pipeline;
mod pool;

pub use pipeline::{CHECK_INTERVAL, Jobs, Leader, run};
pub use pool::stop;
