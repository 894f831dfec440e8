//! `view`: its server, and the page as a user sees it.

use serde_json::json;

use crate::browser::{Browser, Server};
use crate::support::{Folder, example, run};

#[test]
fn the_server_answers_only_its_own_page_and_bounds_requests() {
    let server = Server::view(&Folder::new(), "twos:4");
    let host = format!("Host: localhost:{}", server.port);
    assert_eq!(server.ask("GET /", Some(&host), "").0, 200);
    assert_eq!(server.ask("GET /", Some(&format!("Host: example.test:{}", server.port)), "").0, 403);
    assert_eq!(server.ask("POST /state", Some(&format!("{host}\r\nOrigin: http://example.test")), "{}").0, 403);
    assert_eq!(server.ask("GET /../Cargo.toml", None, "").0, 404);
    assert_eq!(server.ask("POST /state", None, r#"{"circuit": "circuits/twos8.v"}"#).0, 422);
    assert_eq!(server.ask("POST /state", None, &" ".repeat(66_000)).0, 413);
    let wide = server.post("/state", json!({"choices": {"encoding": "tens", "width": 60_000, "network": "sklansky"}}));
    assert_eq!(wide["circuit"]["title"], "tens:16:sklansky");
    run(&format!("view twos:4 --no-open --port {}", server.port)).refused(&["cannot listen"]);
    run("view twos:65 --no-open").refused(&["64 bits"]);
}

#[test]
fn frames_are_the_simulators_own_for_every_encoding() {
    for encoding in crate::oracle::ENCODINGS {
        let server = Server::view(&Folder::new(), &format!("{encoding}:4"));
        let state =
            server.post("/state", json!({"before": {"a": "7", "b": "1"}, "inputs": {"a": "3", "b": "2", "sub": "1"}}));
        let last = state["circuit"]["frames"].as_array().unwrap().last().unwrap();
        let simulated = &run(&format!("sim {encoding}:4 a=7 b=1 sub=0 a=3 b=2 sub=1 --format json")).json()[1];
        assert_eq!(
            (&last["time"], &last["outputs"][0]["bits"]),
            (&simulated["settled_after"], &simulated["outputs"]["s"])
        );
        assert_eq!(last["sum"]["lines"].as_array().unwrap().last().unwrap()["note"], "1");
    }
    let racing = Server::view(&Folder::new(), "ones:4:loop");
    let state = racing.post("/state", json!({"before": {"a": "1", "b": "1"}, "inputs": {"a": "0101", "b": "1010"}}));
    assert!(
        state["circuit"]["settled"] == false
            && state["warnings"][0]["message"].as_str().unwrap().contains("never settles")
    );
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn a_user_subtracts_overflows_steps_and_explores() {
    let server = Server::view(&Folder::new(), "twos:4");
    let browser = Browser::open(&server);
    browser.sees("#cost", "25 gates, depth 11");
    browser.replace("input[aria-label=b]", "5");
    browser.sees("#outputs", "s -8 1000 cout 0 overflow 1 ⚠ does not fit");

    browser.keys("button[aria-label=subtract]", " ");
    browser.sees("#outputs", "s -2 1110 cout 0 overflow 0");
    browser.sees("#status", "Settled after");
    browser.sees("#sum", "carries 0 0 1 1 1 a 0 0 1 1 3 b inverted + 1 0 1 0 result 1 1 1 0 -2");
    let thickness = |name: &str| {
        let net =
            format!("[...document.querySelectorAll('.net')].find((net) => net.firstChild.textContent === '{name}')");
        browser.script(&format!("return getComputedStyle({net}.querySelector('path:not(.halo)')).strokeWidth"))
    };
    assert_eq!([thickness("s[1]"), thickness("s[0]")], ["3.2px", "1.2px"]);
    assert_eq!(browser.script("return document.querySelectorAll('#outputs .alarm').length"), 0);

    browser.keys("#scrub", "\u{e011}");
    browser.sees("#status", "Time 0");
    browser.sees("#outputs", "s -8");
    browser.click("#forward");
    browser.sees("#status", "Time 1: ◆ 1 glitch");
    assert_ne!(browser.script("return document.querySelectorAll('#stage .glitch .halo').length"), 0);

    browser.click("[aria-label='Open fa2']");
    browser.sees("[aria-label='Close fa2']", "fa2");
    assert_eq!(browser.script("return document.querySelectorAll('#stage .gate').length"), 10);
    let width =
        || browser.script("return document.querySelector('#stage svg').viewBox.baseVal.width").as_f64().unwrap();
    let before = width();
    browser.keys("#stage", "+");
    assert!(width() < before);

    browser.click("button[aria-label='a bit 2']");
    browser.sees("#outputs", "s 2 0010 cout 1");
    browser.keys("#encoding", "sign-magnitude");
    browser.sees("#cost", "29 gates");
    browser.replace("input[aria-label=a]", "99");
    browser.sees("#inputs", "99 does not fit");
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn saving_the_file_reloads_the_page_and_an_error_shows_in_place() {
    let folder = Folder::with("adder4.v", example("adder4.v")).and("cell.v", example("full_adder.v"));
    let server = Server::view(&folder, "adder4.v");
    let browser = Browser::open(&server);
    browser.sees("#outputs", "s 4 0100");
    folder.write("cell.v", example("full_adder.v").replace("xor (s,", "xor (s <i>,"));
    browser.sees("#problems", "cell.v:7 xor (s <i>, p, cin);");
    folder.write("cell.v", example("full_adder.v"));
    folder.write("adder4.v", example("adder4.v").replace("cout", "\\<img>x "));
    browser.sees("#outputs", "<img>x 0");
    assert_eq!(browser.script("return document.querySelectorAll('img, #problems *').length"), 0);
}

#[test]
fn the_page_learns_what_a_port_is_for_from_the_server() {
    let folder = Folder::new();
    let text = "module m (input [1:0] x, y, input add_i, output [1:0] total, output OVF_n);
        assign total = add_i ? x + y : x - y; assign OVF_n = 1; endmodule";
    folder.write("m.v", text);
    let server = Server::view(&folder, "m.v");
    for (add, sign) in [("1", "+"), ("0", "-")] {
        let circuit = &server.post("/state", json!({"inputs": {"x": "2", "y": "1", "add_i": add}}))["circuit"];
        let last = circuit["frames"].as_array().unwrap().last().unwrap();
        assert_eq!(circuit["inputs"][2]["role"], json!({"is": "operation", "subtracts_on": "0"}));
        assert_eq!(last["outputs"][1]["role"], json!({"is": "overflow", "raised_on": "0"}));
        assert_eq!(last["sum"]["lines"][1]["sign"], sign);
    }
}

#[test]
fn the_page_gives_the_verdict_of_verify_on_the_file_as_it_now_is() {
    let folder = Folder::with("mine.v", example("broken_adder.v"));
    let server = Server::view(&folder, "mine.v");
    let verdict =
        |server: &Server| serde_json::from_str::<serde_json::Value>(&server.ask("GET /verdict", None, "").1).unwrap();
    let shown = verdict(&server);
    let printed = &folder.run("verify mine.v --format json").json()[0];
    assert_eq!(shown["verdict"], "refuted");
    assert_eq!([&shown["inputs"], &shown["expected"]], [&printed["counterexample"], &printed["expected"]]);
    for marked in [false, true] {
        let state = server.post("/state", json!({"marked": marked}));
        assert_eq!(state["circuit"]["svg"].as_str().unwrap().contains("gate suspect"), marked);
    }
    assert!(server.ask("GET /report", None, "").1.contains("<h1>Not right yet</h1>"));

    folder.write("mine.v", example("broken_adder.v").replace("t31, p[2], p[0]", "t31, p[2], p[1]"));
    assert_eq!(verdict(&server)["verdict"], "proved");
    assert_eq!(verdict(&Server::view(&folder, "mine.v --spec \"s = a - b\""))["verdict"], "refuted");
    assert!(verdict(&Server::view(&folder, "twos:4")).is_null());
    run("view twos:4 --no-open --against twos:4").refused(&["only on a file"]);
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn one_click_loads_the_failing_input() {
    let folder = Folder::with("mine.v", example("broken_adder.v"));
    let server = Server::view(&folder, "mine.v");
    let browser = Browser::open(&server);
    browser.sees("#verdict", "Not right yet");
    browser.click("#failing");
    browser.sees("#outputs", "s 0 0000 ✗ should be 1000 cout 0");
    browser.sees("#sum", "first 0 1 1 1 7 second + 0 0 0 1 1");
    browser.sees("#stage .suspect", "mine.v:18");
    browser.sees("#details", "p[1]");
    folder.write("mine.v", example("broken_adder.v").replace("t31, p[2], p[0]", "t31, p[2], p[1]"));
    browser.sees("#verdict", "Proved right");
}
