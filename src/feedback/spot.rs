//! From the place of a repair or a suspect to the parts that a schematic should mark.

use foldhash::HashMap;

use super::Page;
use super::ports::is_wrong;
use crate::diagnostic::Span;
use crate::draw::Marks;
use crate::netlist::plan::Point;
use crate::netlist::{Gate, Net, Netlist};
use crate::number::Trit;
use crate::sim::{Delays, Simulator};

/// A line that holds more parts than this points at none of them.
const PARTS: usize = 64;
const POINTS: usize = 6;
/// How many gates may be evaluated in the search for the copy that went wrong.
const EVALUATIONS: usize = 300_000;

/// A place as a verification gives it.
struct Spot<'a> {
    file: Option<&'a str>,
    lines: Vec<usize>,
    instance: &'a str,
    /// The name of the net there, or of one nearby.
    net: Option<&'a str>,
    description: &'a str,
}

/// The points of a canvas, such as `(120,40)`, that `text` names.
fn points_in(text: &str) -> Vec<Point> {
    let point = |after: &str| {
        let (x, y) = after.split_once(')')?.0.split_once(',')?;
        Some(Point::new(x.parse().ok()?, y.parse().ok()?))
    };
    let mut points: Vec<Point> = text.split('(').skip(1).filter_map(point).take(POINTS).collect();
    points.dedup();
    points
}

impl Spot<'_> {
    /// Whether what stands at `span` has one of the lines.
    fn is_at(&self, circuit: &Netlist, span: Span) -> bool {
        let Some(place) = circuit.sources.place(span).filter(|place| Some(&place.file[..]) == self.file) else {
            return false;
        };
        let more = circuit.sources.text(span).map_or(0, |text| text.matches('\n').count());
        self.lines.iter().any(|line| (place.line..=place.line + more).contains(line))
    }

    /// The instance whose source has the place. An operator's own gates lie in a block of their own below that.
    fn home(&self, circuit: &Netlist) -> u32 {
        let is_named = |&block: &u32| {
            self.instance.ends_with(&circuit.names[circuit.blocks[block as usize].name])
                && circuit.block_path(block) == self.instance
        };
        let block = (1..circuit.blocks.len() as u32).find(is_named).unwrap_or(0);
        let is_part = |block: u32| {
            let mut gates = circuit.gates().filter(|gate| gate.stamp().block == block);
            self.is_at(circuit, circuit.blocks[block as usize].span) && gates.all(|gate| gate.stamp().inferred)
        };
        circuit.enclosing(block).find(|&block| block == 0 || !is_part(block)).unwrap_or(0)
    }

    fn marks(&self, circuit: &Netlist) -> Marks {
        let home = self.home(circuit);
        let mut marks = Marks { home, points: points_in(self.description), ..Marks::default() };
        let mut known: HashMap<Span, bool> = HashMap::default();
        let mut is_at = |span: Span| *known.entry(span).or_insert_with(|| self.is_at(circuit, span));
        let is_named = |net: Net| Some(&circuit.net_name(net)[..]) == self.net;

        // A generated circuit has no lines, so there the net alone tells.
        let gates = circuit.gates().filter(|gate| gate.stamp().block == home);
        let gates: Vec<_> = gates.filter(|gate| self.file.is_none() || is_at(gate.stamp().span)).collect();
        if let Some(driver) = gates.iter().find(|gate| is_named(gate.output())) {
            marks.gates.insert(driver.index());
        } else if self.file.is_some() {
            marks.gates.extend(gates.iter().map(|gate| gate.index()));
            let inner = circuit.blocks.iter().zip(0..).skip(1).filter(|(block, _)| block.parent == home);
            marks.blocks.extend(inner.filter(|(block, _)| is_at(block.span)).map(|(_, number)| number));
        }
        if let Some(plan) = circuit.plan_of(home) {
            let on_line: Vec<_> = plan.parts.iter().filter(|part| is_at(part.span)).collect();
            // Logisim and Digital give each part its own line. In a file saved otherwise, only the words tell.
            let is_meant = |at: Point| on_line.len() == 1 || marks.points.contains(&at);
            marks.parts.extend(on_line.iter().filter(|part| is_meant(part.at)).map(|part| part.span));
        }
        if marks.gates.len() + marks.blocks.len() > PARTS {
            marks.gates.clear();
            marks.blocks.clear();
        }
        let undriven = (0..circuit.net_count() as u32).rev().map(Net).take_while(|&net| circuit.is_undriven(net));
        marks.nets.extend(undriven.filter(|&net| is_named(net)));
        marks
    }
}

/// How many output bits are wrong if `flipped` gives the opposite of what it should.
fn wrong_bits_with(circuit: &Netlist, flipped: Gate, values: &[Trit], marks: &Marks) -> usize {
    let mut values = values.to_vec();
    values[flipped.output().index()] = !values[flipped.output().index()];
    for gate in circuit.gates().skip(flipped.index() + 1) {
        values[gate.output().index()] = gate.kind().evaluate(gate.inputs().iter().map(|net| values[net.index()]));
    }
    let ports =
        circuit.outputs().filter_map(|port| Some(port.nets().iter().zip(marks.expected.get(port.name())?.iter())));
    ports.flatten().filter(|&(net, &expected)| is_wrong(expected, values[net.index()])).count()
}

/// A slip in a module is in every instance of it, but one input shows it in few. Moves `marks` to such an instance.
fn move_to_failing_copy(circuit: &Netlist, values: &[Trit], marks: &mut Marks) {
    let likeness = |gate: Gate| (gate.stamp().span, gate.kind());
    let marked: Vec<_> = marks.gates.iter().map(|&gate| likeness(circuit.gate(gate))).collect();
    if marks.home == 0 || !marks.blocks.is_empty() || !marks.nets.is_empty() {
        return;
    }
    let is_copy = |gate: &Gate| gate.stamp().span != Span::NONE && marked.contains(&likeness(*gate));
    let copies: Vec<Gate> = circuit.gates().filter(is_copy).collect();
    let tried = copies.iter().take(EVALUATIONS / circuit.gates().len().max(1));
    let best =
        tried.min_by_key(|&&gate| (wrong_bits_with(circuit, gate, values, marks), gate.stamp().block != marks.home));
    if let Some(home) = best.map(|gate| gate.stamp().block).filter(|&home| home != marks.home) {
        marks.home = home;
        marks.gates = copies.iter().filter(|gate| gate.stamp().block == home).map(|gate| gate.index()).collect();
    }
}

impl Page<'_> {
    /// The value of every net on the failing input.
    pub fn values(&self, circuit: &Netlist) -> Option<Vec<Trit>> {
        let found = self.failure()?;
        let mut simulator = Simulator::with_delays(circuit, &Delays::Zero);
        for (name, bits) in found.counterexample() {
            simulator.set_bits(name, bits).ok()?;
        }
        simulator.settle().ok()?;
        Some(simulator.values().to_vec())
    }

    /// The place of the repair, or else the likeliest suspect.
    fn spot(&self) -> Option<Spot<'_>> {
        let Some(repair) = self.shown_repair() else {
            return self.shown_suspects().next().map(|suspect| Spot {
                file: suspect.file.as_deref(),
                lines: suspect.line.into_iter().collect(),
                instance: &suspect.instance,
                net: Some(&suspect.net),
                description: &suspect.description,
            });
        };
        let edits = repair.edits.iter().filter(|edit| Some(&edit.file) == repair.file.as_ref());
        let edited = edits.flat_map(|edit| edit.line..edit.line + edit.before.lines().count());
        let same = self.shown_suspects().find(|suspect| suspect.repair.as_ref() == Some(&repair.description));
        Some(Spot {
            file: repair.file.as_deref(),
            lines: repair.line.into_iter().chain(edited).collect(),
            instance: &repair.instance,
            net: same.map(|suspect| &suspect.net[..]),
            description: &repair.description,
        })
    }

    pub fn marks(&self, circuit: &Netlist, values: Option<&[Trit]>) -> Marks {
        let mut marks = self.spot().map(|spot| spot.marks(circuit)).unwrap_or_default();
        let outputs = self.failure().into_iter().flat_map(|found| found.outputs());
        marks.expected = outputs.map(|(name, expected, _)| (name.into(), expected.clone())).collect();
        if let Some(values) = values {
            move_to_failing_copy(circuit, values, &mut marks);
        }
        marks
    }
}
