//! `carrychain compare`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::arguments::{self, DelaysArg, Sources, networks};
use super::failure::{Outcome, Status};
use super::files::{NewFile, require_svg};
use super::output::{Format, FormatArg, Out};
use super::stats;
use super::sweep::amount;
use crate::analysis::compare::PerOperation;
use crate::analysis::{Stats, compare};
use crate::arith::{Kind, Network, Recipe};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::draw::plot::{self, Series};
use crate::limits;
use crate::netlist::{GateKind, Netlist, Role};
use crate::number::Encoding;
use crate::report::Sheet;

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
    /// Widths in bits, for the encodings, the carry networks, or recipes that give none [default: 8; with --plot, 4 to 64 for encodings and 32 for networks]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..=limits::RECIPE_WIDTH as i64))]
    width: Vec<u32>,
    /// Compare the carry networks, not the encodings
    #[arg(long)]
    adders: bool,
    /// The carry network of every encoding
    #[arg(long, value_parser = networks(), default_value = "ripple", conflicts_with_all = ["adders", "circuits"])]
    adder: Network,
    /// Add settle times, transitions and glitches, from timed simulation of random valid operands
    #[arg(long)]
    activity: bool,
    /// How many random operations that takes
    #[arg(long, value_name = "N", value_parser = amount, default_value = "100000", requires = "activity")]
    random: u64,
    /// The seed of those operations
    #[arg(long, value_name = "S", default_value_t = 0, requires = "activity")]
    seed: u64,
    #[command(flatten)]
    delays: DelaysArg,
    /// Also draw gates and depth to this SVG file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
}

#[derive(Serialize)]
struct Row {
    /// For a circuit that follows `--width`: what it is called at any width, and this width.
    #[serde(skip)]
    family: Option<(String, usize)>,
    circuit: String,
    #[serde(flatten)]
    numbers: Option<Numbers>,
    /// Its gates over those of the first circuit of its width.
    ratio: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    #[serde(flatten)]
    stats: Stats,
    #[serde(skip_serializing_if = "Option::is_none")]
    activity: Option<PerOperation>,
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
        let widths: Vec<usize> = match self.width[..] {
            [] if self.plot.is_some() && self.adders => vec![32],
            [] if self.plot.is_some() && self.circuits.is_empty() => vec![4, 8, 16, 32, 64],
            [] => vec![8],
            _ => self.width.iter().map(|&bits| bits as usize).collect(),
        };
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

    /// Cost against width for what comes at several widths; otherwise, and for carry networks, gates against depth.
    fn picture(&self, rows: &[Row]) -> Result<String> {
        let mut families: indexmap::IndexMap<&str, Vec<plot::Cost>> = indexmap::IndexMap::new();
        for row in rows {
            let (name, bits) = row.family.as_ref().map_or((&row.circuit, 0), |(name, bits)| (name, *bits));
            families.entry(name).or_default().push([bits, row.stats.gates, row.stats.depth]);
        }
        families.values_mut().for_each(|costs| costs.sort_unstable());
        let series: Vec<Series> =
            families.into_iter().map(|(name, costs)| Series { name: name.into(), costs }).collect();
        let widths: Vec<String> = series[0].costs.iter().map(|cost| cost[0].to_string()).collect();
        match self.adders {
            true => plot::svg(&format!("Carry networks at {} bits", widths.join(", ")), &series, plot::GATES_BY_DEPTH),
            false if series.iter().all(|series| series.costs.len() > 1) => {
                plot::svg("Gates and depth against width", &series, plot::BY_WIDTH)
            }
            false => plot::svg("Gates against depth", &series, plot::GATES_BY_DEPTH),
        }
    }

    pub fn run(self, out: &mut Out) -> Outcome {
        if !self.activity && self.delays.is_given() {
            return Err(Diagnostic::new("delays matter only with `--activity`").into());
        }
        self.sources.require_use_for_top(&self.circuits)?;
        let inputs = self.circuits.iter().chain(&self.sources.with);
        let picture = self.plot.as_deref().map(|path| NewFile::create(require_svg(path)?, inputs)).transpose()?;
        let mut rows: Vec<Row> = Vec::new();
        for (bits, group) in self.groups()? {
            let first = rows.len();
            for entry in &group {
                let netlist = self.netlist(entry)?;
                picture.iter().try_for_each(|file| file.spare(&netlist))?;
                let stats = stats::count(&netlist);
                let activity = self
                    .activity
                    .then(|| compare::activity(&netlist, &self.delays.of(&netlist), self.random, self.seed))
                    .transpose()?;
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
                let family = entry.1.as_ref().filter(|_| !self.circuits.contains(&entry.0)).map(|recipe| {
                    match self.adders && recipe.kind == Kind::Adder {
                        true => recipe.network.name().into(),
                        false if self.circuits.is_empty() => recipe.kind.name().into(),
                        false => recipe.to_string().replacen(&format!(":{}", recipe.width), "", 1),
                    }
                });
                rows.push(Row {
                    family: family.map(|family| (family, bits)),
                    circuit: entry.0.display().to_string(),
                    numbers,
                    ratio,
                    note,
                    stats,
                    activity,
                });
            }
        }
        if let Some(mut file) = picture {
            file.write_all(self.picture(&rows)?.as_bytes())?;
            file.commit()?;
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
                if self.activity {
                    out.line(format!(
                        "Settle times, transitions and glitches are per operation, over {}.",
                        words::count(self.random, "random one")
                    ))?;
                }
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
    let mut sheet = Sheet::new(header.chain([
        "transistors",
        "depth",
        "ratio",
        "settle_mean",
        "settle_max",
        "transitions",
        "glitches",
        "note",
    ]));
    let count =
        |counts: &[(&str, usize)], name: &str| counts.iter().find(|(other, _)| *other == name).map(|&(_, gates)| gates);
    let several_roles = rows.iter().any(|row| row.stats.by_role.iter().filter(|(_, gates)| *gates > 0).count() > 1);
    for Row { circuit, numbers, ratio, note, stats, activity, .. } in rows {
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
        let observed = activity.as_ref().map(|each| {
            [
                format!("{:.2}", each.settle_mean),
                each.settle_max.to_string(),
                format!("{:.2}", each.transitions),
                format!("{:.2}", each.glitches),
            ]
        });
        cells.extend(observed.unwrap_or_default());
        cells.push(note.clone().filter(|_| with_notes).unwrap_or_default());
        sheet.row(cells);
    }
    sheet.without_empty_columns()
}
