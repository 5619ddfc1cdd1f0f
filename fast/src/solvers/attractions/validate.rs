//! The statement's rules for an input of Tourist Attractions.

use super::precedence::Precedence;
use crate::solvers::SolveError;
use crate::solvers::components::Components;
use crate::solvers::field::Field;
use crate::solvers::strict::StrictReader;

pub fn validate(input: &mut StrictReader) -> Result<(), SolveError> {
    let sites = input.number(Field::new("the number of sites", 2..=20_000))?;
    let [roads, stops] = input.line([
        Field::new("the number of roads", 1..=200_000),
        Field::new("the number of stops", 0..=(sites - 2).min(20)),
    ])?;

    let mut components = Components::new(sites);
    let end = Field::new("a road's site", 1..=sites);
    for _ in 0..roads {
        let [p, q, _] = input.line([end, end, Field::new("a road's length", 1..=1_000)])?;
        let remedy = "name two different sites, the lower first";
        input.require(p < q, "a road's sites do not increase", remedy)?;
        components.join(p, q);
    }
    let mut places = (2..=stops + 1).chain([sites]);
    if let Some(site) = places.find(|&site| !components.connected(1, site)) {
        return Err(unreachable(input.current_line(), site));
    }

    if input.at_end()? {
        return Ok(());
    }
    let pairs = stops * stops.saturating_sub(1) / 2;
    let [count] = input.line([Field::new("the number of rules", 0..=pairs)])?;
    let mut rules = Precedence::new(stops as usize);
    for _ in 0..count {
        let [earlier, later] = input.line([Field::new("a rule's stop", 2..=stops + 1); 2])?;
        rules.add(earlier, later, || input.current_line())?;
    }
    Ok(())
}

pub fn unreachable(line: u64, site: u64) -> SolveError {
    let cause = format!("site {site} cannot be reached from site 1 by the roads, which end here");
    let remedy = "add roads that lead to every stop and to the last site";
    SolveError::input(line, cause, remedy)
}
