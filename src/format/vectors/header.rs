//! Matching a vector file's column names to a circuit's ports.

use foldhash::HashMap;

use super::records::Record;
use super::row::{Column, Row};
use crate::diagnostic::words;
use crate::netlist::{Netlist, Port, Side, indexed};
use crate::number::Trit;

/// Columns that people keep beside their vectors, and that are not read even if they hold numbers.
const IGNORED: [&str; 17] = [
    "",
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

/// `Test #` is as good as `test`.
pub(super) fn is_ignored(name: &str) -> bool {
    // These two group the rows of Logisim-evolution, which are run in their order anyway.
    let is_step = name.eq_ignore_ascii_case("<set>") || name.eq_ignore_ascii_case("<seq>");
    is_step || IGNORED.contains(&words::skeleton(name).trim_end_matches('#'))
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
    /// The outputs that lack a column for some bit.
    pub unchecked: Vec<&'a str>,
    /// Whether it is Logisim's, with `name[width]`, where short numbers are always decimal.
    pub has_widths: bool,
}

impl Header<'_> {
    pub fn matches(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    pub fn flaws(&self) -> usize {
        self.unknown.len() + self.repeated.len() + self.missing.len()
    }

    pub fn is_sound(&self) -> bool {
        self.matches() > 0 && self.flaws() == 0
    }

    /// The last cell that is read.
    pub fn last_port(&self) -> usize {
        self.columns.iter().rposition(Option::is_some).unwrap_or(0)
    }
}

/// The ports under one way of spelling their names.
struct Spelling<'a> {
    spell: fn(&str) -> String,
    ports: HashMap<String, Vec<Column<'a>>>,
}

/// What a name may mean.
#[derive(Default)]
struct Meanings<'a> {
    columns: Vec<Column<'a>>,
    /// Whether the name is Logisim's `a[8]`, with a width.
    has_width: bool,
}

/// `base[high:low]`.
struct Slice<'n> {
    base: &'n str,
    high: i32,
    low: i32,
}

impl Slice<'_> {
    /// Reads `a[7:4]`, `a[7..4]`, `a[3]` or `a3`.
    fn parse(name: &str) -> Option<Slice<'_>> {
        if let Some((base, bit)) = indexed(name) {
            return Some(Slice { base, high: bit, low: bit });
        }
        if let Some(open) = name.strip_suffix(']') {
            let (base, range) = open.rsplit_once('[')?;
            let (high, low) = range.split_once(':').or_else(|| range.split_once(".."))?;
            return Some(Slice { base, high: high.trim().parse().ok()?, low: low.trim().parse().ok()? });
        }
        let base = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let bit = name[base.len()..].parse().ok()?;
        Some(Slice { base, high: bit, low: bit })
    }

    fn of<'a>(&self, whole: &Column<'a>) -> Option<Column<'a>> {
        let offset = |index: i32| usize::try_from(whole.port.bounds?.offset(index.into())).ok();
        let high = offset(self.high).filter(|&high| high < whole.bits.len())?;
        let low = offset(self.low).filter(|&low| low <= high)?;
        Some(Column { bits: whole.bits.start + low..whole.bits.start + high + 1, ..whole.clone() })
    }
}

/// The bits that have a column so far.
struct Taken(Row);

impl Taken {
    fn is_free(&self, column: &Column) -> bool {
        !self.0.bits(column).contains(&Trit::One)
    }

    fn is_complete(&self, column: &Column) -> bool {
        !self.0.bits(column).contains(&Trit::X)
    }

    fn take(&mut self, column: &Column) {
        self.0.bits_mut(column).fill(Trit::One);
    }
}

/// Reads lines as headers for one circuit.
pub(super) struct Ports<'a, 'g> {
    netlist: &'a Netlist,
    /// The closest first.
    spellings: [Spelling<'a>; 3],
    /// The inputs that need no column.
    given: &'g [&'g Port],
    /// Whether the file is one of nand2tetris's, where even `no` or `test` may be what is left of a port's name.
    is_compare_file: bool,
}

impl<'a, 'g> Ports<'a, 'g> {
    pub fn new(netlist: &'a Netlist, given: &'g [&'g Port], is_compare_file: bool) -> Ports<'a, 'g> {
        let spellings = [str::to_owned, str::to_lowercase, words::skeleton].map(|spell: fn(&str) -> String| {
            let mut ports: HashMap<String, Vec<Column>> = HashMap::default();
            for column in Column::of_ports(netlist) {
                ports.entry(spell(column.port.name())).or_default().push(column);
            }
            Spelling { spell, ports }
        });
        Ports { netlist, spellings, given, is_compare_file }
    }

    /// The ports that `name` may mean: those of the closest spelling, if they all have one name.
    fn named(&self, name: &str) -> &[Column<'a>] {
        let found = self.spellings.iter().find_map(|spelling| spelling.ports.get(&(spelling.spell)(name)));
        found.filter(|all| all.iter().all(|column| column.port.name() == all[0].port.name())).map_or(&[], Vec::as_slice)
    }

    fn meanings(&self, name: &str) -> Meanings<'a> {
        if let whole @ [_, ..] = self.named(name) {
            return Meanings { columns: whole.to_vec(), has_width: false };
        }
        let Some(slice) = Slice::parse(name) else { return Meanings::default() };
        let ports = self.named(slice.base);
        let parts: Vec<Column> = ports.iter().filter_map(|whole| slice.of(whole)).collect();
        if parts.is_empty() && indexed(name).is_some() {
            let as_wide = ports.iter().filter(|whole| whole.bits.len() as i64 == i64::from(slice.high));
            return Meanings { columns: as_wide.cloned().collect(), has_width: true };
        }
        Meanings { columns: parts, has_width: false }
    }

    pub fn header(&self, record: &Record) -> Header<'a> {
        let mut taken = Taken(Row::blank(self.netlist));
        let mut header = Header::default();
        let mut unmatched = Vec::new();
        for (index, cell) in record.cells().enumerate() {
            let guarded = cell.strip_prefix('\'').filter(|_| self.named(cell).is_empty());
            let meanings = self.meanings(guarded.unwrap_or(cell));
            let column = meanings.columns.iter().find(|column| taken.is_free(column)).cloned();
            match &column {
                Some(column) => taken.take(column),
                None if meanings.columns.is_empty() => unmatched.push(index),
                None => header.repeated.push(index),
            }
            header.has_widths |= meanings.has_width && column.is_some();
            header.columns.push(column);
        }
        // Whole names have had their turn, so a cut one chooses only among the ports that are left.
        let unpadded = record.unpadded_cells();
        for index in unmatched {
            let cell = record.cell(index);
            let may_be_cut = unpadded.get(index) == Some(&true) && (self.is_compare_file || !is_ignored(cell));
            if may_be_cut && let Some(column) = self.only_one_starting(cell, &taken) {
                taken.take(&column);
                header.columns[index] = Some(column);
            } else if !is_ignored(cell) {
                header.unknown.push(index);
            }
        }
        for whole in Column::of_ports(self.netlist).filter(|whole| !taken.is_complete(whole)) {
            let name = whole.port.name();
            match whole.side {
                Side::Input if self.given.iter().any(|port| port.name() == name) => {}
                Side::Input => header.missing.push(name),
                Side::Output => header.unchecked.push(name),
            }
        }
        header
    }

    /// nand2tetris cuts a name to its column's width, so that `carry` becomes `|car|`.
    fn only_one_starting(&self, start: &str, taken: &Taken) -> Option<Column<'a>> {
        let mut fitting =
            Column::of_ports(self.netlist).filter(|whole| whole.port.name().starts_with(start) && taken.is_free(whole));
        let first = fitting.next()?;
        fitting.next().is_none().then_some(first)
    }
}
