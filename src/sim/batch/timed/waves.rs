//! Whole waveforms, gate by gate. A net's is its value in every lane at each time when any lane changes.

use smallvec::SmallVec;

use super::super::kernel::{REGISTER, Tally};
use super::super::register::{Kernel, Register};
use super::super::{Block, InstructionSet, WORDS};
use super::Activity;
use crate::netlist::{Delay, Gate, Netlist, Op};

/// A gibibyte of blocks.
const BLOCKS: usize = (1 << 30) / size_of::<Block>();
/// Times below this are looked up in a list, and others in a map.
const EARLY: u64 = 1 << 12;

/// `values[0]` holds at the start, and `values[n + 1]` from `times[n]` on. There may be more values, left over.
#[derive(Default)]
struct Wave {
    times: Vec<u64>,
    values: Vec<Block>,
}

impl Wave {
    #[inline(always)]
    fn start(&mut self, room: usize) {
        self.times.clear();
        if self.values.len() < room + 2 {
            self.values.resize(room + 2, Block::ZERO);
        }
    }
}

/// The transitions so far, and the lanes in which any gate changes at each time.
#[derive(Default)]
struct Log {
    transitions: Tally,
    needed: Tally,
    early: Vec<Block>,
    late: foldhash::HashMap<u64, Block>,
}

impl Log {
    #[inline(always)]
    fn note<R: Register>(&mut self, time: u64, changed: &Block) {
        self.transitions.add::<R>(changed);
        let busy = if time < EARLY {
            if self.early.len() <= time as usize {
                self.early.resize(time as usize + 1, Block::ZERO);
            }
            &mut self.early[time as usize]
        } else {
            self.late.entry(time).or_insert(Block::ZERO)
        };
        *busy = combine::<R>(busy, changed, R::or);
    }
}

#[inline(always)]
fn combine<R: Register>(a: &Block, b: &Block, operator: impl Fn(R, R) -> R) -> Block {
    let mut result = Block::ZERO;
    for at in 0..WORDS / R::WORDS {
        operator(R::load(&a.0[at * R::WORDS..]), R::load(&b.0[at * R::WORDS..])).store(&mut result.0[at * R::WORDS..]);
    }
    result
}

#[inline(always)]
fn is_any<R: Register>(block: &Block) -> bool {
    let mut any = R::splat(0);
    let mut words = [0; REGISTER];
    for at in 0..WORDS / R::WORDS {
        any = any.or(R::load(&block.0[at * R::WORDS..]));
    }
    any.store(&mut words);
    words.iter().fold(0, |any, word| any | word) != 0
}

#[inline(always)]
fn apply<R: Register>(op: Op, a: &Block, b: &Block) -> Block {
    match op {
        Op::And => combine(a, b, R::and),
        Op::Or => combine(a, b, R::or),
        Op::Xor => combine(a, b, R::xor),
    }
}

/// What `op` gives on two waves, inverted if `invert`, each change `delay` later. Changes go to `log` if there is one.
#[inline(always)]
fn join<R: Register>(
    op: Op,
    invert: bool,
    [a, b]: [&Wave; 2],
    delay: u64,
    result: &mut Wave,
    mut log: Option<&mut Log>,
) {
    result.start(a.times.len() + b.times.len());
    let mask = R::splat(0u64.wrapping_sub(invert.into()));
    let mut in_a = 0;
    let mut in_b = 0;
    let mut time = None;
    loop {
        let plain = apply::<R>(op, &a.values[in_a], &b.values[in_b]);
        let value = combine(
            &plain,
            &plain,
            #[inline(always)]
            |word: R, _| word.xor(mask),
        );
        match time {
            None => result.values[0] = value,
            Some(time) => {
                let changed = combine(&value, &result.values[result.times.len()], R::xor);
                result.values[result.times.len() + 1] = value;
                if is_any::<R>(&changed) {
                    result.times.push(time + delay);
                    if let Some(log) = &mut log {
                        log.note::<R>(time + delay, &changed);
                    }
                }
            }
        }
        let [next_a, next_b] = [a.times.get(in_a), b.times.get(in_b)].map(|time| time.copied().unwrap_or(u64::MAX));
        if next_a.min(next_b) == u64::MAX {
            return;
        }
        time = Some(next_a.min(next_b));
        in_a += usize::from(next_a <= next_b);
        in_b += usize::from(next_b <= next_a);
    }
}

/// A gate's output, given what its inputs call for. A change gets through if none follows it within its delay.
#[inline(always)]
fn filter<R: Register>(wanted: &Wave, delay: Delay, result: &mut Wave, log: &mut Log) {
    let count = wanted.times.len();
    result.start(2 * count);
    result.values[0] = wanted.values[0];
    // Falls and rises each keep their order. At one instant, the slower kind was set off first.
    let delays = [delay.fall, delay.rise].map(u64::from);
    let mut next = [0, 0];
    while next != [count; 2] {
        let due = [0, 1].map(|kind| wanted.times.get(next[kind]).map_or(u64::MAX, |time| time + delays[kind]));
        let kind = usize::from(due[1] < due[0] || (due[1] == due[0] && delays[1] > delays[0]));
        let edge = next[kind];
        let time = due[kind];
        let now = result.times.len();
        next[kind] += 1;
        let at_level = |block: &Block| block.invert_if(kind == 0);
        let mut changed = at_level(&wanted.values[edge + 1]).and(&at_level(&wanted.values[edge]).invert_if(true));
        changed = changed.and(&at_level(&result.values[now]).invert_if(true));
        for later in (edge + 1..count).take_while(|&later| wanted.times[later] < time) {
            changed = changed.and(&at_level(&wanted.values[later + 1]));
            if !is_any::<R>(&changed) {
                break;
            }
        }
        if is_any::<R>(&changed) {
            log.note::<R>(time, &changed);
            let value = combine(&result.values[now], &changed, R::xor);
            if result.times.last() != Some(&time) {
                result.times.push(time);
            }
            result.values[result.times.len()] = value;
        }
    }
}

pub(super) struct Waves<'a> {
    netlist: &'a Netlist,
    delays: &'a [Delay],
    /// For each net, the last gate to read it, after which its wave is used again.
    last_reader: Vec<u32>,
    waves: Vec<Wave>,
    spare: Vec<Wave>,
    log: Log,
}

impl<'a> Waves<'a> {
    pub fn new(netlist: &'a Netlist, delays: &'a [Delay]) -> Waves<'a> {
        let mut last_reader = vec![0; netlist.net_count()];
        for gate in netlist.gates() {
            gate.inputs().iter().chain([&gate.output()]).for_each(|net| last_reader[net.index()] = gate.index() as u32);
        }
        let waves = std::iter::repeat_with(Wave::default).take(netlist.net_count()).collect();
        Waves { netlist, delays, last_reader, waves, spare: Vec::new(), log: Log::default() }
    }

    /// What happens when the inputs change, which they may in so many lanes. Nothing if it takes too much memory.
    pub fn change(
        &mut self,
        instructions: InstructionSet,
        before: &[Block],
        after: &[Block],
        lanes: usize,
        times: &mut [u64],
    ) -> Option<Activity> {
        let constants = [false, true, false].map(|value| Block::ZERO.invert_if(value));
        for (wave, (before, after)) in
            self.waves.iter_mut().zip(constants.iter().zip(&constants).chain(before.iter().zip(after)))
        {
            wave.start(0);
            wave.values[..2].copy_from_slice(&[*before, *after]);
            wave.times.extend((before != after).then_some(0));
        }
        let fits = instructions.apply(&mut *self);
        let Log { transitions, needed, early, late } = &mut self.log;
        let mut activity = Activity {
            transitions: transitions.total(),
            glitches: transitions.total() - needed.total(),
            ..Activity::default()
        };
        let mut busy: Vec<(u64, &Block)> =
            (0..).zip(early.iter()).chain(late.iter().map(|(&time, block)| (time, block))).collect();
        busy.sort_unstable_by_key(|&(time, _)| std::cmp::Reverse(time));
        let mut seen = Block::ZERO;
        instructions.run(
            #[inline(always)]
            || {
                for (time, block) in busy {
                    let settled = block.and(&seen.invert_if(true));
                    activity.settle.add(time, settled.ones());
                    for (mut word, times) in settled.0.into_iter().zip(times.chunks_mut(64)) {
                        while word != 0 {
                            times[word.trailing_zeros() as usize] = time;
                            word &= word - 1;
                        }
                    }
                    seen = Block::from_fn(|at| seen.0[at] | block.0[at]);
                }
            },
        );
        activity.settle.add(0, lanes as u64 - seen.ones());
        *transitions = Tally::default();
        *needed = Tally::default();
        early.clear();
        late.clear();
        if !fits {
            *self = Waves::new(self.netlist, self.delays);
        }
        fits.then_some(activity)
    }

    #[inline(always)]
    fn output<R: Register>(&mut self, gate: Gate) -> Wave {
        let (op, invert) = gate.kind().meaning();
        let delay = self.delays[gate.index()];
        let inputs = gate.inputs();
        let mut result = self.spare.pop().unwrap_or_default();
        // No pulse is shorter than one unit, so such a gate passes them all.
        let passes_all = delay.rise == delay.fall && delay.rise <= 1;
        let mut partial: SmallVec<[Wave; 1]> = SmallVec::new();
        for pin in 1..inputs.len().max(2) {
            let first = partial.last().unwrap_or(&self.waves[inputs[0].index()]);
            let second =
                inputs.get(pin).map_or(&self.waves[usize::from(op == Op::And)], |net| &self.waves[net.index()]);
            let is_last = pin + 1 >= inputs.len();
            let (shift, log) = if is_last && passes_all { (delay.rise.into(), Some(&mut self.log)) } else { (0, None) };
            join::<R>(op, invert && is_last, [first, second], shift, &mut result, log);
            if !(is_last && passes_all) {
                let next = partial.pop().or_else(|| self.spare.pop()).unwrap_or_default();
                partial.push(std::mem::replace(&mut result, next));
            }
        }
        if let Some(wanted) = partial.pop() {
            if !passes_all {
                filter::<R>(&wanted, delay, &mut result, &mut self.log);
            }
            self.spare.push(wanted);
        }
        self.log.needed.add::<R>(&combine(&result.values[0], &result.values[result.times.len()], R::xor));
        result
    }
}

impl Kernel for &mut Waves<'_> {
    /// Whether the waves fitted in memory.
    type Output = bool;

    #[inline(always)]
    fn run<R: Register>(self) -> bool {
        let mut held = 0;
        for gate in self.netlist.gates() {
            let wave = self.output::<R>(gate);
            held += wave.values.len();
            self.waves[gate.output().index()] = wave;
            for net in gate.inputs().iter().chain([&gate.output()]) {
                let is_done = self.last_reader[net.index()] as usize == gate.index()
                    && net.index() >= self.netlist.first_gate_net();
                if is_done && !self.waves[net.index()].values.is_empty() {
                    held -= self.waves[net.index()].values.len();
                    self.spare.push(std::mem::take(&mut self.waves[net.index()]));
                }
            }
            if held + self.log.late.len() > BLOCKS {
                return false;
            }
        }
        true
    }
}
