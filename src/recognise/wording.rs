//! A reading in words: what kind of circuit it is, and which of the usual conventions it follows.

use super::fit::Fit;
use super::formula::{CarryUse, FlagKind, Formula, Top, Variety};
use super::intent::Operation;
use super::layout::Origin;
use super::pins::Pins;
use super::table::Table;
use crate::diagnostic::words;
use crate::netlist::Side;
use crate::number::Encoding;

pub(super) fn kind(fit: &Fit) -> &'static str {
    let table = fit.main();
    let by_encoding = |names: [&'static str; 5]| match fit.encoding {
        Encoding::Twos | Encoding::Unsigned => names[0],
        Encoding::Ones => names[1],
        Encoding::SignMagnitude => names[2],
        Encoding::Tens => names[3],
        Encoding::Nines => names[4],
    };
    macro_rules! in_its_encoding {
        ($article:literal $noun:literal) => {
            by_encoding([
                concat!($article, " ", $noun),
                concat!("a ones' complement ", $noun),
                concat!("a sign-magnitude ", $noun),
                concat!("a decimal ", $noun),
                concat!("a nines' complement ", $noun),
            ])
        };
    }
    let does = |operation: Operation| table.does(operation);
    match (does(Operation::Add), does(Operation::Subtract)) {
        _ if fit.is_alu && fit.inputs.controls.is_empty() => "a circuit",
        _ if fit.is_alu => "an ALU",
        (true, true) => in_its_encoding!("an" "adder-subtractor"),
        _ if fit.does(Operation::Add) && fit.does(Operation::Subtract) => "an adder beside a subtractor",
        (true, false) if table.has(Variety::SavedSum) => "a carry-save adder",
        (true, false) if table.has(Variety::Saturating) => "a saturating adder",
        (true, false) => in_its_encoding!("an" "adder"),
        (false, true) if table.has(Variety::Saturating) => "a saturating subtractor",
        (false, true) => in_its_encoding!("a" "subtractor"),
        _ if does(Operation::Increment) && does(Operation::Decrement) => "an incrementer-decrementer",
        _ if table.has(Variety::Offset) => "an adder of a constant",
        _ if does(Operation::Increment) => in_its_encoding!("an" "incrementer"),
        _ if does(Operation::Decrement) => "a decrementer",
        _ if does(Operation::Negate) => in_its_encoding!("a" "negator"),
        _ => in_its_encoding!("a" "complementer"),
    }
}

pub(super) fn notes(pins: &Pins, fit: &Fit) -> Vec<String> {
    let mut notes = Vec::new();
    if fit.origin == Origin::Reversed {
        notes.push("Every bus counts from the end that is written as its high one.".into());
    }
    if fit.encoding == Encoding::SignMagnitude {
        let seen = if fit.gives_minus_zero {
            "This one can give minus zero."
        } else {
            "This one was not seen to give minus zero."
        };
        notes.push(format!("Either zero is right. {seen}"));
    }
    for table in &fit.tables {
        for row in table.found() {
            notes.extend(of_formula(pins, fit, table, &row.formula));
        }
        notes.extend(of_idle_rows(pins, fit, table));
    }
    for flag in &fit.flags {
        let name = pins.text(Side::Output, &[flag.bit]);
        let subtracts = fit.does(Operation::Subtract);
        notes.extend(flag.kind.map(|kind| match kind {
            FlagKind::Carry if subtracts => {
                format!("`{name}` is the raw carry, so in a subtraction 1 means no borrow.")
            }
            FlagKind::UnsignedOverflow if !fit.does(Operation::Add) => format!("`{name}` is the borrow."),
            _ => format!("`{name}` is {}.", kind.description()),
        }));
        if flag.rows.iter().any(Option::is_none) {
            notes.push(format!("`{name}` is not checked in the operations where its spec is x."));
        }
    }
    notes.into_iter().collect::<indexmap::IndexSet<String>>().into_iter().collect()
}

fn of_formula(pins: &Pins, fit: &Fit, table: &Table, formula: &Formula) -> Vec<String> {
    let mut notes: Vec<String> = formula.zeros.iter().map(|&zeros| zeros.into()).collect();
    let inputs = &fit.inputs;
    let operand = |index: usize| pins.text(Side::Input, &inputs.operands[index]);
    if formula.variety == Variety::OneShort {
        let text = pins.print(formula.value.clone());
        notes.push(format!("`{text}` is what a subtraction gives if its carry-in of 1 is forgotten."));
    }
    if fit.is_alu {
        return notes;
    }
    let top = pins.text(Side::Output, &table.result[table.result.len() - 1..]);
    let has_top = table.result.len() == inputs.width() + 1;
    notes.extend(match formula.top {
        Top::Sign => Some("The operands are read as signed, and the result is exact.".into()),
        Top::Borrow if has_top => Some(format!("In a subtraction `{top}` is the borrow.")),
        Top::NoBorrow => Some(format!("`{top}` is the raw carry, so in a subtraction 1 means no borrow.")),
        Top::NegatedCarry => Some(format!("`{top}` is {}.", FlagKind::NegatedCarry.description())),
        Top::Plain | Top::Borrow => None,
    });
    if let Some(bit) = inputs.carry_in {
        let name = pins.text(Side::Input, &[bit]);
        notes.extend(match (formula.operation, formula.carry) {
            (Operation::Subtract, CarryUse::Carry) => Some(format!("In a subtraction `{name}` is 1 for no borrow.")),
            (Operation::Subtract, CarryUse::OnTop) => {
                Some(format!("In a subtraction `{name}` is added, and is no borrow."))
            }
            (Operation::Subtract, CarryUse::Ignored) => Some(format!("A subtraction ignores `{name}`.")),
            (Operation::Add, CarryUse::Ignored) => Some(format!("An addition ignores `{name}`.")),
            _ => None,
        });
    }
    notes.extend(match formula.variety {
        Variety::Saturating => Some("A result that does not fit stops at the nearest that does.".into()),
        Variety::SignExtended => Some(format!(
            "The result wraps at {}, and is then extended with its sign.",
            words::count(inputs.width(), "bit")
        )),
        Variety::Magnitude => Some("The result is the magnitude, without its sign.".into()),
        _ if formula.is_reversed && inputs.width() > 1 => {
            Some(format!("It takes `{}` from `{}`.", operand(0), operand(1)))
        }
        _ => None,
    });
    notes
}

/// Where an enable or a reset stops it, or an ALU's operation is not known.
fn of_idle_rows(pins: &Pins, fit: &Fit, table: &Table) -> Option<String> {
    let result = pins.print(pins.target(&table.result));
    if fit.is_alu {
        let open = table.rows.iter().filter(|row| row.is_none()).count();
        return (open > 0).then(|| {
            format!(
                "`{result}` is not checked for {} of the controls, where no formula fits.",
                words::count(open, "value")
            )
        });
    }
    let is_idle = |row: usize| table.rows[row].as_ref().is_some_and(|row| row.formula.operation == Operation::Idle);
    let gates = fit.inputs.row_bits().enumerate().flat_map(|(place, bit)| {
        let stops_at = move |&value: &usize| (0..table.rows.len()).filter(|row| row >> place & 1 == value).all(is_idle);
        [0, 1].into_iter().filter(stops_at).map(move |value| format!("`{}` is {value}", pins.text(Side::Input, &[bit])))
    });
    let gates: Vec<String> = gates.collect();
    (!gates.is_empty()).then(|| format!("It is idle when {}.", gates.join(" or ")))
}
