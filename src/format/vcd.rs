//! Writing waveforms as a value change dump, with a scope for each block.

use std::io::{self, Write};

use foldhash::HashMap;
use vcd::{IdCode, ReferenceIndex, SimulationCommand, TimescaleUnit, Value, VarType};

use crate::netlist::{Net, Netlist};
use crate::number::Trit;
use crate::sim::Change;

pub(crate) struct Waveforms<'a, W: Write> {
    writer: vcd::Writer<W>,
    /// Signals with the same nets share a variable.
    variables: Vec<(IdCode, &'a [Net])>,
    /// For each net, the variables that hold it.
    holders: Vec<Vec<u32>>,
    values: Vec<Trit>,
    /// The variables that have changed at `time`.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
    time: u64,
    started: bool,
}

/// A name must be one word, and one that starts with `$` would be a command.
fn word(name: &str) -> String {
    let word = name.replace(|c: char| !c.is_ascii_graphic(), "_");
    if word.is_empty() || word.starts_with('$') { format!("\\{word}") } else { word }
}

impl<'a, W: Write> Waveforms<'a, W> {
    /// A time unit is 10 to the power `unit` seconds.
    pub fn new(netlist: &'a Netlist, unit: i8, out: W) -> io::Result<Self> {
        use TimescaleUnit::{FS, MS, NS, PS, S, US};
        let mut writer = vcd::Writer::new(out);
        let above_femto = (unit.clamp(-15, 2) + 15) as usize;
        writer.version(concat!("carrychain ", env!("CARGO_PKG_VERSION")))?;
        writer.timescale(10u32.pow(above_femto as u32 % 3), [FS, PS, NS, US, MS, S][above_femto / 3])?;

        let (mut children, mut signals) =
            (vec![Vec::new(); netlist.blocks.len()], vec![Vec::new(); netlist.blocks.len()]);
        netlist
            .blocks
            .iter()
            .enumerate()
            .skip(1)
            .rev()
            .for_each(|(index, block)| children[block.parent as usize].push(index));
        netlist.signals.iter().for_each(|signal| signals[signal.block as usize].push(signal));
        let (mut variables, mut holders) = (Vec::new(), vec![Vec::new(); netlist.net_count()]);
        let mut codes: HashMap<&[Net], IdCode> = HashMap::default();
        let mut stack = vec![Some(0)];
        while let Some(entry) = stack.pop() {
            let Some(block) = entry else {
                writer.upscope()?;
                continue;
            };
            writer.add_module(&word(&netlist.names[netlist.blocks[block].name]))?;
            let mut seen = foldhash::HashSet::default();
            for signal in signals[block].iter().filter(|signal| seen.insert(&netlist.names[signal.name])) {
                let nets = netlist.signal_nets(signal);
                let code = *codes.entry(nets).or_insert_with(|| {
                    nets.iter().for_each(|net| holders[net.index()].push(variables.len() as u32));
                    variables.push((IdCode::from(variables.len() as u32), nets));
                    variables[variables.len() - 1].0
                });
                let range = signal.bounds.map(|bounds| ReferenceIndex::Range(bounds.msb, bounds.lsb));
                writer.var_def(VarType::Wire, nets.len() as u32, code, &word(&netlist.names[signal.name]), range)?;
            }
            stack.push(None);
            stack.extend(children[block].iter().copied().map(Some));
        }
        writer.enddefinitions()?;
        let values = (0..netlist.net_count()).map(|net| Net(net as u32).constant().unwrap_or(Trit::X)).collect();
        let (changed, is_changed) = ((0..variables.len() as u32).collect(), vec![true; variables.len()]);
        Ok(Waveforms { writer, variables, holders, values, changed, is_changed, time: 0, started: false })
    }

    pub fn record(&mut self, change: Change) -> io::Result<()> {
        if change.time != self.time {
            self.flush()?;
            self.time = change.time;
        }
        self.values[change.net.index()] = change.to;
        let holders = self.holders[change.net.index()].iter();
        self.changed
            .extend(holders.filter(|&&variable| !std::mem::replace(&mut self.is_changed[variable as usize], true)));
        Ok(())
    }

    /// Ends the dump at `time`, so that a viewer shows the last values.
    pub fn finish(mut self, time: u64) -> io::Result<()> {
        self.flush()?;
        self.writer.timestamp(time.max(self.time + 1))?;
        self.writer.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.timestamp(self.time)?;
        if !self.started {
            self.writer.begin(SimulationCommand::Dumpvars)?;
        }
        for variable in self.changed.drain(..) {
            self.is_changed[variable as usize] = false;
            let (code, nets) = self.variables[variable as usize];
            let value = |net: &Net| [Value::V0, Value::V1, Value::X][self.values[net.index()] as usize];
            match nets {
                [net] => self.writer.change_scalar(code, value(net))?,
                _ => self.writer.change_vector(code, nets.iter().rev().map(value))?,
            }
        }
        if std::mem::replace(&mut self.started, true) { Ok(()) } else { self.writer.end() }
    }
}
