//! Agreement with Icarus Verilog, Yosys, ABC, GTKWave and Graphviz.

use carrychain::{Simulator, TruthTable};

use crate::constructs::CONSTRUCTS;
use crate::random::{DELAYS, Random};
use crate::support::{Folder, has, table, verilog};

fn icarus(source: &str) -> String {
    let folder = Folder::with("all.sv", source);
    folder.tool("iverilog -g2012 -gstrict-expr-width -o all all.sv");
    folder.tool("vvp -n all")
}

/// Compares the tables of a `top` with inputs `a`, `b` and `c`, and an output `y` of this width.
#[track_caller]
fn same_table(source: &str, width: usize) {
    let bench = format!(
        "module bench; reg [8:0] v; wire [{}:0] y; integer n; top dut (v[8:5], v[4:1], v[0], y);
         initial for (n = 0; n < 512; n = n + 1) begin v = n; #20 $display(\"%b\", y); end endmodule",
        width - 1
    );
    let theirs = icarus(&format!("{source}\n{bench}"));
    assert_eq!(theirs.lines().count(), 512);
    for (row, theirs) in TruthTable::new(&verilog(source)).unwrap().rows().zip(theirs.lines()) {
        assert_eq!(row[3].to_string(), theirs, "a={} b={} c={} in {source}", row[0], row[1], row[2]);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn each_construct_gives_icarus_table() {
    CONSTRUCTS.iter().filter(|construct| construct.in_icarus).for_each(|construct| same_table(&construct.source(), 8));
}

fn expression(random: &mut Random, depth: usize) -> String {
    let leaves =
        ["a", "b", "c", "sa", "sb", "a[2:1]", "sb[3:1]", "sa[3]", "3'd5", "4'sb1010", "2'sd1", "6'h2B", "7'sh55"];
    let choice = if depth == 0 { 0 } else { random.below(12) };
    let [p, q, r] = [1, 3, 6].map(|least| {
        if choice >= least || (choice == 2 && least == 3) { expression(random, depth - 1) } else { String::new() }
    });
    let binary =
        ["+", "-", "*", "&", "|", "^", "~^", "<<", ">>", ">>>", "<<<", "<", "<=", ">", ">=", "==", "!=", "&&", "||"];
    match choice {
        // An odd divisor is never 0, and the `|` keeps its sign.
        8 => format!("({p} {} ({q} | 2'sd1))", random.pick(&["/", "%"])),
        0 => random.pick(&leaves).into(),
        1 => format!("({}({p}))", random.pick(&["~", "-", "+", "!", "&", "|", "^", "~&", "~|", "~^"])),
        2 => format!("{{{p}, {{2{{{q}}}}}}}"),
        3 => format!("{}({p})", random.pick(&["$signed", "$unsigned"])),
        4 | 5 => format!("({p} {} {q})", random.pick(&binary)),
        6 => format!("({p} ? {q} : {r})"),
        7 => format!("({p} {} {q} {} {r})", random.pick(&binary), random.pick(&binary)),
        _ => format!("({p} {} {q})", random.pick(&binary[..11])),
    }
}

#[test]
#[ignore = "needs iverilog"]
fn random_expressions_of_mixed_width_and_sign_give_icarus_table() {
    let random = &mut Random(7);
    for _ in 0..100 {
        let (mut items, mut width) = (String::new(), 0);
        for _ in 0..10 {
            let bits = random.pick(&[1, 3, 6, 11, 40]);
            items += &format!(
                "always @* y[{width} +: {bits}] = {{c, a, b}} === 9'bx ? 1'sb0 : {};\n",
                expression(random, 3)
            );
            width += bits;
        }
        let ports = format!("input [3:0] a, b, input c, output reg [{}:0] y", width - 1);
        same_table(&format!("module top ({ports});\nwire signed [3:0] sa = a, sb = b;\n{items}endmodule"), width);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn waveforms_equal_icarus_on_random_circuits_with_delays() {
    let random = &mut Random(8);
    for round in 0..40 {
        // A net per gate, since Icarus adds scheduling steps to the bits of a bus.
        let gates = random.circuit(5, 30, DELAYS);
        let names: Vec<String> = (0..30).rev().map(|gate| format!("n{gate}")).collect();
        let source = (0..30).fold(gates, |text, gate| text.replace(&format!("y[{gate}]"), &format!("n{gate}")));
        let source = source.replace("endmodule", &format!("assign y = {{{}}};\nendmodule", names.join(", ")));
        let (period, vectors): (u64, Vec<String>) =
            (100 + round % 2, (0..30).map(|_| random.bits(5, &['0', '1'])).collect());
        let steps: String = vectors.iter().map(|bits| format!("a = 5'b{bits}; #{period}; ")).collect();
        let theirs = icarus(&format!(
            "{source} module bench; reg [4:0] a; wire [29:0] y; top dut (a, y); initial begin {steps} $finish; end always #1 $strobe(\"%b\", y); endmodule"
        ));
        let netlist = verilog(&source);
        let (mut simulator, mut theirs) = (Simulator::new(&netlist), theirs.lines());
        for bits in &vectors[..29] {
            simulator.set("a", bits).unwrap();
            for _ in 0..period {
                simulator.run_for(1, |_| {}).unwrap();
                assert_eq!(
                    simulator.get("y").unwrap().to_string(),
                    theirs.next().unwrap(),
                    "at {} in {source}",
                    simulator.time()
                );
            }
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn an_exported_subtractor_subtracts_in_icarus() {
    let folder = Folder::new();
    folder.run("export twos:8:sklansky -o m.v").ok();
    let bench = "module bench; wire [7:0] s; twos_8_sklansky dut (.a(8'd5), .b(8'd3), .sub(1'b1), .s(s)); initial #1 $display(\"%0d\", s); endmodule";
    assert_eq!(icarus(&(folder.read("m.v") + bench)), "2\n");
}

#[test]
#[ignore = "needs yosys"]
fn what_yosys_writes_loads() {
    let source = "module sum (input [3:0] p, q, output [4:0] r); assign r = p + q; endmodule
        module top (input [3:0] a, b, input c, output [4:0] y, output [1:0] k); sum u (a, c ? -b : b, y); assign k = {1'b1, a < b}; endmodule";
    let folder = Folder::with("in.v", source);
    let script = "read_verilog in.v; proc; write_verilog rtl.v; synth -top top; write_verilog gates.v; write_blif out.blif; \
        flatten; aigmap; write_aiger -symbols out.aig; write_aiger -ascii -symbols out.aag";
    folder.tool(&format!("yosys -q -p \"{script}\""));
    folder.write("expected", table(&verilog(source)));
    for name in ["rtl.v", "gates.v", "out.blif", "out.aig", "out.aag"] {
        has(&folder.run(&format!("test {name} --vectors expected")).ok(), &["512 rows"]);
    }
}

#[test]
#[ignore = "needs berkeley-abc, yosys, gtkwave and graphviz"]
fn other_tools_accept_what_is_written() {
    let folder = Folder::new();
    for (kind, other) in [("twos:16", "kogge-stone"), ("tens:2", "nand"), ("sign-magnitude:9:zero", "lookahead")] {
        folder.run(&format!("export {kind}:{other} -o other.blif")).ok();
        for name in ["m.v", "m.bench", "m.blif", "m.aig", "m.dot"] {
            folder.run(&format!("export {kind} -o {name}")).ok();
        }
        folder.tool("yosys -q -p \"read_verilog m.v; synth -flatten -auto-top; write_blif yosys.blif\"");
        for name in ["m.bench", "m.blif", "m.aig", "yosys.blif"] {
            has(&folder.tool(&format!("berkeley-abc -c \"cec {name} other.blif\"")), &["Networks are equivalent"]);
        }
        has(&folder.tool("dot -Tsvg m.dot"), &["overflow"]);
    }
    folder.run("sim twos:4 a=3 b=5 sub=1 sub=0 --vcd w.vcd").ok();
    folder.tool("vcd2fst w.vcd w.fst");
    has(&folder.tool("fst2vcd w.fst"), &["$scope module fa3", "b1110 ", "b1000 "]);
}
