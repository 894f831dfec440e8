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
    Timed { changes: Vec<Option<Scheduled>>, queue: BinaryHeap<Reverse<(u64, u32)>> },
}

#[derive(Clone, Copy)]
struct Scheduled {
    time: u64,
    value: Trit,
}

/// A change that has not happened yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Waiting {
    pub net: Net,
    pub time_to_go: u64,
    pub value: Trit,
}

impl Agenda {
    /// At first every gate is affected, because constants act before any input does.
    pub fn new(delays: &[Delay]) -> Agenda {
        let gates = delays.len();
        let pending = if delays.iter().all(|&delay| delay == Delay::both(1)) {
            Pending::Next(Vec::new())
        } else {
            Pending::Timed { changes: vec![None; gates], queue: BinaryHeap::new() }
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
        let affected = &mut self.affected[..];
        let is_affected = &mut self.is_affected[..];
        let mut count = self.affected_count;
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
                let next = &mut list[..];
                let mut count = 0;
                for &gate in affected {
                    is_affected[gate as usize] = false;
                    let net = wiring.output(gate);
                    let value = wiring.evaluate(gate, values);
                    next[count] = (net, value);
                    count += usize::from(value != values[net.index()]);
                }
                list.truncate(count);
            }
            Pending::Timed { changes, queue } => {
                for &gate in affected {
                    is_affected[gate as usize] = false;
                    let value = wiring.evaluate(gate, values);
                    let change = &mut changes[gate as usize];
                    if value == values[wiring.output(gate).index()] {
                        *change = None;
                    } else if change.is_none_or(|pending| pending.value != value) {
                        let time = now + u64::from(delays[gate as usize].to(value));
                        *change = Some(Scheduled { time, value });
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
                if changes[gate as usize].is_some_and(|change| change.time == time) {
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
                    let change = changes[gate as usize].take_if(|change| change.time == now);
                    due.extend(change.map(|change| (wiring.output(gate), change.value)));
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
    pub fn pending(&self, wiring: &Wiring, now: u64) -> Vec<Waiting> {
        match &self.pending {
            Pending::Next(list) => list.iter().map(|&(net, value)| Waiting { net, time_to_go: 1, value }).collect(),
            Pending::Timed { changes, queue } => {
                let waiting = |&Reverse((_, gate)): &Reverse<(u64, u32)>| {
                    let Scheduled { time, value } = changes[gate as usize]?;
                    Some(Waiting { net: wiring.output(gate), time_to_go: time - now, value })
                };
                queue.iter().filter_map(waiting).collect()
            }
        }
    }
}
