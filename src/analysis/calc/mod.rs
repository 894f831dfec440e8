//! One sum, worked on simulated gates. Host arithmetic only chooses the width and gives the exact value to compare.

mod expression;
mod layout;
mod operand;
mod ports;
mod text;
mod word;
mod working;

use num_bigint::BigInt;
use serde::Serialize;

use crate::arith::{Network, Recipe};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Phrase, Result, Setting, words};
use crate::limits;
use crate::number::{Encoding, Signed, Trit};
use crate::sim::{Delays, Simulator};

use expression::{Expression, advised};
pub(crate) use layout::Layout;
pub(crate) use ports::Ports;
pub(crate) use text::Weight;
pub(crate) use word::Word;
pub(crate) use working::Working;

/// Works a sum or a difference on the gates of an adder-subtractor, as the `calc` command does.
///
/// ```
/// use carrychain::{Calc, Encoding};
///
/// let sum = Calc::new().width(6).run("17 + 19")?;
/// assert_eq!((&sum.bits[..], &sum.value[..], &sum.exact[..]), ("100100", "-28", "36"));
/// assert!(sum.overflow);
///
/// let zero = Calc::new().encoding(Encoding::Ones).patterns(true).run("0101 - 0101")?;
/// assert_eq!((&zero.bits[..], &zero.value[..]), ("1111", "-0"));
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Calc {
    encoding: Encoding,
    width: Option<usize>,
    network: Network,
    takes_patterns: bool,
}

/// A sum that [`Calc`] has worked. It serialises as the command's JSON.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Calculation {
    /// The two operands as they were written, with the operator between them.
    pub expression: String,
    /// How the bits stand for numbers.
    #[serde(serialize_with = "by_name")]
    pub encoding: Encoding,
    /// The places before the point: bits, or digits in a decimal encoding.
    pub width: usize,
    /// What the result's bits mean, in decimal.
    pub value: String,
    /// What arithmetic gives, in decimal.
    pub exact: String,
    /// The result, high bit first, with its point if it has one.
    pub bits: String,
    /// Whether the exact result is out of range.
    pub overflow: bool,
    /// The adder's raw carry-out.
    pub carry: bool,
    /// The [`Recipe`] of the circuit that worked the sum.
    pub circuit: String,
    /// How many gates that circuit has.
    pub gates: usize,
    /// Why there is an overflow, and what would avoid it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<String>,
    /// Remarks on how the operands were read, such as that decimal digits looked binary.
    #[serde(skip)]
    pub notes: Vec<Diagnostic>,
    /// The explanation, for wording again.
    #[serde(skip)]
    pub(crate) why_overflow: Option<Phrase>,
    #[serde(skip)]
    pub(crate) title: String,
    #[serde(skip)]
    pub(crate) working: Working,
}

fn by_name<S: serde::Serializer>(encoding: &Encoding, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(encoding.name())
}

impl Calc {
    /// Two's complement on a ripple-carry adder, in the fewest places that hold the operands and the result.
    pub fn new() -> Calc {
        Calc::default()
    }

    /// Sets how bits stand for numbers.
    pub fn encoding(self, encoding: Encoding) -> Calc {
        Calc { encoding, ..self }
    }

    /// Fixes the places before the point: bits, or digits in a decimal encoding.
    pub fn width(self, places: usize) -> Calc {
        Calc { width: Some(places), ..self }
    }

    /// Sets how the carries are computed.
    pub fn network(self, network: Network) -> Calc {
        Calc { network, ..self }
    }

    /// Takes the operands as raw patterns, whose length is the width, and not as values.
    pub fn patterns(self, takes_patterns: bool) -> Calc {
        Calc { takes_patterns, ..self }
    }

    /// Works `sum`, which is two numbers with `+` or `-` between them: `41 - 27`, `0101_2 + 0x2A`, `54.5 - 0b1.01`.
    pub fn run(&self, sum: &str) -> Result<Calculation> {
        let expression = Expression::parse(sum)?;
        let operands = expression.operands(self)?;
        let exact = expression.exact(&operands);
        let roomy = operands.layout.fitted_to(&[operands.a.integer(), operands.b.integer(), exact.clone()]);
        let layout = if operands.layout.integer == 0 { roomy } else { operands.layout };
        if layout.places() > limits::RECIPE_WIDTH {
            let places = words::count(layout.places(), layout.encoding.place_name());
            let limit = words::grouped(limits::RECIPE_WIDTH);
            return Err(Diagnostic::new(format!("the sum needs {places}, and the limit is {limit}"))
                .of_kind(DiagnosticKind::PastLimit));
        }
        let encode = |value: &Signed| layout.encode(value).map_err(|error| advised(error, operands.note.as_ref()));

        let recipe = Recipe::adder_subtractor_for(layout.encoding, layout.places()).with_network(self.network);
        let netlist = Recipe { probes: true, ..recipe.clone() }.build()?;
        // With no delays each gate is evaluated once, where a long chain would otherwise glitch at every place.
        let mut simulator = Simulator::with_delays(&netlist, &Delays::Zero);
        simulator.set_bits("a", &encode(&operands.a)?)?;
        simulator.set_bits("b", &encode(&operands.b)?)?;
        simulator.set_bits("sub", &[expression.subtract.into()])?;
        simulator.settle()?;

        let result = simulator.get("s")?;
        let flag = |name: &str| simulator.get(name).map(|bits| bits[0] == Trit::One);
        let overflow = flag("overflow")?;
        let why_overflow = overflow.then(|| explain_overflow(&exact, layout, roomy));
        Ok(Calculation {
            expression: expression.to_string(),
            encoding: layout.encoding,
            width: layout.integer,
            value: layout.meaning(&result),
            exact: layout.decimal(&exact.clone().into()),
            bits: layout.pattern(&result),
            overflow,
            carry: flag("cout")?,
            circuit: recipe.to_string(),
            gates: recipe.build()?.gates().len(),
            explanation: why_overflow.as_ref().map(|why| why.as_str().into()),
            why_overflow,
            notes: operands.note.into_iter().collect(),
            title: format!("{expression} in {}, {}", layout.encoding.title(), layout.size()),
            working: Working::read(layout, &|name| simulator.get(name).unwrap_or_default()),
        })
    }
}

/// `roomy` is the narrowest layout that holds `exact`, if any does.
fn explain_overflow(exact: &BigInt, layout: Layout, roomy: Layout) -> Phrase {
    let shown = layout.decimal(&exact.clone().into());
    if !roomy.holds(exact) {
        let negative = Phrase::from(format!("{shown} is negative, so no unsigned width holds it. Use "));
        return negative.then(Setting::Encoding(Encoding::Twos.name())).then(".");
    }
    let outside = format!("{shown} is outside the range of {}, {}.", layout.size(), layout.range());
    Phrase::from(format!("{outside} It fits in {}: ", roomy.size())).then(Setting::Width(roomy.integer)).then(".")
}
