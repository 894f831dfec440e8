//! Finding the columns of a sum by trying the circuit: which inputs and outputs have each weight, and in what order.

use indexmap::IndexMap;

use super::lanes::{Bench, Lanes, WORDS};
use crate::number::Random;

/// The inputs and outputs of one weight.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Column {
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
}

/// A circuit with its controls held at one value.
pub(super) struct Probe<'a> {
    pub bench: &'a Bench,
    /// A word for every input bit of the circuit: all ones for a control that is 1, and otherwise 0.
    pub held: Vec<u64>,
    /// The inputs that are no controls.
    pub data: &'a [usize],
    pub outputs: &'a [usize],
}

/// An input belongs to the output that it flips most often, if that is in so many of 64 samples. Its neighbour flips in half.
const DECISIVE: u32 = 42;
/// Of a ring of columns, or a broken chain, so many ways to start are kept.
const ORDERS: usize = 4;

impl Probe<'_> {
    /// For each of `sets`, the outputs that are 1 when just those inputs are.
    pub fn lit(&self, sets: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let mut all = Vec::with_capacity(sets.len());
        for sets in sets.chunks(Lanes::COUNT) {
            let mut inputs: Vec<Lanes> = self.held.iter().map(|&word| Lanes([word; WORDS])).collect();
            for (lane, set) in sets.iter().enumerate() {
                set.iter().for_each(|&bit| inputs[bit].set(lane, true));
            }
            let outputs = self.bench.run(&inputs);
            let lit = |lane: usize| self.outputs.iter().copied().filter(|&bit| outputs[bit].value.get(lane)).collect();
            all.extend((0..sets.len()).map(lit));
        }
        all
    }

    /// For each of `sets`, the outputs that differ from what they are when no input is 1.
    fn changed(&self, sets: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
        let mut lit = self.lit(&sets.chain([Vec::new()]).collect::<Vec<_>>());
        let at_rest = lit.pop().unwrap_or_default();
        let differing = |lit: Vec<usize>| {
            let only = |one: &[usize], other: &[usize]| {
                one.iter().copied().filter(|bit| other.binary_search(bit).is_err()).collect::<Vec<_>>()
            };
            [only(&lit, &at_rest), only(&at_rest, &lit)].concat()
        };
        lit.into_iter().map(differing).collect()
    }

    /// For each data input and each output, the samples of `base` in which flipping the one flips the other.
    pub fn flips(&self, base: &[u64]) -> Vec<Vec<u64>> {
        let mut all = Vec::with_capacity(self.data.len());
        // The last word keeps the base as it is.
        for flipped in self.data.chunks(WORDS - 1) {
            let mut inputs: Vec<Lanes> = base.iter().map(|&word| Lanes([word; WORDS])).collect();
            flipped.iter().enumerate().for_each(|(word, &bit)| inputs[bit].0[word] ^= u64::MAX);
            let outputs = self.bench.run(&inputs);
            let flips = |word: usize| {
                self.outputs
                    .iter()
                    .map(|&bit| outputs[bit].value.0)
                    .map(|words| words[word] ^ words[WORDS - 1])
                    .collect()
            };
            all.extend((0..flipped.len()).map(flips));
        }
        all
    }

    pub fn random_base(&self) -> Vec<u64> {
        let (mut base, mut random) = (self.held.clone(), Random::new(1));
        self.data.iter().for_each(|&bit| base[bit] = random.word());
        base
    }

    /// In any encoding, 0 plus one bit is that bit, and two bits of one weight carry into the next.
    pub fn by_counting(&self) -> Vec<Vec<Column>> {
        let mut changed = self.changed(self.data.iter().map(|&bit| vec![bit]));
        // A zero flag answers to every input.
        let common: Vec<usize> =
            changed[0].iter().copied().filter(|bit| changed.iter().all(|own| own.contains(bit))).collect();
        if changed.iter().any(|own| own.len() > common.len()) {
            changed.iter_mut().for_each(|own| own.retain(|bit| !common.contains(bit)));
        }
        let Some(columns) = columns(self.data, changed) else { return Vec::new() };
        let carried = self.changed(columns.iter().map(|column| column.inputs.iter().copied().take(2).collect()));
        let column_of: foldhash::HashMap<usize, usize> = columns
            .iter()
            .enumerate()
            .flat_map(|(index, column)| column.outputs.iter().map(move |&bit| (bit, index)))
            .collect();
        let next: Vec<Vec<usize>> =
            carried.iter().map(|bits| bits.iter().filter_map(|bit| column_of.get(bit).copied()).collect()).collect();
        let sets_flag =
            |column: usize| carried[column].iter().any(|bit| !column_of.contains_key(bit) && !common.contains(bit));
        let mut paths: Vec<Vec<usize>> = (0..columns.len()).map(|start| path(&next, start)).collect();
        paths.retain(|path| path.len() + 1 >= columns.len());
        // With an end-around carry every start gives a whole ring, and the top is where the carry shows.
        paths.sort_by_key(|path| (path.len() < columns.len(), !sets_flag(path[path.len() - 1])));
        let ordered = |mut path: Vec<usize>| {
            path.extend((0..columns.len()).find(|column| !path.contains(column)));
            path.into_iter().map(|column| columns[column].clone()).collect()
        };
        paths.into_iter().take(ORDERS).map(ordered).collect()
    }

    /// In binary, an input always flips the output of its own weight, and can flip all those above.
    pub fn by_influence(&self) -> Vec<Vec<Column>> {
        let own_outputs = |flips: Vec<u64>| {
            let most = flips.iter().map(|samples| samples.count_ones()).max().unwrap_or(0).max(DECISIVE);
            self.outputs
                .iter()
                .zip(flips)
                .filter(|(_, samples)| samples.count_ones() == most)
                .map(|(&bit, _)| bit)
                .collect()
        };
        let mut owned: Vec<Vec<usize>> = self.flips(&self.random_base()).into_iter().map(own_outputs).collect();
        leave_second_bit(&mut owned);
        let Some(columns) = columns(self.data, owned) else { return Vec::new() };

        let flips = self.flips(&self.rippling_base(&columns));
        let position = |among: &[usize], bit: &usize| among.binary_search(bit).unwrap_or(0);
        let reaches = |from: &Column, to: &Column| {
            let mut pairs = from.inputs.iter().flat_map(|input| to.outputs.iter().map(move |output| (input, output)));
            pairs.any(|(input, output)| flips[position(self.data, input)][position(self.outputs, output)] != 0)
        };
        let mut by_reach = columns.clone();
        by_reach.sort_by_cached_key(|from| {
            let above = columns.iter().filter(|to| reaches(from, to)).count();
            columns.iter().filter(|below| reaches(below, from)).count() as isize - above as isize
        });
        // Where a fault cuts the carry short, the wiring may still show the order.
        let mut by_wiring = by_reach.clone();
        by_wiring.sort_by_cached_key(|column| {
            let cone = self.bench.logic.cone(&[self.bench.outputs[column.outputs[0]].value]);
            cone[..=self.bench.logic.inputs].iter().filter(|&&is_read| is_read).count()
        });
        if by_wiring == by_reach { vec![by_reach] } else { vec![by_reach, by_wiring] }
    }

    /// Samples in which a carry or a borrow can run through every column.
    fn rippling_base(&self, columns: &[Column]) -> Vec<u64> {
        const ALTERNATE: u64 = 0xaaaa_aaaa_aaaa_aaaa;
        let mut base = self.random_base();
        for column in columns {
            for (index, &bit) in column.inputs.iter().enumerate() {
                // The low lanes: no input, every input, and the first of each column.
                let fixed = if index == 0 { 0b110 } else { 0b010 };
                base[bit] = if column.inputs.len() == 1 { ALTERNATE } else { base[bit] } & !0b111 | fixed;
            }
        }
        base
    }
}

/// With one operand, the lowest input always flips the second output too. That is left to the input that flips it alone.
fn leave_second_bit(owned: &mut [Vec<usize>]) {
    let mut pairs = (0..owned.len()).filter(|&input| owned[input].len() == 2);
    let (Some(lowest), None) = (pairs.next(), pairs.next()) else { return };
    let is_left = |bit: usize| owned.iter().filter(|own| own[..] == [bit]).count() == 1;
    owned[lowest] = owned[lowest].iter().copied().filter(|&bit| !is_left(bit)).collect();
}

/// Groups the inputs by the outputs that they own, if each owns some and no two groups share one.
fn columns(data: &[usize], owned: Vec<Vec<usize>>) -> Option<Vec<Column>> {
    let mut groups: IndexMap<Vec<usize>, Vec<usize>> = IndexMap::new();
    for (&input, outputs) in data.iter().zip(owned) {
        groups.entry(outputs).or_default().push(input);
    }
    let mut seen = foldhash::HashSet::default();
    let is_sound = groups.keys().all(|outputs| !outputs.is_empty() && outputs.iter().all(|&bit| seen.insert(bit)));
    is_sound.then(|| groups.into_iter().map(|(outputs, inputs)| Column { inputs, outputs }).collect())
}

/// From `start`, on to the one column that is `next` and not yet passed, for as long as there is just one.
fn path(next: &[Vec<usize>], start: usize) -> Vec<usize> {
    let (mut path, mut passed) = (Vec::new(), vec![false; next.len()]);
    let mut at = start;
    loop {
        path.push(at);
        passed[at] = true;
        let mut open = next[at].iter().copied().filter(|&column| !passed[column]);
        match open.next() {
            Some(column) if open.all(|other| other == column) => at = column,
            _ => return path,
        }
    }
}
