//! Atkin primes: the length r of the cycles in which Frobenius σ moves the roots of Φ, and then t itself.

use super::classes::{Classes, Relation};
use super::relations;
use super::walk::Walk;
use crate::count::CountError;
use crate::count::task::Task;
use crate::field::Field;
use crate::poly::{Poly, Polys, Quotient};

/// What is left of the values of t mod l. `half_power` is U^((q−1)/2) mod Φ.
/// `None` if Φ has a repeated root, for then its roots do not tell the subgroups apart.
pub(super) fn traces<F: Field>(
    task: &Task<'_, F>,
    equation: &Poly<F::Elem>,
    half_power: Poly<F::Elem>,
    classes: Classes,
) -> Result<Option<Vec<u64>>, CountError> {
    let polys = Polys(task.f);
    if polys.gcd(equation, &polys.derivative(equation)).degree() > 0 {
        return Ok(None);
    }
    let ring = Quotient::new(task.f, equation, task.job);
    let mut walk = Walk::new(&ring, half_power, span(classes))?;
    let order = walk.order(classes.limit() as usize)?.unwrap_or(classes.largest_order());
    let mut traces = classes.traces(Some(order));
    let relation = classes.relation().filter(|_| order == classes.largest_order());
    if let Some(relation) = relation {
        traces = relations::survivors(&mut walk, relation, classes, traces)?;
    }
    let is_confirmed = !traces.is_empty()
        && (!task.job.purpose.prints_rows()
            || relations::confirm(&mut walk, relation, classes, order, &traces)?);
    if !is_confirmed {
        return Err(CountError::SelfCheck(
            "Frobenius does not move the roots of a modular equation as it must",
        ));
    }
    // In a small field a false t may pass by chance. The search wants one value, or each with its opposite.
    if traces.len() > 1 {
        traces.extend(traces.clone().into_iter().map(|t| (classes.l - t) % classes.l));
        traces.sort_unstable();
        traces.dedup();
    }
    Ok(Some(traces))
}

/// How far k goes, and the giant steps that cover that range as often.
pub(super) fn span(classes: Classes) -> u64 {
    match classes.relation() {
        None => classes.limit(),
        Some(relation) => {
            relations::last_index(relation, classes)
                + if relation == Relation::OneCycle { classes.limit() } else { 0 }
        }
    }
}
