//! Truth tables, made a block of rows at a time.

use std::{fmt, io};

use unicode_width::UnicodeWidthStr;

use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Trit};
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

/// The text around a row's cells.
pub(crate) struct RowFormat {
    /// What stands before each cell, and then after the last.
    pub around: Vec<String>,
    /// Whether BCD values read as decimal.
    pub decimal: bool,
}

/// One block of rows.
pub(crate) struct Rows<'a> {
    table: &'a TruthTable,
    machine: Machine<'a>,
    block: Option<u64>,
    /// For each bit of each port, where it is 1 and, if it can be, where it is x.
    bits: Vec<(Block, Option<Block>)>,
}

impl Rows<'_> {
    fn load(&mut self, block: u64) {
        if self.block.replace(block) == Some(block) {
            return;
        }
        let TruthTable { outputs, stimulus, .. } = self.table;
        stimulus.fill(outputs.program.instructions, block, self.machine.inputs());
        self.bits.clear();
        self.bits.extend(self.machine.inputs().iter().map(|&input| (input, None)));
        self.machine.run();
        let result = |index: usize| self.machine.result(index);
        self.bits.extend(outputs.unknown.iter().enumerate().map(|(bit, unknown)| (result(bit), unknown.map(result))));
    }

    /// Every bit of row `index`: port after port, low bit first.
    pub fn row(&mut self, index: u64) -> impl Iterator<Item = Trit> {
        self.load(index / LANES as u64);
        let lane = index as usize % LANES;
        let unknown = move |where_x: &Option<Block>| where_x.as_ref().is_some_and(|block| block.lane(lane));
        self.bits.iter().map(move |(ones, where_x)| if unknown(where_x) { Trit::X } else { ones.lane(lane).into() })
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
        let (input_bits, limit) = (netlist.input_bits(), limits::TABLE_INPUTS);
        if input_bits > limit {
            let bits = words::grouped(input_bits);
            return Err(Diagnostic::new(format!(
                "the circuit has {bits} input bits, and a table takes at most {limit}"
            ))
            .help("`sweep` runs inputs without printing them, and `verify` proves a circuit of any width"));
        }
        let (ports, input_ports) = (netlist.ports().cloned().collect(), netlist.inputs().len());
        Ok(TruthTable {
            ports,
            input_ports,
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

    pub(crate) fn text_format(&self) -> (String, RowFormat) {
        RowFormat::text(self.ports.iter().map(|port| (port.name(), port.width())), self.input_ports)
    }

    /// Writes rows `from` onward.
    pub(crate) fn write_rows(
        &self,
        format: &RowFormat,
        range: std::ops::Range<u64>,
        out: &mut dyn io::Write,
    ) -> io::Result<()> {
        // Every row has the same shape, so a block's text is laid out once and only its digits are written.
        let (mut template, mut places) = (Vec::new(), Vec::new());
        for (port, before) in self.ports.iter().zip(&format.around) {
            template.extend(before.bytes());
            places.extend((template.len()..template.len() + port.width()).rev());
            template.resize(template.len() + port.width(), b'0');
        }
        template.extend(format.around[self.ports.len()].bytes());
        let decimal = format.decimal && self.ports.iter().any(Port::is_decimal);
        let batch = ((1 << 20) / template.len()).clamp(1, LANES).min(self.count() as usize);
        let (mut text, mut rows, mut index) = (template.repeat(batch), self.cursor(), range.start);
        while index < range.end {
            if decimal {
                out.write_all(
                    format
                        .row(self.ports.iter().zip(rows.values(index)).map(|(port, bits)| port.show(&bits)))
                        .as_bytes(),
                )?;
                index += 1;
                continue;
            }
            rows.load(index / LANES as u64);
            let first = index as usize % LANES;
            let count = batch.min(LANES - first).min((range.end - index) as usize);
            let text = &mut text[..count * template.len()];
            for ((ones, unknown), &place) in rows.bits.iter().zip(&places) {
                let cells = text[place..].iter_mut().step_by(template.len()).zip(first..);
                match unknown {
                    None => cells.for_each(|(cell, lane)| *cell = b'0' + u8::from(ones.lane(lane))),
                    Some(x) => cells.for_each(|(cell, lane)| {
                        *cell = if x.lane(lane) { b'x' } else { b'0' + u8::from(ones.lane(lane)) }
                    }),
                }
            }
            out.write_all(text)?;
            index += count as u64;
        }
        Ok(())
    }
}

impl RowFormat {
    /// A header, and rows aligned under it, for columns of these names and widths. A bar follows the inputs.
    pub fn text<'a>(columns: impl Iterator<Item = (&'a str, usize)>, inputs: usize) -> (String, RowFormat) {
        let (mut header, mut around, mut padding) = (String::new(), Vec::new(), (0, 0));
        for (index, (name, width)) in columns.enumerate() {
            let name = name.replace(|c: char| c.is_whitespace() || c.is_control(), "_");
            let gap = if index == 0 {
                ""
            } else if index == inputs {
                " | "
            } else {
                " "
            };
            header += &format!("{}{gap}{name}", " ".repeat(padding.0));
            around.push(format!("{}{gap}", " ".repeat(padding.1)));
            padding = (width.saturating_sub(name.width()), name.width().saturating_sub(width));
        }
        around.push("\n".into());
        (header + "\n", RowFormat { around, decimal: true })
    }

    pub fn row(&self, cells: impl Iterator<Item = String>) -> String {
        let mut text: String = self.around.iter().zip(cells).map(|(before, cell)| format!("{before}{cell}")).collect();
        text.truncate(text.trim_end().len());
        text + self.around.last().map_or("", String::as_str)
    }
}

impl fmt::Display for TruthTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (header, format) = self.text_format();
        f.write_str(&header)?;
        (0..self.count()).step_by(LANES).try_for_each(|start| {
            let mut text = Vec::new();
            self.write_rows(&format, start..self.count().min(start + LANES as u64), &mut text)
                .map_err(|_| fmt::Error)?;
            f.write_str(&String::from_utf8_lossy(&text))
        })
    }
}
