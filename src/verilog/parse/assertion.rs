//! Assertions and their kin, which make no gates and are skipped.

use super::super::ast::Statement;
use super::super::lexer::Kind;
use super::Parser;
use crate::diagnostic::Result;

impl Parser<'_, '_> {
    /// Whether an assertion starts here. Verilog may have a module or a task of the same name.
    pub(super) fn at_assertion(&self) -> bool {
        let Kind::Name(symbol) = self.token.kind else { return false };
        matches!(self.word(), "assert" | "assume" | "cover" | "restrict")
            && matches!(self.text_of(self.following), "(" | "#" | "property" | "sequence" | "final")
            && !self.routines.contains(&symbol)
    }

    /// With what it does when it passes or fails, as in synthesis.
    pub(super) fn skip_assertion(&mut self) -> Result<()> {
        self.assertions += 1;
        self.advance();
        if self.eat("#") || self.at_name() {
            self.advance();
        }
        self.skip_parenthesised()?;
        if self.eat(";") {
            return Ok(());
        }
        if self.fixed() != "else" {
            self.statement()?;
        }
        if self.eat("else") {
            self.statement()?;
        }
        Ok(())
    }

    /// Skips an item that only verification uses, and says whether one stood here.
    pub(super) fn skip_verification_item(&mut self) -> Result<bool> {
        if self.at_assertion() {
            return self.skip_assertion().map(|()| true);
        }
        let end = match (self.word(), self.text_of(self.following)) {
            ("default", "disable") => ";",
            ("default" | "global", "clocking") => {
                let only_names_one = self.peek(3) == Kind::Fixed(";");
                if only_names_one { ";" } else { "endclocking" }
            }
            ("final", "begin") => {
                self.advance();
                return self.statement().map(|_| true);
            }
            ("$info" | "$warning", _) => ";",
            // A Verilog module may be called `sequence`, but then it is no SystemVerilog file.
            ("property", _) if self.is_system_verilog() => "endproperty",
            ("sequence", _) if self.is_system_verilog() => "endsequence",
            ("covergroup", _) if self.is_system_verilog() => "endgroup",
            ("clocking", _) if self.is_system_verilog() => "endclocking",
            ("checker", _) if self.is_system_verilog() => "endchecker",
            ("bind" | "final", _) if self.is_system_verilog() => ";",
            _ => return Ok(false),
        };
        self.skip_through(end)?;
        if end != ";" {
            self.end_label()?;
        }
        Ok(true)
    }

    fn is_system_verilog(&self) -> bool {
        crate::text::extension(&self.stream.file_at(self.token.span)).starts_with("sv")
    }

    fn skip_parenthesised(&mut self) -> Result<()> {
        self.expect("(")?;
        let mut depth = 1;
        while depth > 0 {
            match self.token.kind {
                Kind::Fixed("(" | "(*") => depth += 1,
                Kind::Fixed(")") => depth -= 1,
                Kind::End | Kind::Fixed("endmodule") => return Err(self.expected("`)`")),
                _ => {}
            }
            self.advance();
        }
        Ok(())
    }
}

impl Statement {
    /// Whether it does no more than wait, check and print.
    pub(super) fn only_observes(&self) -> bool {
        match self {
            Statement::Block(block) => block.statements.iter().all(Statement::only_observes),
            Statement::Choice(choice) => {
                choice.arms.iter().map(|arm| &arm.body).chain(&choice.otherwise).all(Statement::only_observes)
            }
            Statement::For(header) => !header.declared.is_empty() && header.body.only_observes(),
            Statement::Timed(timed) => timed.body.only_observes(),
            Statement::System(task) => !task.writes,
            _ => false,
        }
    }
}
