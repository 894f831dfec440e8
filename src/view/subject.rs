//! The one circuit that a server shows: a file as it now is, or a recipe with the choices that the page offers.

use std::hash::BuildHasher;
use std::path::PathBuf;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use crate::arith::{Kind, Network, Recipe};
use crate::diagnostic::{Advice, Diagnostic, Result, words};
use crate::format::Loader;
use crate::netlist::Netlist;
use crate::number::Encoding;

const BITS: usize = 64;
const GATES: usize = 100_000;

pub(crate) struct Subject(Origin);

enum Origin {
    Recipe(Recipe),
    File {
        path: PathBuf,
        loader: Loader,
        /// Every file that has had a part in the circuit, or in an error.
        watched: IndexSet<PathBuf>,
        /// The last reading, and the version that it is of.
        read: Option<(String, Box<Result<Netlist>>)>,
    },
}

/// What the page can change about a recipe.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Choices {
    /// None for a kind that has no encoding.
    encoding: Option<String>,
    width: usize,
    network: String,
}

#[derive(Serialize)]
pub(super) struct Menu {
    chosen: Choices,
    encodings: Vec<&'static str>,
    networks: Vec<&'static str>,
    /// `bits` or `digits`, and the most of them.
    unit: String,
    widest: usize,
}

fn widest(recipe: &Recipe) -> usize {
    BITS / recipe.encoding().map_or(1, Encoding::place_bits)
}

impl Subject {
    pub fn recipe(recipe: Recipe) -> Result<Subject> {
        match recipe.width <= widest(&recipe) {
            true => Ok(Subject(Origin::Recipe(recipe))),
            false => {
                Err(Diagnostic::new(format!("the page shows recipes of up to {BITS} bits"))
                    .help(Advice::RecordWaveforms))
            }
        }
    }

    pub fn file(path: PathBuf, loader: Loader, watched: IndexSet<PathBuf>) -> Subject {
        Subject(Origin::File { path, loader, watched, read: None })
    }

    /// Differs whenever a file has been saved.
    pub(super) fn version(&self) -> String {
        let Origin::File { watched, .. } = &self.0 else { return String::new() };
        let stamps = watched.iter().map(|path| path.metadata().ok().map(|file| (file.len(), file.modified().ok())));
        foldhash::quality::FixedState::default().hash_one(stamps.collect::<Vec<_>>()).to_string()
    }

    /// The recipe with these choices, and what else could be chosen. A file takes none.
    pub(super) fn choose(&self, choices: Option<&Choices>) -> Result<Option<(Recipe, Option<Menu>)>> {
        let mut recipe = match &self.0 {
            Origin::Recipe(recipe) if choices.is_none() || recipe.kind.has_width() => recipe.clone(),
            _ => return choices.map_or(Ok(None), |_| Err(Diagnostic::new("this circuit has nothing to choose"))),
        };
        if let Some(Choices { encoding, width, network }) = choices {
            if let Some(encoding) = encoding.as_ref().filter(|_| recipe.encoding().is_some()) {
                recipe.kind = Kind::AddSub(encoding.parse()?);
            }
            (recipe.width, recipe.network) = ((*width).clamp(1, widest(&recipe)), network.parse()?);
            (recipe.sign_rule, recipe.feedback) =
                (recipe.sign_rule && recipe.takes("sign-rule"), recipe.feedback && recipe.takes("loop"));
        }
        let menu = recipe.kind.has_width().then(|| Menu {
            chosen: Choices {
                encoding: recipe.encoding().map(|encoding| encoding.name().into()),
                width: recipe.width,
                network: recipe.network.name().into(),
            },
            encodings: Encoding::ALL.iter().map(|encoding| encoding.name()).collect(),
            networks: Network::ALL.iter().map(|network| network.name()).collect(),
            unit: format!("{}s", recipe.encoding().map_or("bit", Encoding::place_name)),
            widest: widest(&recipe),
        });
        Ok(Some((recipe, menu)))
    }

    /// The file's circuit, read again only if it has been saved.
    pub(super) fn load(&mut self) -> Result<Netlist> {
        let version = self.version();
        let Origin::File { path, loader, watched, read } = &mut self.0 else {
            return Err(Diagnostic::new("this circuit has no file"));
        };
        if let Some((_, loaded)) = read.as_ref().filter(|(read, _)| *read == version) {
            return (**loaded).clone();
        }
        let loaded = loader.load(&*path).and_then(|netlist| {
            let gates = netlist.gates().len();
            let too_large = || {
                Diagnostic::new(format!(
                    "the circuit has {}, and the page takes {}",
                    words::count(gates, "gate"),
                    words::grouped(GATES)
                ))
            };
            (gates <= GATES).then_some(netlist).ok_or_else(too_large)
        });
        match &loaded {
            Ok(netlist) => watched.extend(netlist.sources.names().map(PathBuf::from)),
            Err(error) => watched.extend(error.places().map(|(place, _)| PathBuf::from(&place.file))),
        }
        *read = Some((version, Box::new(loaded.clone())));
        loaded
    }
}
