//! The paths of earlier runs. A run that comes onto one would end where that one did, and need not go on.

use super::local::{minimise_until, Solution};
use super::task::Task;
use super::tuning::{Budget, MEETING_DISTANCE, MEETING_VALUE};
use crate::math::matrix::Short;
use crate::Result;

/// A point that a run passed through.
struct Visit {
    value: f64,
    parameters: Short<f64>,
}

/// The path of one run.
pub(super) struct Trajectory {
    visits: Vec<Visit>,
    pub end: Solution,
}

impl Trajectory {
    /// A solution with no path to it.
    pub fn at(end: Solution) -> Self {
        Self { visits: Vec::new(), end }
    }
}

/// The paths of all runs so far.
#[derive(Default)]
pub(super) struct Trajectories {
    /// By rising value, each with its run's position in `ends`.
    visits: Vec<(Visit, usize)>,
    ends: Vec<Solution>,
}

impl Trajectories {
    pub fn add(&mut self, trajectory: Trajectory) {
        for visit in trajectory.visits {
            let position = self.visits.partition_point(|known| known.0.value < visit.value);
            self.visits.insert(position, (visit, self.ends.len()));
        }
        self.ends.push(trajectory.end);
    }

    /// Minimises from `start`, but only until the run meets an earlier one that went further down.
    pub fn descend(&self, task: Task, start: &[f64], budget: Budget) -> Result<Trajectory> {
        let (space, mut visits, mut met) = (task.space, Vec::new(), None);
        let free = space.free();
        let reached = minimise_until(task, start, budget, &mut |p, value| {
            let first = self.visits.partition_point(|known| known.0.value < value - MEETING_VALUE);
            let mut level =
                self.visits[first..].iter().take_while(|known| known.0.value < value + MEETING_VALUE);
            let is_near = |known: &Visit| {
                free.iter().all(|&i| space.change(i, &known.parameters, p).abs() < MEETING_DISTANCE)
            };
            met = level
                .find(|(known, run)| self.ends[*run].value <= value && is_near(known))
                .map(|known| known.1);
            visits.push(Visit { value, parameters: p.into() });
            met.is_some()
        })?;
        Ok(Trajectory { visits, end: met.map_or(reached, |run| self.ends[run].clone()) })
    }
}
