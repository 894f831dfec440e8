//! Deciding whether some input makes a literal true.

mod simulate;

use std::time::Instant;

use crate::logic::bdd::Diagrams;
use crate::logic::sat::Answer;
use crate::logic::{Lit, Logic, Node};
use crate::logic::{cut, sweeping};
use crate::netlist::{Netlist, Side};
use crate::recognise::ports;

/// A way to prove. Each ends in a proof, a counterexample or nothing; sampling can only refute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Each of the others in turn, the cheap ones first.
    #[default]
    Auto,
    /// Every input.
    Simulation,
    /// Binary decision diagrams.
    Bdd,
    /// A SAT solver, which first merges the inner nets that it can prove equal.
    Sat,
}

/// Steps of the bit-parallel engine that take a few hundredths of a second, and that a second holds.
const CHEAP_STEPS: f64 = 1e7;
const STEPS_PER_SECOND: f64 = 1e8;

type Attempt<'a> = (&'static str, &'a dyn Fn() -> Answer);

pub(crate) struct Proof {
    pub answer: Answer,
    /// What was tried, in order. The last gave the answer.
    pub tried: Vec<&'static str>,
}

pub(crate) struct Prover {
    pub method: Method,
    pub deadline: Instant,
    inputs: usize,
    /// The input bits of the buses, most significant first and interleaved, with single bits before them.
    interleaved: Option<Vec<usize>>,
}

impl Prover {
    pub fn new(circuit: &Netlist, method: Method, deadline: Instant) -> Prover {
        let buses = ports::gathered(circuit).into_iter().filter(|bus| bus.side == Side::Input);
        let operands: Vec<Vec<usize>> = buses.map(|bus| bus.bits).collect();
        Prover { method, deadline, inputs: circuit.input_bits(), interleaved: None }.with_operands(&operands)
    }

    /// Takes these input bits, low first, for the operands, if several of them are buses.
    pub fn with_operands(self, operands: &[Vec<usize>]) -> Prover {
        let buses = || operands.iter().filter(|bits| bits.len() > 1);
        if buses().count() < 2 {
            return self;
        }
        let mut places = vec![usize::MAX; self.inputs];
        buses().for_each(|bits| bits.iter().enumerate().for_each(|(place, &bit)| places[bit] = place));
        let mut order: Vec<usize> = (0..self.inputs).collect();
        order.sort_by_key(|&bit| std::cmp::Reverse(places[bit]));
        Prover { interleaved: Some(order), ..self }
    }

    /// The order of a diagram's inputs. Where names do not show the operands, what the first roots read goes last.
    pub fn order(&self, logic: &Logic, roots: &[Lit]) -> Vec<usize> {
        self.interleaved.clone().unwrap_or_else(|| {
            let nodes = logic.depth_first(roots.iter().copied().chain((0..logic.inputs).map(Logic::input)));
            nodes
                .into_iter()
                .rev()
                .filter_map(|node| if let Node::Input(bit) = logic.nodes[node] { Some(bit as usize) } else { None })
                .collect()
        })
    }

    /// Whether `any`, the OR of `parts`, can be true.
    pub fn possible(&self, logic: &Logic, any: Lit, parts: &[Lit]) -> Proof {
        if any == Lit::FALSE {
            return Proof { answer: Answer::Impossible, tried: vec!["structural hashing"] };
        }
        let left = || self.deadline.saturating_duration_since(Instant::now());
        let every: Attempt = ("exhaustive simulation", &|| simulate::every_input(logic, any, self.deadline));
        let diagrams = |patient: bool| {
            let find = |logic: &Logic, order: &[usize], roots: &[Lit]| {
                Diagrams::with(logic, order, self.deadline, patient, |diagrams| diagrams.find(roots))
            };
            let order = self.order(logic, parts);
            // An input that parts the cut circuits may be one that the shared logic never gives.
            let cut =
                (!patient || self.method == Method::Bdd).then(|| cut::at_shared_logic(logic, parts, &order)).flatten();
            let proved = cut
                .and_then(|cut| find(&cut.logic, &cut.order, &cut.roots))
                .filter(|answer| *answer == Answer::Impossible);
            proved.or_else(|| find(logic, &order, parts)).unwrap_or(Answer::GaveUp)
        };
        let [quick, patient]: [Attempt; 2] = [("BDDs", &|| diagrams(false)), ("BDDs", &|| diagrams(true))];
        let solver = |share: f64| sweeping::find(logic, parts, Instant::now() + left().mul_f64(share));
        let [sat, brief_sat, last_sat]: [Attempt; 3] =
            [("SAT", &|| solver(0.7)), ("SAT", &|| solver(0.1)), ("SAT", &|| solver(1.0))];
        let sampling: Attempt = ("random simulation", &|| simulate::sample(logic, any));
        let cost = (logic.inputs as f64 - 11.0).exp2() * logic.nodes.len() as f64 / 2.0;
        let plan = match self.method {
            Method::Simulation => vec![every],
            Method::Bdd => vec![patient],
            Method::Sat => vec![last_sat],
            Method::Auto if cost <= CHEAP_STEPS => vec![every],
            Method::Auto if cost <= STEPS_PER_SECOND * left().as_secs_f64() => {
                vec![sampling, quick, brief_sat, every]
            }
            Method::Auto => vec![sampling, quick, sat, patient],
        };
        let mut proof = Proof { answer: Answer::GaveUp, tried: Vec::new() };
        for (name, attempt) in plan {
            if proof.answer == Answer::GaveUp && (proof.tried.is_empty() || !left().is_zero()) {
                proof.tried.retain(|&tried| tried != name);
                proof.tried.push(name);
                proof.answer = attempt();
            }
        }
        proof
    }
}
