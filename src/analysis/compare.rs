//! Choosing circuits that can fairly be set side by side, and counting them.

use serde::Serialize;

use super::sweep::random_inputs;
use super::{Activity, Stats};
use crate::arith::{Kind, Network, Recipe};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, words};
use crate::limits;
use crate::netlist::Netlist;
use crate::number::Encoding;
use crate::sim::Delays;
use crate::sim::batch::InstructionSet;
use crate::sim::batch::timed::Timed;

/// Sets circuits side by side, as the `compare` command does.
///
/// ```
/// use carrychain::{Comparison, Recipe};
///
/// let ripple: Recipe = "adder:8".parse()?;
/// let compared = Comparison::new().widths([8, 16]).family(ripple).run()?;
/// // A full adder is five gates.
/// let gates: Vec<_> = compared.rows.iter().map(|row| (&row.circuit[..], row.stats.gates)).collect();
/// assert_eq!(gates, [("adder:8", 40), ("adder:16", 80)]);
///
/// let networks = Comparison::networks().widths([32]).run()?;
/// assert!(networks.rows[1..].iter().any(|row| 4 * row.stats.depth < networks.rows[0].stats.depth));
/// assert!(networks.plot()?.contains("Carry networks at 32 bits"));
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison<'a> {
    members: Vec<Member<'a>>,
    widths: Vec<usize>,
    trial: Option<Trial>,
    is_of_networks: bool,
}

#[derive(Clone, Debug)]
enum Member<'a> {
    /// A recipe at each width, under one name in a plot.
    Family {
        name: String,
        recipe: Recipe,
    },
    Recipe {
        name: String,
        recipe: Recipe,
    },
    Netlist {
        name: String,
        netlist: &'a Netlist,
    },
}

/// The random operations on which activity is measured.
#[derive(Clone, Debug)]
struct Trial {
    operations: u64,
    seed: u64,
    delays: Delays,
}

/// What a [`Comparison`] found. It serialises as the command's JSON.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Compared {
    /// Width after width, the circuits in the order given. One that has a width of its own is among the first.
    pub rows: Vec<Cost>,
    #[serde(skip)]
    pub(crate) is_of_networks: bool,
}

/// What one circuit of a [`Comparison`] costs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// The name that it was given, or the recipe that builds it.
    pub circuit: String,
    #[serde(flatten)]
    pub(crate) numbers: Option<Numbers>,
    /// Its gates over those of the first circuit of its width, unless that has none.
    pub ratio: Option<f64>,
    /// How the digits of a decimal circuit were chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// Its size and depth.
    #[serde(flatten)]
    pub stats: Stats,
    /// What it does for an operation, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub activity: Option<Activity>,
    #[serde(skip)]
    pub(crate) family: Option<Family>,
}

/// What a circuit that follows the widths is called at any of them, and which this is.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub name: String,
    pub bits: usize,
}

/// The numbers that an adder-subtractor works on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbers {
    pub encoding: Encoding,
    /// In bits, or in digits for a decimal encoding.
    pub width: usize,
}

impl Numbers {
    fn of(recipe: &Recipe) -> Option<Numbers> {
        Some(Numbers { encoding: recipe.encoding()?, width: recipe.width })
    }

    /// The least and the greatest, as powers where they are long.
    pub fn range(self) -> String {
        let Numbers { encoding, width } = self;
        let (least, greatest) = encoding.range(width);
        let half = if encoding.is_decimal() { format!("5e{}", width - 1) } else { format!("2^{}", width - 1) };
        match encoding {
            _ if greatest.bits() <= 40 => format!("{least} to {greatest}"),
            Encoding::Unsigned => format!("0 to 2^{width}-1"),
            _ => format!("-{half}{} to {half}-1", if encoding.zeros() == 2 { "+1" } else { "" }),
        }
    }
}

impl Serialize for Numbers {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Numbers { encoding, width } = *self;
        let (least, greatest) = encoding.range(width);
        let range = [least.to_string(), greatest.to_string()];
        serde_json::json!({ "encoding": encoding.name(), "width": width, "range": range, "zeros": encoding.zeros() })
            .serialize(serializer)
    }
}

impl Default for Comparison<'_> {
    fn default() -> Self {
        Comparison { members: Vec::new(), widths: vec![8], trial: None, is_of_networks: false }
    }
}

impl<'a> Comparison<'a> {
    /// With no circuits yet, at 8 bits.
    pub fn new() -> Comparison<'a> {
        Comparison::default()
    }

    /// An adder-subtractor with its zero test in each encoding, two's complement first.
    pub fn encodings(network: Network) -> Comparison<'a> {
        let family = |&encoding: &Encoding| {
            let recipe = Recipe { zero: true, network, ..Recipe::adder_subtractor_for(encoding, 1) };
            Member::Family { name: recipe.kind.name().into(), recipe }
        };
        Comparison { members: Encoding::ALL.iter().map(family).collect(), ..Comparison::new() }
    }

    /// A plain adder with each carry network, ripple first.
    pub fn networks() -> Comparison<'a> {
        let empty = Comparison { is_of_networks: true, ..Comparison::new() };
        let adder = |&network: &Network| Recipe::of(Kind::Adder, 1).with_network(network);
        Network::ALL.iter().map(adder).fold(empty, Comparison::family)
    }

    /// Sets the widths in bits of every family. A decimal one gets the fewest digits that cover as many numbers.
    pub fn widths(self, bits: impl IntoIterator<Item = usize>) -> Comparison<'a> {
        Comparison { widths: bits.into_iter().collect(), ..self }
    }

    /// Adds `recipe` at each of the widths, whatever its own.
    pub fn family(mut self, recipe: Recipe) -> Comparison<'a> {
        if !recipe.kind.has_width() {
            return self.recipe(recipe);
        }
        let name = if self.is_of_networks && recipe.kind == Kind::Adder {
            recipe.network.name().into()
        } else {
            recipe.to_string().replacen(&format!(":{}", recipe.width), "", 1)
        };
        self.members.push(Member::Family { name, recipe });
        self
    }

    /// Adds `recipe` as it is.
    pub fn recipe(self, recipe: Recipe) -> Comparison<'a> {
        self.recipe_called(&recipe.to_string(), recipe)
    }

    pub(crate) fn recipe_called(mut self, name: &str, recipe: Recipe) -> Comparison<'a> {
        self.members.push(Member::Recipe { name: name.into(), recipe });
        self
    }

    /// Adds any circuit, under this name.
    pub fn circuit(mut self, name: &str, netlist: &'a Netlist) -> Comparison<'a> {
        self.members.push(Member::Netlist { name: name.into(), netlist });
        self
    }

    /// Also times so many random operations on valid operands. No circuit may then have a loop.
    pub fn activity(self, operations: u64, seed: u64, delays: Delays) -> Comparison<'a> {
        Comparison { trial: Some(Trial { operations, seed, delays }), ..self }
    }

    /// Builds and counts the circuits.
    pub fn run(&self) -> Result<Compared> {
        self.run_showing(&mut |_| {})
    }

    /// Shows `visit` each circuit before it is counted.
    pub(crate) fn run_showing(&self, visit: &mut dyn FnMut(&Netlist)) -> Result<Compared> {
        if self.widths.is_empty() || self.widths.iter().any(|bits| !(1..=limits::RECIPE_WIDTH).contains(bits)) {
            let limit = words::grouped(limits::RECIPE_WIDTH);
            let error = Diagnostic::new(format!("a comparison needs widths from 1 to {limit}"));
            return Err(error.of_kind(DiagnosticKind::PastLimit));
        }
        let mut rows: Vec<Cost> = Vec::new();
        for (index, &bits) in self.widths.iter().enumerate() {
            let first = rows.len();
            for member in self.members.iter().filter(|member| index == 0 || matches!(member, Member::Family { .. })) {
                let mut row = self.cost(member, bits, visit)?;
                let base = rows.get(first).unwrap_or(&row).stats.gates;
                row.ratio = (base > 0).then(|| row.stats.gates as f64 / base as f64);
                rows.push(row);
            }
        }
        Ok(Compared { rows, is_of_networks: self.is_of_networks })
    }

    /// All but the ratio.
    fn cost(&self, member: &Member, bits: usize, visit: &mut dyn FnMut(&Netlist)) -> Result<Cost> {
        let mut count = |circuit: &str, netlist: &Netlist| -> Result<Cost> {
            visit(netlist);
            Ok(Cost {
                circuit: circuit.into(),
                numbers: None,
                ratio: None,
                note: None,
                stats: Stats::of(netlist),
                activity: self.trial.as_ref().map(|trial| trial.run(netlist)).transpose()?,
                family: None,
            })
        };
        match member {
            Member::Netlist { name, netlist } => count(name, netlist),
            Member::Recipe { name, recipe } => {
                Ok(Cost { numbers: Numbers::of(recipe), ..count(name, &recipe.build()?)? })
            }
            Member::Family { name, recipe } => {
                let decimal = recipe.encoding().filter(|encoding| encoding.is_decimal());
                let digits = decimal.map(|encoding| digits_covering(encoding, bits));
                let recipe = Recipe { width: digits.unwrap_or(bits), ..recipe.clone() };
                let note = digits.map(|digits| {
                    format!("{}, the fewest that cover {}", words::count(digits, "digit"), words::count(bits, "bit"))
                });
                let cost = count(&recipe.to_string(), &recipe.build()?)?;
                Ok(Cost {
                    numbers: Numbers::of(&recipe),
                    note,
                    family: Some(Family { name: name.clone(), bits }),
                    ..cost
                })
            }
        }
    }
}

impl Trial {
    fn run(&self, netlist: &Netlist) -> Result<Activity> {
        netlist.require_loop_free()?;
        // The first vector only gives the second a state to start from.
        let stimulus = random_inputs(netlist, self.operations.saturating_add(1), self.seed)?;
        let mut timed = Timed::new(netlist, &self.delays, InstructionSet::best());
        timed.run(&stimulus, &|_| {});
        Ok(Activity::of(&timed.activity))
    }
}

/// The fewest decimal digits whose range covers that of `bits` bits of two's complement.
fn digits_covering(encoding: Encoding, bits: usize) -> usize {
    let (least, greatest) = Encoding::Twos.range(bits);
    let covers = |digits: &usize| {
        let (low, high) = encoding.range(*digits);
        low <= least && greatest <= high
    };
    // A digit is worth less than 10/3 bits.
    ((bits * 3 / 10).max(1)..).find(covers).unwrap_or(bits)
}
