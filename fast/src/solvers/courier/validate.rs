//! The statement's rules for an input of The Courier.

use crate::solvers::SolveError;
use crate::solvers::components::Components;
use crate::solvers::field::{Field, LARGEST};
use crate::solvers::strict::StrictReader;

pub fn validate(input: &mut StrictReader) -> Result<(), SolveError> {
    let [tests] = input.line([Field::new("the number of tests", 1..=LARGEST)])?;
    (0..tests).try_for_each(|_| validate_test(input))
}

fn validate_test(input: &mut StrictReader) -> Result<(), SolveError> {
    let cities = input.number(Field::new("the number of cities", 1..=100))?;
    let [roads, home] = input.line([
        Field::new("the number of roads", 0..=10_000),
        Field::new("the home city", 1..=cities),
    ])?;

    let mut components = Components::new(cities);
    let end = Field::new("a road's city", 1..=cities);
    for _ in 0..roads {
        let [from, to, _] = input.line([end, end, Field::new("a road's length", 1..=10_000)])?;
        components.join(from, to);
    }

    let [orders] = input.line([Field::new("the number of orders", 1..=5)])?;
    let city = Field::new("an order's city", 1..=cities);
    let count = Field::new("an order's number of parcels", 0..=12);
    let mut total = 0;
    for _ in 0..orders {
        let [from, to, parcels] = input.line([city, city, count])?;
        total += parcels;
        let cause = "the orders hold more than 12 parcels";
        input.require(total <= 12, cause, "lower the counts")?;
        for city in [from, to] {
            if parcels > 0 && !components.connected(home, city) {
                return Err(unreachable(input.current_line(), city, home));
            }
        }
    }
    Ok(())
}

pub fn unreachable(line: u64, city: u64, home: u64) -> SolveError {
    let cause = format!("this order's city {city} cannot be reached from home, city {home}");
    let remedy = "add roads that lead there, or remove the order";
    SolveError::input(line, cause, remedy)
}
