//! What a file seems to define, without preprocessing or parsing it.

use super::ast::Unit;
use super::lexer;
use crate::lang::search::{Definition, Syntax, fingerprint};

pub(super) const SYNTAX: Syntax = Syntax { extensions: &["v", "sv", "svh", "vh"], ignores_case: false, definitions };

fn definitions(text: &str) -> Vec<Definition> {
    let mut all = Vec::new();
    let mut words = lexer::words(text);
    while let Some(word) = words.next() {
        let noun = match word {
            "module" | "macromodule" | "primitive" => Unit::Module.noun(),
            "package" => Unit::Package.noun(),
            _ => continue,
        };
        let Some(name) = words.find(|word| !matches!(*word, "automatic" | "static")) else { break };
        let body = words.by_ref().take_while(|word| !matches!(*word, "endmodule" | "endprimitive" | "endpackage"));
        let fingerprint = body.fold(0, |so_far, word| fingerprint((so_far, word)));
        all.push(Definition { noun, name: name.trim_start_matches('\\').into(), fingerprint });
    }
    all
}
