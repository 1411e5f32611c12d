//! Building a family: from a row of the table, from a baseline, or by putting more parts on another.

use super::baseline::Baseline;
use super::generator::Generator;
use super::parameter::{Parameter, Range};
use super::part::{PartRef, Slot, Stage};
use super::table::{generator_rows, Argument, FamilyRow, GeneratorRow, Step, FAMILIES};
use super::tree::{Family, Parts};
use crate::{Error, Result};
use std::sync::{Arc, OnceLock};

/// The most generators that one call may compose.
pub const MAX_GENERATORS: usize = 8;

/// Adds `parameter`, with a number after its name if that is taken, and gives its position.
pub(super) fn declare(parameters: &mut Vec<Parameter>, parameter: Parameter) -> usize {
    let numbered = (2..).map(|number| format!("{}{number}", parameter.name));
    let mut names = std::iter::once(parameter.name.to_string()).chain(numbered);
    let free = names.find(|name| parameters.iter().all(|known| known.name != *name));
    parameters.push(Parameter { name: free.unwrap_or_default().into(), ..parameter });
    parameters.len() - 1
}

/// Adds the parameters of one part in their order, and gives its slots.
pub(super) fn declare_all(parameters: &mut Vec<Parameter>, of_part: Vec<Parameter>) -> Vec<Slot> {
    let first = parameters.len();
    let moved = of_part
        .into_iter()
        .map(|parameter| Parameter { unit: parameter.unit.map(|unit| first + unit), ..parameter });
    moved.map(|parameter| Slot::Parameter(declare(parameters, parameter))).collect()
}

/// A row's names for parameters, each with its position in the family.
type Names<'a> = [(&'a str, usize)];

/// Adds parameters of which only the names are known yet.
fn declare_names<'a>(parameters: &mut Vec<Parameter>, names: &[&'a str]) -> Vec<(&'a str, usize)> {
    names
        .iter()
        .map(|&name| (name, declare(parameters, Parameter::custom(name.into(), Range::REAL))))
        .collect()
}

fn position(names: &Names, name: &str) -> usize {
    names.iter().find(|known| known.0 == name).expect("a row of the table uses only its own parameters").1
}

/// The slots for a row's `arguments`. Each parameter takes its range and role from `of_part`.
fn bind(
    parameters: &mut [Parameter],
    of_part: Vec<Parameter>,
    arguments: &[Argument],
    names: &Names,
) -> Vec<Slot> {
    let slot = |argument: &Argument| match *argument {
        Argument::Named(name) => Slot::Parameter(position(names, name)),
        Argument::Reciprocal(name) => Slot::Reciprocal(position(names, name)),
        Argument::Fixed(value) => Slot::Fixed(value),
    };
    let slots: Vec<Slot> = arguments.iter().map(slot).collect();
    for (parameter, slot) in of_part.into_iter().zip(&slots) {
        if let Some(i) = slot.position() {
            let unit = parameter.unit.and_then(|unit| slots[unit].position());
            parameters[i] = Parameter { name: parameters[i].name.clone(), unit, ..parameter };
        }
    }
    slots
}

impl Parts {
    fn push(&mut self, row: &GeneratorRow, names: &Names) {
        for &(step, arguments) in row.steps {
            match step {
                Step::OfCdf(part) => {
                    let slots = bind(&mut self.parameters, part.parameters(), arguments, names);
                    self.generators.push(Stage { part: PartRef::Table(part), slots });
                }
                Step::OfX(part) => {
                    let slots = bind(&mut self.parameters, part.parameters(), arguments, names);
                    self.transforms.push(Stage { part: PartRef::Table(part), slots });
                }
            }
        }
    }
}

impl Family {
    /// The family of the table with this name.
    pub fn named(name: &str) -> Result<Self> {
        static BUILT: [OnceLock<Family>; FAMILIES.len()] = [const { OnceLock::new() }; FAMILIES.len()];
        let position = FAMILIES.iter().position(|row| row.name == name);
        let position =
            position.ok_or_else(|| Error::invalid(format!("there is no family called \"{name}\"")))?;
        Ok(BUILT[position].get_or_init(|| Self::from_row(&FAMILIES[position])).clone())
    }

    fn from_row(row: &FamilyRow) -> Self {
        let mut parameters = Vec::new();
        let names = declare_names(&mut parameters, row.parameters);
        let (part, arguments) = row.baseline;
        let slots = bind(&mut parameters, part.parameters(), arguments, &names);
        let baseline = Stage { part: PartRef::Table(part), slots };
        let mut parts = Parts { parameters, baseline, generators: Vec::new(), transforms: Vec::new() };
        for (generator, given) in row.generators {
            let positions = given.iter().map(|name| position(&names, name));
            parts.push(generator, &generator.parameters.iter().copied().zip(positions).collect::<Vec<_>>());
        }
        Self::new(parts)
    }

    /// The family of a baseline that is not in the table.
    pub fn from_baseline(baseline: Arc<dyn Baseline>) -> Self {
        let mut parameters = Vec::new();
        let slots = declare_all(&mut parameters, baseline.parameters());
        let baseline = Stage { part: PartRef::Made(baseline), slots };
        Self::new(Parts { parameters, baseline, generators: Vec::new(), transforms: Vec::new() })
    }

    /// These generators, outermost first, on this family. Their parameters follow the family's, from the
    /// inside out, and a name that is taken gets a number.
    pub fn compose(&self, generators: &[&str]) -> Result<Self> {
        if generators.len() > MAX_GENERATORS {
            let count = generators.len();
            return Err(Error::invalid(format!(
                "a chain takes at most {MAX_GENERATORS} generators, not {count}"
            )));
        }
        generators.iter().rev().try_fold(self.clone(), |family, &name| {
            let row = generator_rows().find(|row| row.name == name);
            let row =
                row.ok_or_else(|| Error::invalid(format!("there is no generator called \"{name}\"")))?;
            Ok(family.derived((row.name, 0), |parts| {
                let names = declare_names(&mut parts.parameters, row.parameters);
                parts.push(row, &names);
            }))
        })
    }

    /// A generator that is not in the table, on this family.
    pub fn with_generator(&self, generator: Arc<dyn Generator>) -> Self {
        // The derived family keeps the generator alive, so no other can come to have its address.
        self.derived(("", Arc::as_ptr(&generator).cast::<()>() as usize), |parts| {
            let slots = declare_all(&mut parts.parameters, generator.parameters());
            parts.generators.push(Stage { part: PartRef::Made(generator), slots });
        })
    }
}
