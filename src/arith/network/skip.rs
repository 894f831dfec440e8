//! Carry skip: rippling groups, each with a multiplexer that lets the carry-in go round it.

use crate::arith::Gates;
use crate::netlist::Net;

use super::{Group, ripple};

const GROUP: usize = 4;

/// No place may both propagate and generate, or the bypass would lose its carry.
pub(super) fn carries(g: &mut Gates, groups: &[Group], cin: Net) -> Vec<Net> {
    let mut all = vec![cin];
    for (index, places) in groups.chunks(GROUP).enumerate() {
        let cin = all[all.len() - 1];
        g.block(&format!("skip{index}"), "skip_group", |g| {
            let mut carries = ripple(g, places, cin);
            if places.len() > 1 && cin.constant().is_none() {
                let propagates: Vec<Net> = places.iter().map(|place| place.propagate).collect();
                let bypass = g.wide_and(&propagates);
                carries[places.len()] = g.mux(bypass, cin, carries[places.len()]);
            }
            all.extend(&carries[1..]);
        });
    }
    all
}
