//! `carrychain compare`.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::arguments::{self, Sources, networks};
use super::failure::{Outcome, Status};
use super::output::{Format, FormatArg, Out};
use super::sheet::Sheet;
use super::stats;
use crate::analysis::{Stats, compare};
use crate::arith::{Network, Recipe};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;
use crate::netlist::{GateKind, Netlist, Role};
use crate::number::Encoding;

/// Set circuits side by side; with none, an adder-subtractor in every encoding
#[derive(Args)]
#[command(after_help = "Examples:\n  carrychain compare --width 8\n  carrychain compare --adders --width 16,32\n  \
    carrychain compare twos:8 twos:8:nand circuits/twos8.v")]
pub(super) struct Compare {
    /// Files or recipes
    #[arg(value_name = "CIRCUIT")]
    circuits: Vec<PathBuf>,
    #[command(flatten)]
    sources: Sources,
    /// Widths in bits, for the encodings, the carry networks, or recipes that give none [default: 8]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..=limits::RECIPE_WIDTH as i64))]
    width: Vec<u32>,
    /// Compare the carry networks, not the encodings
    #[arg(long)]
    adders: bool,
    /// The carry network of every encoding
    #[arg(long, value_parser = networks(), default_value = "ripple", conflicts_with_all = ["adders", "circuits"])]
    adder: Network,
    #[command(flatten)]
    format: FormatArg,
}

#[derive(Serialize)]
struct Row {
    circuit: String,
    #[serde(flatten)]
    numbers: Option<Numbers>,
    /// Its gates over those of the first circuit of its width.
    ratio: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    #[serde(flatten)]
    stats: Stats,
}

/// The numbers that an adder-subtractor works on.
#[derive(Serialize)]
struct Numbers {
    encoding: &'static str,
    /// In bits, or in digits for a decimal encoding.
    width: usize,
    range: [String; 2],
    zeros: u32,
}

/// A circuit to count: what to call it, and its recipe unless it is a file.
type Entry = (PathBuf, Option<Recipe>);

fn range_text(encoding: Encoding, width: usize) -> String {
    let (least, greatest) = encoding.range(width);
    let half = if encoding.is_decimal() { format!("5e{}", width - 1) } else { format!("2^{}", width - 1) };
    match encoding {
        _ if greatest.bits() <= 40 => format!("{least} to {greatest}"),
        Encoding::Unsigned => format!("0 to 2^{width}-1"),
        _ => format!("-{half}{} to {half}-1", if encoding.zeros() == 2 { "+1" } else { "" }),
    }
}

impl Compare {
    /// The circuits, in a group per width.
    fn groups(&self) -> Result<Vec<(usize, Vec<Entry>)>> {
        let entry = |recipe: Recipe| (recipe.to_string().into(), Some(recipe));
        let widths: Vec<usize> =
            if self.width.is_empty() { vec![8] } else { self.width.iter().map(|&bits| bits as usize).collect() };
        let (mut groups, mut follows_width) = (Vec::new(), self.adders || self.circuits.is_empty());
        for (index, &bits) in widths.iter().enumerate() {
            let mut group: Vec<Entry> = match (self.adders, self.circuits.is_empty()) {
                (true, _) => compare::networks(bits).map(entry).collect(),
                (false, true) => compare::encodings(bits, self.adder).map(entry).collect(),
                (false, false) => Vec::new(),
            };
            for circuit in &self.circuits {
                let has_width = circuit.to_string_lossy().split(':').any(|part| part.parse::<usize>().is_ok());
                match arguments::recipe(circuit)? {
                    Some(recipe) if !has_width && recipe.kind.has_width() && !self.width.is_empty() => {
                        let decimal = recipe.encoding().filter(|encoding| encoding.is_decimal());
                        let width = decimal.map_or(bits, |encoding| compare::digits_covering(encoding, bits));
                        group.push(entry(Recipe { width, ..recipe }));
                        follows_width = true;
                    }
                    recipe if index == 0 => group.push((circuit.clone(), recipe)),
                    _ => {}
                }
            }
            groups.push((bits, group));
        }
        if !follows_width && !self.width.is_empty() {
            return Err(Diagnostic::new("`--width` changes none of these circuits")
                .help("it applies to recipes that give no width, such as `twos:nand`"));
        }
        Ok(groups)
    }

    fn netlist(&self, (path, recipe): &Entry) -> Result<Netlist> {
        recipe.as_ref().map_or_else(|| self.sources.load(path), Recipe::build)
    }

    pub fn run(self, out: &mut Out) -> Outcome {
        let mut rows: Vec<Row> = Vec::new();
        for (bits, group) in self.groups()? {
            let first = rows.len();
            for entry in &group {
                let stats = stats::count(&self.netlist(entry)?);
                let layout = entry.1.as_ref().and_then(|recipe| Some((recipe.encoding()?, recipe.width)));
                let numbers = layout.map(|(encoding, width)| {
                    let (least, greatest) = encoding.range(width);
                    Numbers {
                        encoding: encoding.name(),
                        width,
                        range: [least.to_string(), greatest.to_string()],
                        zeros: encoding.zeros(),
                    }
                });
                let chosen = layout.filter(|(encoding, _)| encoding.is_decimal() && !self.circuits.contains(&entry.0));
                let note = chosen.map(|(_, digits)| {
                    format!("{}, the fewest that cover {}", words::count(digits, "digit"), words::count(bits, "bit"))
                });
                let base = rows.get(first).map_or(stats.gates, |row| row.stats.gates);
                let ratio = (base > 0).then(|| stats.gates as f64 / base as f64);
                rows.push(Row { circuit: entry.0.display().to_string(), numbers, ratio, note, stats });
            }
        }
        match self.format.format {
            Format::Json => out.json(&rows)?,
            Format::Csv => sheet(&rows, true).print(Format::Csv, out)?,
            format => {
                sheet(&rows, false).print(format, out)?;
                out.line(if self.circuits.is_empty() && !self.adders {
                    "\nThe ratio is of gates, to two's complement. Every row includes its zero test."
                } else {
                    "\nThe ratio is of gates, to the first row of each width."
                })?;
                let notes: indexmap::IndexSet<&String> = rows.iter().filter_map(|row| row.note.as_ref()).collect();
                notes.iter().try_for_each(|note| out.line(format!("Decimal rows take {note}.")))?;
            }
        }
        Ok(Status::Fine)
    }
}

fn sheet(rows: &[Row], with_notes: bool) -> Sheet {
    let (kinds, roles) = (GateKind::ALL.map(GateKind::name), Role::ALL.map(Role::name));
    let header = ["circuit", "range", "zeros", "gates"].into_iter().chain(kinds).chain(roles);
    let mut sheet = Sheet::new(header.chain(["transistors", "depth", "ratio", "note"]));
    let count =
        |counts: &[(&str, usize)], name: &str| counts.iter().find(|(other, _)| *other == name).map(|&(_, gates)| gates);
    let several_roles = rows.iter().any(|row| row.stats.by_role.iter().filter(|(_, gates)| *gates > 0).count() > 1);
    for Row { circuit, numbers, ratio, note, stats } in rows {
        let numbers =
            numbers.as_ref().and_then(|n| Some([range_text(n.encoding.parse().ok()?, n.width), n.zeros.to_string()]));
        let mut cells: Vec<String> = [circuit.clone()].into_iter().chain(numbers.unwrap_or_default()).collect();
        let used = |kind: &str| rows.iter().any(|row| count(&row.stats.by_kind, kind).is_some());
        let by_kind = kinds.map(|kind| used(kind).then(|| count(&stats.by_kind, kind).unwrap_or(0)));
        let by_role = roles.map(|role| count(&stats.by_role, role).filter(|_| several_roles));
        let counts = [Some(stats.gates)]
            .into_iter()
            .chain(by_kind)
            .chain(by_role)
            .chain([Some(stats.transistors), Some(stats.depth)]);
        cells.extend(counts.map(|count| count.map(|count| count.to_string()).unwrap_or_default()));
        cells.push(ratio.map(|ratio| format!("{ratio:.2}")).unwrap_or_default());
        cells.push(note.clone().filter(|_| with_notes).unwrap_or_default());
        sheet.row(cells);
    }
    sheet.without_empty_columns()
}
