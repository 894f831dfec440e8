//! The server. It listens on loopback, answers only its own page, and does one bounded run and one check at a time.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};

use super::judge::Judgement;
use super::state::Wording;
use super::{Judge, Subject, state};
use crate::diagnostic::{Advice, Diagnostic, Result};
use crate::sim::Delays;
use crate::{draw, feedback};

const REQUEST_BYTES: usize = 64 << 10;
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'";

struct Shared {
    port: u16,
    subject: Mutex<Subject>,
    delays: Delays,
    wording: Wording,
    /// Held during a check, so that there is one at a time.
    judge: Mutex<Judge>,
    judged: Mutex<Option<Judged>>,
}

/// The verdict on one version of a file.
struct Judged {
    version: String,
    judgement: Arc<Judgement>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    fn judgement_of(&self, version: &str) -> Option<Arc<Judgement>> {
        let judged = locked(&self.judged);
        judged.as_ref().filter(|judged| judged.version == version).map(|judged| judged.judgement.clone())
    }

    /// The verdict on the file as it now is. A recipe has none, nor has a file that cannot be read.
    fn judge(&self) -> Option<Arc<Judgement>> {
        let judge = locked(&self.judge);
        let mut subject = locked(&self.subject);
        let (circuit, version) = subject.load_versioned().ok()?;
        drop(subject);
        if let Some(known) = self.judgement_of(&version) {
            return Some(known);
        }
        let judgement = Arc::new(judge.judge(&circuit));
        *locked(&self.judged) = Some(Judged { version, judgement: judgement.clone() });
        Some(judgement)
    }

    /// The same off the server's thread, so that the page goes on working meanwhile.
    async fn judge_aside(self: Arc<Shared>) -> Option<Arc<Judgement>> {
        tokio::task::spawn_blocking(move || self.judge()).await.ok()?
    }
}

pub(crate) struct Server {
    listener: TcpListener,
    shared: Arc<Shared>,
}

impl Server {
    pub fn bind(port: u16, subject: Subject, judge: Judge, delays: Delays, wording: Wording) -> Result<Server> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .and_then(|listener| Ok((listener.local_addr()?.port(), listener)));
        let (port, listener) = bound.map_err(|error| {
            Diagnostic::new(format!("cannot listen on port {port}: {}", error.kind())).help(Advice::LeavePortOpen)
        })?;
        let shared =
            Shared { port, subject: subject.into(), delays, wording, judge: judge.into(), judged: None.into() };
        Ok(Server { listener, shared: Arc::new(shared) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.shared.port)
    }

    pub fn serve(self) -> Result<()> {
        let asset =
            |kind: &'static str, text: &'static str| get(move || async move { ([(header::CONTENT_TYPE, kind)], text) });
        let styles = [draw::STYLE, feedback::STYLE, include_str!("assets/page.css")].concat().leak();
        let router = Router::new()
            .route("/", asset("text/html; charset=utf-8", include_str!("assets/index.html")))
            .route("/page.css", asset("text/css", styles))
            .route("/page.js", asset("text/javascript", include_str!("assets/page.js")))
            .route("/dom.js", asset("text/javascript", include_str!("assets/dom.js")))
            .route("/panels.js", asset("text/javascript", include_str!("assets/panels.js")))
            .route("/schematic.js", asset("text/javascript", include_str!("assets/schematic.js")))
            .route("/verdict.js", asset("text/javascript", include_str!("assets/verdict.js")))
            .route("/waves.js", asset("text/javascript", include_str!("assets/waves.js")))
            .route("/version", get(version))
            .route("/verdict", get(verdict))
            .route("/report", get(report))
            .route("/state", post(run))
            .layer(DefaultBodyLimit::max(REQUEST_BYTES))
            .layer(middleware::from_fn_with_state(self.shared.clone(), guard))
            .with_state(self.shared);
        let serve = || {
            self.listener.set_nonblocking(true)?;
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
            runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(self.listener)?, router).await })
        };
        serve().map_err(|error| Diagnostic::new(format!("the server stopped: {error}")))
    }
}

/// Another site can make a browser send requests here, but not with this server's own Host and Origin.
async fn guard(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    let is_own = |value: &HeaderValue, scheme: &str| {
        let is = |host: &&str| {
            *value == format!("{scheme}{host}:{}", shared.port)
                || (shared.port == 80 && *value == format!("{scheme}{host}"))
        };
        ["127.0.0.1", "localhost"].iter().any(is)
    };
    let headers = request.headers();
    if !headers.get(header::HOST).is_some_and(|host| is_own(host, ""))
        || !headers.get_all(header::ORIGIN).iter().all(|origin| is_own(origin, "http://"))
    {
        return (StatusCode::FORBIDDEN, "This server answers only its own page.\n").into_response();
    }
    let mut response = next.run(request).await;
    response.headers_mut().entry(header::CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(POLICY));
    let safe = [(header::X_CONTENT_TYPE_OPTIONS, "nosniff"), (header::CACHE_CONTROL, "no-store")];
    (safe, response).into_response()
}

async fn version(State(shared): State<Arc<Shared>>) -> String {
    locked(&shared.subject).version()
}

async fn run(State(shared): State<Arc<Shared>>, Json(request): Json<state::Request>) -> Json<state::State> {
    let mut subject = locked(&shared.subject);
    let judgement = shared.judgement_of(&subject.version());
    let marks = judgement.as_ref().map(|judgement| &judgement.marks);
    Json(state::State::new(&mut subject, &shared.delays, marks, shared.wording, &request))
}

async fn verdict(State(shared): State<Arc<Shared>>) -> Response {
    Json(shared.judge_aside().await.as_deref()).into_response()
}

async fn report(State(shared): State<Arc<Shared>>) -> Response {
    let Some(judgement) = shared.judge_aside().await else {
        return (StatusCode::NOT_FOUND, "There is a report only on a file that can be read.\n").into_response();
    };
    let policy = format!("{}; frame-ancestors 'none'", feedback::POLICY);
    ([(header::CONTENT_SECURITY_POLICY, policy)], Html(judgement.report.clone())).into_response()
}
