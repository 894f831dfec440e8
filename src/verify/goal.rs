//! What a circuit must do, as logic on its own inputs.

use crate::diagnostic::{Diagnostic, Result};
use crate::limits::Deadline;
use crate::logic::{Lit, Logic, Rail};
use crate::netlist::{Net, Netlist};
use crate::number::Random;

#[derive(Clone)]
pub(crate) struct Goal {
    pub logic: Logic,
    /// For each output bit that is checked, what it must be. Where that is x, anything will do.
    pub expected: Vec<Option<Rail>>,
    /// The inputs that count.
    pub assumed: Lit,
    /// The output bits that make the result as a number, low first.
    pub word: Vec<usize>,
}

/// A goal with a circuit's own logic beside it.
pub(crate) struct Miter {
    pub logic: Logic,
    /// The circuit's output bits.
    pub actual: Vec<Rail>,
    /// For each output bit, the inputs that count and on which it is wrong.
    pub wrong: Vec<Lit>,
    pub fails: Lit,
}

impl Goal {
    pub fn new(circuit: &Netlist) -> Goal {
        let expected = vec![None; circuit.output_nets().count()];
        Goal { logic: Logic::new(circuit.input_bits()), expected, assumed: Lit::TRUE, word: Vec::new() }
    }

    /// Expects each output bit to equal its net of `reference`, which has these inputs.
    pub fn expect(&mut self, reference: &Netlist, inputs: &[Rail], pairs: &[(usize, Net)]) -> Result<()> {
        reference.require_loop_free()?;
        if let Some(net) = reference.cone(pairs.iter().map(|&(_, net)| net)).find(|&net| reference.is_undriven(net)) {
            let error = Diagnostic::new(format!(
                "nothing drives `{}` in what the circuit is checked against",
                reference.net_name(net)
            ));
            return Err(error.help("a spec may use an output only if a spec gives that output too"));
        }
        let rails = self.logic.add(reference, inputs);
        Deadline::current().check()?;
        for &(bit, net) in pairs {
            self.expected[bit] = Some(rails[net.index()]).filter(|rail| rail.unknown != Lit::TRUE);
        }
        Ok(())
    }

    pub fn beside(&self, circuit: &Netlist) -> Miter {
        self.beside_outputs(|logic| {
            let rails = logic.add(circuit, &Logic::input_rails(logic.inputs));
            circuit.output_nets().map(|net| rails[net.index()]).collect()
        })
    }

    /// The share of the checked bits that `circuit` gets wrong, on a sample of the inputs.
    pub fn error_of(&self, circuit: &Netlist) -> f64 {
        const ROUNDS: usize = 16;
        let (miter, mut random) = (self.beside(circuit), Random::new(0));
        let mut wrong = 0;
        for round in 0..ROUNDS {
            let inputs: Vec<u64> = (0..circuit.input_bits()).map(|_| random.biased(round)).collect();
            let values = miter.logic.simulate(&inputs);
            wrong += miter.wrong.iter().map(|lit| lit.word(&values).count_ones() as usize).sum::<usize>();
        }
        wrong as f64 / (64 * ROUNDS * self.expected.iter().flatten().count().max(1)) as f64
    }

    pub fn beside_outputs(&self, outputs: impl FnOnce(&mut Logic) -> Vec<Rail>) -> Miter {
        let mut logic = self.logic.clone();
        let actual = outputs(&mut logic);
        let wrong = actual.iter().zip(&self.expected).map(|(actual, expected)| {
            let Some(expected) = expected else { return Lit::FALSE };
            let differs = logic.xor(actual.value, expected.value);
            let (differs, matters) = (logic.or(differs, actual.unknown), logic.and(self.assumed, !expected.unknown));
            logic.and(differs, matters)
        });
        let wrong: Vec<Lit> = wrong.collect();
        Miter { fails: logic.any(&wrong), logic, actual, wrong }
    }
}
