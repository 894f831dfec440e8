//! The cells that Yosys leaves in a netlist, whether it writes Verilog or BLIF.

use crate::diagnostic::{Diagnostic, Span, words};
use crate::netlist::{Builder, GateKind, Net};

/// Every gate cell has this one output.
pub(crate) const OUTPUT: &str = "Y";

/// A gate cell, such as `$_AND_`.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    /// The names of its inputs, with a space between them.
    inputs: &'static str,
    function: Function,
}

#[derive(Clone, Copy)]
enum Function {
    Gate(GateKind),
    /// The gate, with its second input inverted.
    WithInverted(GateKind),
    /// `inner` on each pair of inputs, then `outer` on the results and on any input that is left.
    Layers {
        inner: GateKind,
        outer: GateKind,
    },
    /// The data inputs, then the selects from the low one.
    Mux {
        selects: usize,
    },
    InvertingMux,
}

impl Cell {
    pub fn named(name: &str) -> Option<Cell> {
        use GateKind::{And, Nand, Nor, Or};
        let name = name.strip_prefix("$_")?.strip_suffix('_')?;
        let (inputs, function) = match name {
            "ANDNOT" => ("A B", Function::WithInverted(And)),
            "ORNOT" => ("A B", Function::WithInverted(Or)),
            "AOI3" => ("A B C", Function::Layers { inner: And, outer: Nor }),
            "OAI3" => ("A B C", Function::Layers { inner: Or, outer: Nand }),
            "AOI4" => ("A B C D", Function::Layers { inner: And, outer: Nor }),
            "OAI4" => ("A B C D", Function::Layers { inner: Or, outer: Nand }),
            "MUX" => ("A B S", Function::Mux { selects: 1 }),
            "MUX4" => ("A B C D S T", Function::Mux { selects: 2 }),
            "MUX8" => ("A B C D E F G H S T U", Function::Mux { selects: 3 }),
            "MUX16" => ("A B C D E F G H I J K L M N O P S T U V", Function::Mux { selects: 4 }),
            "NMUX" => ("A B S", Function::InvertingMux),
            _ => {
                let kind = GateKind::named(&name.to_lowercase())?;
                (if kind.is_unary() { "A" } else { "A B" }, Function::Gate(kind))
            }
        };
        Some(Cell { inputs, function })
    }

    pub fn inputs(self) -> impl Iterator<Item = &'static str> + Clone {
        self.inputs.split(' ')
    }

    /// Draws it on a net for each input, and gives its output. The gate that drives that is called `name`.
    pub fn draw(self, builder: &mut Builder, name: &str, inputs: &[Net]) -> Net {
        match self.function {
            Function::Gate(kind) => builder.named_gate(name, kind, inputs),
            Function::WithInverted(kind) => {
                let inverted = builder.not(inputs[1]);
                builder.named_gate(name, kind, &[inputs[0], inverted])
            }
            Function::Layers { inner, outer } => {
                let pair = |nets: &[Net]| if nets.len() == 2 { builder.gate(inner, nets) } else { nets[0] };
                let pairs: Vec<Net> = inputs.chunks(2).map(pair).collect();
                builder.named_gate(name, outer, &pairs)
            }
            Function::Mux { selects } => {
                let terms = selected_terms(builder, inputs, selects);
                builder.named_gate(name, GateKind::Or, &terms)
            }
            Function::InvertingMux => {
                let terms = selected_terms(builder, inputs, 1);
                builder.named_gate(name, GateKind::Nor, &terms)
            }
        }
    }
}

/// Each data input, where the selects pick it.
fn selected_terms(builder: &mut Builder, inputs: &[Net], selects: usize) -> Vec<Net> {
    let (data, selects) = inputs.split_at(inputs.len() - selects);
    let by_value: Vec<[Net; 2]> = selects.iter().map(|&select| [builder.not(select), select]).collect();
    let mut terms = Vec::new();
    for (index, &input) in data.iter().enumerate() {
        let mut factors = vec![input];
        factors.extend(by_value.iter().enumerate().map(|(place, select)| select[index >> place & 1]));
        terms.push(builder.gate(GateKind::And, &factors));
    }
    terms
}

/// Why a cell that is no gate cell is not read, if `name` is one of Yosys's.
pub(crate) fn refusal(name: &str, span: Span) -> Option<Diagnostic> {
    let stem = name.strip_prefix('$').filter(|stem| !stem.starts_with("paramod"))?.to_lowercase();
    let name = words::clip(name);
    let has_state = ["dff", "latch"].iter().any(|mark| stem.contains(mark))
        || ["ff", "_ff", "sr", "_sr", "mem", "fsm"].iter().any(|start| stem.starts_with(start));
    Some(if has_state {
        Diagnostic::unsupported(span, format!("`{name}` keeps state, and only combinational circuits are supported"))
    } else if matches!(&stem[..], "tribuf" | "_tbuf_") {
        Diagnostic::unsupported(span, format!("tri-states, such as `{name}`, are not supported"))
    } else {
        Diagnostic::unsupported(span, format!("`{name}` is not one of Yosys's gate cells, so it is not supported"))
            .help("have Yosys lower it to gates: run `techmap` before the file is written")
    })
}
