//! All that differs between the programs that save `.circ` files, and between their versions.
//!
//! A file leaves out each attribute that has its default, and holds no pin's position, so it only makes sense by the
//! rules of the version that saved it. The `<tool>` entries of its libraries set up the toolbar and give no defaults.

use super::super::canvas::{Enable, Fill};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Edition {
    /// Carl Burch's Logisim, up to 2.7.2.
    Original,
    /// Logisim ITA, which went on from 2.7.1 with numbers of its own.
    Italian,
    Evolution,
    /// The College of the Holy Cross's line of Logisim-evolution.
    HolyCross,
}

use Edition::{Evolution, HolyCross, Italian, Original};

#[derive(Clone, Copy, Debug)]
pub(super) struct Version {
    edition: Edition,
    number: [u32; 4],
}

/// The shapes that a subcircuit can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Classic,
    HolyCross,
    Evolution,
    Custom,
}

/// What becomes of a subcircuit's input when nothing outside drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OpenInput {
    /// A pull works only when the value changes, so never on a three-state pin, which starts out floating.
    FloatingIfThreeState,
    /// It takes its pull. With none it is 0, or floats if the pin is three-state.
    ZeroUnlessThreeState,
    /// It takes its pull, or else floats.
    Floating,
}

impl Version {
    /// From the project's `source` attribute and the sentence that follows the opening tag.
    pub fn of(source: &str, sentence: &str) -> Version {
        let mut number = [2, 7, 1, 0];
        let written = source.split(|c: char| !c.is_ascii_digit()).map_while(|part| part.parse().ok());
        for (place, part) in number.iter_mut().zip(written) {
            *place = part;
        }
        let edition = if source.contains("-HC") {
            HolyCross
        } else if number < [2, 7, 3, 0] {
            Original
        } else if sentence.contains("logisim.altervista.org") || source.ends_with(".jar") || source.ends_with(".exe") {
            Italian
        } else {
            Evolution
        };
        Version { edition, number }
    }

    fn is_from(self, [major, minor, patch]: [u32; 3]) -> bool {
        self.number >= [major, minor, patch, 0]
    }

    fn is_evolved(self) -> bool {
        matches!(self.edition, Evolution | HolyCross)
    }

    pub fn gate_inputs(self) -> i32 {
        if self.edition == Original { 5 } else { 2 }
    }

    pub fn gate_size(self) -> i32 {
        if self.edition == Italian { 30 } else { 50 }
    }

    pub fn not_gate_size(self) -> i32 {
        if self.edition == Italian { 20 } else { 30 }
    }

    /// Whether the four inputs of a wide gate lie evenly about its axis. At first they lay a step to one side.
    pub fn centres_wide_gates(self) -> bool {
        match self.edition {
            Original => false,
            Italian => self.number >= [2, 11, 1, 2],
            Evolution => self.is_from([3, 2, 0]),
            HolyCross => self.is_from([4, 0, 2]),
        }
    }

    pub fn multiplexer_has_enable(self) -> bool {
        match self.edition {
            Evolution => !self.is_from([3, 6, 2]),
            Original | Italian | HolyCross => self.is_from([2, 6, 4]),
        }
    }

    pub fn decoder_has_enable(self) -> bool {
        self.is_from([2, 6, 4])
    }

    /// Whether a bit selector that faces west has its select at the top, as if it had been turned and not mirrored.
    pub fn turns_select_of_bit_selector(self) -> bool {
        self.edition == Evolution && self.is_from([3, 6, 0])
    }

    /// Whether a multiplier that names no mode is signed. At first that came with Java's integers, at their full width.
    pub fn multiplies_signed(self, width: usize) -> bool {
        match self.edition {
            Original => width == 32,
            Evolution => width == 32 && !self.is_from([2, 14, 5]),
            Italian => false,
            HolyCross => true,
        }
    }

    /// Whether its divider is the first one. Later ones treat signs in ways of their own, and are not read.
    pub fn has_first_divider(self) -> bool {
        self.edition == Original
    }

    /// How far to the right of its value a hex digit has the pin of its point.
    pub fn hex_digit_point(self) -> Option<i32> {
        match self.edition {
            Original | Italian => Some(10),
            Evolution | HolyCross => self.is_from([3, 0, 0]).then_some(20),
        }
    }

    /// Whether a DIP switch is ITA's, with its pins two steps apart and attributes of its own.
    pub fn has_wide_dip_switch(self) -> bool {
        self.edition == Italian
    }

    pub fn disabled_multiplexer(self) -> Enable {
        if self.is_evolved() { Enable::ElseZero } else { Enable::ElseFloating }
    }

    /// Whether a narrow multiplexer with two inputs has its top or left select a step further out, as larger ones do.
    pub fn moves_select_of_smallest_multiplexer(self) -> bool {
        self.edition != Evolution || !self.is_from([3, 9, 0])
    }

    pub fn extender_fill(self) -> Fill {
        if self.is_evolved() { Fill::Sign } else { Fill::With(false) }
    }

    pub fn centres_splitters(self) -> bool {
        !self.is_from([2, 6, 4])
    }

    pub fn pins_are_three_state(self) -> bool {
        !self.is_evolved()
    }

    pub fn open_input(self) -> OpenInput {
        match self.edition {
            Original if self.is_from([2, 7, 2]) => OpenInput::ZeroUnlessThreeState,
            Original | Italian => OpenInput::FloatingIfThreeState,
            Evolution | HolyCross if self.is_from([4, 0, 0]) => OpenInput::Floating,
            Evolution | HolyCross => OpenInput::ZeroUnlessThreeState,
        }
    }

    /// The shape of a circuit that names none and has no drawing.
    pub fn style(self) -> Style {
        if self.edition == HolyCross { Style::HolyCross } else { Style::Classic }
    }

    /// The shape of a circuit that is called custom and has no drawing, unless it keeps a spare one.
    pub fn undrawn_style(self) -> Style {
        if self.edition == HolyCross { Style::HolyCross } else { Style::Evolution }
    }

    /// Whether boxes were sized by the fonts of the computer, which a file does not record.
    pub fn sizes_boxes_by_font(self) -> bool {
        self.edition == Evolution && self.is_from([2, 13, 13]) && !self.is_from([2, 13, 15])
    }

    /// Whether every circuit keeps a custom shape, in use or not. Before that, a saved drawing was always in use.
    pub fn keeps_spare_drawing(self) -> bool {
        self.edition == Evolution && self.is_from([3, 7, 0])
    }
}
