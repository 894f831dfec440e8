//! Finding the gate to fix.
//!
//! A place is suspect in so far as inverting it mends failing inputs. At the likeliest places every single edit is
//! tried on a bench of inputs, and one that passes them all is put to the proof.

mod bench;
mod edit;
mod sites;
mod wording;

use std::time::Instant;

use super::lanes::Lanes;
use crate::limits::Deadline;
use crate::logic::sat::Answer;
use crate::netlist::{GateKind, Net, Netlist};
use crate::verify::{Goal, Prover, Repair, Suspect};
use bench::{Bench, Flip};
use edit::{Edit, Pin};
use sites::{Bit, Copy, Scopes, Site, What};
use wording::{Term, Wording};

const SUSPECTS: usize = 10;
/// A place that mends a smaller share of the failures is no suspect.
const LEAST_SHARE: f64 = 0.01;
/// Past this many nets, the bench would take too much memory.
pub(super) const NETS: usize = 4_000_000;

/// A site, with what inverting it does.
struct Lead {
    site: Site,
    explains: f64,
    /// The copy that mends the most.
    best: usize,
    mend: Option<Mend>,
}

/// An edit that is proved right.
struct Mend {
    from: Term,
    to: Term,
    /// Whether those are kinds of gate, and not nets.
    is_kind: bool,
}

/// An edit. Unless it changes the kind, the net that it replaces, the new one and the name that it is taken by.
type Proposal = (Edit, Option<(Net, Net, Option<Bit>)>);

struct Search<'a> {
    circuit: &'a Netlist,
    goal: &'a Goal,
    prover: &'a Prover,
    bench: Bench<'a>,
    scopes: Scopes<'a>,
}

pub(super) fn find(
    circuit: &Netlist,
    goal: &Goal,
    inputs: &[Vec<bool>],
    prover: &Prover,
) -> (Vec<Suspect>, Option<Repair>) {
    let mut search = Search {
        circuit,
        goal,
        prover,
        bench: Bench::new(circuit, goal, inputs.to_vec()),
        scopes: Scopes::new(circuit),
    };
    if Deadline::current().has_passed() {
        return (Vec::new(), None);
    }
    let mut relevant = vec![false; circuit.net_count()];
    circuit.cone(search.bench.wrong_outputs()).for_each(|net| relevant[net.index()] = true);
    let halfway = Instant::now() + prover.deadline.saturating_duration_since(Instant::now()) / 2;
    let sites = sites::all(circuit, &relevant).into_iter().take_while(|_| Instant::now() < halfway);
    let mut leads: Vec<Lead> =
        sites.map(|site| search.lead(site, halfway)).filter(|lead| lead.explains > 0.0).collect();
    leads.sort_by(|a, b| b.explains.total_cmp(&a.explains));
    let mut mended = 0;
    for lead in &mut leads {
        // One copy must mend every failure by itself; many can do so together.
        if mended < 5 && Instant::now() < prover.deadline && (lead.explains == 1.0 || lead.site.copies.len() > 1) {
            lead.mend = search.mend(lead);
            mended += usize::from(lead.mend.is_some());
        }
    }
    leads.retain(|lead| lead.mend.is_some() || lead.explains >= LEAST_SHARE);
    leads.sort_by_key(|lead| (lead.site.what != What::Undriven, lead.mend.is_none()));

    let wording = Wording::new(circuit, &search.scopes);
    let (mut suspects, mut repair) = (Vec::<Suspect>::new(), None);
    // Places that read alike are listed once, so a few more than are wanted are looked at.
    for lead in leads.iter().take(10 * SUSPECTS) {
        let suspect = search.describe(lead, &wording);
        if suspects.len() == SUSPECTS {
            break;
        } else if suspects.iter().any(|listed| listed.reads_like(&suspect)) {
            continue;
        }
        if let (None, Some(mend), Some(description)) = (&repair, &lead.mend, &suspect.repair) {
            repair = Some(Repair {
                description: description.clone(),
                file: suspect.file.clone(),
                line: suspect.line,
                instance: suspect.instance.clone(),
                from: mend.from.text.clone(),
                to: mend.to.text.clone(),
                edits: Vec::new(),
                diff: None,
                no_diff: None,
                patch: Vec::new(),
            });
        }
        suspects.push(suspect);
    }
    (suspects, repair)
}

impl Suspect {
    fn reads_like(&self, other: &Suspect) -> bool {
        let same_place = match self.file {
            Some(_) => self.file == other.file && self.line == other.line,
            None => self.instance == other.instance,
        };
        same_place && self.description == other.description
    }
}

impl Search<'_> {
    fn lead(&mut self, site: Site, deadline: Instant) -> Lead {
        let failing = self.bench.failing;
        let mut mended = |flip: &Flip| failing.with(self.bench.flipped(flip), |before, after| before & !after);
        let each: Vec<Lanes> =
            site.copies.iter().take_while(|_| Instant::now() < deadline).map(|copy| mended(&copy.flip)).collect();
        let best = (0..each.len()).rev().max_by_key(|&copy| each[copy].count()).unwrap_or(0);
        let share =
            f64::from(Lanes::of_gate(GateKind::Or, each.into_iter()).count()) / f64::from(failing.count().max(1));
        // A fault in every copy can spoil each input in several places, which no one inversion mends.
        let explains = match site.what {
            What::Undriven => 1.0,
            _ if site.copies.len() > 1 => share.max(f64::MIN_POSITIVE),
            _ => share,
        };
        Lead { site, explains, best, mend: None }
    }

    /// The first edit at this place that is proved right.
    fn mend(&mut self, lead: &Lead) -> Option<Mend> {
        let (circuit, first) = (self.circuit, &lead.site.copies[0]);
        for (edit, moved) in self.proposals(&lead.site) {
            let Some(order) = (Instant::now() < self.prover.deadline).then(|| edit.order(circuit))? else { continue };
            if !self.bench.passes(&edit, &order) {
                continue;
            }
            let miter = self.goal.beside_outputs(|logic| edit.add_to(logic, circuit, &order));
            match (self.prover.possible(&miter.logic, miter.fails, &miter.wrong).answer, moved) {
                (Answer::Possible(input), _) => self.bench.learn(input),
                (Answer::GaveUp, _) => return None,
                (_, Some((old, new, bit))) => {
                    let to = bit.map_or_else(|| circuit.net_name(new), |bit| self.scopes.spelled(first.block, bit));
                    let wording = Wording::new(circuit, &self.scopes);
                    let from = wording.operand(first.block, old);
                    return Some(Mend { from, to: wording.term(first.block, new, to), is_kind: false });
                }
                (_, None) => {
                    let gate = first.flip.gates[0];
                    let (from, to) = (circuit.gate(gate).kind().to_string(), edit.kind(circuit, gate).to_string());
                    return Some(Mend { from: Term::name(from), to: Term::name(to), is_kind: true });
                }
            }
        }
        None
    }

    /// Edits worth trying: other kinds first, then other nets, those of the same bus and nearest in it first.
    fn proposals(&mut self, site: &Site) -> Vec<Proposal> {
        let (circuit, first) = (self.circuit, &site.copies[0]);
        let gate = first.flip.gates.first().map(|&gate| circuit.gate(gate));
        let mut all: Vec<Proposal> = Vec::new();
        if site.what == What::Behaviour || (gate.is_none() && first.flip.pins.is_empty()) {
            return all;
        }
        // With one copy, the value that it needs is known wherever it matters, and few edits give that.
        let flipped = (site.copies.len() == 1).then(|| self.bench.flipped(&first.flip));
        let (values, failing) = (&self.bench.values, self.bench.failing);
        let wanted = values[first.net.index()].with(failing, |value, fails| value ^ fails);
        let fits = |value: Lanes| {
            flipped.is_none_or(|flipped| {
                value.with(wanted, |a, b| a ^ b).with(flipped.with(failing, |a, b| a | b), |a, b| a & b) == Lanes::NONE
            })
        };
        if let Some(gate) = gate {
            let kinds = GateKind::ALL
                .into_iter()
                .filter(|kind| kind.is_unary() == gate.kind().is_unary() && *kind != gate.kind());
            for kind in
                kinds.filter(|&kind| fits(Lanes::of_gate(kind, gate.inputs().iter().map(|net| values[net.index()]))))
            {
                all.push((
                    Edit {
                        kinds: site.copies.iter().map(|copy| (copy.flip.gates[0], kind)).collect(),
                        ..Edit::default()
                    },
                    None,
                ));
            }
        }
        let repeats = site.copies.windows(2).any(|pair| pair[0].block == pair[1].block);
        let mut moves = Vec::new();
        for pin in 0..gate.map_or(1, |gate| gate.inputs().len()) {
            let old = gate.map_or(first.net, |gate| gate.inputs()[pin]);
            let pins = |copy: &Copy| -> Vec<Pin> {
                copy.flip.gates.iter().map(|&gate| (gate, pin)).chain(copy.flip.pins.iter().copied()).collect()
            };
            let value = |net: Net| match gate {
                Some(gate) => Lanes::of_gate(
                    gate.kind(),
                    gate.inputs()
                        .iter()
                        .enumerate()
                        .map(|(at, input)| values[(if at == pin { net } else { *input }).index()]),
                ),
                None => values[net.index()],
            };
            let home = self.scopes.bits(first.block).find(|&bit| self.scopes.net(first.block, bit) == Some(old));
            let constants = [Net::ZERO, Net::ONE].map(|net| (net, None));
            let named =
                self.scopes.bits(first.block).filter_map(|bit| Some((self.scopes.net(first.block, bit)?, Some(bit))));
            // A generated circuit has no text, so any net will do.
            let any = (0..if site.span == crate::diagnostic::Span::NONE { circuit.net_count() as u32 } else { 0 })
                .map(|net| (Net(net), None));
            let targets = named
                .chain(constants)
                .chain(any)
                .filter(|&(net, _)| net != old && net != Net::X && !circuit.is_undriven(net) && fits(value(net)));
            let distance = |bit: Option<Bit>| {
                bit.zip(home).map_or((usize::MAX, 0), |(bit, home)| (bit.0.abs_diff(home.0), bit.1.abs_diff(home.1)))
            };
            let mut targets: Vec<(Net, Option<Bit>)> = targets.collect();
            targets.sort_by_key(|&(_, bit)| distance(bit));
            targets.truncate((200_000 / site.copies.len()).clamp(8, 400));
            // In a loop or an array, the new net is the same for all copies or moves along its bus with them.
            for (&(net, bit), step) in targets
                .iter()
                .flat_map(|target| (0..=usize::from(repeats && target.1.is_some())).map(move |step| (target, step)))
            {
                let copies =
                    site.copies.chunk_by(|a, b| a.block == b.block).flat_map(|copies| copies.iter().enumerate());
                let target = |nth: usize, copy: &Copy| {
                    bit.map_or(Some(net), |(signal, offset)| self.scopes.net(copy.block, (signal, offset + step * nth)))
                };
                let moved: Option<Vec<(Vec<Pin>, Net)>> =
                    copies.map(|(nth, copy)| Some((pins(copy), target(nth, copy)?))).collect();
                let Some(moved) = moved else { continue };
                let pins =
                    moved.into_iter().flat_map(|(pins, net)| pins.into_iter().map(move |pin| (pin, net))).collect();
                moves.push((distance(bit), (Edit { pins, ..Edit::default() }, Some((old, net, bit)))));
            }
        }
        moves.sort_by_key(|&(distance, _)| distance);
        all.extend(moves.into_iter().map(|(_, proposal)| proposal));
        all
    }

    fn describe(&self, lead: &Lead, wording: &Wording) -> Suspect {
        let (circuit, site) = (self.circuit, &lead.site);
        let copy = &site.copies[if lead.mend.is_some() { 0 } else { lead.best }];
        let (place, description) = (circuit.sources.place(site.span), wording.site(site, copy));
        let copies = if site.what == What::Behaviour {
            site.copies.chunk_by(|a, b| a.block == b.block).count()
        } else {
            site.copies.len()
        };
        let repair = lead.mend.as_ref().map(|Mend { from, to, is_kind }| {
            let edit = match site.what {
                _ if *is_kind => format!("change {description} to {}", to.phrase),
                What::Undriven => format!("use {} in place of {description}", to.phrase),
                _ => format!("connect {description} to {} in place of {}", to.phrase, from.phrase),
            };
            if copies > 1 { format!("{edit}, and likewise in all its {copies} copies") } else { edit }
        });
        Suspect {
            description,
            file: place.as_ref().map(|place| place.file.clone()),
            line: place.map(|place| place.line),
            instance: circuit.block_path(copy.block),
            net: wording.net(copy.net),
            copies,
            explains: if repair.is_some() { 1.0 } else { (lead.explains * 1e4).round() / 1e4 },
            repair,
        }
    }
}
