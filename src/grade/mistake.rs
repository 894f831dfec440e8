//! A mistake in words that are the same for every student who made it.

use super::trial::Trial;
use crate::diagnostic::{Diagnostic, DiagnosticKind, words};
use crate::netlist::GateKind;

pub(super) const NO_VERDICT: &str = "too slow or too large for a verdict";
pub(super) const NO_CIRCUIT: &str = "no circuit was handed in";
pub(super) const OTHER_PORTS: &str = "no circuit has the ports that were asked for";
pub(super) const SEVERAL: &str = "several circuits could be the answer";

pub(super) fn of_error(error: &Diagnostic, otherwise: &'static str) -> &'static str {
    match error.kind() {
        DiagnosticKind::MissingPart { .. } | DiagnosticKind::Unreadable => "a part or a file is missing or unreadable",
        DiagnosticKind::Unsupported => "something that is not supported",
        DiagnosticKind::PastLimit => "past a limit on size",
        DiagnosticKind::Loop => "a loop of gates",
        _ => otherwise,
    }
}

pub(super) fn of_failure(trial: &Trial) -> String {
    let found = &trial.found;
    if !found.undriven.is_empty() {
        return "a wire that nothing drives".into();
    }
    if let Some(repair) = &found.repair
        && [&repair.from, &repair.to].iter().all(|kind| GateKind::named(kind).is_some())
    {
        return format!("`{}` where the gate should be `{}`", repair.from, repair.to);
    }
    let symptom = found.symptoms.as_ref().and_then(|symptoms| symptoms.pattern.clone());
    let symptom = symptom.unwrap_or_else(|| format!("wrong at {}", words::list(wrong_outputs(trial))));
    let in_teachers_names = |(at, part): (usize, &str)| match at % 2 {
        0 => part.to_owned(),
        _ => teachers_name(part, &trial.pairing).to_lowercase(),
    };
    symptom.split('`').enumerate().map(in_teachers_names).collect::<Vec<_>>().join("`")
}

fn wrong_outputs(trial: &Trial) -> Vec<&str> {
    match &trial.found.symptoms {
        Some(symptoms) if !symptoms.outputs.is_empty() => symptoms.outputs.iter().map(|it| &it.name[..]).collect(),
        _ => super::result::wrong_outputs(&trial.found).map(|(name, ..)| name).collect(),
    }
}

fn teachers_name<'a>(name: &'a str, pairing: &'a [String]) -> &'a str {
    pairing.iter().find_map(|pair| pair.strip_prefix(name)?.strip_prefix(" = ")).unwrap_or(name)
}
