//! Adders that work out both results and let the carry choose: carry-select and conditional-sum.

use crate::arith::Gates;
use crate::netlist::Net;

use super::{Column, Group, Sum, groups_of, ripple};

/// Groups of about √N places, each rippling twice.
pub(super) fn carry_select(g: &mut Gates, columns: &[Column], cin: Net) -> Sum {
    let rippled = |g: &mut Gates, columns: &[Column], cin: Net| {
        let carries = ripple(g, &groups_of(columns), cin);
        Sum::from_carries(g, columns, carries)
    };
    let mut all = Sum { bits: Vec::new(), carries: vec![cin] };
    for (index, group) in columns.chunks(columns.len().isqrt().max(2)).enumerate() {
        let cin = all.carry_out();
        let next = g.block(&format!("select{index}"), "select_group", |g| {
            if index == 0 {
                return rippled(g, group, cin);
            }
            let cases = [false, true].map(|carry| rippled(g, group, g.constant(carry)));
            choose(g, cin, &cases)
        });
        all = joined(all, next);
    }
    all
}

/// The low half with the real carry-in, which chooses between the high half's two results.
pub(super) fn conditional_sum(g: &mut Gates, columns: &[Column], cin: Net, start: usize) -> Sum {
    if columns.len() <= 1 {
        let carries = ripple(g, &groups_of(columns), cin);
        return Sum::from_carries(g, columns, carries);
    }
    let half = columns.len().next_power_of_two() / 2;
    let low = conditional_sum(g, &columns[..half], cin, start);
    let high = both_cases(g, &columns[half..], start + half);
    let chosen = g.block(&format!("choose{}", start + half), "choose", |g| choose(g, low.carry_out(), &high));
    joined(low, chosen)
}

/// The results for a carry-in of 0 and of 1.
fn both_cases(g: &mut Gates, columns: &[Column], start: usize) -> [Sum; 2] {
    if columns.len() == 1 {
        return [false, true].map(|carry| conditional_sum(g, columns, g.constant(carry), start));
    }
    let half = columns.len().next_power_of_two() / 2;
    let low = both_cases(g, &columns[..half], start);
    let high = both_cases(g, &columns[half..], start + half);
    g.block(&format!("choose{}", start + half), "choose_both", |g| {
        low.map(|low| {
            let chosen = choose(g, low.carry_out(), &high);
            joined(low, chosen)
        })
    })
}

fn choose(g: &mut Gates, carry: Net, [without, with]: &[Sum; 2]) -> Sum {
    let bits = with.bits.iter().zip(&without.bits).map(|(&with, &without)| g.mux(carry, with, without)).collect();
    // A carry that happens without the carry-in also happens with it, so choosing one needs no inverter.
    let cases = without.carries.iter().zip(&with.carries);
    let carries = cases.map(|(&generate, &propagate)| Group { generate, propagate }.carry(g, carry)).collect();
    Sum { bits, carries }
}

fn joined(mut low: Sum, high: Sum) -> Sum {
    low.bits.extend(high.bits);
    low.carries.extend(&high.carries[1..]);
    low
}
