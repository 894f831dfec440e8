//! Layouts that come from behaviour alone, for pins that have no names or whose names do not help.

use super::columns::{Column, Probe};
use super::lanes::Bench;
use super::layout::{CONTROL_BITS, Inputs, Layout, Origin, Part};
use super::pins::Pins;
use crate::limits::Deadline;
use crate::netlist::{PortRole, Side};
use crate::number::Encoding;

/// The work grows with the square of the inputs, so larger circuits must have their buses.
const INPUTS: usize = 4_200;
/// Up to so many inputs, every set of one, two and three of them is tried as the controls.
const EVERY_SET: usize = 13;
/// So many values of the controls are tried for one that shows the columns.
const VALUES: usize = 64;

pub(super) struct Discovery<'a> {
    pub pins: &'a Pins<'a>,
    pub bench: &'a Bench,
    pub part: &'a Part,
}

impl Discovery<'_> {
    /// Those with the fewest controls come first.
    pub fn layouts(&self) -> impl Iterator<Item = Layout> {
        let sets = if (2..=INPUTS).contains(&self.part.inputs.len()) { self.control_sets() } else { Vec::new() };
        sets.into_iter()
            .take_while(|_| !Deadline::current().has_passed())
            .flat_map(|controls| self.with_controls(&controls))
    }

    fn probe<'p>(&'p self, data: &'p [usize], controls: &[usize], value: usize) -> Probe<'p> {
        let mut held = vec![0; self.bench.logic.inputs];
        controls.iter().enumerate().filter(|(at, _)| value >> at & 1 == 1).for_each(|(_, &bit)| held[bit] = u64::MAX);
        Probe { bench: self.bench, held, data, outputs: &self.part.outputs }
    }

    /// A control changes many outputs, where an operand's bit changes about two.
    fn control_sets(&self) -> Vec<Vec<usize>> {
        let inputs = &self.part.inputs;
        let probe = self.probe(inputs, &[], 0);
        let flips = probe.flips(&probe.random_base());
        let mut ranked: Vec<usize> = (0..inputs.len()).collect();
        ranked.sort_by_cached_key(|&at| {
            std::cmp::Reverse(flips[at].iter().map(|samples| samples.count_ones()).sum::<u32>())
        });
        let ranked: Vec<usize> = ranked.into_iter().map(|at| inputs[at]).collect();

        let is_named = |&bit: &usize| {
            self.pins.port(Side::Input, bit).role().is_some_and(|role| !role.is_chained() && role != PortRole::Pins)
        };
        let mut sets = vec![Vec::new(), inputs.iter().copied().filter(is_named).collect()];
        sets.extend((1..=CONTROL_BITS.min(ranked.len())).map(|count| ranked[..count].to_vec()));
        if inputs.len() <= EVERY_SET {
            let mut masks: Vec<usize> = (1..1usize << ranked.len()).filter(|mask| mask.count_ones() <= 3).collect();
            masks.sort_by_key(|mask| mask.count_ones());
            // Sets of three are for the signs and the mode of sign-magnitude, which are among the most telling inputs.
            masks.retain(|mask| mask.count_ones() < 3 || *mask < 1 << 7);
            let members =
                |mask: usize| (0..ranked.len()).filter(|at| mask >> at & 1 == 1).map(|at| ranked[at]).collect();
            sets.extend(masks.into_iter().map(members));
        }
        sets.iter_mut().for_each(|set: &mut Vec<usize>| set.sort_unstable());
        sets.retain(|set| set.len() <= CONTROL_BITS && set.len() + 2 <= inputs.len());
        sets.sort_by_key(Vec::len);
        sets.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    fn with_controls(&self, controls: &[usize]) -> Vec<Layout> {
        let data: Vec<usize> = self.part.inputs.iter().copied().filter(|bit| !controls.contains(bit)).collect();
        let probes: Vec<Probe> =
            (0..VALUES.min(1 << controls.len())).map(|value| self.probe(&data, controls, value)).collect();
        let counted = probes.iter().map(Probe::by_counting).find(|orders| !orders.is_empty());
        // With many controls it is an ALU, in which counting has found the sum if anything can.
        let may_subtract = counted.is_none() || controls.len() <= 2;
        let influenced = probes.iter().take(4).filter(|_| may_subtract).flat_map(Probe::by_influence).take(2);
        let mut orders: Vec<Vec<Column>> = Vec::new();
        for order in counted.into_iter().flatten().chain(influenced) {
            // Enough controls make a single column of anything.
            let is_chance = order.len() == 1 && controls.len() > 1 && order[0].inputs.len() != 2;
            if !orders.contains(&order) && has_operands(&order) && !is_chance {
                orders.push(order);
            }
        }
        let mut layouts = Vec::new();
        for mut columns in orders {
            let is_lopsided = self.tell_operands_apart(&mut columns, &probes);
            let words = self.words(&columns, &probes[0]);
            for inputs in self.sortings(&columns, controls, is_lopsided) {
                let layout = Layout {
                    inputs,
                    results: words.clone(),
                    words: words.clone(),
                    encoding: None,
                    origin: Origin::Behaviour,
                };
                let with_signs = self.with_signs(&layout);
                layouts.push(layout);
                layouts.extend(with_signs);
            }
        }
        layouts
    }

    /// Puts the inputs of each column in the order of their operands, and says whether those act differently.
    fn tell_operands_apart(&self, columns: &mut [Column], probes: &[Probe]) -> bool {
        // Until behaviour says otherwise, bits of one name or one port are one operand.
        let stem = |bit: usize| self.pins.port(Side::Input, bit).label.replace(|c: char| c.is_ascii_digit(), "");
        columns.iter_mut().for_each(|column| column.inputs.sort_by_cached_key(|&bit| stem(bit)));

        let singles: Vec<Vec<usize>> = columns.iter().flat_map(|column| &column.inputs).map(|&bit| vec![bit]).collect();
        let in_columns: foldhash::HashSet<usize> =
            columns.iter().flat_map(|column| column.outputs.iter().copied()).collect();
        let flags: Vec<usize> =
            self.part.outputs.iter().copied().filter(|bit| !in_columns.contains(bit)).take(16).collect();
        // Each test marks some inputs. The best one marks a part of each column, and never all of it.
        let mut best = (0, Vec::new());
        for probe in probes {
            let lit = probe.lit(&singles);
            let own = columns.iter().flat_map(|column| column.inputs.iter().map(|_| &column.outputs));
            // Alone, a bit that is added gives itself, and one that is subtracted gives something else.
            let is_changed =
                |(lit, own): (&Vec<usize>, &Vec<usize>)| !lit.iter().filter(|bit| in_columns.contains(bit)).eq(own);
            let by_flags = flags.iter().map(|flag| lit.iter().map(|lit| lit.contains(flag)).collect());
            for marks in std::iter::once(lit.iter().zip(own).map(is_changed).collect::<Vec<bool>>()).chain(by_flags) {
                let parted =
                    by_column(columns, &marks).filter(|marks| marks.contains(&true) && marks.contains(&false)).count();
                if parted > best.0 {
                    best = (parted, marks);
                }
            }
        }
        let (parted, marks) = best;
        let marked: foldhash::HashSet<usize> =
            singles.iter().zip(marks).filter(|(_, mark)| *mark).map(|(bit, _)| bit[0]).collect();
        // The wider operand, which has the columns at the top to itself, comes first.
        let top_is_marked = columns.last().is_some_and(|top| top.inputs.len() == 1 && marked.contains(&top.inputs[0]));
        columns.iter_mut().for_each(|column| column.inputs.sort_by_key(|bit| marked.contains(bit) != top_is_marked));
        parted > 0
    }

    /// One word for each output that every column has. A sum and a difference part where only one bit is set.
    fn words(&self, columns: &[Column], probe: &Probe) -> Vec<Vec<usize>> {
        let lit = probe.lit(&columns[0].inputs.iter().map(|&bit| vec![bit]).collect::<Vec<_>>());
        let key = |bit: &usize| {
            let port = self.pins.port(Side::Output, *bit);
            (lit.iter().filter(|lit| lit.contains(bit)).count(), port.role() == Some(PortRole::Negative))
        };
        let sorted = |column: &Column| {
            let mut outputs = column.outputs.clone();
            outputs.sort_by_cached_key(key);
            outputs
        };
        let outputs: Vec<Vec<usize>> = columns.iter().map(sorted).collect();
        let count = outputs.iter().map(Vec::len).min().unwrap_or(0);
        (0..count).map(|word| outputs.iter().map(|column| column[word]).collect()).collect()
    }

    /// The operands and the carry-in. What behaviour left open in a lopsided circuit is tried both ways.
    fn sortings(&self, columns: &[Column], controls: &[usize], is_lopsided: bool) -> Vec<Inputs> {
        let lowest = &columns[0].inputs;
        let has_carry = columns.get(1).map_or(lowest.len() == 3, |next| lowest.len() > next.inputs.len());
        let mut carries: Vec<Option<usize>> =
            if has_carry { lowest.iter().rev().copied().map(Some).collect() } else { vec![None] };
        let is_own_port =
            |bit: usize| self.pins.groups.iter().any(|group| group.side == Side::Input && group.bits == [bit]);
        let is_named = |bit: usize| self.pins.port(Side::Input, bit).role().is_some_and(PortRole::is_chained);
        carries.sort_by_key(|carry| (!carry.is_some_and(is_named), !carry.is_some_and(is_own_port)));
        carries.truncate(if is_lopsided { 3 } else { 1 });

        let mut sortings = Vec::new();
        for carry_in in carries {
            let mut operands: Vec<Vec<usize>> = Vec::new();
            for column in columns {
                for (index, &bit) in column.inputs.iter().filter(|&&bit| Some(bit) != carry_in).enumerate() {
                    operands.resize(operands.len().max(index + 1), Vec::new());
                    operands[index].push(bit);
                }
            }
            let mut inputs = Inputs { operands, carry_in, controls: self.as_ports(controls) };
            sortings.push(inputs.clone());
            if let [a, b] = &mut inputs.operands[..]
                && is_lopsided
                && a.len() == b.len()
            {
                let top = a.len() - 1;
                std::mem::swap(&mut a[top], &mut b[top]);
                sortings.push(inputs);
            }
        }
        sortings
    }

    /// Control bits, together where they make up a whole group.
    fn as_ports(&self, controls: &[usize]) -> Vec<Vec<usize>> {
        let groups = self.pins.groups.iter().filter(|group| group.side == Side::Input && group.is_wide());
        let mut words: Vec<Vec<usize>> = groups
            .map(|group| group.bits.clone())
            .filter(|bits| bits.iter().all(|bit| controls.contains(bit)))
            .collect();
        let taken = words.concat();
        words.extend(controls.iter().filter(|bit| !taken.contains(bit)).map(|&bit| vec![bit]));
        words
    }

    /// In sign-magnitude the signs act like controls. These layouts put two of the controls on top of the operands.
    fn with_signs(&self, layout: &Layout) -> Vec<Layout> {
        let controls = layout.inputs.controls.concat();
        let is_pair = matches!(&layout.inputs.operands[..], [a, b] if a.len() == b.len());
        if !is_pair || layout.inputs.carry_in.is_some() || !(2..=3).contains(&controls.len()) {
            return Vec::new();
        }
        let magnitude = &layout.results[0];
        let others = self.part.outputs.iter().filter(|bit| !magnitude.contains(bit)).take(6);
        let results: Vec<Vec<usize>> = others.map(|&sign| [&magnitude[..], &[sign]].concat()).collect();
        let mut layouts = Vec::new();
        for (&first, &second) in controls.iter().flat_map(|first| controls.iter().map(move |second| (first, second))) {
            if first != second {
                let operands = layout
                    .inputs
                    .operands
                    .iter()
                    .zip([first, second])
                    .map(|(bits, sign)| [&bits[..], &[sign]].concat());
                let rest = controls.iter().filter(|&&bit| bit != first && bit != second).map(|&bit| vec![bit]);
                let inputs = Inputs { operands: operands.collect(), carry_in: None, controls: rest.collect() };
                let encoding = Some(Encoding::SignMagnitude);
                layouts.push(Layout {
                    inputs,
                    results: results.clone(),
                    words: Vec::new(),
                    encoding,
                    origin: Origin::Behaviour,
                });
            }
        }
        layouts
    }
}

/// Whether every operand starts in the lowest column, which may have a carry-in too.
fn has_operands(columns: &[Column]) -> bool {
    let narrows = columns.windows(2).all(|pair| pair[0].inputs.len() >= pair[1].inputs.len());
    narrows && columns.get(1).is_none_or(|next| columns[0].inputs.len() <= next.inputs.len() + 1)
}

/// `marks`, which has one for each input of each column, cut up by column.
fn by_column<'a>(columns: &[Column], mut marks: &'a [bool]) -> impl Iterator<Item = &'a [bool]> {
    columns.iter().filter_map(move |column| marks.split_off(..column.inputs.len()))
}
