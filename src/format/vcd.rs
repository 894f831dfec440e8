//! Writing waveforms as a value change dump, with a scope for each block.

use std::io::{self, Write};

use foldhash::{HashMap, HashSet};
use vcd::{IdCode, ReferenceIndex, SimulationCommand, TimescaleUnit, Value, VarType};

use super::identifiers::Namer;
use crate::netlist::{Net, Netlist, indexed};
use crate::number::Trit;
use crate::sim::Change;

/// Signals with the same nets share a variable.
struct Variable<'a> {
    code: IdCode,
    nets: &'a [Net],
    is_changed: bool,
}

pub(crate) struct Waveforms<'a, W: Write> {
    writer: vcd::Writer<W>,
    variables: Vec<Variable<'a>>,
    /// For each net, the variables that hold it.
    holders: Vec<Vec<u32>>,
    values: Vec<Trit>,
    /// The variables that have changed at `time`.
    changed: Vec<u32>,
    time: u64,
    started: bool,
}

/// The names of one scope's signals, or of the scopes in it.
struct Words(Namer);

impl Words {
    fn new() -> Words {
        Words(Namer::new(|c| c.is_ascii_graphic()))
    }

    /// One word of ASCII that no other has, and that no reader takes for a command or for a range of bits.
    fn fresh(&mut self, name: &str) -> String {
        // Some readers look for `$end` inside words, escaped or not.
        let word = self.0.fresh(&name.replace("$end", "$_end"));
        let base = indexed(&word).map_or(&word[..], |(base, _)| base);
        let needs_escape = word.starts_with(['$', '#', '\\']) || base.contains(['[', ']']);
        if needs_escape { format!("\\{word}") } else { word }
    }
}

/// What is left to write of the tree of blocks.
enum Pending {
    Open { block: usize, name: String },
    Close,
}

impl<'a, W: Write> Waveforms<'a, W> {
    /// A time unit is 10 to the power `unit` seconds.
    pub fn new(netlist: &'a Netlist, unit: i8, out: W) -> io::Result<Self> {
        use TimescaleUnit::{FS, MS, NS, PS, S, US};
        let mut writer = vcd::Writer::new(out);
        let above_femto = (unit.clamp(-15, 2) + 15) as usize;
        writer.version(concat!("carrychain ", env!("CARGO_PKG_VERSION")))?;
        writer.timescale(10u32.pow(above_femto as u32 % 3), [FS, PS, NS, US, MS, S][above_femto / 3])?;
        let mut waveforms = Waveforms {
            writer,
            variables: Vec::new(),
            holders: vec![Vec::new(); netlist.net_count()],
            values: (0..netlist.net_count()).map(|net| Net(net as u32).constant().unwrap_or(Trit::X)).collect(),
            changed: Vec::new(),
            time: 0,
            started: false,
        };
        waveforms.define(netlist)?;
        Ok(waveforms)
    }

    fn define(&mut self, netlist: &'a Netlist) -> io::Result<()> {
        let mut children = vec![Vec::new(); netlist.blocks.len()];
        for (index, block) in netlist.blocks.iter().enumerate().skip(1) {
            children[block.parent as usize].push(index);
        }
        let mut signals = vec![Vec::new(); netlist.blocks.len()];
        for signal in &netlist.signals {
            signals[signal.block as usize].push(signal);
        }
        let open = |block: usize, words: &mut Words| Pending::Open {
            block,
            name: words.fresh(&netlist.names[netlist.blocks[block].name]),
        };
        let mut codes: HashMap<&[Net], IdCode> = HashMap::default();
        let mut stack = vec![open(0, &mut Words::new())];
        while let Some(pending) = stack.pop() {
            let Pending::Open { block, name } = pending else {
                self.writer.upscope()?;
                continue;
            };
            self.writer.add_module(&name)?;
            let mut seen = HashSet::default();
            let mut words = Words::new();
            for signal in signals[block].iter().filter(|signal| seen.insert(&netlist.names[signal.name])) {
                let nets = netlist.signal_nets(signal);
                let code = *codes.entry(nets).or_insert_with(|| self.add_variable(nets));
                let range = signal.bounds.map(|bounds| ReferenceIndex::Range(bounds.msb, bounds.lsb));
                let word = words.fresh(&netlist.names[signal.name]);
                self.writer.var_def(VarType::Wire, nets.len() as u32, code, &word, range)?;
            }
            let mut words = Words::new();
            let inner: Vec<Pending> = children[block].iter().map(|&child| open(child, &mut words)).collect();
            stack.push(Pending::Close);
            stack.extend(inner.into_iter().rev());
        }
        self.writer.enddefinitions()
    }

    fn add_variable(&mut self, nets: &'a [Net]) -> IdCode {
        let index = self.variables.len() as u32;
        let mut code = self.variables.last().map_or(IdCode::FIRST, |last| last.code.next());
        // Codes run through all printable words.
        if "$end".parse().is_ok_and(|end: IdCode| end == code) {
            code = code.next();
        }
        nets.iter().for_each(|net| self.holders[net.index()].push(index));
        self.variables.push(Variable { code, nets, is_changed: true });
        self.changed.push(index);
        code
    }

    pub fn record(&mut self, change: Change) -> io::Result<()> {
        if change.time != self.time {
            self.flush()?;
            self.time = change.time;
        }
        self.values[change.net.index()] = change.to;
        for &index in &self.holders[change.net.index()] {
            let variable = &mut self.variables[index as usize];
            if !variable.is_changed {
                variable.is_changed = true;
                self.changed.push(index);
            }
        }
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
        let value = |net: &Net| match self.values[net.index()] {
            Trit::Zero => Value::V0,
            Trit::One => Value::V1,
            Trit::X => Value::X,
        };
        for index in self.changed.drain(..) {
            let variable = &mut self.variables[index as usize];
            variable.is_changed = false;
            match variable.nets {
                [net] => self.writer.change_scalar(variable.code, value(net))?,
                nets => self.writer.change_vector(variable.code, nets.iter().rev().map(value))?,
            }
        }
        if !self.started {
            self.started = true;
            self.writer.end()?;
        }
        Ok(())
    }
}
