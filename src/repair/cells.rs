//! The modules that are adders in their own right, and so are the last to be blamed.

use foldhash::{HashMap, HashSet};

use crate::logic::{Lit, Logic, Rail};
use crate::netlist::{Direction, Net, Netlist, PortRole, Side, Signal};

/// Every input of a cell is tried, so it may have no more bits than this.
const INPUT_BITS: usize = 17;
/// An instance with a constant, or with one net on two ports, shows only part of its module. So many are looked at.
const INSTANCES: usize = 4;

/// What it adds to the cost of a change that it is inside such a module.
pub(super) const COST: f32 = 7.5;

pub(super) struct SoundCells {
    modules: HashSet<String>,
}

impl SoundCells {
    pub fn of(circuit: &Netlist) -> SoundCells {
        let mut ports: Vec<Vec<&Signal>> = vec![Vec::new(); circuit.blocks.len()];
        for signal in circuit.signals.iter().filter(|signal| signal.direction != Direction::Internal) {
            ports[signal.block as usize].push(signal);
        }
        let module = |block: usize| &circuit.names[circuit.blocks[block].module];
        let mut looks: HashMap<&str, usize> = HashMap::default();
        let mut modules = HashSet::default();
        for (block, ports) in ports.iter().enumerate().skip(1) {
            let looks = looks.entry(module(block)).or_default();
            *looks += 1;
            if *looks <= INSTANCES && !modules.contains(module(block)) && adds(circuit, block as u32, ports) {
                modules.insert(module(block).to_owned());
            }
        }
        // What a sound cell is built from is as sound, unless it is also used elsewhere.
        let is_inside = |block: usize| circuit.enclosing(block as u32).any(|at| modules.contains(module(at as usize)));
        let outside: HashSet<&str> = (0..ports.len()).filter(|&block| !is_inside(block)).map(module).collect();
        modules.extend((0..ports.len()).map(module).filter(|name| !outside.contains(name)).map(String::from));
        SoundCells { modules }
    }

    pub fn has(&self, module: &str) -> bool {
        self.modules.contains(module)
    }

    /// Whether the instance with this dotted path is of a sound module.
    pub fn has_instance(&self, circuit: &Netlist, path: &str) -> bool {
        let mut blocks = circuit.blocks.iter().zip(0..);
        blocks.any(|(block, at)| self.has(&circuit.names[block.module]) && circuit.block_path(at) == path)
    }
}

/// Whether a block's outputs are the sum of its inputs, whatever those are.
fn adds(circuit: &Netlist, block: u32, ports: &[&Signal]) -> bool {
    let side = |direction: Direction| ports.iter().copied().filter(move |port| port.direction == direction);
    let operands: Vec<&[Net]> = side(Direction::Input).map(|port| circuit.signal_nets(port)).collect();
    let inputs = operands.concat();
    let distinct: HashSet<Net> = inputs.iter().copied().filter(|net| net.constant().is_none()).collect();
    let outputs: Vec<&Signal> = side(Direction::Output).collect();
    let &[first, second] = &outputs[..] else { return false };
    if !(2..=3).contains(&operands.len()) || inputs.len() > INPUT_BITS || distinct.len() < inputs.len() {
        return false;
    }

    let mut logic = Logic::new(inputs.len());
    let mut rails = Logic::first_rails(circuit, &vec![Rail::from(Lit::FALSE); circuit.input_bits()]);
    for (at, net) in inputs.iter().enumerate() {
        rails[net.index()] = Logic::input(at).into();
    }
    for gate in circuit.gates().filter(|gate| circuit.enclosing(gate.stamp().block).any(|outer| outer == block)) {
        rails[gate.output().index()] = logic.gate(gate.kind(), gate.inputs().iter().map(|net| rails[net.index()]));
    }

    let role = |port: &Signal| PortRole::of(&circuit.names[port.name], Side::Output);
    [[first, second], [second, first]].into_iter().any(|[sum, carry]| {
        let is_misnamed = role(sum) == Some(PortRole::Carry) || role(carry) == Some(PortRole::Sum);
        let result = [circuit.signal_nets(sum), circuit.signal_nets(carry)].concat();
        let result: Vec<Rail> = result.iter().map(|net| rails[net.index()]).collect();
        let is_wide_enough = operands.iter().all(|operand| operand.len() < result.len());
        let operands: Vec<Vec<Lit>> =
            operands.iter().map(|nets| nets.iter().map(|net| rails[net.index()].value).collect()).collect();
        !is_misnamed && is_wide_enough && is_sum(logic.clone(), &operands, &result)
    })
}

fn is_sum(mut logic: Logic, operands: &[Vec<Lit>], result: &[Rail]) -> bool {
    let mut total = vec![Lit::FALSE; result.len()];
    for operand in operands {
        let mut carry = Lit::FALSE;
        for (at, sum) in total.iter_mut().enumerate() {
            let bit = operand.get(at).copied().unwrap_or(Lit::FALSE);
            let half = logic.xor(*sum, bit);
            let carries = [logic.and(*sum, bit), logic.and(half, carry)];
            *sum = logic.xor(half, carry);
            carry = logic.any(&carries);
        }
    }
    let wrong: Vec<Lit> =
        total.iter().zip(result).flat_map(|(&sum, rail)| [logic.xor(sum, rail.value), rail.unknown]).collect();
    let fails = logic.any(&wrong);
    let words = 1 << logic.inputs.saturating_sub(6);
    (0..words).all(|word| fails.word(&logic.simulate(&super::lanes::counting(logic.inputs, word))) == 0)
}
