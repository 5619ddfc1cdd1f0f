//! The statement's rules for an input of Communication Service.

use crate::solvers::SolveError;
use crate::solvers::components::Components;
use crate::solvers::field::Field;
use crate::solvers::strict::StrictReader;

pub fn validate(input: &mut StrictReader) -> Result<(), SolveError> {
    let [sets] = input.line([Field::new("the number of sets", 1..=10)])?;
    (1..=sets).try_for_each(|set| validate_set(input, set))
}

fn validate_set(input: &mut StrictReader, set: u64) -> Result<(), SolveError> {
    let [nodes, channels, queries] = input.line([
        Field::new("the number of nodes", 3..=500),
        Field::new("the number of channels", 1..=10_000),
        Field::new("the number of queries", 1..=10_000),
    ])?;

    let mut components = Components::new(nodes);
    let end = Field::new("a channel's node", 1..=nodes);
    let latency = Field::new("a channel's latency", 1..=1_000_000_000);
    for _ in 0..channels {
        let [u, v, _] = input.line([end, end, latency])?;
        let cause = "a channel joins a node to itself";
        input.require(u != v, cause, "remove the channel")?;
        components.join(u, v);
    }
    if let Some(node) = (2..=nodes).find(|&node| !components.connected(1, node)) {
        return Err(disconnected(input.current_line(), set, node));
    }

    for _ in 0..queries {
        let [x, y, z] = input.line([Field::new("a query's source", 1..=nodes); 3])?;
        let remedy = "name three different nodes, the lowest first";
        input.require(x < y && y < z, "a query's sources do not increase", remedy)?;
    }
    Ok(())
}

pub fn disconnected(line: u64, set: u64, node: u64) -> SolveError {
    let cause =
        format!("node {node} cannot be reached from node 1 in set {set}, whose channels end here");
    SolveError::input(line, cause, "add channels until the network is connected")
}
