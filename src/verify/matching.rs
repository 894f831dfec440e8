//! Pairing a circuit's ports with those of another: as the user says, then by name, and then by role.

use super::goal::Goal;
use super::spec::Stated;
use crate::diagnostic::{Advice, Diagnostic, Result, words};
use crate::logic::{Logic, Rail};
use crate::netlist::{Net, Netlist, PortRole, Side};
use crate::number::{Trit, literal};
use crate::recognise::{Recogniser, Wanted, ports};
use crate::rtl::Term;

/// A port of the circuit, with the reference's port that it is, the number that it is tied to, or nothing.
pub(super) type Map = [(String, String)];

/// The ports that are paired so far, and those that are left.
#[derive(Clone)]
struct Pairs {
    own: Vec<Term>,
    theirs: Vec<Term>,
    /// What each of the reference's input bits is.
    inputs: Vec<Rail>,
    /// Output bits, the circuit's first.
    outputs: Vec<[usize; 2]>,
    /// The circuit's input bits that are tied, each with its value.
    held: Vec<(usize, bool)>,
}

pub(super) struct Matcher<'a> {
    pub circuit: &'a Netlist,
    pub reference: &'a Netlist,
}

fn side(terms: &[Term], side: Side) -> impl Iterator<Item = &Term> + Clone {
    terms.iter().filter(move |term| term.side == side)
}

/// `a[7:0]`, for lists.
fn title(term: &Term) -> String {
    term.bounds.map_or_else(|| term.name.clone(), |bounds| format!("{}[{}:{}]", term.name, bounds.msb, bounds.lsb))
}

fn take(terms: &mut Vec<Term>, name: &str) -> Option<Term> {
    terms.iter().position(|term| term.name == name).map(|at| terms.remove(at))
}

impl Pairs {
    fn pair(&mut self, own: &Term, theirs: &Term) -> Result<(), String> {
        if own.width() != theirs.width() || own.side != theirs.side {
            return Err(format!("`{}` and `{}` differ in width or direction", title(own), title(theirs)));
        }
        for (&own_bit, &their_bit) in own.bits.iter().zip(&theirs.bits) {
            match own.side {
                Side::Input => self.inputs[their_bit] = Logic::input(own_bit).into(),
                Side::Output => self.outputs.push([own_bit, their_bit]),
            }
        }
        Ok(())
    }

    fn apply(&mut self, map: &Map) -> Result<(), String> {
        let missing =
            |name: &str| format!("the map names `{}`, which is no port or is paired already", words::clip(name));
        for (name, other) in map {
            if !other.is_empty() && !other.starts_with(|c: char| c.is_ascii_digit()) {
                let own = take(&mut self.own, name).ok_or_else(|| missing(name))?;
                let theirs = take(&mut self.theirs, other).ok_or_else(|| missing(other))?;
                self.pair(&own, &theirs)?;
                continue;
            }
            let (own, theirs) = (take(&mut self.own, name), take(&mut self.theirs, name));
            let wanted = if other.is_empty() { Side::Output } else { Side::Input };
            if own.is_none() && theirs.is_none() || own.iter().chain(&theirs).any(|term| term.side != wanted) {
                return Err(missing(name));
            }
            let value = |term: &Term| {
                literal::parse(other, term.width(), None, None).map_err(|error| format!("`{name}`: {error}"))
            };
            for term in own.iter().filter(|_| wanted == Side::Input) {
                self.held
                    .extend(term.bits.iter().zip(value(term)?.iter()).map(|(&bit, &value)| (bit, value == Trit::One)));
            }
            for term in theirs.iter().filter(|_| wanted == Side::Input) {
                term.bits.iter().zip(value(term)?.iter()).for_each(|(&bit, &value)| self.inputs[bit] = value.into());
            }
        }
        Ok(())
    }

    /// Pairs all that is left by name, as written and then without case and underscores.
    fn by_name(mut self) -> Result<Pairs, String> {
        for spelling in [str::to_owned, words::skeleton] {
            let key = |term: &Term| (spelling(&term.name), term.side);
            let mut free: indexmap::IndexMap<(String, Side), Vec<Term>> = indexmap::IndexMap::new();
            std::mem::take(&mut self.theirs)
                .into_iter()
                .for_each(|term| free.entry(key(&term)).or_default().push(term));
            for own in std::mem::take(&mut self.own) {
                match free.get_mut(&key(&own)).filter(|others| others.len() == 1).and_then(Vec::pop) {
                    Some(theirs) => self.pair(&own, &theirs)?,
                    None => self.own.push(own),
                }
            }
            self.theirs = free.into_values().flatten().collect();
        }
        // The circuit may have outputs to spare.
        self.own.retain(|term| term.side == Side::Input || !self.theirs.is_empty());
        if self.own.is_empty() && self.theirs.is_empty() {
            return Ok(self);
        }
        let [own, theirs] = [&self.own, &self.theirs].map(|left| words::list(left.iter().map(|term| &term.name)));
        Err(format!("the circuit is left with {own} and the reference with {theirs}"))
    }
}

impl Matcher<'_> {
    fn unpaired(&self, view: fn(&Netlist) -> Vec<Term>) -> Pairs {
        let inputs = vec![Trit::X.into(); self.reference.input_bits()];
        Pairs { own: view(self.circuit), theirs: view(self.reference), inputs, outputs: Vec::new(), held: Vec::new() }
    }

    /// The goal of equalling the reference, bit for bit in declared order.
    pub fn by_position(&self) -> Result<Stated> {
        let mut pairs = self.unpaired(ports::plain);
        for (wanted, noun) in [(Side::Input, "input bit"), (Side::Output, "output bit")] {
            let [own, theirs]: [usize; 2] =
                [&pairs.own, &pairs.theirs].map(|terms| side(terms, wanted).map(Term::width).sum());
            if own != theirs {
                return Err(
                    self.mismatch(format!("the circuit has {} and the reference {theirs}", words::count(own, noun)))
                );
            }
        }
        pairs.inputs = Logic::input_rails(self.circuit.input_bits());
        pairs.outputs = (0..self.circuit.output_nets().count()).map(|bit| [bit, bit]).collect();
        self.goal(&pairs).map(Stated::new)
    }

    /// The goal of equalling the reference, with the ports paired by `map`, by name, or else by role.
    pub fn by_names_and_roles(&self, map: &Map) -> Result<Stated> {
        let mapped = |view: fn(&Netlist) -> Vec<Term>| {
            let mut pairs = self.unpaired(view);
            pairs.apply(map).map(|()| pairs)
        };
        let (plain, gathered) = (mapped(ports::plain), mapped(ports::gathered));
        let named = plain.clone().and_then(Pairs::by_name);
        let problem = match named.or_else(|problem| gathered.clone().and_then(Pairs::by_name).map_err(|_| problem)) {
            Ok(pairs) => return self.goal(&pairs).map(Stated::new),
            Err(problem) => problem,
        };
        let by_role = gathered.or(plain).ok().map(|pairs| self.by_role(&pairs)).transpose()?;
        by_role.flatten().ok_or_else(|| self.mismatch(problem))
    }

    fn by_role(&self, pairs: &Pairs) -> Result<Option<Stated>> {
        let is_left = |left: &[Term], side: Side, bit: usize| {
            left.iter().any(|term| term.side == side && term.bits.contains(&bit))
        };
        let recogniser = Recogniser::new(self.circuit, None)?;
        let mut words = Recogniser::new(self.reference, None)?.words();
        words.retain(|word| word.bits.iter().all(|&bit| is_left(&pairs.theirs, word.side, bit)));
        let mut candidates = Vec::new();
        for theirs in std::iter::once(words.clone()).chain(with_carry_in_result(words)) {
            let wanted = |term: &Term| Wanted {
                name: term.name.clone(),
                side: Some(term.side),
                width: Some(term.width()),
                is_optional: false,
            };
            let wanted: Vec<Wanted> = theirs.iter().map(wanted).collect();
            for pairing in recogniser.pairings(&wanted, |side, bit| !is_left(&pairs.own, side, bit)) {
                let (mut pairs, own) = (pairs.clone(), pairing.terms.into_iter().flatten().collect::<Vec<Term>>());
                if own.iter().zip(&theirs).all(|(own, theirs)| pairs.pair(own, theirs).is_ok()) {
                    candidates.push((
                        pairs,
                        pairing.entries,
                        side(&own, Side::Input).map(|term| term.bits.clone()).collect(),
                    ));
                }
            }
        }
        self.reference.require_loop_free()?;
        let stated =
            |(pairs, pairing, operands)| Some(Stated { pairing, operands, ..Stated::new(self.goal(&pairs).ok()?) });
        Ok(Stated::nearest(self.circuit, candidates.into_iter().filter_map(stated)))
    }

    fn goal(&self, pairs: &Pairs) -> Result<Goal> {
        let mut goal = Goal::new(self.circuit);
        let nets: Vec<Net> = self.reference.output_nets().collect();
        let outputs: Vec<(usize, Net)> = pairs.outputs.iter().map(|&[own, theirs]| (own, nets[theirs])).collect();
        goal.expect(self.reference, &pairs.inputs, &outputs)?;
        for &(bit, value) in &pairs.held {
            goal.assumed = goal.logic.and(goal.assumed, Logic::input(bit).invert_if(!value));
        }
        // The result is the widest output, below the carry if there is one.
        let buses = ports::gathered(self.circuit);
        let checked =
            || side(&buses, Side::Output).filter(|bus| bus.bits.iter().all(|&bit| goal.expected[bit].is_some()));
        let widest = checked().filter(|bus| !is_carry(bus)).min_by_key(|bus| std::cmp::Reverse(bus.width()));
        goal.word =
            widest.into_iter().chain(checked().find(|bus| is_carry(bus))).flat_map(|bus| bus.bits.clone()).collect();
        Ok(goal)
    }

    fn mismatch(&self, problem: String) -> Diagnostic {
        let listed = |netlist: &Netlist| {
            let terms = ports::plain(netlist);
            let [inputs, outputs] =
                [Side::Input, Side::Output].map(|wanted| words::list(side(&terms, wanted).map(title)));
            format!("inputs {inputs} and outputs {outputs}")
        };
        Diagnostic::new(format!("the ports do not match: {problem}"))
            .help(format!("the circuit has {}", listed(self.circuit)))
            .help(format!("the reference has {}", listed(self.reference)))
            .help(Advice::MapPorts)
            .help(Advice::PairByPosition)
    }
}

fn is_carry(term: &Term) -> bool {
    term.side == Side::Output
        && term.width() == 1
        && PortRole::of(&term.name, Side::Output).is_some_and(PortRole::is_chained)
}

/// The words with the carry-out as the top of the result, for a circuit that has no carry apart.
fn with_carry_in_result(mut words: Vec<Term>) -> Option<Vec<Term>> {
    let carry = words.remove(words.iter().position(is_carry)?);
    let result = words.iter_mut().filter(|term| term.side == Side::Output).max_by_key(|term| term.width())?;
    result.name = format!("{{{}, {}}}", carry.name, result.name);
    result.bits.extend(carry.bits);
    Some(words)
}
