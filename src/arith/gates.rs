//! The pen that generators draw with: it folds constants, shares equal gates and keeps to a gate set.

use foldhash::HashMap;

use crate::netlist::{Builder, Direction, GateKind, Net, Role};

/// The kinds of gate that a generated circuit may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum GateSet {
    /// AND, OR, XOR and NOT.
    #[default]
    Full,
    Nand,
    Nor,
    AndOrNot,
}

/// A [`Builder`] with logic in place of gates. What it draws and nothing reads is dropped when the builder finishes.
pub(crate) struct Gates<'a> {
    pub builder: &'a mut Builder,
    set: GateSet,
    /// Whether nets are read in negative logic; see [`Gates::self_dual`].
    dual: bool,
    drawn: HashMap<(GateKind, Net, Net), Net>,
    complements: HashMap<Net, Net>,
}

impl<'a> Gates<'a> {
    pub fn new(builder: &'a mut Builder, set: GateSet) -> Gates<'a> {
        Gates { builder, set, dual: false, drawn: HashMap::default(), complements: HashMap::default() }
    }

    /// Draws a function that is its own dual, as addition and subtraction are: complementing all its inputs
    /// complements its outputs. NOR gates then take the same shape, and the same count, as NAND gates.
    pub fn self_dual<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.dual, self.set == GateSet::Nor);
        let result = draw(self);
        self.dual = outer;
        result
    }

    /// The net that means `value` to the other methods.
    pub fn constant(&self, value: bool) -> Net {
        Net::from(value != self.dual)
    }

    pub fn block<T>(&mut self, name: &str, module: &str, draw: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.builder.enter(name, module);
        let result = draw(self);
        self.builder.stamp.block = outer;
        result
    }

    /// A block for a built-in part of another tool, whose gates nobody drew. It shares none with the rest.
    pub fn inferred<T>(&mut self, name: &str, module: &str, draw: impl FnOnce(&mut Gates) -> T) -> T {
        let outer = std::mem::replace(&mut self.builder.stamp.inferred, true);
        let result = Gates::new(self.builder, self.set).block(name, module, |g| draw(g));
        self.builder.stamp.inferred = outer;
        result
    }

    pub fn role<T>(&mut self, role: Role, draw: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.builder.stamp.role.replace(role);
        let result = draw(self);
        self.builder.stamp.role = outer;
        result
    }

    /// Names the current block's pins or inner nets.
    pub fn name(&mut self, direction: Direction, nets: &[(&str, Net)]) {
        for &(name, net) in nets.iter().filter(|(_, net)| net.constant().is_none()) {
            self.builder.signal(name, &[net], None, direction);
        }
    }

    pub fn name_bus(&mut self, direction: Direction, name: &str, nets: &[Net]) {
        if !nets.is_empty() {
            self.builder.signal(name, nets, crate::netlist::Bounds::if_bus(nets.len()), direction);
        }
    }

    pub fn not(&mut self, a: Net) -> Net {
        if let Some(value) = a.constant() {
            return (!value).into();
        }
        if let Some(&known) = self.complements.get(&a) {
            return known;
        }
        let inverse = match self.set {
            GateSet::Nand => self.builder.gate(GateKind::Nand, &[a, a]),
            GateSet::Nor => self.builder.gate(GateKind::Nor, &[a, a]),
            GateSet::Full | GateSet::AndOrNot => self.builder.not(a),
        };
        self.complements.extend([(a, inverse), (inverse, a)]);
        inverse
    }

    pub fn and(&mut self, a: Net, b: Net) -> Net {
        self.junction(!self.dual, &[a, b])
    }

    pub fn or(&mut self, a: Net, b: Net) -> Net {
        self.junction(self.dual, &[a, b])
    }

    /// One AND gate with all these inputs.
    pub fn wide_and(&mut self, inputs: &[Net]) -> Net {
        self.junction(!self.dual, inputs)
    }

    /// One OR gate with all these inputs.
    pub fn wide_or(&mut self, inputs: &[Net]) -> Net {
        self.junction(self.dual, inputs)
    }

    pub fn xor(&mut self, a: Net, b: Net) -> Net {
        self.parity(a, b, self.dual)
    }

    /// `a` and not `b`. From one kind of gate it comes free with `a ^ b`.
    pub fn and_not(&mut self, a: Net, b: Net) -> Net {
        let universal = matches!((self.set, self.dual), (GateSet::Nand, false) | (GateSet::Nor, true));
        let blocker =
            if universal && !self.complements.contains_key(&b) && b.constant().is_none() { self.and(a, b) } else { b };
        let open = self.not(blocker);
        self.and(a, open)
    }

    pub fn mux(&mut self, select: Net, if_one: Net, if_zero: Net) -> Net {
        if if_one == if_zero {
            return if_one;
        }
        if self.complements.get(&if_one) == Some(&if_zero) {
            return self.xor(select, if_zero);
        }
        if if_one == self.constant(true) {
            return self.or(select, if_zero);
        }
        let unselected = self.not(select);
        if if_zero == self.constant(true) {
            return self.or(unselected, if_one);
        }
        let one = self.and(select, if_one);
        let zero = self.and(unselected, if_zero);
        self.or(one, zero)
    }

    /// Each of `bits`, flipped when `control` is 1.
    pub fn flip(&mut self, bits: &[Net], control: Net) -> Vec<Net> {
        // NOR gates make XNOR, so one inverter on the control serves all the bits.
        self.not(control);
        bits.iter().map(|&bit| self.xor(bit, control)).collect()
    }

    /// A balanced tree of two-input `op` over `nets`; `empty` if there are none.
    pub fn tree(&mut self, nets: &[Net], empty: bool, op: fn(&mut Self, Net, Net) -> Net) -> Net {
        match nets {
            [] => self.constant(empty),
            [only] => *only,
            _ => {
                let (low, high) = nets.split_at(nets.len() / 2);
                let low = self.tree(low, empty, op);
                let high = self.tree(high, empty, op);
                op(self, low, high)
            }
        }
    }

    pub fn any(&mut self, nets: &[Net]) -> Net {
        self.tree(nets, false, Self::or)
    }

    pub fn all(&mut self, nets: &[Net]) -> Net {
        self.tree(nets, true, Self::and)
    }

    /// A true AND or OR, whatever the polarity.
    fn junction(&mut self, is_and: bool, inputs: &[Net]) -> Net {
        let neutral = Net::from(is_and);
        let deciding = Net::from(!is_and);
        if inputs.contains(&deciding) {
            return deciding;
        }
        let mut inputs: smallvec::SmallVec<[Net; 4]> = inputs.iter().copied().filter(|&net| net != neutral).collect();
        inputs.dedup();
        match (&inputs[..], self.set, is_and) {
            ([], ..) => neutral,
            ([only], ..) => *only,
            (_, GateSet::Full | GateSet::AndOrNot, _) => {
                self.shared(if is_and { GateKind::And } else { GateKind::Or }, &inputs)
            }
            (_, GateSet::Nand, true) | (_, GateSet::Nor, false) => {
                let inverse = self.shared(self.universal(), &inputs);
                self.not(inverse)
            }
            _ => {
                inputs.iter_mut().for_each(|net| *net = self.not(*net));
                self.shared(self.universal(), &inputs)
            }
        }
    }

    /// A true XOR or XNOR, whatever the polarity.
    fn parity(&mut self, a: Net, b: Net, inverted: bool) -> Net {
        let (a, b) = (a.min(b), a.max(b));
        let plain = match (a, self.set) {
            (Net::ZERO, _) => b,
            (Net::ONE, _) => self.not(b),
            _ if a == Net::X => Net::X,
            (_, GateSet::Full) => self.shared(GateKind::Xor, &[a, b]),
            (_, GateSet::Nand) => self.four_gates(a, b),
            (_, GateSet::Nor) if inverted => return self.four_gates(a, b),
            (_, GateSet::Nor) => match (self.complements.get(&a), self.complements.get(&b)) {
                (Some(&not_a), _) => self.four_gates(not_a, b),
                (_, Some(&not_b)) => self.four_gates(a, not_b),
                _ => self.either_not_both(a, b),
            },
            (_, GateSet::AndOrNot) => self.either_not_both(a, b),
        };
        if inverted { self.not(plain) } else { plain }
    }

    fn either_not_both(&mut self, a: Net, b: Net) -> Net {
        let either = self.junction(false, &[a, b]);
        let both = self.junction(true, &[a, b]);
        let not_both = self.not(both);
        self.junction(true, &[either, not_both])
    }

    /// XOR from NAND gates, or XNOR from NOR gates.
    fn four_gates(&mut self, a: Net, b: Net) -> Net {
        let kind = self.universal();
        let middle = self.shared(kind, &[a, b]);
        let sides = [self.shared(kind, &[a, middle]), self.shared(kind, &[b, middle])];
        self.shared(kind, &sides)
    }

    fn universal(&self) -> GateKind {
        if self.set == GateSet::Nand { GateKind::Nand } else { GateKind::Nor }
    }

    fn shared(&mut self, kind: GateKind, inputs: &[Net]) -> Net {
        match *inputs {
            [a, b] => *self.drawn.entry((kind, a.min(b), a.max(b))).or_insert_with(|| self.builder.gate(kind, inputs)),
            _ => self.builder.gate(kind, inputs),
        }
    }
}
