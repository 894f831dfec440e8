//! One sum, worked on simulated gates. Host arithmetic only chooses the width and gives the exact value to compare.

mod expression;
mod working;

use num_bigint::BigInt;
use serde::Serialize;

use crate::arith::{Network, Recipe};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;
use crate::number::{Bits, Encoding, Signed, Trit};
use crate::sim::Simulator;

use expression::Expression;
pub(crate) use working::{Line, Working};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub encoding: Encoding,
    /// Integer places.
    pub width: Option<usize>,
    pub network: Network,
    /// The operands are patterns, not values.
    pub raw: bool,
}

/// An encoding with a point in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub encoding: Encoding,
    pub integer: usize,
    pub fraction: usize,
}

impl Layout {
    fn places(self) -> usize {
        self.integer + self.fraction
    }

    fn holds(self, value: &BigInt) -> bool {
        let (least, greatest) = self.encoding.range(self.places());
        least <= *value && *value <= greatest
    }

    /// The fewest integer places that hold all of `values`, of those that the encoding can hold at all.
    fn fitted_to(self, values: &[BigInt]) -> Layout {
        let values = || values.iter().filter(|value| self.encoding != Encoding::Unsigned || **value >= BigInt::ZERO);
        let bits = values().map(BigInt::bits).max().unwrap_or(0) as usize;
        let at_least = if self.encoding.is_decimal() { bits.saturating_sub(1) * 3 / 10 } else { bits };
        let mut layout = Layout { integer: at_least.saturating_sub(self.fraction).max(1), ..self };
        while !values().all(|value| layout.holds(value)) {
            layout.integer += 1;
        }
        layout
    }

    /// A number of the smallest places, in decimal with its point.
    fn decimal(self, value: &Signed) -> String {
        let scale = if self.encoding.is_decimal() { 1u8 } else { 5 };
        let digits = (&value.magnitude * num_bigint::BigUint::from(scale).pow(self.fraction as u32)).to_string();
        let digits = "0".repeat((self.fraction + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - self.fraction);
        let fraction = fraction.trim_end_matches('0');
        format!(
            "{}{whole}{}{fraction}",
            if value.negative { "-" } else { "" },
            if fraction.is_empty() { "" } else { "." }
        )
    }

    fn meaning(self, bits: &[Trit]) -> String {
        self.encoding.decode(bits).map_or_else(|| "x".into(), |value| self.decimal(&value))
    }

    fn pattern(self, bits: &Bits) -> String {
        let mut text = bits.to_string();
        if self.fraction > 0 {
            text.insert(text.len() - self.fraction * self.encoding.place_bits(), '.');
        }
        text
    }

    fn size(self) -> String {
        let kind = if self.fraction > 0 { "integer " } else { "" };
        words::count(self.integer, &format!("{kind}{}", self.encoding.place_name()))
    }

    fn range(self) -> String {
        let (least, greatest) = self.encoding.range(self.places());
        format!("{} to {}", words::clip(&self.decimal(&least.into())), words::clip(&self.decimal(&greatest.into())))
    }

    fn encode(self, value: &Signed) -> Result<Bits> {
        self.encoding.encode(value, self.places()).ok_or_else(|| {
            let (shown, title) = (words::clip(&self.decimal(value)), self.encoding.title());
            let error = format!("{shown} does not fit in {} of {title}, whose range is {}", self.size(), self.range());
            Diagnostic::new(error).help(match self.fitted_to(&[value.integer()]) {
                wider if wider.holds(&value.integer()) => format!("it needs `--width {}`", wider.integer),
                _ => "a negative operand needs a signed encoding, such as `--encoding twos`".into(),
            })
        })
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Calculation {
    pub expression: String,
    pub encoding: &'static str,
    pub width: usize,
    /// What the result's bits mean.
    pub value: String,
    /// What arithmetic gives.
    pub exact: String,
    pub bits: String,
    pub overflow: bool,
    /// The adder's raw carry-out.
    pub carry: bool,
    pub circuit: String,
    pub gates: usize,
    #[serde(skip)]
    pub title: String,
    #[serde(skip)]
    pub working: Working,
    /// Why there is an overflow, and what would avoid it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<String>,
}

pub(crate) fn calculate(text: &str, options: Options) -> Result<Calculation> {
    let expression = Expression::parse(text)?;
    let (layout, [a, b]) = expression.operands(options)?;
    let exact = if expression.subtract { a.integer() - b.integer() } else { a.integer() + b.integer() };
    let roomy = layout.fitted_to(&[a.integer(), b.integer(), exact.clone()]);
    let layout = if layout.integer == 0 { roomy } else { layout };
    if layout.places() > limits::RECIPE_WIDTH {
        let (places, limit) =
            (words::count(layout.places(), layout.encoding.place_name()), words::grouped(limits::RECIPE_WIDTH));
        return Err(Diagnostic::new(format!("the sum needs {places}, and the limit is {limit}")));
    }
    let recipe = Recipe::adder_subtractor_for(layout.encoding, layout.places()).with_network(options.network);
    let netlist = Recipe { probes: true, ..recipe.clone() }.build()?;
    // With no delays each gate is evaluated once, where a long chain would otherwise glitch at every place.
    let mut simulator = Simulator::with_delays(&netlist, &crate::sim::Delays::Zero);
    simulator.set_bits("a", &layout.encode(&a)?)?;
    simulator.set_bits("b", &layout.encode(&b)?)?;
    simulator.set_bits("sub", &[expression.subtract.into()])?;
    simulator.settle()?;

    let result = simulator.get("s")?;
    let flag = |name: &str| simulator.get(name).map(|bits| bits[0] == Trit::One);
    let overflow = flag("overflow")?;
    let explanation = overflow.then(|| {
        let (exact_text, size) = (layout.decimal(&exact.clone().into()), layout.size());
        match roomy.holds(&exact) {
            true => format!(
                "{exact_text} is outside the range of {size}, {}. It fits in {}: `--width {}`.",
                layout.range(),
                roomy.size(),
                roomy.integer
            ),
            false => format!("{exact_text} is negative, so no unsigned width holds it. Use `--encoding twos`."),
        }
    });
    Ok(Calculation {
        expression: expression.to_string(),
        encoding: layout.encoding.name(),
        width: layout.integer,
        value: layout.meaning(&result),
        exact: layout.decimal(&exact.into()),
        bits: layout.pattern(&result),
        overflow,
        carry: flag("cout")?,
        gates: recipe.build()?.gates().len(),
        circuit: recipe.to_string(),
        title: format!("{expression} in {}, {}", layout.encoding.title(), layout.size()),
        working: Working::read(layout, &|name| simulator.get(name).unwrap_or_default()),
        explanation,
    })
}
