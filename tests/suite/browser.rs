//! Just enough HTTP and WebDriver to talk to servers that the tests start on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::support::{Folder, command};

pub struct Server {
    child: Child,
    _output: BufReader<ChildStdout>,
    pub port: u16,
}

impl Server {
    /// Starts a program that prints `marker` and then its port.
    fn start(command: &mut Command, marker: &str) -> Server {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let line = output.by_ref().lines().map(Result::unwrap).find(|line| line.contains(marker)).unwrap();
        Server {
            child,
            _output: output,
            port: line.split_once(marker).unwrap().1.trim_end_matches(['.', '/']).parse().unwrap(),
        }
    }

    pub fn view(folder: &Folder, circuit: &str) -> Server {
        Server::start(&mut command(&folder.path(""), &format!("view {circuit} --no-open")), "http://127.0.0.1:")
    }

    /// The status and the body. `headers` replaces the usual Host.
    pub fn ask(&self, request: &str, headers: Option<&str>, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        let (host, length) = (format!("Host: 127.0.0.1:{}", self.port), body.len());
        let head = format!(
            "{request} HTTP/1.1\r\n{}\r\nContent-Type: application/json\r\nContent-Length: {length}\r\n\r\n",
            headers.unwrap_or(&host)
        );
        stream.write_all((head + body).as_bytes()).unwrap();
        let mut reader = BufReader::new(stream);
        let head: Vec<String> =
            reader.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        let length = head
            .iter()
            .find_map(|line| line.to_lowercase().strip_prefix("content-length:")?.trim().parse().ok())
            .unwrap();
        (head[0][9..12].parse().unwrap(), std::io::read_to_string(reader.take(length)).unwrap())
    }

    #[track_caller]
    pub fn post(&self, path: &str, body: Value) -> Value {
        let (status, body) = self.ask(&format!("POST {path}"), None, &body.to_string());
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        (_, _) = (self.child.kill(), self.child.wait());
    }
}

pub struct Browser {
    driver: Server,
    session: String,
    _profile: Folder,
}

impl Browser {
    pub fn open(server: &Server) -> Browser {
        let (driver, profile) =
            (Server::start(Command::new("chromedriver").arg("--port=0"), "successfully on port "), Folder::new());
        let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
        let mut arguments: Vec<String> =
            quiet.split(' ').chain(["--window-size=1400,900", "--disable-dev-shm-usage"]).map(String::from).collect();
        arguments.push(format!("--user-data-dir={}", profile.path("").display()));
        // Chromium's sandbox does not start for root, which is who CI is.
        arguments.extend((profile.tool("id -u").trim() == "0").then(|| "--no-sandbox".into()));
        let session = driver
            .post("/session", json!({"capabilities": {"alwaysMatch": {"goog:chromeOptions": {"args": arguments}}}}));
        let browser = Browser {
            session: format!("/session/{}", session["value"]["sessionId"].as_str().unwrap()),
            driver,
            _profile: profile,
        };
        browser.post("/url", json!({"url": format!("http://127.0.0.1:{}/", server.port)}));
        browser
    }

    #[track_caller]
    fn post(&self, path: &str, body: Value) -> Value {
        self.driver.post(&format!("{}{path}", self.session), body)["value"].take()
    }

    pub fn script(&self, body: &str) -> Value {
        self.post("/execute/sync", json!({"script": body, "args": []}))
    }

    #[track_caller]
    fn element(&self, selector: &str) -> String {
        let found = self.post("/element", json!({"using": "css selector", "value": selector}));
        format!("/element/{}", found.as_object().unwrap().values().next().unwrap().as_str().unwrap())
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.post(&(self.element(selector) + "/click"), json!({}));
    }

    #[track_caller]
    pub fn keys(&self, selector: &str, text: &str) {
        self.post(&(self.element(selector) + "/value"), json!({"text": text}));
    }

    /// Selects all that a field holds, and types over it.
    pub fn replace(&self, selector: &str, text: &str) {
        self.keys(selector, &format!("\u{e009}a\u{e000}{text}"));
    }

    /// Waits until the element's visible text, with single spaces, holds `wanted`.
    #[track_caller]
    pub fn sees(&self, selector: &str, wanted: &str) {
        let start = Instant::now();
        loop {
            let text = self.script(&format!(
                "const e = document.querySelector({}); return e?.innerText ?? e?.textContent ?? ''",
                json!(selector)
            ));
            let text = text.as_str().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
            if text.contains(wanted) {
                return;
            }
            assert!(start.elapsed() < Duration::from_secs(40), "{selector} shows `{text}`, not `{wanted}`");
            std::thread::sleep(Duration::from_millis(50));
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.driver.ask(&format!("DELETE {}", self.session), None, "");
    }
}
