//! The server. It listens on loopback, answers only its own page, and does one bounded piece of work at a time.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex, PoisonError};

use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};

use super::state::Wording;
use super::{Subject, state};
use crate::diagnostic::{Advice, Diagnostic, Result};
use crate::sim::Delays;

const REQUEST_BYTES: usize = 64 << 10;
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'";

struct Shared {
    port: u16,
    subject: Mutex<Subject>,
    delays: Delays,
    wording: Wording,
}

pub(crate) struct Server {
    listener: TcpListener,
    shared: Arc<Shared>,
}

impl Server {
    pub fn bind(port: u16, subject: Subject, delays: Delays, wording: Wording) -> Result<Server> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .and_then(|listener| Ok((listener.local_addr()?.port(), listener)));
        let (port, listener) = bound.map_err(|error| {
            Diagnostic::new(format!("cannot listen on port {port}: {}", error.kind())).help(Advice::LeavePortOpen)
        })?;
        Ok(Server { listener, shared: Arc::new(Shared { port, subject: Mutex::new(subject), delays, wording }) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.shared.port)
    }

    pub fn serve(self) -> Result<()> {
        let asset =
            |kind: &'static str, text: &'static str| get(move || async move { ([(header::CONTENT_TYPE, kind)], text) });
        let styles = concat!(include_str!("../draw/schematic.css"), include_str!("assets/page.css"));
        let router = Router::new()
            .route("/", asset("text/html; charset=utf-8", include_str!("assets/index.html")))
            .route("/page.css", asset("text/css", styles))
            .route("/page.js", asset("text/javascript", include_str!("assets/page.js")))
            .route("/dom.js", asset("text/javascript", include_str!("assets/dom.js")))
            .route("/panels.js", asset("text/javascript", include_str!("assets/panels.js")))
            .route("/schematic.js", asset("text/javascript", include_str!("assets/schematic.js")))
            .route("/waves.js", asset("text/javascript", include_str!("assets/waves.js")))
            .route("/version", get(version))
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
    let safe = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    (safe, next.run(request).await).into_response()
}

async fn version(State(shared): State<Arc<Shared>>) -> String {
    shared.subject.lock().unwrap_or_else(PoisonError::into_inner).version()
}

async fn run(State(shared): State<Arc<Shared>>, Json(request): Json<state::Request>) -> Json<state::State> {
    Json(state::State::new(
        &mut shared.subject.lock().unwrap_or_else(PoisonError::into_inner),
        &shared.delays,
        shared.wording,
        &request,
    ))
}
