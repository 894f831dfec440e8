//! The words that cannot be names.

use crate::diagnostic::{Diagnostic, Span};

/// Verilog's, less those of configurations, which old files use as names.
pub(super) const KEYWORDS: &str = "always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign \
    default defparam disable edge else end endcase endfunction endgenerate endmodule endprimitive endspecify endtable \
    endtask event for force forever fork function generate genvar highz0 highz1 if initial inout input integer join \
    localparam macromodule module nand negedge nmos nor not notif0 notif1 or output parameter pmos posedge primitive \
    pull0 pull1 pulldown pullup rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared \
    signed specify specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand \
    trior trireg unsigned uwire vectored wait wand weak0 weak1 while wire wor xnor xor";

/// The rest, and SystemVerilog's. The reader knows these by their place, since Verilog allows most as names.
const ALSO_RESERVED: &str = "accept_on alias always_comb always_ff always_latch assert assume before bind bins binsof \
    bit bool break byte cell chandle checker class clocking config const constraint context continue cover covergroup \
    coverpoint cross design dist do endchecker endclass endclocking endconfig endgroup endinterface endpackage \
    endprogram endproperty endsequence enum eventually expect export extends extern final first_match foreach \
    forkjoin global iff ifnone ignore_bins illegal_bins implements implies import incdir include inside instance int \
    interconnect interface intersect join_any join_none large let liblist library local logic longint matches medium \
    modport nettype new nexttime noshowcancelled null package packed priority program property protected \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence ref reject_on restrict return \
    s_always s_eventually s_nexttime s_until s_until_with sequence shortint shortreal showcancelled small soft solve \
    static string strong struct super sync_accept_on sync_reject_on tagged this throughout timeprecision timeunit type \
    typedef union unique unique0 until until_with untyped use var virtual void wait_order weak wildcard with within \
    wone wreal";

/// The nets that resolve several drivers.
pub(super) const RESOLVING: [&str; 7] = ["tri0", "tri1", "triand", "trior", "trireg", "wand", "wor"];
pub(super) const TRI_STATES: [&str; 6] = ["bufif0", "bufif1", "notif0", "notif1", "pullup", "pulldown"];
pub(super) const TRANSISTORS: [&str; 12] =
    ["nmos", "pmos", "cmos", "rnmos", "rpmos", "rcmos", "tran", "tranif0", "tranif1", "rtran", "rtranif0", "rtranif1"];

/// A type that has a width of its own.
#[derive(Clone, Copy)]
pub(super) struct IntegerType {
    pub width: u8,
    pub signed: bool,
    pub two_state: bool,
}

impl IntegerType {
    pub const INT: IntegerType = IntegerType { width: 32, signed: true, two_state: true };

    pub fn named(word: &str) -> Option<IntegerType> {
        Some(match word {
            "byte" => IntegerType { width: 8, ..Self::INT },
            "shortint" => IntegerType { width: 16, ..Self::INT },
            "int" => Self::INT,
            "longint" => IntegerType { width: 64, ..Self::INT },
            "integer" => IntegerType { two_state: false, ..Self::INT },
            "time" => IntegerType { width: 64, signed: false, two_state: false },
            _ => return None,
        })
    }
}

/// Whether a word that the parser did not expect starts a construct that it does not know.
pub(super) fn is_unsupported(word: &str) -> bool {
    let words = "dist with matches iff type interface modport string static ref void shortreal chandle property \
        sequence let bind final clocking";
    words.split(' ').any(|unsupported| unsupported == word)
}

/// Whether a word that a name follows is a keyword of SystemVerilog's, and so no type that someone defined.
pub(super) fn starts_construct(word: &str) -> bool {
    let words = "always_comb always_ff always_latch return do import export class covergroup checker virtual alias timeunit timeprecision rand";
    is_unsupported(word) || words.split(' ').any(|keyword| keyword == word)
}

pub(crate) fn is_reserved(name: &str) -> bool {
    static ALL: std::sync::LazyLock<foldhash::HashSet<&str>> =
        std::sync::LazyLock::new(|| KEYWORDS.split(' ').chain(ALSO_RESERVED.split(' ')).collect());
    ALL.contains(name)
}

/// For a word that stands where a type would, and is none.
pub(super) fn unknown_type(word: &str, span: Span) -> Diagnostic {
    Diagnostic::at(span, format!("`{word}` is not a supported type"))
        .help("if it is a name, a `,` or `;` is missing after it")
}
