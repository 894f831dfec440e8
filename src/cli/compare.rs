//! `carrychain compare`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use indexmap::IndexSet;

use super::arguments::{self, DelaysArg, Sources, networks};
use super::failure::{Outcome, Status};
use super::files::{NewFile, require_svg};
use super::output::{Format, FormatArg, Out};
use super::stats::warn_of_loop;
use super::sweep::amount;
use crate::analysis::{Activity, Comparison, Cost, Numbers};
use crate::arith::{Network, Recipe};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;
use crate::netlist::{GateKind, Netlist, Role};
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

/// A circuit that the user named.
enum Named {
    /// A recipe that leaves its width to `--width`.
    Family(Recipe),
    Recipe(Recipe),
    File(Box<Netlist>),
}

impl Compare {
    pub fn run(self, out: &mut Out) -> Outcome {
        if !self.activity && self.delays.is_given() {
            return Err(Diagnostic::new("delays matter only with `--activity`").into());
        }
        self.sources.require_use_for_top(&self.circuits)?;
        let inputs = self.circuits.iter().chain(&self.sources.with);
        let picture = self.plot.as_deref().map(|path| NewFile::create(require_svg(path)?, inputs)).transpose()?;
        let mut named = Vec::new();
        for circuit in &self.circuits {
            named.push(self.read(circuit, picture.as_ref())?);
        }
        let compared = self.comparison(&named)?.run_showing(&mut |netlist| {
            warn_of_loop(netlist);
            self.delays.warn_if_absent(netlist);
        })?;
        if let Some(mut file) = picture {
            file.write_all(compared.plot()?.as_bytes())?;
            file.commit()?;
        }
        match self.format.format {
            Format::Json => out.json(&compared)?,
            Format::Csv => sheet(&compared.rows, true).print(Format::Csv, out)?,
            format => {
                sheet(&compared.rows, false).print(format, out)?;
                self.explain(&compared.rows, out)?;
            }
        }
        Ok(Status::Fine)
    }

    fn read(&self, circuit: &Path, picture: Option<&NewFile>) -> Result<Named> {
        let Some(recipe) = arguments::recipe(circuit)? else {
            let netlist = self.sources.load(circuit)?;
            if let Some(file) = picture {
                file.spare(&netlist)?;
            }
            return Ok(Named::File(Box::new(netlist)));
        };
        let gives_width = circuit.to_string_lossy().split(':').any(|part| part.parse::<usize>().is_ok());
        let follows_width = recipe.kind.has_width() && !gives_width && !self.width.is_empty();
        Ok(if follows_width { Named::Family(recipe) } else { Named::Recipe(recipe) })
    }

    fn comparison<'a>(&self, named: &'a [Named]) -> Result<Comparison<'a>> {
        let mut comparison = if self.adders {
            Comparison::networks()
        } else if named.is_empty() {
            Comparison::encodings(self.adder)
        } else if self.width.is_empty() || named.iter().any(|named| matches!(named, Named::Family(_))) {
            Comparison::new()
        } else {
            return Err(Diagnostic::new("`--width` changes none of these circuits")
                .help("it applies to recipes that give no width, such as `twos:nand`"));
        };
        for (circuit, named) in self.circuits.iter().zip(named) {
            let name = circuit.display().to_string();
            comparison = match named {
                Named::Family(recipe) => comparison.family(recipe.clone()),
                Named::Recipe(recipe) => comparison.recipe_called(&name, recipe.clone()),
                Named::File(netlist) => comparison.circuit(&name, netlist),
            };
        }
        if self.activity {
            comparison = comparison.activity(self.random, self.seed, self.delays.chosen());
        }
        Ok(match self.width[..] {
            [] if self.plot.is_some() && self.adders => comparison.widths([32]),
            [] if self.plot.is_some() && named.is_empty() => comparison.widths([4, 8, 16, 32, 64]),
            [] => comparison,
            _ => comparison.widths(self.width.iter().map(|&bits| bits as usize)),
        })
    }

    /// What the table's figures mean.
    fn explain(&self, rows: &[Cost], out: &mut Out) -> io::Result<()> {
        if self.circuits.is_empty() && !self.adders {
            out.line("\nThe ratio is of gates, to two's complement. Every row includes its zero test.")?;
        } else {
            out.line("\nThe ratio is of gates, to the first row of each width.")?;
        }
        if self.activity {
            let operations = words::count(self.random, "random one");
            out.line(format!("Settle times, transitions and glitches are per operation, over {operations}."))?;
        }
        let notes: IndexSet<&String> = rows.iter().filter_map(|row| row.note.as_ref()).collect();
        notes.iter().try_for_each(|note| out.line(format!("Decimal rows take {note}.")))
    }
}

fn gates_called(name: &str, counts: &[(&str, usize)]) -> Option<usize> {
    counts.iter().find(|(other, _)| *other == name).map(|&(_, gates)| gates)
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn activity_cells(each: &Activity) -> [String; 4] {
    let mean = |value: f64| format!("{value:.2}");
    [mean(each.settle_mean), each.settle_max.to_string(), mean(each.transitions), mean(each.glitches)]
}

fn sheet(rows: &[Cost], with_notes: bool) -> Sheet {
    let is_used = |kind: &&str| rows.iter().any(|row| gates_called(kind, &row.stats.by_kind).is_some());
    let kinds: Vec<&str> = GateKind::ALL.map(GateKind::name).into_iter().filter(is_used).collect();
    let has_several_roles = rows.iter().any(|row| row.stats.roles_in_use().count() > 1);
    let roles: Vec<&str> = if has_several_roles { Role::ALL.map(Role::name).into() } else { Vec::new() };
    let totals = ["transistors", "depth", "ratio", "settle_mean", "settle_max", "transitions", "glitches", "note"];
    let mut sheet = Sheet::new([&["circuit", "range", "zeros", "gates"], &kinds[..], &roles, &totals].concat());
    for Cost { circuit, numbers, ratio, note, stats, activity, .. } in rows {
        let zeros = numbers.map(|numbers| numbers.encoding.zeros());
        let mut cells = vec![circuit.clone(), cell(numbers.map(Numbers::range)), cell(zeros), stats.gates.to_string()];
        cells.extend(kinds.iter().map(|kind| gates_called(kind, &stats.by_kind).unwrap_or(0).to_string()));
        cells.extend(roles.iter().map(|role| cell(gates_called(role, &stats.by_role))));
        cells.extend([stats.transistors.to_string(), stats.depth.to_string()]);
        cells.push(cell(ratio.map(|ratio| format!("{ratio:.2}"))));
        cells.extend(activity.as_ref().map(activity_cells).unwrap_or_default());
        cells.push(cell(note.as_ref().filter(|_| with_notes)));
        sheet.row(cells);
    }
    sheet.without_empty_columns()
}
