//! ABC's `LUT 0x8 (a, b)`: a truth table in hexadecimal, in whose row numbers the first input is the low bit.

use crate::diagnostic::words;
use crate::format::netlist::cover::{self, Inverses};
use crate::netlist::{Builder, Net};

/// ABC writes no more than 15.
const INPUTS: usize = 16;

/// The output in each row, or what is wrong with `table`.
fn values(table: &str, inputs: usize) -> Result<Vec<bool>, String> {
    if inputs > INPUTS {
        return Err(format!("a `LUT` has at most {INPUTS} inputs"));
    }
    let malformed = || "expected a truth table in hexadecimal, as in `LUT 0x8`".to_owned();
    let digits = table.strip_prefix("0x").filter(|digits| !digits.is_empty()).ok_or_else(malformed)?;
    let mut values = Vec::new();
    for digit in digits.chars().rev() {
        let digit = digit.to_digit(16).ok_or_else(malformed)?;
        values.extend((0..4).map(|place| digit >> place & 1 == 1));
    }
    let rows = 1 << inputs;
    if values.iter().skip(rows).any(|&value| value) {
        return Err(format!("this table is too long for {}", words::count(inputs, "input")));
    }
    values.resize(rows, false);
    Ok(values)
}

/// Draws it as the cover of its ones, or of its zeros if they are fewer.
pub(super) fn draw(builder: &mut Builder, inverses: &mut Inverses, table: &str, inputs: &[Net]) -> Result<Net, String> {
    let values = values(table, inputs.len())?;
    let ones = values.iter().filter(|&&value| value).count();
    if ones == 0 || ones == values.len() {
        return Ok(Net::from(ones > 0));
    }
    let on_set = 2 * ones <= values.len();
    let spelled = |row: usize| (0..inputs.len()).map(|place| if row >> place & 1 == 1 { '1' } else { '0' }).collect();
    let rows: Vec<String> = (0..values.len()).filter(|&row| values[row] == on_set).map(spelled).collect();
    let rows: Vec<&str> = rows.iter().map(String::as_str).collect();
    Ok(cover::draw(builder, inverses, inputs, &rows, on_set))
}
