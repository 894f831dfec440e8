//! `carrychain calc`.

use std::ffi::OsString;
use std::io;

use anstyle::Style;
use clap::Args;

use super::arguments::{encodings, networks};
use super::failure::{Outcome, Status, warn};
use super::output::{BAD, BOLD, FAINT, Format, FormatArg, Out};
use crate::analysis::calc::{self, Calculation, Weight};
use crate::arith::Network;
use crate::diagnostic::words;
use crate::number::Encoding;
use crate::report::Sheet;

/// Work one sum on simulated gates, and show it in columns
#[derive(Args)]
#[command(after_help = "Examples:\n  carrychain calc \"41 - 27\"\n  carrychain calc -17 + -19 --width 6\n  \
    carrychain calc \"54.3 - 26.2\" --encoding tens")]
pub(super) struct Calc {
    /// Two values with + or - between them: -17, 54.3, 0b1101.01, 1101_2, 0x2A
    #[arg(required = true)]
    expression: Vec<String>,
    /// How bits stand for numbers
    #[arg(long, value_parser = encodings(), default_value = "twos")]
    encoding: Encoding,
    /// Integer places: bits, or digits in a decimal encoding [default: the fewest that hold operands and result]
    #[arg(long, value_name = "N")]
    width: Option<usize>,
    /// How the carries are computed
    #[arg(long, value_parser = networks(), default_value = "ripple")]
    adder: Network,
    /// The operands are raw patterns, and their length is the width
    #[arg(long)]
    bits: bool,
    #[command(flatten)]
    format: FormatArg,
}

/// Puts a space before each argument of `calc` that begins with a minus and is no option.
pub(super) fn protect_operands(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.get(1).is_some_and(|command| command == "calc") {
        for at in 2..arguments.len() {
            let is_operand = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit() || " .(%$'".contains(c));
            if arguments[at].to_str().and_then(|text| text.strip_prefix('-')).is_some_and(is_operand)
                && arguments[at - 1] != "--width"
            {
                arguments[at] = [OsString::from(" "), arguments[at].clone()].into_iter().collect();
            }
        }
    }
    arguments
}

impl Calc {
    pub fn run(self, out: &mut Out) -> Outcome {
        let mut calc = calc::Calc::new().encoding(self.encoding).network(self.adder).patterns(self.bits);
        if let Some(width) = self.width {
            calc = calc.width(width);
        }
        let mut sum = calc.run(&self.expression.join(" "))?;
        sum.explanation = sum.why_overflow.as_ref().map(super::wording::phrase);
        sum.notes.iter().for_each(warn);
        match self.format.format {
            Format::Json => out.json(&sum)?,
            Format::Text => columns(&sum, out)?,
            format => sheet(sum).print(format, out)?,
        }
        Ok(Status::Fine)
    }
}

fn sheet(sum: Calculation) -> Sheet {
    let mut sheet = Sheet::new(["expression", "encoding", "width", "value", "exact", "bits", "overflow", "carry"]);
    sheet.row([
        sum.expression,
        sum.encoding.to_string(),
        sum.width.to_string(),
        sum.value,
        sum.exact,
        sum.bits,
        sum.overflow.to_string(),
        sum.carry.to_string(),
    ]);
    sheet
}

fn columns(sum: &Calculation, out: &mut Out) -> io::Result<()> {
    out.line(out.paint(BOLD, &sum.title))?;
    out.line("")?;
    for (text, weight) in sum.working.text() {
        let style = match weight {
            Weight::Minor => FAINT,
            Weight::Plain => Style::new(),
            Weight::Result => BOLD,
        };
        out.line(out.paint(style, text))?;
    }
    out.line("")?;
    sum.working.remarks.iter().try_for_each(|remark| out.line(remark))?;
    out.line(out.paint(FAINT, format!("Worked on the {} of {}.", words::count(sum.gates, "gate"), sum.circuit)))?;
    out.line("")?;
    match &sum.explanation {
        Some(why) => out.line(format!(
            "{} the result reads {}, not {}.\n{why}",
            out.paint(BAD, "Overflow:"),
            sum.value,
            sum.exact
        )),
        None => out.line(out.paint(BOLD, format!("{} = {}", sum.expression, sum.value))),
    }
}
