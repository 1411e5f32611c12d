//! How families are put together, and what their parts say of themselves.

use crate::family::family_from;
use crate::guard::guard;
use extendr_api::prelude::*;
use oddgompertz_core::family::{generator_rows, table_parts, About, StageDescription, FAMILIES};

/// R's position of a parameter, or 0 for none.
fn numbered(position: Option<usize>) -> i32 {
    position.map_or(0, |position| position as i32 + 1)
}

/// The family's `links` from the baseline outward, and the parameter that shifts or scales it.
#[extendr]
fn family_structure(family: Robj) -> Robj {
    guard(|| {
        let (family, _) = family_from(&family)?;
        let describe = |StageDescription { part, arguments }| {
            list!(
                part = part,
                position = arguments.iter().map(|argument| numbered(argument.0)).collect_robj(),
                number = arguments.iter().map(|argument| argument.1).collect_robj()
            )
        };
        let links = List::from_values(family.describe_stages().into_iter().map(describe));
        Ok(list!(links = links, centre = numbered(family.placement().centre)))
    })
}

/// The [`About`] of every part in the tables.
#[extendr]
fn part_table() -> Robj {
    let describe = |about: About| {
        let parameters = || about.parameters.iter().map(|(parameter, _)| parameter);
        list!(
            name = about.name,
            formula = about.formula,
            parameters = parameters().map(|parameter| &*parameter.name).collect_robj(),
            lower = parameters().map(|parameter| parameter.range.lower).collect_robj(),
            upper = parameters().map(|parameter| parameter.range.upper).collect_robj(),
            meanings = about.parameters.iter().map(|&(_, meaning)| meaning).collect_robj(),
            identities = about.identities.iter().copied().collect_robj(),
            counterparts = about.counterparts.iter().copied().collect_robj(),
            note = about.note
        )
    };
    List::from_values(table_parts().into_iter().map(describe)).into()
}

/// What only the help needs of the tables' rows: each family's counterparts, and each generator's source.
#[extendr]
fn row_help() -> Robj {
    let counterparts = FAMILIES.iter().map(|row| row.counterparts.iter().copied().collect_robj());
    list!(
        counterparts = List::from_values(counterparts),
        sources = generator_rows().map(|row| row.source).collect_robj()
    )
    .into()
}

extendr_module! {
    mod structure;
    fn family_structure;
    fn part_table;
    fn row_help;
}
