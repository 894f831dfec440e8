//! The interactive page and its loopback server. The page only replays what the real simulator recorded.

mod server;
mod state;
mod subject;

pub(crate) use server::Server;
pub(crate) use subject::Subject;
