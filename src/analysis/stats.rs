//! Counting a circuit as it was drawn.

use indexmap::IndexMap;
use serde::Serialize;

use crate::netlist::{GateKind, Netlist, Role};

/// The size and depth of a circuit. A gate counts once whatever its fan-in; wires and constants are not gates.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// All gates, in every block.
    pub gates: usize,
    /// The gates of each kind that occurs.
    #[serde(serialize_with = "as_map")]
    pub by_kind: Vec<(&'static str, usize)>,
    /// The gates directly in each block, by its dotted path. The top goes by the circuit's name.
    #[serde(serialize_with = "as_map")]
    pub by_block: Vec<(String, usize)>,
    /// What a generated circuit's gates are for; empty for any other circuit.
    #[serde(serialize_with = "as_map")]
    pub by_role: Vec<(&'static str, usize)>,
    /// How many of the gates were made from behaviour, such as `+` or `if`, and not drawn.
    pub inferred: usize,
    /// The most gates on a path to an output. A loop is followed once.
    pub depth: usize,
    /// In static CMOS.
    pub transistors: usize,
    /// The nets along one such path, from its start.
    pub critical_path: Vec<String>,
}

/// The instances of one module, and the gates directly in them all.
#[derive(Default)]
pub(crate) struct ModuleCount {
    pub blocks: usize,
    pub gates: usize,
}

fn as_map<K: Serialize, S: serde::Serializer>(pairs: &[(K, usize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, count)| (key, count)))
}

impl Stats {
    /// Counts `netlist`.
    pub fn of(netlist: &Netlist) -> Stats {
        let mut kinds = [0; GateKind::ALL.len()];
        let mut roles = [0; Role::ALL.len()];
        let mut blocks = vec![0; netlist.blocks.len()];
        for gate in netlist.gates() {
            kinds[gate.kind() as usize] += 1;
            blocks[gate.stamp().block as usize] += 1;
            if let Some(role) = gate.stamp().role {
                roles[role as usize] += 1;
            }
        }
        let mut by_block: IndexMap<String, usize> = IndexMap::new();
        for (block, &gates) in blocks.iter().enumerate().filter(|&(_, &gates)| gates > 0) {
            let path = if block == 0 { netlist.name().into() } else { netlist.block_path(block as u32) };
            *by_block.entry(path).or_default() += gates;
        }
        let has_roles = roles.iter().any(|&gates| gates > 0);
        let path = netlist.critical_path();
        Stats {
            gates: netlist.gates().len(),
            by_kind: GateKind::ALL.map(GateKind::name).into_iter().zip(kinds).filter(|&(_, gates)| gates > 0).collect(),
            by_block: by_block.into_iter().collect(),
            by_role: Role::ALL.map(Role::name).into_iter().zip(roles).filter(|_| has_roles).collect(),
            inferred: netlist.gates().filter(|gate| gate.stamp().inferred).count(),
            depth: path.iter().filter(|&&net| netlist.driver(net).is_some()).count(),
            transistors: netlist.gates().map(|gate| gate.kind().transistors(gate.inputs().len())).sum(),
            critical_path: path.into_iter().map(|net| netlist.net_name(net)).collect(),
        }
    }

    /// The roles that some gate has, each with its gates.
    pub(crate) fn roles_in_use(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.by_role.iter().copied().filter(|&(_, gates)| gates > 0)
    }

    pub(crate) fn by_module(netlist: &Netlist) -> IndexMap<&str, ModuleCount> {
        let mut gates = vec![0; netlist.blocks.len()];
        for gate in netlist.gates() {
            gates[gate.stamp().block as usize] += 1;
        }
        let mut modules: IndexMap<&str, ModuleCount> = IndexMap::new();
        for (block, gates) in netlist.blocks.iter().zip(gates) {
            let count = modules.entry(&netlist.names[block.module]).or_default();
            count.blocks += 1;
            count.gates += gates;
        }
        modules
    }
}
