//! The interactive page and its loopback server. The page only replays what the real simulator recorded.

mod judge;
mod replay;
mod server;
mod state;
mod subject;
mod value;
mod waves;

pub(crate) use judge::Judge;
pub(crate) use server::Server;
pub(crate) use subject::Subject;
