//! Matching a vector file's column names to a circuit's ports.

use std::ops::Range;

use foldhash::HashMap;

use crate::diagnostic::words;
use crate::netlist::{Netlist, Port, indexed};

/// Columns that people keep beside their vectors.
const IGNORED: [&str; 18] = [
    "",
    "#",
    "n",
    "no",
    "no.",
    "id",
    "row",
    "index",
    "test",
    "case",
    "name",
    "time",
    "note",
    "notes",
    "comment",
    "comments",
    "description",
    "settledafter",
];

/// A column: some bits of a port.
#[derive(Clone, Debug)]
pub(super) struct Column<'a> {
    pub port: &'a Port,
    pub is_input: bool,
    /// Where its bits lie among all input bits, or among all output bits.
    pub bits: Range<usize>,
}

impl Column<'_> {
    pub fn is_whole(&self) -> bool {
        self.bits.len() == self.port.width()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Header<'a> {
    /// One per cell; none for a cell that is not read.
    pub columns: Vec<Option<Column<'a>>>,
    /// The cells that name nothing.
    pub unknown: Vec<usize>,
    /// The cells that name bits which an earlier one has.
    pub repeated: Vec<usize>,
    /// The inputs that lack a column for some bit.
    pub missing: Vec<&'a str>,
    /// Whether it is Logisim's, with `name[width]`, where short numbers are always decimal.
    pub has_widths: bool,
}

/// A circuit's ports by name, by name in lower case, and by skeleton.
pub(super) struct Ports<'a> {
    netlist: &'a Netlist,
    by_name: [HashMap<String, Vec<Column<'a>>>; 3],
}

const SPELLINGS: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, words::skeleton];

impl<'a> Ports<'a> {
    pub fn new(netlist: &'a Netlist) -> Ports<'a> {
        let mut by_name: [HashMap<String, Vec<Column>>; 3] = Default::default();
        let mut starts = [0, 0];
        for (index, port) in netlist.ports().enumerate() {
            let is_input = index < netlist.inputs().len();
            let start = &mut starts[usize::from(is_input)];
            let column = Column { port, is_input, bits: *start..*start + port.width() };
            *start += port.width();
            for (names, spell) in by_name.iter_mut().zip(SPELLINGS) {
                names.entry(spell(port.name())).or_default().push(column.clone());
            }
        }
        Ports { netlist, by_name }
    }

    /// The ports that `name` may mean: those of the closest spelling, if they all have one name.
    fn named(&self, name: &str) -> &[Column<'a>] {
        let found = self.by_name.iter().zip(SPELLINGS).find_map(|(names, spell)| names.get(&spell(name)));
        found.filter(|all| all.iter().all(|column| column.port.name() == all[0].port.name())).map_or(&[], Vec::as_slice)
    }

    /// What `a`, `a[3]`, `a3`, `a[7:4]` or Logisim's `a[8]` may mean, and whether it is the last.
    fn meanings(&self, name: &str) -> (Vec<Column<'a>>, bool) {
        if let whole @ [_, ..] = self.named(name) {
            return (whole.to_vec(), false);
        }
        let range = || {
            let (base, range) = name.strip_suffix(']')?.rsplit_once('[')?;
            let (high, low) = range.split_once(':').or_else(|| range.split_once(".."))?;
            Some((base, high.trim().parse().ok()?, low.trim().parse().ok()?))
        };
        let numbered = || {
            let base = name.trim_end_matches(|c: char| c.is_ascii_digit());
            Some((base, name[base.len()..].parse().ok()?))
        };
        let Some((base, high, low)) = range().or_else(|| indexed(name).or_else(numbered).map(|(base, i)| (base, i, i)))
        else {
            return (Vec::new(), false);
        };
        let ports = self.named(base);
        let part = |column: &Column<'a>| {
            let offset = |index: i32| usize::try_from(column.port.bounds?.offset(index.into())).ok();
            let (high, low) = (offset(high).filter(|&high| high < column.bits.len())?, offset(low)?);
            (low <= high)
                .then(|| Column { bits: column.bits.start + low..column.bits.start + high + 1, ..column.clone() })
        };
        match ports.iter().filter_map(part).collect::<Vec<_>>() {
            parts if parts.is_empty() && indexed(name).is_some() => {
                (ports.iter().filter(|column| column.bits.len() as i64 == i64::from(high)).cloned().collect(), true)
            }
            parts => (parts, false),
        }
    }

    /// Reads `cells` as a header. The inputs in `given` need no column.
    pub fn header<'c>(&self, cells: impl Iterator<Item = &'c str>, given: &[&str]) -> Header<'a> {
        let mut taken = [vec![false; self.netlist.output_nets().count()], vec![false; self.netlist.input_bits()]];
        let mut header = Header::default();
        for (index, cell) in cells.enumerate() {
            let guarded = cell.strip_prefix('\'').filter(|_| self.named(cell).is_empty());
            let (meanings, has_width) = self.meanings(guarded.unwrap_or(cell));
            let free = |column: &&Column| !taken[usize::from(column.is_input)][column.bits.clone()].contains(&true);
            let column = meanings.iter().find(free).cloned();
            match &column {
                Some(column) => taken[usize::from(column.is_input)][column.bits.clone()].fill(true),
                None if !meanings.is_empty() => header.repeated.push(index),
                None if IGNORED.contains(&&*words::skeleton(cell)) => {}
                None => header.unknown.push(index),
            }
            header.has_widths |= has_width && column.is_some();
            header.columns.push(column);
        }
        let lacking =
            |port: &&Port| taken[1][self.netlist.input_range(port)].contains(&false) && !given.contains(&port.name());
        header.missing = self.netlist.inputs().filter(lacking).map(Port::name).collect();
        header
    }
}
