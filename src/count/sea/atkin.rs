//! The Atkin step: narrowing down the trace t mod l when the modular equation Φ(U) of the prime l
//! has no root in the field.
//!
//! Frobenius then moves the l + 1 roots of Φ in cycles of one length r, its order. The step has two
//! parts. A [`Walk`] finds r, which leaves φ(r) values of t. If r is as large as it can be, one of
//! the [`relations`] usually applies, and leaves only t or ±t. `docs/sea.md` works an example.
//!
//! The values of t that have one r are a *class*, and φ is Euler's function. The walk applies Frobenius to the roots
//! over and over, by baby steps and giant steps. A relation is an identity among the roots that the true t satisfies.

use super::classes::{Classes, Relation};
use super::walk::Walk;
use super::{relations, second_route};
use crate::count::CountError;
use crate::count::task::Task;
use crate::field::Field;
use crate::poly::{Poly, Polys, Quotient};

const FALSE_CYCLES: CountError =
    CountError::SelfCheck("Frobenius does not move the roots of a modular equation as it must");

/// The values that t mod l can still have. `equation` is Φ, and `half_power` is U^((q−1)/2) mod Φ.
///
/// `None` if Φ has a repeated root, for then its roots do not tell the subgroups of order l apart.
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
    // An order above the second largest can only be the largest, so the walk need not reach it.
    let small_order = walk.order(classes.second_largest_order() as usize)?;
    let order = small_order.unwrap_or(classes.largest_order());
    let mut traces = classes.traces(Some(order));

    let relation = if order == classes.largest_order() { classes.relation() } else { None };
    if let Some(relation) = relation {
        traces = relations::survivors(&mut walk, relation, classes, traces)?;
    }
    if traces.is_empty() {
        return Err(FALSE_CYCLES);
    }
    if task.job.purpose.prints_rows()
        && !second_route::confirm(&mut walk, relation, classes, order, &traces)?
    {
        return Err(FALSE_CYCLES);
    }
    // In a small field a false t may pass a relation by chance, and its opposite may not. But the
    // final search takes either a single value, or a set that holds −t with each t.
    if traces.len() > 1 {
        let opposites: Vec<u64> = traces.iter().map(|t| (classes.l - t) % classes.l).collect();
        traces.extend(opposites);
        traces.sort_unstable();
        traces.dedup();
    }
    Ok(Some(traces))
}

/// How many applications of Frobenius the giant steps of the walk have to cover in all.
pub(super) fn span(classes: Classes) -> u64 {
    match classes.relation() {
        None => classes.second_largest_order(),
        // This relation takes giant steps of its own, after those that find the order.
        Some(relation @ Relation::OneCycle) => {
            relations::last_index(relation, classes) + classes.second_largest_order()
        }
        // These relations use the same giant steps as the search for the order.
        Some(relation) => relations::last_index(relation, classes),
    }
}
