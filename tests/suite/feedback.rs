//! `verify --report`: the page for a circuit's author.

use carrychain::{Check, Feedback};
use roxmltree::{Document, Node};

use crate::support::{Folder, build, example, has, verilog};

/// A ripple adder whose cell takes `or` for `and`.
const SLIPPED: &str = "module cell (input a, b, cin, output s, cout);
  xor (p, a, b);
  xor (s, p, cin);
  and (g, a, b);
  or (t, p, cin);
  or (cout, g, t);
endmodule
module add3 (input [2:0] a, b, input cin, output [2:0] s, output cout);
  wire [2:1] c;
  cell fa0 (a[0], b[0], cin, s[0], c[1]);
  cell fa1 (a[1], b[1], c[1], s[1], c[2]);
  cell fa2 (a[2], b[2], c[2], s[2], cout);
endmodule
";

/// Each bit of `a` goes through a subcircuit that should invert it. In there a buffer faces north.
const DRAWN: &str = r##"<project source="2.7.1" version="1.0">
<lib desc="#Wiring" name="0"/><lib desc="#Gates" name="1"/><lib desc="#Base" name="6"/>
<main name="main"/>
<circuit name="main">
  <comp lib="6" name="Text" loc="(200,40)"><a name="text" val="my &lt;b&gt;notes"/></comp>
  <comp lib="0" name="Pin" loc="(100,120)"><a name="width" val="2"/><a name="label" val="a"/></comp>
  <comp lib="0" name="Splitter" loc="(100,120)"/>
  <wire from="(120,100)" to="(170,100)"/>
  <wire from="(120,110)" to="(120,160)"/>
  <wire from="(120,160)" to="(170,160)"/>
  <comp name="flip" loc="(200,100)"/>
  <comp name="flip" loc="(200,160)"/>
  <wire from="(200,100)" to="(260,100)"/>
  <wire from="(200,160)" to="(260,160)"/>
  <comp lib="0" name="Pin" loc="(260,100)"><a name="output" val="true"/><a name="facing" val="west"/><a name="label" val="y[0]"/></comp>
  <comp lib="0" name="Pin" loc="(260,160)"><a name="output" val="true"/><a name="facing" val="west"/><a name="label" val="y[1]"/></comp>
</circuit>
<circuit name="flip">
  <comp lib="0" name="Pin" loc="(50,90)"><a name="label" val="in"/></comp>
  <wire from="(50,90)" to="(80,90)"/>
  <wire from="(80,90)" to="(80,70)"/>
  <comp lib="1" name="Buffer" loc="(80,50)"><a name="facing" val="north"/></comp>
  <wire from="(80,50)" to="(140,50)"/>
  <comp lib="0" name="Pin" loc="(140,50)"><a name="output" val="true"/><a name="facing" val="west"/><a name="label" val="out"/></comp>
</circuit>
</project>"##;

/// Each element of `page` that starts with `opening`, whose tag is `tag`.
fn elements<'a>(page: &'a str, opening: &str, tag: &str) -> Vec<Document<'a>> {
    let closing = format!("</{tag}>");
    let whole = |(start, _): (usize, &str)| &page[start..start + page[start..].find(&closing).unwrap() + closing.len()];
    page.match_indices(opening).map(whole).map(|text| Document::parse(text).unwrap()).collect()
}

fn pictures(page: &str) -> Vec<Document<'_>> {
    elements(page, "<svg", "svg")
}

fn text_of(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|text| text.text()).collect()
}

fn of_class<'a>(picture: &'a Document, class: &str) -> Vec<Node<'a, 'a>> {
    let has_class = |node: &Node| node.attribute("class").is_some_and(|all| all.split(' ').any(|own| own == class));
    picture.descendants().filter(has_class).collect()
}

/// The classes of the wire that has this stroke.
fn wire<'a>(picture: &'a Document, stroke: &str) -> &'a str {
    let path = picture.descendants().find(|node| node.attribute("d").is_some_and(|path| path.contains(stroke)));
    path.unwrap_or_else(|| panic!("no wire has {stroke}")).parent().unwrap().attribute("class").unwrap()
}

/// The rows of the sum in columns, each as its label, sign, digits and number.
fn columns(page: &str) -> Vec<String> {
    let table = &elements(page, "<table class=\"sum\"", "table")[0];
    let row = |row: Node| {
        let cells: Vec<String> = row.children().map(text_of).collect();
        let [label, sign, digits @ .., number] = &cells[..] else { panic!("a short row") };
        let digits: String = digits.iter().map(|digit| if digit.is_empty() { "." } else { digit }).collect();
        format!("{label} {sign}{digits} {number}").trim_end().to_owned()
    };
    table.root_element().children().filter(Node::is_element).skip(1).map(row).collect()
}

#[test]
fn the_page_has_the_failing_sum_the_repair_and_the_suspect() {
    let folder = Folder::with("broken.v", example("broken_adder.v"));
    let printed = folder.run("verify broken.v").exits(1).out;
    assert_eq!(folder.run("verify broken.v --report page.html").exits(1).out, printed);
    let page = folder.read("page.html");
    has(&page, &["<h1>Not right yet</h1>", "<h2>The repair</h2>", "<code>broken.v</code>, line 18"]);
    let sum = ["carries .111.", "a .0111 7", "b +.0001 1", "cin +....0 0", "should be 01000 8", "your cout, s 00000 0"];
    assert_eq!(columns(&page), sum);
    let [picture] = &pictures(&page)[..] else { panic!("one picture is wanted") };
    let [suspect] = of_class(picture, "suspect")[..] else { panic!("one suspect is wanted") };
    assert!(text_of(suspect).ends_with("broken.v:18"));
    assert_eq!(of_class(picture, "wrong").into_iter().map(text_of).collect::<Vec<_>>(), ["s[3]0"]);
}

#[test]
fn a_difference_is_shown_with_its_borrows() {
    let circuit =
        verilog("module m (input [3:0] a, b, input sub, output [3:0] d); assign d = a + (b ^ {4{sub}}); endmodule");
    let found = Check::new().spec("d = sub ? a - b : a + b").assume("a == 6 && b == 3").run(&circuit);
    let page = Feedback::new("m", found.as_ref()).circuit(&circuit).to_string();
    assert_eq!(columns(&page), ["borrows .11.", "a 0110 6", "b −0011 3", "should be 0011 3", "your d 0010 2"]);
}

#[test]
fn numbered_pins_are_the_places_of_one_operand() {
    let circuit = verilog(
        "module m (input A1, B1, A0, B0, output S_0, S_1, Cout); assign {Cout, S_1, S_0} = {A1, A0} | {B1, B0}; endmodule",
    );
    let check = Check::new().spec("{Cout, S_1, S_0} = {A1, A0} + {B1, B0}").assume("{A1, A0, B1, B0} == 4'b1101");
    let found = check.run(&circuit);
    let page = Feedback::new("m", found.as_ref()).circuit(&circuit).to_string();
    assert_eq!(columns(&page), ["carries 11.", "A .11 3", "B +.01 1", "should be 100 4", "your Cout, S 011 3"]);
}

#[test]
fn what_is_no_sum_is_not_shown_as_one() {
    let circuit = verilog("module m (input [3:0] a, b, output [3:0] y); assign y = a | b; endmodule");
    let found = Check::new().spec("y = a & b").assume("a == 6 && b == 3").run(&circuit);
    let page = Feedback::new("m", found.as_ref()).circuit(&circuit).to_string();
    assert!(!page.contains("class=\"sum\"") && page.contains("<th>should be</th>"));
}

#[test]
fn the_instance_that_is_opened_is_the_one_that_went_wrong() {
    let circuit = verilog(SLIPPED);
    for place in 0..3 {
        // Only the cell at this place has one input set, which is when its `or` differs from an `and`.
        let cells = format!("a == {} && b == 0 && cin == 0 || a == 7 && b == 7", 1 << place);
        let found = Check::new().against(&build("adder:3")).assume(&cells).run(&circuit);
        let page = Feedback::new("add3", found.as_ref()).circuit(&circuit).to_string();
        let [whole, inside] = &pictures(&page)[..] else { panic!("two pictures are wanted") };
        assert!(text_of(of_class(whole, "suspect")[0]).starts_with(&format!("fa{place}")));
        assert_eq!(of_class(inside, "suspect").len(), 1);
    }
}

#[test]
fn a_logisim_circuit_is_drawn_where_its_author_put_the_parts() {
    let folder = Folder::with("flip.circ", DRAWN);
    folder.run("verify flip.circ --spec \"y = ~a\" --report page.html").exits(1);
    let page = folder.read("page.html");
    let [whole, inside] = &pictures(&page)[..] else { panic!("two pictures are wanted") };
    assert_eq!(of_class(whole, "note").into_iter().map(text_of).collect::<Vec<_>>(), ["my <b>notes"]);
    // A classic box with one pin a side is 30 square, and its output is its position.
    let boxes = of_class(whole, "block");
    let outline = boxes[0].children().find(|node| node.has_tag_name("rect")).unwrap();
    assert_eq!(["x", "y", "width", "height"].map(|name| outline.attribute(name).unwrap()), ["170", "85", "30", "30"]);
    assert_eq!((boxes.len(), of_class(whole, "suspect").len()), (2, 1));

    let [suspect] = of_class(inside, "suspect")[..] else { panic!("one suspect is wanted") };
    let turned = suspect.children().find_map(|node| node.attribute("transform"));
    assert_eq!(turned, Some("matrix(0 -1 1 0 80 70)"));
}

#[test]
fn drawn_wires_carry_the_failing_values_through_splitters_and_subcircuits() {
    let folder = Folder::with("flip.circ", DRAWN);
    for a in [1, 2] {
        folder.run(&format!("verify flip.circ --spec \"y = 0\" --assume \"a == {a}\" --report page.html")).exits(1);
        let page = folder.read("page.html");
        let whole = &pictures(&page)[0];
        let [low, high] = [a & 1, a >> 1].map(|bit| format!("net v{bit}"));
        assert_eq!([wire(whole, "M120 100H170"), wire(whole, "M200 100H260")], [&low, &low]);
        assert_eq!([wire(whole, "M120 110V160"), wire(whole, "M200 160H260")], [&high, &high]);
        let [wrong] = of_class(whole, "wrong")[..] else { panic!("one output is wrong") };
        assert!(text_of(wrong).starts_with(&format!("y[{}]", a >> 1)));
        assert_eq!(text_of(of_class(whole, "should")[0]), "should be 0");
    }
}

#[test]
fn so_is_a_digital_circuit() {
    let part = |name: &str, label: &str, x: i32, y: i32| {
        let label = format!("<entry><string>Label</string><string>{label}</string></entry>");
        let inner = format!("<elementAttributes>{label}</elementAttributes><pos x=\"{x}\" y=\"{y}\"/>");
        format!("<visualElement>\n<elementName>{name}</elementName>{inner}</visualElement>\n")
    };
    let parts =
        [part("In", "a", 40, 100), part("In", "b", 100, 140), part("Or", "", 100, 100), part("Out", "y", 160, 120)];
    let wires = "<wires><wire><p1 x=\"40\" y=\"100\"/><p2 x=\"100\" y=\"100\"/></wire></wires>";
    let text =
        format!("<circuit><version>2</version><visualElements>{}</visualElements>{wires}</circuit>", parts.concat());
    let folder = Folder::with("gate.dig", text);
    folder.run("verify gate.dig --spec \"y = a & b\" --assume a --report page.html").exits(1);
    let page = folder.read("page.html");
    let picture = &pictures(&page)[0];
    assert_eq!(wire(picture, "M40 100H100"), "net v1");
    let turned = of_class(picture, "suspect")[0].children().find_map(|node| node.attribute("transform"));
    assert_eq!(turned, Some("matrix(1 0 0 1 100 120)"));
}

#[test]
fn every_outcome_gets_its_page() {
    let folder = Folder::with("right.v", SLIPPED.replace("or (t,", "and (t,"))
        .and("typo.v", "module m (input a, output y);\n  assign y = a +;\nendmodule")
        .and("hard.v", "module m (input [23:0] a, b, output [23:0] y); assign y = a * b; endmodule")
        .and("ring.v", "module m (input a, output y); nand (y, a, y); endmodule");
    let outcomes = [
        ("right.v", 0, "Proved right", "a + b + cin", 1),
        ("hard.v --spec \"y = a * (b + 1) - a\" --timeout 0.2", 3, "No verdict", "ran out", 0),
        ("typo.v", 2, "Could not be read", "assign y = a +<mark>;</mark>", 0),
        ("absent.v", 2, "Could not be read", "absent.v", 0),
        ("ring.v --spec y=a", 2, "Could not be checked", "loop", 1),
    ];
    for (arguments, code, headline, phrase, least_pictures) in outcomes {
        folder.run(&format!("verify {arguments} --report page.html")).exits(code);
        let page = folder.read("page.html");
        has(&page, &[&format!("<h1>{headline}</h1>"), phrase]);
        assert!(pictures(&page).len() >= least_pictures && !page.contains("An input that shows it"), "{arguments}");
    }
}

#[test]
fn a_students_text_stays_text() {
    let name = "\\<script>\"&'</script> ";
    let text = format!("module {name}(input {name}, b, output y);\n  or (y, {name}, b); // <img src=x>\nendmodule");
    let circuit = verilog(&text);
    let reference = verilog("module m (input a, b, output y); and (y, a, b); endmodule");
    let found = Check::new().against(&reference).by_position().run(&circuit);
    let typed = Feedback::new("<img src=x>", found.as_ref()).circuit(&circuit).note("<script>").to_string();
    has(&typed, &["// &#60;img src=x&#62;", "&#60;script&#62;&#34;&#38;&#39;&#60;/script&#62;"]);

    let markup = "&lt;script&gt;&lt;img src=x&gt;";
    let folder = Folder::with("flip.circ", DRAWN.replace("flip", markup).replace("\"in\"", &format!("\"{markup}\"")));
    folder.run("verify flip.circ --spec \"y = ~a\" --report page.html").exits(1);
    for page in [typed, folder.read("page.html")] {
        assert!(!pictures(&page).is_empty() && page.contains("default-src 'none'"));
        assert!(["<script", "<img", "href=", "url("].iter().all(|markup| !page.contains(markup)), "{page}");
    }
}

#[test]
fn nothing_of_the_reference_is_shown_even_to_one_who_includes_it() {
    let reference = "module secret_cell (input a, b, output y);\n  and (hidden_net, a, b); // SECRET\n  not (y, hidden_net);\n\
        endmodule\nmodule golden (input a, b, output y); secret_cell c (a, b, y); endmodule\n";
    let submissions = [
        ("module mine (input a, b, output y); nor (y, a, b); endmodule", 1),
        (
            "`include \"golden.v\"\nmodule mine (input a, b, output y); secret_cell c (a, b, t); not (y, t); endmodule",
            1,
        ),
        ("module mine (input a, b, output y); secret_cell c (a, b, t); not (y, t); endmodule", 1),
        ("`include \"golden.v\"\nmodule mine (input a, b, output y); golden g (a, b, y); endmodule", 0),
        ("module mine (input a, b, output y);\n`include \"golden.v\"\n", 2),
    ];
    for (text, code) in submissions {
        let folder = Folder::with("golden.v", reference).and("mine.v", text);
        folder.run("verify mine.v --top mine --against golden.v --against-top golden --report page.html").exits(code);
        let page = folder.read("page.html");
        assert!(
            ["SECRET", "hidden_net", "module secret_cell"].iter().all(|secret| !page.contains(secret)),
            "{text}\n{page}"
        );
    }
    let folder = Folder::with("golden.v", reference).and("mine.v", "`include \"golden.v\"");
    folder.run("verify mine.v --top secret_cell --against golden.v --against-top golden --report page.html").ok();
    assert!(pictures(&folder.read("page.html")).is_empty());
}

#[test]
fn the_page_of_a_huge_circuit_is_small() {
    let wide = verilog("module m (input [1999:0] a, b, output [1999:0] s); assign s = a + b; endmodule");
    let found =
        Check::new().spec("s = (a + b) ^ (2000'd1 << 1500)").timeout(std::time::Duration::from_secs(8)).run(&wide);
    let page = Feedback::new("wide", found.as_ref()).circuit(&wide).to_string();
    has(&page, &["<h1>Not right yet</h1>", "too large to draw", "bits 1515 to 1452"]);
    assert!(page.len() < 30_000, "{} bytes", page.len());
}

#[test]
fn a_report_replaces_no_input_and_no_other_output() {
    let included = "xor (s, a, b); and (cout, a, b);";
    let folder =
        Folder::with("half.v", "module half (input a, b, output s, cout);\n`include \"gates.html\"\nendmodule")
            .and("gates.html", included)
            .and("saved.html", example("half_adder.v"));
    folder.run("verify half.v --report gates.html").refused(&["gates.html is an input"]);
    folder.run("verify half-adder --against half.v --report gates.html").refused(&["gates.html is an input"]);
    folder.run("verify half.v --report saved.html").refused(&["saved.html is a circuit"]);
    folder.run("verify half.v --report half.v").refused(&["must end in .html"]);
    folder.run("verify half.v half-adder --report page.html").refused(&["one circuit"]);
    folder.run("verify half.v --report page.html --junit ./page.html").refused(&["two of the files"]);
    assert_eq!([folder.read("gates.html"), folder.read("saved.html")], [included.into(), example("half_adder.v")]);
    assert!(!folder.path("page.html").exists());
    // Its own earlier page is no circuit, though it quotes one.
    folder.write("broken.v", example("broken_adder.v"));
    for _ in 0..2 {
        folder.run("verify broken.v --report page.html").exits(1);
    }
}
