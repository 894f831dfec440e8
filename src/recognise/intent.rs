//! What the name of a circuit, or of its file, says that it does.

use std::path::Path;

use crate::netlist::Netlist;
use crate::number::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Add,
    Subtract,
    Increment,
    Decrement,
    Negate,
    Complement,
    /// The result is an operand, a constant or x, as when the circuit is disabled.
    Idle,
    /// Anything else that an ALU does.
    Other,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Intent {
    /// What the circuit's own name says that it does, all of which it must.
    pub stated: Vec<Operation>,
    /// What any name says, the file's too. A circuit may do any of these.
    pub mentioned: Vec<Operation>,
    /// The encoding that it must work in.
    pub encoding: Option<Encoding>,
    /// An encoding that only the file's name mentions.
    pub likely_encoding: Option<Encoding>,
    pub is_alu: bool,
    pub saturates: bool,
    /// The name tells of a kind of arithmetic that is not known here, so the circuit cannot be held against any.
    pub is_foreign: bool,
}

/// A name in lower case, with its words apart.
struct Name(String);

/// Words that have `add` or `sub` in them and mean neither.
const FALSE_FRIENDS: [&str; 9] =
    ["addr", "pad", "ladder", "subcirc", "submod", "subblock", "subunit", "subsys", "checksum"];

impl Name {
    fn new(name: &str) -> Name {
        let mut spaced = String::new();
        let mut previous = ' ';
        for c in name.chars() {
            if !c.is_alphabetic() || (c.is_uppercase() && previous.is_lowercase()) {
                spaced.push(' ');
            }
            spaced.extend(c.to_lowercase().filter(|c| c.is_alphabetic()));
            previous = c;
        }
        Name(FALSE_FRIENDS.iter().fold(spaced, |name, word| name.replace(word, " ")))
    }

    fn has(&self, parts: &str) -> bool {
        let joined = self.0.replace(' ', "");
        parts.split(' ').any(|part| joined.contains(part))
    }

    fn has_word(&self, words: &str) -> bool {
        self.0.split(' ').any(|own| words.split(' ').any(|word| word == own))
    }

    fn operations(&self) -> Vec<Operation> {
        let binary = [
            (Operation::Add, self.has("add sumador somador sommat summat") || self.has_word("sum")),
            (Operation::Subtract, self.has("sub restador minus")),
        ];
        let is_ones = self.has("ones nines invert");
        let unary = [
            (Operation::Increment, self.has("increm") || self.has_word("inc incr")),
            (Operation::Decrement, self.has("decrem") || self.has_word("decr")),
            (Operation::Negate, self.has("negat") || self.has_word("neg") || (self.has("compl") && !is_ones)),
            (Operation::Complement, self.has("compl negat") && !self.has("two ten")),
        ];
        let said = |all: &[(Operation, bool)]| -> Vec<Operation> {
            all.iter().filter(|(_, is_said)| *is_said).map(|&(operation, _)| operation).collect()
        };
        // In `twos_complement_adder`, the complement is the encoding.
        Some(said(&binary)).filter(|said| !said.is_empty()).unwrap_or_else(|| said(&unary))
    }

    fn encoding(&self) -> Option<Encoding> {
        let names = [
            (Encoding::Nines, "nines"),
            (Encoding::Tens, "bcd decimal tens"),
            (Encoding::Ones, "onescomp onecomp"),
            (Encoding::SignMagnitude, "signmag signedmag"),
            (Encoding::Twos, "twos"),
        ];
        let by_word = self.has_word("ones").then_some(Encoding::Ones);
        names.into_iter().find(|(_, parts)| self.has(parts)).map(|(encoding, _)| encoding).or(by_word)
    }

    fn is_foreign(&self) -> bool {
        self.has("float ieee excess gray modul galois residue posit compress mult segment display")
            && !self.has_word("module multi multibit")
            || self.has_word("fp fpu fadd fsub xs mod gf bf seg")
    }
}

impl Intent {
    /// Whether the circuit's own name says that it both adds and subtracts.
    pub fn states_both(&self) -> bool {
        self.stated.contains(&Operation::Add) && self.stated.contains(&Operation::Subtract)
    }

    pub fn of(circuit: &Netlist) -> Intent {
        let own = Name::new(circuit.name());
        let path =
            circuit.ports().find_map(|port| circuit.sources.file(port.span)).map(|source| Path::new(&source.name));
        let file = Name::new(&path.and_then(Path::file_stem).unwrap_or_default().to_string_lossy());
        let stated = own.operations();
        // A name such as `main` or `top` says nothing, and then the file's stands in for it.
        let is_anonymous = own.has_word("main top circuit") && stated.is_empty();
        let from_file = if is_anonymous || !stated.is_empty() { file.operations() } else { Vec::new() };
        Intent {
            mentioned: [&stated[..], &from_file].concat(),
            stated,
            encoding: own.encoding(),
            likely_encoding: file.encoding(),
            is_alu: own.has("alu arith") || (is_anonymous && file.has("alu arith")),
            saturates: own.has("saturat") || own.has_word("sat"),
            is_foreign: own.is_foreign() || (is_anonymous && file.is_foreign()),
        }
    }
}
