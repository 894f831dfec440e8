//! Findings that are set by hand, so that these tests do not depend on which repair is found.

use super::Feedback;
use crate::format::Loader;
use crate::verify::{Check, Edit, Symptoms, WrongOutput};

#[test]
fn several_edits_and_the_pattern_are_shown() {
    let text = "module half (input a, b, output s, cout);\n\txor (s, a, b);\n\tor (cout, a, b);\nendmodule";
    let circuit = Loader::new().parse("class/ada/half.v", text).unwrap();
    let mut found = Check::new().spec("{cout, s} = a + b").run(&circuit).unwrap();
    let edit = |line: usize, before: &str, after: &str| Edit {
        file: "class/ada/half.v".into(),
        line,
        before: before.into(),
        after: after.into(),
    };
    found.repair.as_mut().unwrap().edits =
        vec![edit(2, "", "\twire t;"), edit(3, "\tor (cout, a, b);", "\tand (cout, a, b);")];
    found.symptoms = Some(Symptoms {
        share: 0.5,
        sampled: None,
        outputs: vec![WrongOutput { name: "cout".into(), share: 0.5, bits: vec!["cout".into()] }],
        pattern: Some("`cout` is never too small".into()),
    });
    let page = Feedback::new("half", Ok(&found)).circuit(&circuit).to_string();
    let wanted = [
        "wrong on 50% of all inputs, at <code>cout</code>. <code>cout</code> is never too small.",
        "<tr class=\"after\"><th>+</th><td>    wire t;</td></tr>",
        "<tr class=\"before\"><th>3 −</th><td>    <mark>or</mark> (cout, a, b);</td></tr>",
        "<tr class=\"after\"><th>+</th><td>    <mark>and</mark> (cout, a, b);</td></tr>",
        "With these changes",
    ];
    for html in wanted {
        assert!(page.contains(html), "no {html} in {page}");
    }
    assert!(!page.contains("class/ada"));
}
