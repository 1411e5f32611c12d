//! Runs compiled code: block by block, so that its registers stay in the first-level cache.

use super::allocate::Task;
use super::code::{Code, Phase};
use super::expression::{Routine, Unary};
use super::register::{Addresses, Register, BLOCK, SETUP};
use super::scalar::ScalarFunction;
use super::step::{Call, Operation, Step};
use super::tile::run_tile;
use crate::math::dispatch::{dispatch, prefetch, Kernel};
use crate::math::matrix::Short;
use crate::math::special::jet_planes;
use crate::math::vector::Vector;
use std::cell::Cell;
use std::ops::Range;

/// The numbers in a cache line.
pub(super) const LINE: usize = 8;

/// Storage that is kept from run to run.
#[derive(Default)]
struct Workspace {
    memory: Vec<f64>,
    planes: Vec<f64>,
}

thread_local! {
    static WORKSPACE: Cell<Workspace> = Cell::default();
}

/// The registers, and the points that they hold.
pub(super) struct Block<'a> {
    code: &'a Code,
    memory: &'a mut [f64],
    planes: &'a mut Vec<f64>,
    start: usize,
    len: usize,
    /// `len`, padded to whole tiles.
    width: usize,
    /// Where the first input and the result start, if they are long.
    streams: Option<[*const f64; 2]>,
}

impl Code {
    /// Runs the code on `points`, block by block, until a tile fails a check. Gives the points from that tile
    /// to the end of its block. `destination` is where `deliver` will write, as a hint to the cache.
    pub fn run(
        &self,
        inputs: &[&[f64]],
        points: Range<usize>,
        destination: *const f64,
        deliver: &mut dyn FnMut(&Block),
    ) -> Option<Range<usize>> {
        if points.is_empty() {
            return None;
        }
        // Taken rather than borrowed: a user's cdf may call back into this package.
        let mut workspace = WORKSPACE.take();
        if workspace.memory.len() < self.size + LINE {
            workspace.memory.resize(self.size + LINE, 0.0);
        }
        // Vectors that straddle cache lines take twice as long to store.
        let offset = workspace.memory.as_ptr().align_offset(LINE * size_of::<f64>()).min(LINE);
        let memory = &mut workspace.memory[offset..offset + self.size];
        for &(value, register) in &self.constants {
            memory[register.first()..][..SETUP].fill(value);
        }
        let streams = (points.len() > BLOCK).then_some([inputs[0].as_ptr(), destination]);
        let planes = &mut workspace.planes;
        let mut block = Block { code: self, memory, planes, start: 0, len: 1, width: 0, streams };
        dispatch(Pass { block: &mut block, phase: &self.setup, shared: &[], inputs });
        let failed = if block.len == 0 {
            Some(points)
        } else {
            points.clone().step_by(BLOCK).find_map(|start| {
                let end = points.end.min(start + BLOCK);
                (block.start, block.len) = (start, end - start);
                let shared = if start == points.start { &self.shared[..] } else { &[] };
                dispatch(Pass { block: &mut block, phase: &self.body, shared, inputs });
                if block.len > 0 {
                    deliver(&block);
                }
                Some(start + block.len..end).filter(|rest| !rest.is_empty())
            })
        };
        WORKSPACE.set(workspace);
        failed
    }
}

/// A phase to run on a block. It cuts the block short at the first tile that fails a check.
struct Pass<'a, 'b> {
    block: &'a mut Block<'b>,
    phase: &'a Phase,
    /// The registers of the setup that have yet to be spread over others.
    shared: &'a [(Register, Register)],
    inputs: &'a [&'a [f64]],
}

impl Kernel for Pass<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { block, phase, shared, inputs } = self;
        let (wide, narrow) = (V::Wide::LANES, V::Narrow::LANES);
        // Up to half a wide tile is left to narrow ones.
        let in_wide = (block.len + wide / 2 - 1) / wide * wide;
        block.width = in_wide.max(block.len.next_multiple_of(narrow));
        assert!(block.width <= BLOCK && narrow <= SETUP);
        for &(scalar, register) in shared {
            let value = block.memory[scalar.first()];
            let len = if register.is_column() { block.width } else { block.width.min(wide) };
            block.memory[register.first()..][..len].fill(value);
        }
        for &(position, register) in &phase.inputs {
            block.read(inputs[position], register);
        }
        for task in &phase.tasks {
            let run = match task {
                _ if block.len == 0 => return,
                Task::WholeBlock(step) => {
                    block.run_whole_block(step);
                    continue;
                }
                Task::Tiles(run) => run,
            };
            let mut start = 0;
            while start < block.width {
                let addresses = Addresses::new(block.memory.as_mut_ptr(), start);
                // SAFETY: the memory has the size of all the code's registers. A tile's has room for a wide
                // tile, the setup's for a narrow one, and each tile of a column ends within `BLOCK`.
                let (held, lanes) = if start < in_wide {
                    block.look_ahead(start..start + wide);
                    (unsafe { run_tile::<V::Wide>(run, addresses) }, wide)
                } else {
                    (unsafe { run_tile::<V::Narrow>(run, addresses) }, narrow)
                };
                if !held {
                    (block.len, block.width) = (start, start);
                }
                start += lanes;
            }
        }
    }
}

impl Block<'_> {
    /// The positions of its points among all points.
    pub fn points(&self) -> Range<usize> {
        self.start..self.start + self.len
    }

    /// The values of the output with this number.
    pub fn output(&self, number: usize) -> &[f64] {
        self.values(self.code.outputs[number])
    }

    fn values(&self, register: Register) -> &[f64] {
        &self.memory[register.first()..][..self.len]
    }

    /// Asks the cache for this part of the next block's points and results, which hides the wait for
    /// memory behind the arithmetic.
    #[inline(always)]
    fn look_ahead(&self, part: Range<usize>) {
        let Some(streams) = self.streams else { return };
        for offset in part.step_by(LINE) {
            for stream in streams {
                prefetch(stream.wrapping_add(self.start + self.len + offset));
            }
        }
    }

    /// Copies this block's part of an input into a register.
    #[inline(always)]
    fn read(&mut self, input: &[f64], register: Register) {
        self.write(if input.len() == 1 { input } else { &input[self.points()] }, register);
    }

    /// Fills a register with `values`, repeating the last, so that the padding passes any check
    /// that the points do.
    #[inline(always)]
    fn write(&mut self, values: &[f64], register: Register) {
        let register = &mut self.memory[register.first()..][..self.width];
        if let [value] = values {
            return register.fill(*value);
        }
        let (head, tail) = register.split_at_mut(values.len());
        head.copy_from_slice(values);
        tail.fill(values[values.len() - 1]);
    }

    #[inline(never)]
    fn run_whole_block(&mut self, step: &Step) {
        match step.operation {
            Operation::Call(number) => self.call(&self.code.calls[number]),
            Operation::Unary(Unary::Scalar(function)) => self.point_by_point(step, function),
            _ => unreachable!("every other operation has an opcode"),
        }
    }

    fn point_by_point(&mut self, step: &Step, function: ScalarFunction) {
        let mut results = std::mem::take(self.planes);
        results.clear();
        results.extend(self.values(step.operands[0]).iter().map(|&x| function.at(x)));
        self.write(&results, step.result);
        *self.planes = results;
    }

    fn call(&mut self, call: &Call) {
        let with_slope = call.planes.iter().any(|&(slope, ..)| slope);
        let with_jets = call.planes.iter().any(|&(_, plane, _)| plane > 0);
        let size = self.len * if with_jets { jet_planes(call.arguments.len()) } else { 1 };
        let mut planes = std::mem::take(self.planes);
        planes.resize(2 * size, 0.0);
        let (logit, log_slope) = planes.split_at_mut(size);
        let log_slope = with_slope.then_some(log_slope);
        let s = self.values(call.arguments[0].0);
        let shapes = call.arguments[1..].iter();
        let shapes: Short<&[f64]> = shapes
            .map(|&(register, varies)| &self.memory[register.first()..][..if varies { self.len } else { 1 }])
            .collect();
        match &call.routine {
            Routine::Cdf(cdf) if with_jets && shapes.iter().all(|shape| shape.len() == 1) => {
                cdf.jets(s, &shapes.concat(), logit, log_slope);
            }
            Routine::Cdf(cdf) if with_jets => cdf.varying_jets(s, &shapes, logit, log_slope),
            Routine::Cdf(cdf) => cdf.values(s, &shapes, logit, log_slope),
            Routine::Plain(function) => function(s, &shapes, &mut logit[..s.len()]),
        }
        drop(shapes);
        for &(slope, plane, register) in &call.planes {
            self.write(&planes[usize::from(slope) * size + plane * self.len..][..self.len], register);
        }
        *self.planes = planes;
    }
}
