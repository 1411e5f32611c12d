//! Turns a graph into lists of steps over a small set of reused registers.

use super::allocate::{plan, Task};
use super::expression::{Expr, Graph, Id, Node, Routine};
use super::register::{Kind, Register};
use super::schedule::Schedule;
use super::step::{Call, Operation, Step};
use std::collections::HashMap;

/// The work that fills some registers.
#[derive(Default)]
pub(super) struct Phase {
    /// The position of each input that it reads, and its register.
    pub inputs: Vec<(usize, Register)>,
    pub tasks: Vec<Task>,
}

/// A graph's outputs as steps.
#[derive(Default)]
pub(super) struct Code {
    /// What does not depend on the point. It runs once, on one narrow tile.
    pub setup: Phase,
    /// The numbers that the setup starts from, each with its register.
    pub constants: Vec<(f64, Register)>,
    /// Results of the setup that the blocks read: (its register, the register to fill).
    pub shared: Vec<(Register, Register)>,
    /// What runs for each block of points.
    pub body: Phase,
    pub calls: Vec<Call>,
    pub outputs: Vec<Register>,
    /// The numbers in all its registers.
    pub size: usize,
    /// How many steps the body has, and how many exponentials and logarithms.
    pub cost: (usize, usize),
}

/// The state of a compilation.
struct Compiler<'a> {
    schedule: &'a Schedule,
    code: Code,
    /// The steps of the setup, and those of the body.
    steps: [Vec<Step>; 2],
    kinds: Vec<Kind>,
    registers: Vec<Register>,
    /// How many steps and outputs have yet to read each node.
    readers: Vec<usize>,
    /// The tiles, and the columns, that hold nothing that is still needed.
    free: [Vec<Register>; 2],
    /// The register of each kind that a register of the setup is spread over.
    spread: HashMap<(Register, Kind), Register>,
}

impl Code {
    /// The code for `outputs`. An input that `is_column` has a value for each point.
    pub fn compile(graph: &Graph, is_column: &dyn Fn(usize) -> bool, outputs: &[Expr]) -> Self {
        let schedule = Schedule::new(graph, is_column, outputs);
        let mut compiler = Compiler {
            schedule: &schedule,
            code: Self::default(),
            steps: Default::default(),
            kinds: register_kinds(&schedule),
            registers: vec![Register::default(); schedule.nodes.len()],
            readers: schedule.readers.clone(),
            free: Default::default(),
            spread: HashMap::new(),
        };
        let may_hide_zero = schedule.unguarded.contains(&true);
        for &id in &schedule.order {
            compiler.emit(id, &graph.routines.borrow());
            if may_hide_zero && schedule.outputs.contains(&id) {
                compiler.check_number(id);
            }
        }
        compiler.code.outputs = schedule.outputs.iter().map(|&id| compiler.read(id, Kind::Column)).collect();
        let Compiler { mut code, steps: [setup, body], .. } = compiler;
        let transcendentals = body.iter().map(|step| step.operation.transcendentals()).sum();
        code.cost = (code.body.inputs.len() + body.len(), transcendentals);
        let shapes = code.calls.iter().flat_map(|call| &call.arguments).map(|argument| argument.0);
        code.setup.tasks = plan(setup, &code.calls, code.shared.iter().map(|pair| pair.0).chain(shapes));
        code.body.tasks = plan(body, &code.calls, code.outputs.iter().copied());
        code
    }
}

/// The kind of register that each node needs.
fn register_kinds(schedule: &Schedule) -> Vec<Kind> {
    let mut kinds = vec![Kind::Setup; schedule.nodes.len()];
    // The number of the task that computes each node.
    let (mut tasks, mut task) = (vec![0; schedule.nodes.len()], 0);
    for &id in schedule.order.iter().filter(|&&id| schedule.varies[id]) {
        let takes_block = schedule.takes_whole_block(id);
        task += usize::from(takes_block && !matches!(schedule.nodes[id], Node::Plane { .. }));
        tasks[id] = task;
        let is_outer = matches!(schedule.nodes[id], Node::Input(_)) || schedule.outputs.contains(&id);
        kinds[id] = if takes_block || is_outer { Kind::Column } else { Kind::Tile };
        for source in schedule.sources(id) {
            if schedule.varies[source] && tasks[source] != task {
                kinds[source] = Kind::Column;
            }
        }
    }
    kinds
}

impl Compiler<'_> {
    fn emit(&mut self, id: Id, routines: &[Routine]) {
        let (sources, varies) = (self.schedule.sources(id), self.schedule.varies[id]);
        let mut step = match (&self.schedule.nodes[id], self.schedule.operation(id)) {
            (&Node::Constant(bits), _) => {
                self.registers[id] = self.result_register(id);
                return self.code.constants.push((f64::from_bits(bits), self.registers[id]));
            }
            (&Node::Input(position), _) => {
                // It is filled before any step runs, so it cannot take over a register.
                self.registers[id] = Register::append(self.kinds[id], &mut self.code.size);
                let phase = if varies { &mut self.code.body } else { &mut self.code.setup };
                return phase.inputs.push((position, self.registers[id]));
            }
            (&Node::Call { routine, .. }, _) => Step::new(self.call(id, routines[routine].clone())),
            (_, Some(operation)) => {
                let kind = if varies { Kind::Tile } else { Kind::Setup };
                let mut step = Step::new(operation);
                for (operand, &source) in step.operands.iter_mut().zip(&sources) {
                    *operand = self.read(source, kind);
                }
                step
            }
            (_, None) => return,
        };
        if !matches!(step.operation, Operation::Check | Operation::Call(_)) {
            step.result = self.result_register(id);
            self.registers[id] = step.result;
        }
        self.steps[usize::from(varies)].push(step);
        for source in sources {
            self.readers[source] -= 1;
            if self.readers[source] == 0 && self.schedule.varies[source] {
                let register = self.registers[source];
                self.free[usize::from(register.is_column())].push(register);
            }
        }
    }

    /// Adds a check that the result of the last step, which computed `id`, is not NaN.
    fn check_number(&mut self, id: Id) {
        let schedule = self.schedule;
        if schedule.varies[id] && schedule.operation(id).is_some() && !schedule.takes_whole_block(id) {
            self.steps[1]
                .push(Step { operands: [self.registers[id]; 4], ..Step::new(Operation::CheckNumber) });
        }
    }

    fn call(&mut self, id: Id, routine: Routine) -> Operation {
        let (schedule, mut planes) = (self.schedule, Vec::new());
        for &other in &schedule.order {
            match schedule.nodes[other] {
                Node::Plane { call, slope, plane } if call == id => {
                    self.registers[other] = self.result_register(other);
                    planes.push((slope, plane, self.registers[other]));
                }
                _ => {}
            }
        }
        // A routine takes a point for each of the block's, but a shape may be one number.
        let arguments = schedule.sources(id).into_iter().enumerate().map(|(position, source)| {
            let kind = if position == 0 { self.kinds[id] } else { Kind::Setup };
            (self.read(source, kind), schedule.varies[source])
        });
        let arguments = arguments.collect();
        self.code.calls.push(Call { routine, arguments, planes });
        Operation::Call(self.code.calls.len() - 1)
    }

    fn result_register(&mut self, id: Id) -> Register {
        let kind = self.kinds[id];
        let free = (kind != Kind::Setup).then(|| self.free[usize::from(kind == Kind::Column)].pop());
        free.flatten().unwrap_or_else(|| Register::append(kind, &mut self.code.size))
    }

    /// The register from which to read a node. A result of the setup is spread over one of this `kind`.
    fn read(&mut self, id: Id, kind: Kind) -> Register {
        let home = self.registers[id];
        if self.schedule.varies[id] || kind == Kind::Setup {
            return home;
        }
        *self.spread.entry((home, kind)).or_insert_with(|| {
            let register = Register::append(kind, &mut self.code.size);
            self.code.shared.push((home, register));
            register
        })
    }
}
