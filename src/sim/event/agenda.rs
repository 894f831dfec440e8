//! The gates that wait to be evaluated, and the changes that wait for their time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::netlist::{Delay, Net};
use crate::number::Trit;

use super::wiring::Wiring;

type Changes = Vec<(Net, Trit)>;

pub(super) struct Agenda {
    /// The first `affected_count` entries, each gate once. There is room to write one past any count.
    affected: Vec<u32>,
    affected_count: usize,
    is_affected: Vec<bool>,
    pending: Pending,
    spare: Changes,
}

enum Pending {
    /// Every gate takes one unit, so every change is due at the next instant and none is ever cancelled.
    Next(Changes),
    /// Each gate's pending change with its time. A queue entry that no longer matches it was cancelled.
    Timed { changes: Vec<Option<(u64, Trit)>>, queue: BinaryHeap<Reverse<(u64, u32)>> },
}

impl Agenda {
    /// At first every gate is affected, because constants act before any input does.
    pub fn new(delays: &[Delay]) -> Agenda {
        let gates = delays.len();
        let pending = match delays.iter().all(|&delay| delay == Delay::both(1)) {
            true => Pending::Next(Vec::new()),
            false => Pending::Timed { changes: vec![None; gates], queue: BinaryHeap::new() },
        };
        let affected = (0..=gates as u32).collect();
        Agenda { affected, affected_count: gates, is_affected: vec![true; gates], pending, spare: Vec::new() }
    }

    /// An empty list that keeps its memory from run to run.
    pub fn spare(&mut self) -> Changes {
        self.spare.clear();
        std::mem::take(&mut self.spare)
    }

    pub fn give_back(&mut self, list: Changes) {
        self.spare = list;
    }

    /// Marks the readers of these nets. Here and in `evaluate`, lists grow by arithmetic and not by a branch, which
    /// random data would mispredict half the time.
    #[inline]
    pub fn affect(&mut self, wiring: &Wiring, changes: &[(Net, Trit)]) {
        let (affected, is_affected, mut count) =
            (&mut self.affected[..], &mut self.is_affected[..], self.affected_count);
        for &(net, _) in changes {
            for &reader in wiring.readers(net) {
                affected[count] = reader;
                count += usize::from(!std::mem::replace(&mut is_affected[reader as usize], true));
            }
        }
        self.affected_count = count;
    }

    #[inline]
    pub fn evaluate(&mut self, wiring: &Wiring, values: &[Trit], delays: &[Delay], now: u64) {
        let affected = &self.affected[..std::mem::take(&mut self.affected_count)];
        let is_affected = &mut self.is_affected[..];
        match &mut self.pending {
            Pending::Next(list) => {
                list.resize(affected.len(), (Net::X, Trit::X));
                let (next, mut count) = (&mut list[..], 0);
                for &gate in affected {
                    is_affected[gate as usize] = false;
                    let (net, value) = (wiring.output(gate), wiring.evaluate(gate, values));
                    next[count] = (net, value);
                    count += usize::from(value != values[net.index()]);
                }
                list.truncate(count);
            }
            Pending::Timed { changes, queue } => {
                for &gate in affected {
                    is_affected[gate as usize] = false;
                    let (value, change) = (wiring.evaluate(gate, values), &mut changes[gate as usize]);
                    if value == values[wiring.output(gate).index()] {
                        *change = None;
                    } else if change.is_none_or(|(_, pending)| pending != value) {
                        let time = now + u64::from(delays[gate as usize].to(value));
                        *change = Some((time, value));
                        queue.push(Reverse((time, gate)));
                    }
                }
            }
        }
    }

    #[inline]
    pub fn next_time(&mut self, now: u64) -> Option<u64> {
        match &mut self.pending {
            Pending::Next(list) => (!list.is_empty()).then_some(now + 1),
            Pending::Timed { changes, queue } => loop {
                let &Reverse((time, gate)) = queue.peek()?;
                if changes[gate as usize].is_some_and(|(due, _)| due == time) {
                    break Some(time);
                }
                queue.pop();
            },
        }
    }

    /// Replaces `due` by the changes of this instant.
    #[inline]
    pub fn take_due(&mut self, wiring: &Wiring, now: u64, due: &mut Changes) {
        due.clear();
        match &mut self.pending {
            Pending::Next(list) => std::mem::swap(list, due),
            Pending::Timed { changes, queue } => {
                while let Some(&Reverse((_, gate))) = queue.peek().filter(|Reverse((time, _))| *time == now) {
                    queue.pop();
                    let change = changes[gate as usize].take_if(|(time, _)| *time == now);
                    due.extend(change.map(|(_, value)| (wiring.output(gate), value)));
                }
            }
        }
    }

    /// Whether evaluating the affected gates would leave nothing pending.
    pub fn is_at_rest(&self, wiring: &Wiring, values: &[Trit]) -> bool {
        let at_rest = |gate: u32| wiring.evaluate(gate, values) == values[wiring.output(gate).index()];
        let queued = match &self.pending {
            Pending::Next(list) => list.is_empty(),
            Pending::Timed { queue, .. } => queue.iter().all(|&Reverse((_, gate))| at_rest(gate)),
        };
        queued && self.affected[..self.affected_count].iter().all(|&gate| at_rest(gate))
    }

    /// Each pending change, with how long it has yet to wait.
    pub fn pending(&self, wiring: &Wiring, now: u64) -> Vec<(Net, u64, Trit)> {
        match &self.pending {
            Pending::Next(list) => list.iter().map(|&(net, value)| (net, 1, value)).collect(),
            Pending::Timed { changes, queue } => {
                let live = queue.iter().filter_map(|&Reverse((_, gate))| Some((gate, changes[gate as usize]?)));
                live.map(|(gate, (time, value))| (wiring.output(gate), time - now, value)).collect()
            }
        }
    }
}
