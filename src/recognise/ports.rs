//! A circuit's ports as the terms that specs and pairings name. Numbered scalars such as `A0` and `A_1` may make one.

use foldhash::HashSet;
use indexmap::IndexMap;

use crate::netlist::{Bounds, Netlist, Port, Side};
use crate::rtl::Term;

fn side<'a>(ports: impl Iterator<Item = &'a Port>, side: Side) -> Vec<Term> {
    let mut start = 0;
    let term = |port: &Port| {
        start += port.width();
        Term { name: port.name().into(), side, bounds: port.bounds, bits: (start - port.width()..start).collect() }
    };
    ports.map(term).collect()
}

/// The ports as they are, inputs first.
pub(crate) fn plain(netlist: &Netlist) -> Vec<Term> {
    [side(netlist.inputs(), Side::Input), side(netlist.outputs(), Side::Output)].concat()
}

/// A scalar whose name ends in a number.
struct Numbered<'a> {
    stem: &'a str,
    number: i32,
    port: &'a Term,
}

/// The stem keeps an underscore at its end if it is `taken` without.
fn numbered<'a>(port: &'a Term, taken: &HashSet<&str>) -> Option<Numbered<'a>> {
    let whole = port.name.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = Some(whole.trim_end_matches(['_', ' '])).filter(|stem| !taken.contains(stem)).unwrap_or(whole);
    let number = port.name[whole.len()..].parse().ok()?;
    (port.width() == 1 && !stem.is_empty()).then_some(Numbered { stem, number, port })
}

/// A bus for each unbroken run of numbered scalars among `ports`.
pub(crate) fn runs(ports: &[Term]) -> Vec<Term> {
    let taken: HashSet<&str> = ports.iter().map(|port| &port.name[..]).collect();
    let mut runs: IndexMap<&str, Vec<Numbered>> = IndexMap::new();
    for member in ports.iter().filter_map(|port| numbered(port, &taken)) {
        runs.entry(member.stem).or_default().push(member);
    }
    let bus = |(stem, mut run): (&str, Vec<Numbered>)| {
        run.sort_by_key(|member| member.number);
        let follows =
            |pair: &[Numbered]| pair[1].number - pair[0].number == 1 && pair[0].port.side == pair[1].port.side;
        (run.len() > 1 && run.windows(2).all(follows) && !taken.contains(stem)).then(|| Term {
            name: stem.into(),
            side: run[0].port.side,
            bounds: Some(Bounds { msb: run[run.len() - 1].number, lsb: run[0].number }),
            bits: run.iter().map(|member| member.port.bits[0]).collect(),
        })
    };
    runs.into_iter().filter_map(bus).collect()
}

/// The ports, with each run in the place of its lowest member.
pub(crate) fn gathered(netlist: &Netlist) -> Vec<Term> {
    let ports = plain(netlist);
    let runs = runs(&ports);
    let members = runs.iter().flat_map(|run| run.bits.iter().map(move |&bit| ((run.side, bit), run)));
    let run_of: foldhash::HashMap<(Side, usize), &Term> = members.collect();
    let term = |port: &Term| match run_of.get(&(port.side, port.bits[0])) {
        Some(&run) => (run.bits[0] == port.bits[0]).then(|| run.clone()),
        None => Some(port.clone()),
    };
    ports.iter().filter_map(term).collect()
}
