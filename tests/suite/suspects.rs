//! Finding the gate to fix.

use carrychain::{Check, Verdict};

use crate::oracle::NETWORKS;
use crate::random::{Random, flat, mutant};
use crate::support::{build, example, has, parse, verilog};

/// Of so many faulty mutants: how many have the changed gate first, among the first five, and a repair.
fn located(mutants: usize) -> [usize; 3] {
    let (random, mut counts, mut faulty) = (&mut Random(12), [0; 3], 0);
    while faulty < mutants {
        let reference =
            build(&format!("{}:{}:{}", random.pick(&["adder", "twos"]), 8 + random.below(57), random.pick(&NETWORKS)));
        let (source, line) = mutant(random, &flat(&reference));
        let found = Check::new().against(&reference).run(&verilog(&source)).unwrap();
        if found.verdict == Verdict::Refuted {
            let rank = found.suspects.iter().position(|suspect| suspect.line == Some(line)).unwrap_or(usize::MAX);
            counts
                .iter_mut()
                .zip([rank == 0, rank < 5, found.repair.is_some()])
                .for_each(|(count, hit)| *count += usize::from(hit));
            faulty += 1;
        }
    }
    counts
}

#[test]
fn the_changed_gate_is_among_the_first_five_suspects() {
    assert!(located(40)[1] >= 38);
}

#[test]
#[ignore = "slow"]
fn the_rate_over_a_thousand_mutants() {
    let [first, five, repaired] = located(1000);
    println!("first: {first}, among the first five: {five}, repaired: {repaired}");
    assert!(five >= 950);
}

/// The repair's line, what it replaces and with what.
#[track_caller]
fn repair(source: &str) -> (String, String, String) {
    let found = Check::new().run(&verilog(source)).unwrap();
    let repair = found.repair.clone().unwrap_or_else(|| panic!("{found:?}"));
    assert_eq!(found.suspects[0].line, repair.line);
    (source.lines().nth(repair.line.unwrap() - 1).unwrap().trim().into(), repair.from, repair.to)
}

#[test]
fn an_edit_inside_a_module_counts_for_all_its_instances() {
    for (right, wrong, from, to) in
        [("or  (cout, g, t);", "and (cout, g, t);", "and", "or"), ("xor (s, p, cin);", "xor (s, a, cin);", "a", "p")]
    {
        let source = example("twos8.v") + &example("full_adder.v").replace(right, wrong);
        assert_eq!(repair(&source), (wrong.into(), from.into(), to.into()));
    }
}

#[test]
fn a_wrong_wire_on_an_instance_is_moved() {
    let (line, from, to) =
        repair(&(example("twos8.v").replace("bx[5], c[5]", "bx[5], c[4]") + &example("full_adder.v")));
    assert_eq!((&line[..14], &from[..], &to[..]), ("full_adder fa5", "c[4]", "c[5]"));
    for (right, wrong, to) in [("a[2], bx[2]", "a[2], a[2]", "bx[2]"), ("bx[0], sub", "bx[0], 0", "sub")] {
        assert_eq!(repair(&(example("twos8.v").replace(right, wrong) + &example("full_adder.v"))).2, to);
    }
}

#[test]
fn a_wrong_index_in_a_loop_is_moved_in_every_round() {
    let source = "module adder (input [7:0] a, b, input cin, output [7:0] s, output cout); wire [8:0] c; assign c[0] = cin, cout = c[8];
        for (genvar i = 0; i < 8; i++) begin wire p = a[i] ^ b[i]; assign c[i + 1] = p ? c[i] : a[i];
          xor (s[i], p, c[i + 1]);
        end endmodule";
    assert_eq!(repair(source), ("xor (s[i], p, c[i + 1]);".into(), "c[1]".into(), "c[0]".into()));
}

#[test]
fn an_undriven_net_is_named_and_replaced() {
    let source = example("adder4.v").replace("b[2], c[2]", "b[2], c2") + &example("full_adder.v");
    assert_eq!(Check::new().run(&verilog(&source)).unwrap().undriven, ["c2"]);
    assert_eq!(repair(&source).2, "c[2]");
}

#[test]
fn behaviour_is_suspected_by_its_operator_and_two_faults_get_two_edits() {
    let source = "module adder (input [3:0] a, b, output [3:0] s, output cout);\nassign s = a + b;\nassign cout = a + b > 16;\nendmodule";
    let found = Check::new().run(&verilog(source)).unwrap();
    has(&found.suspects[0].description, &["the logic of"]);
    assert_eq!(found.suspects[0].line, Some(3));
    let twice = example("full_adder.v").replace("xor (s,", "or (s,").replace("or  (cout", "and (cout");
    let found = Check::new().run(&verilog(&twice)).unwrap();
    assert!(found.verdict == Verdict::Refuted && !found.suspects.is_empty());
    has(&found.repair.unwrap().description, &["to `xor`", "; and at line", "to `or`"]);
}

#[test]
fn a_drawn_part_is_called_by_its_name_and_place() {
    let circuit = parse("t.dig", include_str!("../files/suspect_name.dig")).unwrap();
    let found = Check::new().spec("{carry, sum} = a + b").run(&circuit).unwrap();
    let descriptions: Vec<&str> = found.suspects.iter().map(|suspect| &suspect.description[..]).collect();
    assert!(descriptions.contains(&"the part `adder(200,100)`"), "{descriptions:?}");
}

#[test]
fn suspects_have_names_from_the_source_and_each_explains_something_once() {
    let right = "module adder (input [7:0] a, b, output [8:0] s);\nassign s = a + b;\nendmodule";
    for wrong in ["(a ^ b) + ((a & b) << 1) + (a[0] & b[1]) + (a[0] & b[1])", "a + b + (&a) - (a[2] & ~b[3])", "a - b"]
    {
        let circuit = verilog(&right.replace("a + b", wrong));
        let found = Check::new().spec("s = a + b").run(&circuit).unwrap();
        assert!(!found.suspects.is_empty());
        for (at, suspect) in found.suspects.iter().enumerate() {
            assert!(suspect.net.starts_with("s[") && suspect.explains >= 0.01, "{suspect:?}");
            assert!(found.suspects[..at].iter().all(|other| other.description != suspect.description), "{suspect:?}");
        }
    }
}

#[test]
fn a_repair_quotes_an_operand_that_has_no_name() {
    let source = "module m (input a, b, output y); and (y, a + b, b); endmodule";
    let repair = Check::new().spec("y = a & b").run(&verilog(source)).unwrap().repair.unwrap();
    has(&repair.description, &["to `a` in place of the result of `", "+"]);
}
