//! The statement's rules for an input of Spock's way back.

use crate::solvers::SolveError;
use crate::solvers::components::Components;
use crate::solvers::field::Field;
use crate::solvers::strict::StrictReader;

pub fn validate(input: &mut StrictReader) -> Result<(), SolveError> {
    let [sets] = input.line([Field::new("the number of sets", 1..=100)])?;
    (1..=sets).try_for_each(|set| validate_set(input, set))
}

fn validate_set(input: &mut StrictReader, set: u64) -> Result<(), SolveError> {
    let ships = input.number(Field::new("the number of ships", 2..=1_000))?;
    let [links, start] = input.line([
        Field::new("the number of links", 0..=ships * (ships - 1) / 2),
        Field::new("the starting ship", 0..=ships - 1),
    ])?;

    let mut components = Components::new(ships);
    let mut linked = vec![false; (ships * ships) as usize];
    let end = Field::new("a link's ship", 0..=ships - 1);
    let time = Field::new("a link's time", 0..=10_u64.pow(15));
    for _ in 0..links {
        let [x, y, _] = input.line([end, end, time])?;
        input.require(x != y, "a link joins a ship to itself", "remove the link")?;
        let pair = &mut linked[(x.min(y) * ships + x.max(y)) as usize];
        input.require(!*pair, "these ships are linked already", "remove the link")?;
        *pair = true;
        components.join(x, y);
    }

    for _ in 0..ships {
        let mut previous = 0;
        for _ in 0..input.number(Field::new("the number of busy seconds", 0..=10_000))? {
            let second = input.number(Field::new("a busy second", 0..=10_u64.pow(18)))?;
            let cause = "the busy seconds are not in ascending order";
            input.require(previous <= second, cause, "sort them")?;
            previous = second;
        }
        input.end_line()?;
    }
    if components.connected(start, 0) {
        Ok(())
    } else {
        Err(no_route(input.current_line(), set, start))
    }
}

pub fn no_route(line: u64, set: u64, start: u64) -> SolveError {
    let cause = format!("ship 0 cannot be reached from ship {start} in set {set}, which ends here");
    SolveError::input(line, cause, "add links that lead there")
}
