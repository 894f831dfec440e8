//! Truth tables, made a block of rows at a time.

use std::ops::Range;
use std::{fmt, io};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, words};
use crate::limits;
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Trit};
use crate::report::{Format, RowFormat};
use crate::sim::batch::{Block, LANES, Machine, Outputs, Stimulus};

/// A circuit's outputs for every input. Rows count upward with the first input highest, and are made on demand.
///
/// It prints the same on every machine, so it can be a snapshot:
///
/// ```
/// use carrychain::{Recipe, TruthTable};
///
/// let table = TruthTable::new(&"half-adder".parse::<Recipe>()?.build()?)?;
/// insta::assert_snapshot!(table, @r"
/// a b | s cout
/// 0 0 | 0 0
/// 0 1 | 1 0
/// 1 0 | 1 0
/// 1 1 | 0 1
/// ");
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
pub struct TruthTable {
    /// Inputs, then outputs.
    ports: Vec<Port>,
    input_ports: usize,
    input_bits: usize,
    outputs: Outputs,
    stimulus: Stimulus,
}

/// One block of rows.
pub(crate) struct Rows<'a> {
    table: &'a TruthTable,
    machine: Machine<'a>,
    block: Option<u64>,
    /// Each bit of each port.
    bits: Vec<BitColumn>,
}

/// One bit, in all rows of a block.
struct BitColumn {
    ones: Block,
    /// Where it is x, if it can be.
    unknown: Option<Block>,
}

impl BitColumn {
    fn get(&self, lane: usize) -> Trit {
        let is_unknown = self.unknown.as_ref().is_some_and(|block| block.lane(lane));
        if is_unknown { Trit::X } else { self.ones.lane(lane).into() }
    }
}

impl Rows<'_> {
    fn load(&mut self, block: u64) {
        if self.block.replace(block) == Some(block) {
            return;
        }
        let TruthTable { outputs, stimulus, .. } = self.table;
        stimulus.fill(outputs.program.instructions, block, self.machine.inputs());
        self.bits.clear();
        self.bits.extend(self.machine.inputs().iter().map(|&ones| BitColumn { ones, unknown: None }));
        self.machine.run();
        let result = |index: usize| self.machine.result(index);
        for (bit, unknown) in outputs.unknown.iter().enumerate() {
            self.bits.push(BitColumn { ones: result(bit), unknown: unknown.map(result) });
        }
    }

    /// Every bit of row `index`: port after port, low bit first.
    pub fn row(&mut self, index: u64) -> impl Iterator<Item = Trit> {
        self.load(index / LANES as u64);
        let lane = index as usize % LANES;
        self.bits.iter().map(move |bit| bit.get(lane))
    }

    /// Row `index`, a value per port.
    pub fn values(&mut self, index: u64) -> Vec<Bits> {
        let ports = &self.table.ports;
        let mut bits = self.row(index);
        ports.iter().map(|port| bits.by_ref().take(port.width()).collect()).collect()
    }
}

impl TruthTable {
    /// The table of a loop-free circuit with at most 26 input bits.
    pub fn new(netlist: &Netlist) -> Result<TruthTable> {
        let input_bits = netlist.input_bits();
        let limit = limits::TABLE_INPUTS;
        if input_bits > limit {
            let bits = words::grouped(input_bits);
            return Err(Diagnostic::new(format!(
                "the circuit has {bits} input bits, and a table takes at most {limit}"
            ))
            .of_kind(DiagnosticKind::PastLimit)
            .help("`sweep` runs inputs without printing them, and `verify` proves a circuit of any width"));
        }
        Ok(TruthTable {
            ports: netlist.ports().cloned().collect(),
            input_ports: netlist.inputs().len(),
            input_bits,
            outputs: Outputs::of(netlist)?,
            stimulus: Stimulus::every(netlist),
        })
    }

    /// The names of the columns: inputs, then outputs.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.ports.iter().map(Port::name)
    }

    /// Each row, as a value per column.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Bits>> {
        let mut rows = self.cursor();
        (0..self.count()).map(move |index| rows.values(index))
    }

    pub(crate) fn count(&self) -> u64 {
        self.stimulus.count()
    }

    pub(crate) fn cursor(&self) -> Rows<'_> {
        Rows { table: self, machine: self.outputs.program.machine(), block: None, bits: Vec::new() }
    }

    /// The number of the row with these inputs, unless one is x.
    pub(crate) fn index_of(&self, inputs: &[Trit]) -> Option<u64> {
        let mut rest = inputs.get(..self.input_bits)?;
        let ports = self.ports[..self.input_ports].iter().filter_map(|port| rest.split_off(..port.width()));
        ports.flat_map(|bits| bits.iter().rev()).try_fold(0, |index, bit| Some(index * 2 + u64::from(bit.known()?)))
    }

    fn row_format(&self, format: Format) -> RowFormat {
        RowFormat::new(format, self.ports.iter().map(|port| (port.name(), port.width())), self.input_ports)
    }

    /// Writes the table in batches, for as long as it is `wanted`.
    pub(crate) fn write<W: io::Write>(&self, format: Format, out: &mut W, wanted: fn(&W) -> bool) -> io::Result<()> {
        const BATCH: u64 = 1 << 18;
        let format = self.row_format(format);
        out.write_all(format.header.as_bytes())?;
        let last = self.count() - 1;
        for start in (0..last).step_by(BATCH as usize) {
            if !wanted(out) {
                return Ok(());
            }
            self.write_rows(&format, start..last.min(start + BATCH), out)?;
        }
        self.write_rows(&RowFormat { end: format.last_end, ..format }, last..last + 1, out)
    }

    fn write_rows(&self, format: &RowFormat, range: Range<u64>, out: &mut dyn io::Write) -> io::Result<()> {
        if !format.decimal || !self.ports.iter().any(Port::is_decimal) {
            return self.write_bits(format, range, out);
        }
        let mut rows = self.cursor();
        for index in range {
            let cells = self.ports.iter().zip(rows.values(index)).map(|(port, bits)| port.show(&bits));
            out.write_all(format.row(cells).as_bytes())?;
        }
        Ok(())
    }

    /// Every row has the same shape, so a block's text is laid out once and only its digits are written.
    fn write_bits(&self, format: &RowFormat, range: Range<u64>, out: &mut dyn io::Write) -> io::Result<()> {
        let mut template = Vec::new();
        let mut places = Vec::new();
        for (port, before) in self.ports.iter().zip(&format.before) {
            template.extend(before.bytes());
            places.extend((template.len()..template.len() + port.width()).rev());
            template.resize(template.len() + port.width(), b'0');
        }
        template.extend(format.end.bytes());

        let batch = ((1 << 20) / template.len()).clamp(1, LANES).min(self.count() as usize);
        let mut text = template.repeat(batch);
        let mut rows = self.cursor();
        let mut index = range.start;
        while index < range.end {
            rows.load(index / LANES as u64);
            let first = index as usize % LANES;
            let count = batch.min(LANES - first).min((range.end - index) as usize);
            let text = &mut text[..count * template.len()];
            for (bit, &place) in rows.bits.iter().zip(&places) {
                let cells = text[place..].iter_mut().step_by(template.len()).zip(first..);
                // Most circuits have no x, and their loop is the tighter for not asking.
                match bit.unknown {
                    None => cells.for_each(|(cell, lane)| *cell = b'0' + u8::from(bit.ones.lane(lane))),
                    Some(_) => cells.for_each(|(cell, lane)| *cell = bit.get(lane).ascii()),
                }
            }
            out.write_all(text)?;
            index += count as u64;
        }
        Ok(())
    }
}

impl fmt::Display for TruthTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let format = self.row_format(Format::Text);
        f.write_str(&format.header)?;
        for start in (0..self.count()).step_by(LANES) {
            let mut text = Vec::new();
            let rows = start..self.count().min(start + LANES as u64);
            self.write_rows(&format, rows, &mut text).map_err(|_| fmt::Error)?;
            f.write_str(&String::from_utf8_lossy(&text))?;
        }
        Ok(())
    }
}
