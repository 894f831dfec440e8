//! The schematics of a page: the whole circuit, and the insides that lead to the suspect.

use std::cell::OnceCell;

use super::Page;
use super::html::{aside, code};
use crate::diagnostic::Span;
use crate::draw::{Diagram, Marks, Picture};
use crate::netlist::plan::Placed;
use crate::netlist::{Contents, Netlist};
use crate::number::Trit;

/// A larger circuit is not looked into at all.
const GATES: usize = 200_000;
/// A level with more pins would take too long to lay out, and could not be read.
const PINS: usize = 700;
/// How many of the instances around the suspect are shown from inside.
const INSIDES: usize = 2;
/// A larger picture is left out.
const BYTES: usize = 400_000;
/// A wider picture is shrunk to the page, so it can be switched back to its full size.
const WIDTH: i32 = 1_150;

struct Gallery<'a> {
    circuit: &'a Netlist,
    hierarchy: OnceCell<Vec<Contents<'a>>>,
    values: Option<Vec<Trit>>,
    marks: Marks,
    /// The circuit's files that may not be shown.
    withheld: Vec<&'a str>,
}

impl Gallery<'_> {
    fn is_withheld(&self, span: Span) -> bool {
        self.circuit.sources.file(span).is_some_and(|file| self.withheld.contains(&&file.name[..]))
    }

    /// Whether any of what lies directly in `block` comes from a file that is withheld.
    fn holds_withheld(&self, block: u32) -> bool {
        let circuit = self.circuit;
        let gates = circuit.gates().filter(|gate| gate.stamp().block == block).map(|gate| gate.stamp().span);
        let blocks = circuit.blocks.iter().filter(|inner| inner.parent == block).map(|inner| inner.span);
        let signals = circuit.signals.iter().filter(|signal| signal.block == block).map(|signal| signal.span);
        !self.withheld.is_empty() && gates.chain(blocks).chain(signals).any(|span| self.is_withheld(span))
    }

    fn picture(&self, block: u32) -> Option<Picture> {
        let values = self.values.as_deref();
        let picture = match Placed::new(self.circuit, block) {
            Some(placed) => placed.picture(values, &self.marks),
            None => {
                let hierarchy = self.hierarchy.get_or_init(|| self.circuit.hierarchy());
                Diagram::of_level(self.circuit, hierarchy, block, PINS)?.picture(values, &self.marks)
            }
        };
        (picture.svg.len() <= BYTES).then_some(picture)
    }

    fn figure(&self, block: u32) -> String {
        let circuit = self.circuit;
        let module = code(&circuit.names[circuit.blocks[block as usize].module]);
        if self.holds_withheld(block) {
            return aside(format!("{module} comes from a file that is not yours, so it is not drawn."));
        }
        let Some(Picture { svg, width }) = self.picture(block) else {
            return aside(format!("{module} is too large to draw here."));
        };
        let caption = match block {
            0 => module,
            _ if circuit.plan.is_some() => format!("Inside the marked {module}"),
            _ => format!("Inside {}, which is a {module}", code(&circuit.block_path(block))),
        };
        let switch = if width > WIDTH { "<label><input type=\"checkbox\"> full size</label>" } else { "" };
        format!(
            "<figure>\n<figcaption><span>{caption}</span>{switch}</figcaption>\n<div class=\"picture\">\n{svg}</div>\n</figure>\n"
        )
    }

    fn key(&self) -> String {
        if self.values.is_none() {
            return String::new();
        }
        let mut entries = vec![("one", "1"), ("zero", "0")];
        if self
            .circuit
            .output_nets()
            .any(|net| self.values.as_ref().is_some_and(|values| values[net.index()] == Trit::X))
        {
            entries.push(("open", "x, unknown"));
        }
        if self.circuit.plan.as_ref().is_some_and(|plan| plan.bundles.iter().any(|bundle| bundle.nodes.len() > 1)) {
            entries.push(("several", "several bits"));
        }
        entries.push(("mistake", "wrong output"));
        if self.marks.has_suspect() {
            entries.push(("marked", "look here"));
        }
        let entries: String =
            entries.iter().map(|(class, meaning)| format!("<span><i class=\"{class}\"></i>{meaning}</span>")).collect();
        format!("<p class=\"key\"><span>With that input:</span>{entries}</p>\n")
    }
}

impl Page<'_> {
    pub(super) fn pictures(&self) -> String {
        let Some(circuit) = self.feedback.circuit else { return String::new() };
        if circuit.gates().len() > GATES {
            return aside("The circuit is too large to draw here.");
        }
        let files = circuit.sources.files().map(|file| &file.name[..]);
        let values = self.values(circuit);
        let gallery = Gallery {
            circuit,
            hierarchy: OnceCell::new(),
            marks: self.marks(circuit, values.as_deref()),
            values,
            withheld: files.filter(|file| self.withheld.has(file)).collect(),
        };
        let around = circuit.enclosing(gallery.marks.home).filter(|&block| block != 0);
        let mut levels: Vec<u32> = around.take(INSIDES).chain([0]).collect();
        levels.reverse();
        let figures: String = levels.into_iter().map(|block| gallery.figure(block)).collect();
        if figures.contains("<figure>") { gallery.key() + &figures } else { figures }
    }
}
