//! The one circuit that a server shows: a file as it now is, or a recipe with the choices that the page offers.

use std::hash::BuildHasher;
use std::path::PathBuf;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use crate::arith::{Kind, Network, Recipe};
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, words};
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
        loader: Box<Loader>,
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

fn require_small(netlist: Netlist) -> Result<Netlist> {
    if netlist.gates().len() <= GATES {
        return Ok(netlist);
    }
    let gates = words::count(netlist.gates().len(), "gate");
    let error = Diagnostic::new(format!("the circuit has {gates}, and the page takes {}", words::grouped(GATES)));
    Err(error.of_kind(DiagnosticKind::PastLimit))
}

impl Choices {
    fn apply(&self, recipe: &Recipe) -> Result<Recipe> {
        let mut recipe = recipe.clone();
        if let Some(encoding) = self.encoding.as_ref().filter(|_| recipe.encoding().is_some()) {
            recipe.kind = Kind::AddSub(encoding.parse()?);
        }
        recipe.width = self.width.clamp(1, widest(&recipe));
        recipe.network = self.network.parse()?;
        recipe.sign_rule &= recipe.takes("sign-rule");
        recipe.feedback &= recipe.takes("loop");
        Ok(recipe)
    }
}

impl Menu {
    /// What else could be chosen, if anything.
    pub fn of(recipe: &Recipe) -> Option<Menu> {
        recipe.kind.has_width().then(|| Menu {
            chosen: Choices {
                encoding: recipe.encoding().map(|encoding| encoding.name().into()),
                width: recipe.width,
                network: recipe.network.name().into(),
            },
            encodings: Encoding::ALL.iter().map(|encoding| encoding.name()).collect(),
            networks: Network::ALL.iter().map(|network| network.name()).collect(),
            unit: format!("{}s", recipe.encoding().map_or("bit", Encoding::place_name)),
            widest: widest(recipe),
        })
    }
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
        Subject(Origin::File { path, loader: Box::new(loader), watched, read: None })
    }

    /// Differs whenever a file has been saved.
    pub(super) fn version(&self) -> String {
        let Origin::File { watched, .. } = &self.0 else { return String::new() };
        let stamps = watched.iter().map(|path| path.metadata().ok().map(|file| (file.len(), file.modified().ok())));
        foldhash::quality::FixedState::default().hash_one(stamps.collect::<Vec<_>>()).to_string()
    }

    /// The recipe with these choices. A file takes none.
    pub(super) fn choose(&self, choices: Option<&Choices>) -> Result<Option<Recipe>> {
        match (&self.0, choices) {
            (Origin::File { .. }, None) => Ok(None),
            (Origin::Recipe(recipe), None) => Ok(Some(recipe.clone())),
            (Origin::Recipe(recipe), Some(choices)) if recipe.kind.has_width() => choices.apply(recipe).map(Some),
            (_, Some(_)) => Err(Diagnostic::new("this circuit has nothing to choose")),
        }
    }

    /// The file's circuit, with a version that it is sure to be of.
    pub(super) fn load_versioned(&mut self) -> Result<(Netlist, String)> {
        // A reading may find more files to watch, which changes the version.
        self.load()?;
        let version = self.version();
        Ok((self.load()?, version))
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
        let loaded = loader.load(&*path).and_then(require_small);
        match &loaded {
            Ok(netlist) => watched.extend(netlist.sources.names().map(PathBuf::from)),
            Err(error) => watched.extend(error.places().map(|(place, _)| PathBuf::from(&place.file))),
        }
        *read = Some((version, Box::new(loaded.clone())));
        loaded
    }
}
