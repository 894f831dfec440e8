//! A circuit's ports as buses, where numbered scalars such as `A0`, `A1` and `A_2` may count as one.

use indexmap::IndexMap;

use crate::netlist::{Bounds, Netlist, Port};

#[derive(Clone, Debug)]
pub(super) struct Bus {
    pub name: String,
    pub is_input: bool,
    pub bounds: Option<Bounds>,
    /// Where its bits lie among all input bits or all output bits, low first.
    pub bits: Vec<usize>,
    /// The scalars that it was gathered from, low first.
    pub parts: Vec<String>,
}

impl Bus {
    pub fn width(&self) -> usize {
        self.bits.len()
    }

    /// `a[7:0]`, for lists.
    pub fn title(&self) -> String {
        self.bounds.map_or_else(|| self.name.clone(), |bounds| format!("{}[{}:{}]", self.name, bounds.msb, bounds.lsb))
    }
}

/// The ports as they are.
pub(super) fn plain(netlist: &Netlist) -> Vec<Bus> {
    let mut starts = [0, 0];
    let bus = |(index, port): (usize, &Port)| {
        let is_input = index < netlist.inputs().len();
        let start = starts[usize::from(is_input)];
        starts[usize::from(is_input)] += port.width();
        Bus {
            name: port.name().into(),
            is_input,
            bounds: port.bounds,
            bits: (start..start + port.width()).collect(),
            parts: Vec::new(),
        }
    };
    netlist.ports().enumerate().map(bus).collect()
}

/// The stem and the number of a scalar's name. The stem keeps an underscore at its end if it is `taken` without.
fn numbered<'a>(bus: &'a Bus, taken: &foldhash::HashSet<&str>) -> Option<(&'a str, i32)> {
    let whole = bus.name.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = Some(whole.trim_end_matches(['_', ' '])).filter(|stem| !taken.contains(stem)).unwrap_or(whole);
    Some((stem, bus.name[whole.len()..].parse().ok()?)).filter(|_| bus.width() == 1 && !stem.is_empty())
}

/// The ports, with each unbroken run of numbered scalars made one bus if `wanted` takes its name.
pub(super) fn gathered(netlist: &Netlist, wanted: impl Fn(&str) -> bool) -> Vec<Bus> {
    let ports = plain(netlist);
    let taken: foldhash::HashSet<&str> = ports.iter().map(|port| &port.name[..]).collect();
    let mut runs: IndexMap<&str, Vec<(i32, &Bus)>> = IndexMap::new();
    for port in &ports {
        numbered(port, &taken).into_iter().for_each(|(stem, index)| runs.entry(stem).or_default().push((index, port)));
    }
    runs.retain(|stem, run| {
        run.sort_by_key(|&(index, _)| index);
        let follows = |pair: &[(i32, &Bus)]| pair[1].0 - pair[0].0 == 1 && pair[0].1.is_input == pair[1].1.is_input;
        run.len() > 1 && run.windows(2).all(follows) && !taken.contains(stem) && wanted(stem)
    });
    let bus = |port: &Bus| match numbered(port, &taken).and_then(|(stem, index)| Some((stem, index, runs.get(stem)?))) {
        None => Some(port.clone()),
        Some((stem, index, run)) => (index == run[0].0).then(|| Bus {
            name: stem.into(),
            is_input: port.is_input,
            bounds: Some(Bounds { msb: run[run.len() - 1].0, lsb: index }),
            bits: run.iter().map(|(_, part)| part.bits[0]).collect(),
            parts: run.iter().map(|(_, part)| part.name.clone()).collect(),
        }),
    };
    ports.iter().filter_map(bus).collect()
}

/// What a port's name says that it is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Carry,
    Borrow,
    /// 1 to subtract.
    Subtract,
    /// Picks the operation, one way round or the other.
    Mode,
    Sum,
    Difference,
    Overflow,
    Zero,
    Negative,
    /// A clock, a reset, an enable or a supply.
    Housekeeping,
    Unknown,
}

impl Bus {
    pub fn purpose(&self) -> Purpose {
        let name = self.name.to_lowercase();
        // Many styles mark a port's direction, as in `sub_i` and `o_sum`.
        let bare = ["i_", "o_", "io_", "in_", "out_"].iter().find_map(|mark| name.strip_prefix(mark));
        let bare = bare.or_else(|| ["_i", "_o", "_in", "_out"].iter().find_map(|mark| name.strip_suffix(mark)));
        match self.purpose_if_called(&name) {
            Purpose::Unknown => bare.map_or(Purpose::Unknown, |bare| self.purpose_if_called(bare)),
            purpose => purpose,
        }
    }

    fn purpose_if_called(&self, name: &str) -> Purpose {
        let name: String = name.chars().filter(char::is_ascii_alphabetic).collect();
        let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        match (&name[..], self.is_input) {
            (
                "clk" | "clock" | "rst" | "rstn" | "rstni" | "nrst" | "reset" | "resetn" | "en" | "ena" | "enable"
                | "vdd" | "vcc" | "vss" | "gnd",
                true,
            ) if self.width() == 1 => Purpose::Housekeeping,
            ("sub" | "subtract" | "minus" | "subtraction", true) => Purpose::Subtract,
            ("m" | "op" | "sel" | "select", true) => Purpose::Mode,
            (_, true) if has(&["mode", "ctrl", "control", "operation", "addsub", "subadd"]) => Purpose::Mode,
            ("v" | "ov" | "of" | "ovf" | "ovr" | "ofl", false) => Purpose::Overflow,
            (_, false) if has(&["overflow"]) => Purpose::Overflow,
            ("bi" | "bin", true) | ("b" | "bo", false) => Purpose::Borrow,
            _ if has(&["bor", "bout"]) => Purpose::Borrow,
            ("ci", true) | ("c" | "co" | "cy" | "cf", false) => Purpose::Carry,
            _ if has(&["carry", "cin", "cout"]) => Purpose::Carry,
            ("z" | "zf" | "zr" | "zero", false) => Purpose::Zero,
            ("n" | "nf" | "ng" | "neg" | "negative" | "sign", false) => Purpose::Negative,
            (_, false) if name == "s" || has(&["sum"]) => Purpose::Sum,
            (_, false) if name == "d" || has(&["dif"]) => Purpose::Difference,
            _ => Purpose::Unknown,
        }
    }
}
