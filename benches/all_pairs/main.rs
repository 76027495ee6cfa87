//! All pairs, beside `ascent`.
//!
//! With `GSEQ_DATA` set to the folder that holds `paths/`, it runs the public graphs. Without, it runs
//! a small synthetic one. Each side's time includes compiling or indexing, and not reading the graph.

mod baselines;
mod workloads;

use std::time::Duration;

use criterion::{Criterion, SamplingMode};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for workload in workloads::all().expect("the workloads should load") {
        let mut group = criterion.benchmark_group(format!("all_pairs/{}", workload.name));
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(300));
        group.measurement_time(Duration::from_secs(2));
        group.bench_function("gseq", |bencher| bencher.iter(|| workload.count()));
        if let Some(baseline) = workload.baseline() {
            let pairs = workload.count();
            let checked = || assert_eq!(baseline.count(), pairs, "the two solvers disagree");
            group.bench_function("ascent", |bencher| bencher.iter(checked));
        }
        group.finish();
    }
    criterion.final_summary();
}
