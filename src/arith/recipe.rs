//! The names of generated circuits: `KIND[:WIDTH][:OPTION]...`.

use std::fmt;
use std::str::FromStr;

use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, words};
use crate::limits;
use crate::netlist::{Direction, Net};
use crate::number::Encoding;

use super::{GateSet, Gates, Network};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    AddSub(Encoding),
    Adder,
    Subtractor,
    Negate,
    HalfAdder,
    FullAdder,
    HalfSubtractor,
    FullSubtractor,
}

impl Kind {
    pub fn all() -> impl Iterator<Item = Kind> {
        use Kind::*;
        let others = [Adder, Subtractor, Negate, HalfAdder, FullAdder, HalfSubtractor, FullSubtractor];
        Encoding::ALL.iter().copied().map(AddSub).chain(others)
    }

    pub fn named(name: &str) -> Option<Kind> {
        Kind::all().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Kind::AddSub(encoding) => encoding.name(),
            Kind::Adder => "adder",
            Kind::Subtractor => "subtractor",
            Kind::Negate => "negate",
            Kind::HalfAdder => "half-adder",
            Kind::FullAdder => "full-adder",
            Kind::HalfSubtractor => "half-subtractor",
            Kind::FullSubtractor => "full-subtractor",
        }
    }

    pub fn has_width(self) -> bool {
        matches!(self, Kind::AddSub(_) | Kind::Adder | Kind::Subtractor | Kind::Negate)
    }
}

const GATE_SETS: [(&str, GateSet); 3] =
    [("nand", GateSet::Nand), ("nor", GateSet::Nor), ("and-or-not", GateSet::AndOrNot)];
const FLAGS: [&str; 6] = ["zero", "sign-rule", "loop", "no-cin", "first-one", "invert-add"];

/// The name of a generated circuit, such as `twos:8`, `ones:16:sklansky:zero` or `full-adder:nand`.
///
/// ```
/// let netlist = "adder:32:brent-kung:no-cin".parse::<carrychain::Recipe>()?.build()?;
/// assert_eq!(netlist.gates().len(), 235);
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Recipe {
    pub(crate) kind: Kind,
    pub(crate) width: usize,
    pub(crate) network: Network,
    pub(crate) gates: GateSet,
    pub(crate) zero: bool,
    pub(crate) sign_rule: bool,
    pub(crate) feedback: bool,
    pub(crate) no_cin: bool,
    pub(crate) first_one: bool,
    /// Keep the nets that show the method, even those that no output needs.
    pub(crate) probes: bool,
}

impl Recipe {
    /// The adder-subtractor for `encoding`, `width` bits or decimal digits wide.
    pub fn adder_subtractor_for(encoding: Encoding, width: usize) -> Recipe {
        Recipe::of(Kind::AddSub(encoding), width)
    }

    /// The same circuit with another carry network.
    pub fn with_network(self, network: Network) -> Recipe {
        Recipe { network, ..self }
    }

    pub(crate) fn of(kind: Kind, width: usize) -> Recipe {
        Recipe {
            kind,
            width,
            network: Network::Ripple,
            gates: GateSet::Full,
            zero: false,
            sign_rule: false,
            feedback: false,
            no_cin: false,
            first_one: false,
            probes: false,
        }
    }

    pub(crate) fn encoding(&self) -> Option<Encoding> {
        if let Kind::AddSub(encoding) = self.kind { Some(encoding) } else { None }
    }

    /// Whether `option`, one of [`FLAGS`], means anything for this kind.
    pub(crate) fn takes(&self, option: &str) -> bool {
        use Encoding::*;
        match option {
            "sign-rule" => matches!(self.encoding(), Some(Twos | Ones | Nines | Tens)),
            "loop" => matches!(self.encoding(), Some(Ones | Nines)),
            "no-cin" => matches!(self.kind, Kind::Adder | Kind::Subtractor),
            "first-one" | "invert-add" => self.kind == Kind::Negate,
            _ => true,
        }
    }

    /// Names a bus that exists only to show the method, if this circuit is built for that.
    pub(super) fn probe(&self, g: &mut Gates, name: &str, nets: &[Net]) {
        if self.probes {
            g.name_bus(Direction::Internal, name, nets);
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        if (1..=limits::RECIPE_WIDTH).contains(&self.width) { Ok(()) } else { Err(bad_width(self.width)) }
    }

    /// Applies one part of a recipe, and says which choice it settles.
    fn apply<'a>(&mut self, part: &'a str) -> Result<&'a str> {
        let kind = self.kind.name();
        let inapplicable = |what: &str| Err(Diagnostic::new(format!("`{kind}` takes no {what}")));
        if part.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            self.width = part.parse().map_err(|_| bad_width(words::clip(part)))?;
            return if self.kind.has_width() || self.width == 1 { Ok("width") } else { inapplicable("width") };
        }
        if let Ok(network) = part.parse() {
            self.network = network;
            return if self.kind.has_width() { Ok("carry network") } else { inapplicable("carry network") };
        }
        if let Some(&(_, set)) = GATE_SETS.iter().find(|(name, _)| *name == part) {
            self.gates = set;
            return Ok("gate set");
        }
        match part {
            _ if !self.takes(part) => return inapplicable(&format!("option `{part}`")),
            "zero" => self.zero = true,
            "sign-rule" => self.sign_rule = true,
            "loop" => self.feedback = true,
            "no-cin" => self.no_cin = true,
            "first-one" | "invert-add" => {
                self.first_one = part == "first-one";
                return Ok("method");
            }
            _ => {
                let flags = FLAGS.into_iter().filter(|flag| self.takes(flag));
                let networks = Network::ALL.iter().map(|network| network.name());
                let others = GATE_SETS.map(|(name, _)| name).into_iter().chain(flags);
                return Err(Diagnostic::new(format!("`{}` is not an option of `{kind}`", words::clip(part)))
                    .suggest(part, networks.clone().chain(others.clone()))
                    .help(format!(
                        "the options are {} and the carry networks {}",
                        words::list(others),
                        words::list(networks)
                    )));
            }
        }
        Ok(part)
    }
}

fn bad_width(width: impl fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("the width must be from 1 to {}, not {width}", words::grouped(limits::RECIPE_WIDTH)))
        .of_kind(DiagnosticKind::PastLimit)
}

impl FromStr for Recipe {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Recipe> {
        let mut parts = text.split(':');
        let name = parts.next().unwrap_or_default();
        let kind = Kind::named(name).ok_or_else(|| {
            Diagnostic::new(format!("`{}` is not a kind of circuit", words::clip(name)))
                .suggest(name, Kind::all().map(Kind::name))
                .help(format!("the kinds are {}", words::list(Kind::all().map(Kind::name))))
        })?;
        let mut recipe = Recipe::of(kind, if kind.has_width() { 8 } else { 1 });
        recipe.width /= recipe.encoding().map_or(1, Encoding::place_bits);
        // For each choice, the part that made it.
        let mut settled: HashMap<&str, &str> = HashMap::default();
        for part in parts {
            let choice = recipe.apply(part)?;
            if let Some(earlier) = settled.insert(choice, part).filter(|&earlier| earlier != part) {
                return Err(Diagnostic::new(format!("`{earlier}` and `{part}` both set the {choice}")));
            }
        }
        recipe.check()?;
        Ok(recipe)
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.name())?;
        if self.kind.has_width() {
            write!(f, ":{}", self.width)?;
        }
        let network = (self.network != Network::Ripple).then(|| self.network.name());
        let set = GATE_SETS.iter().find(|(_, set)| *set == self.gates).map(|(name, _)| *name);
        let flags = [self.zero, self.sign_rule, self.feedback, self.no_cin, self.first_one];
        let flags = FLAGS.into_iter().zip(flags).filter_map(|(name, on)| on.then_some(name));
        network.into_iter().chain(set).chain(flags).try_for_each(|option| write!(f, ":{option}"))
    }
}
