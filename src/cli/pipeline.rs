pub use chartwood::parallel::map_in_order;

pub use crate::jobs_args::JobsArgs;
