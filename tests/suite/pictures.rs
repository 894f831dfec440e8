//! `draw` and `compare --plot`. The geometry of schematics is tested beside the layout.

use roxmltree::{Document, Node};

use crate::support::{Folder, has};

fn with_class<'a>(document: &'a Document, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    document
        .descendants()
        .filter(move |node| node.attribute("class").is_some_and(|classes| classes.split(' ').any(|own| own == class)))
}

fn title<'a>(node: Node<'a, 'a>) -> &'a str {
    node.first_element_child().and_then(|title| title.text()).unwrap_or_default()
}

fn drawn(folder: &Folder, arguments: &str) -> String {
    folder.run(&format!("draw {arguments} -o p.svg")).ok();
    folder.read("p.svg")
}

#[test]
fn the_textbook_figure_has_its_adders_in_a_row_and_shows_values() {
    let svg = drawn(&Folder::new(), "twos:4 a=3 b=5 sub=1");
    let document = Document::parse(&svg).unwrap();
    let corner = |block: Node| {
        ["x", "y"].map(|name| block.children().find_map(|part| part.attribute(name)).unwrap().parse::<i32>().unwrap())
    };
    let mut blocks: Vec<([i32; 2], &str)> =
        with_class(&document, "block").map(|block| (corner(block), title(block))).collect();
    blocks.sort_unstable();
    assert_eq!(
        blocks.iter().map(|&([_, y], name)| (y, name)).collect::<Vec<_>>(),
        ["fa3", "fa2", "fa1", "fa0"].map(|name| (blocks[0].0[1], name))
    );
    assert_eq!(with_class(&document, "gate").map(title).collect::<Vec<_>>(), ["xor "; 5]);
    let mut ones: Vec<&str> =
        with_class(&document, "v1").map(title).filter(|name| name.starts_with(['s', 'c'])).collect();
    ones.sort_unstable();
    ones.dedup();
    assert_eq!(ones, ["c[1]", "c[2]", "s[1]", "s[2]", "s[3]", "sub"]);
}

#[test]
fn depth_opens_blocks_and_the_critical_path_is_marked() {
    let svg = drawn(&Folder::new(), "twos:4 --depth 1 --critical-path");
    let document = Document::parse(&svg).unwrap();
    assert_eq!(["gate", "frame", "critical"].map(|class| with_class(&document, class).count()), [25, 4, 11]);
}

#[test]
fn what_is_too_large_is_drawn_as_blocks_or_refused() {
    let folder = Folder::new();
    has(&folder.run("draw twos:200 --depth 1 -o p.svg").exits(0).err, &["drawn at depth 0"]);
    folder.run("draw twos:2000 -o p.svg").refused(&["too much to read", "narrower"]);
    folder.run("draw twos:4 -o p.png").refused(&[".svg"]);
}

#[test]
fn names_stay_text_in_pictures() {
    let folder = Folder::with(
        "<m>.v",
        r"module \<script>x</script> (input \<b>&amp; , output y); not \'/><i> (y, \<b>&amp; ); endmodule",
    );
    folder.run("compare <m>.v half-adder --plot q.svg").ok();
    for (svg, name) in [(drawn(&folder, "<m>.v"), "<b>&amp;"), (folder.read("q.svg"), "<m>.v")] {
        let document = Document::parse(&svg).unwrap();
        assert!(document.descendants().all(|node| !["script", "b", "i", "m"].contains(&node.tag_name().name())));
        assert!(document.descendants().any(|node| node.text().map(str::trim) == Some(name)));
    }
}

#[test]
fn plots_have_axes_a_legend_and_a_line_per_series() {
    let folder = Folder::new();
    for (options, texts, lines) in [
        ("", ["width in bits", "depth in gates", "sign-magnitude"], 12),
        ("--adders --width 8,32", ["gates", "depth in gates", "knowles"], 12),
    ] {
        folder.run(&format!("compare {options} --plot p.svg")).ok();
        let svg = folder.read("p.svg");
        let document = Document::parse(&svg).unwrap();
        assert!(texts.iter().all(|&text| document.descendants().any(|node| node.text().map(str::trim) == Some(text))));
        assert_eq!(document.descendants().filter(|node| node.attribute("stroke-width") == Some("2")).count(), lines);
    }
}
