//! `-ftime-report`: the time and memory of each stage.

use std::fmt;
use std::time::{Duration, Instant};

pub struct Timing {
    stage_start: Instant,
    /// Each stage's name, wall time, and the peak of the process's memory at its end, in KiB.
    stages: Vec<(&'static str, Duration, Option<u64>)>,
}

impl Timing {
    pub fn start() -> Timing {
        Timing { stage_start: Instant::now(), stages: Vec::new() }
    }

    pub fn end_stage(&mut self, name: &'static str) {
        let peak = crate::process::status_field("VmHWM").and_then(|value| value.strip_suffix(" kB")?.parse().ok());
        self.stages.push((name, self.stage_start.elapsed(), peak));
        self.stage_start = Instant::now();
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        writeln!(formatter, "  {:<28}{:>10}{:>12}", "stage", "wall ms", "peak MiB")?;
        let total =
            ("total", self.stages.iter().map(|stage| stage.1).sum(), self.stages.last().and_then(|last| last.2));
        for (name, time, peak) in self.stages.iter().chain([&total]) {
            let peak = peak.map_or_else(|| "-".to_owned(), |peak| format!("{:.1}", peak as f64 / 1024.0));
            writeln!(formatter, "  {name:<28}{:>10.1}{peak:>12}", time.as_secs_f64() * 1000.0)?;
        }
        Ok(())
    }
}
