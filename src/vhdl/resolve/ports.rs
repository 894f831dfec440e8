//! Port maps.

use foldhash::HashMap;

use super::super::ast::{Class, Expr, Form, Instance, Key, Mode, Name, Object};
use super::super::standard::{self, Function};
use super::super::types::Type;
use super::super::value;
use super::Resolver;
use super::instance::Socket;
use super::scope::Meaning;
use crate::diagnostic::{Diagnostic, Result};
use crate::rtl::Connection;

/// What a map gives for a port, or for a part of one.
#[derive(Clone, Copy)]
struct Pairing<'a> {
    /// None for the whole port.
    part: Option<&'a Expr>,
    actual: &'a Expr,
}

/// A part of a port.
struct Piece<'a> {
    /// The bits to its right.
    offset: usize,
    ty: Type,
    actual: &'a Expr,
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    /// The type of each of the entity's ports, and what is on each that has any bits.
    pub(super) fn connections(
        &mut self,
        instance: &'a Instance,
        component: Option<Socket<'a>>,
        entity: Socket<'a>,
    ) -> Result<(Vec<Type>, Vec<Connection>)> {
        let near = component.unwrap_or(entity);
        let mut pairings = self.pairings(instance, near)?;
        let mut locals: HashMap<&str, &'a Object> =
            near.interface.ports.iter().map(|port| (&*port.name.key, port)).collect();
        let (mut types, mut connections) = (Vec::new(), Vec::new());
        for port in &entity.interface.ports {
            let mut ty = self.port_type(entity, port)?;
            // The map speaks of the component's port, which may be numbered otherwise.
            let (socket, local) = locals.remove(&*port.name.key).map_or((entity, port), |local| (near, local));
            let mut seen = if component.is_some() { self.port_type(socket, local)?.completed(&ty) } else { ty.clone() };
            let pairings = pairings.remove(&port.name.key).unwrap_or_default();
            if let (false, [Pairing { part: None, actual }]) = (seen.is_constrained(), &pairings[..]) {
                seen = seen.completed(&self.expression(actual, Some(&seen))?.ty);
            }
            ty = ty.completed(&seen);
            if !seen.is_like(&ty) || !seen.has_lengths_of(&ty) {
                let error = Diagnostic::at(local.name.span, format!("this port is {seen}, but the entity's is {ty}"));
                return Err(error.label(port.name.span, "the entity's port"));
            }
            let seen = if ty.is_integer() { ty.clone() } else { seen };
            if ty.width() > 0 {
                connections.push(match (&pairings[..], &local.initial) {
                    ([], Some(default)) if port.mode == Mode::In => {
                        Connection::Input(self.within(socket.scope, |this| this.stored(default, &seen))?)
                    }
                    ([], _) => Connection::Open,
                    _ => self.connection(port, &seen, &pairings)?,
                });
            }
            types.push(ty);
        }
        match locals.into_values().min_by_key(|port| port.name.span) {
            Some(extra) => Err(self.no_such(&extra.name, entity, &entity.interface.ports, "port")),
            None => Ok((types, connections)),
        }
    }

    /// What the map gives for each port that it does not leave open.
    fn pairings(&self, instance: &'a Instance, socket: Socket<'a>) -> Result<HashMap<Key, Vec<Pairing<'a>>>> {
        let ports = &socket.interface.ports;
        let mut all: HashMap<Key, Vec<Pairing>> =
            ports.iter().map(|port| (port.name.key.clone(), Vec::new())).collect();
        for (at, association) in instance.ports.iter().enumerate() {
            let (name, part) = match &association.choices[..] {
                [] => {
                    (&ports.get(at).ok_or_else(|| self.too_many(association, socket, ports.len(), "port"))?.name, None)
                }
                [formal, ..] => {
                    let formal = self.without_conversion(formal, |name| all.contains_key(&name.key));
                    let name =
                        formal.root().ok_or_else(|| Diagnostic::at(formal.span, "a port's name is needed here"))?;
                    (name, Some(formal).filter(|formal| !matches!(formal.form, Form::Name(_))))
                }
            };
            let own = all.get_mut(&name.key).ok_or_else(|| self.no_such(name, socket, ports, "port"))?;
            let actual = &association.value;
            if own.first().is_some_and(|first| first.part.is_none() || part.is_none()) {
                return Err(Diagnostic::at(actual.span, format!("port `{}` is given twice", self.text(name))));
            } else if !matches!(actual.form, Form::Open) {
                own.push(Pairing { part, actual });
            }
        }
        Ok(all)
    }

    /// The `s` of `std_logic_vector(s)`, where the conversion changes no bit.
    fn without_conversion(&self, formal: &'a Expr, is_port: impl Fn(&Name) -> bool) -> &'a Expr {
        let keeps_bits = |name: &Name| match self.lookup(&name.key) {
            Some(meaning) => matches!(meaning, Meaning::Type(_)),
            None => {
                let function = standard::function_named(&name.key);
                standard::type_named(&name.key).is_some() || matches!(function, Some(Function::ToBits { .. }))
            }
        };
        match &formal.form {
            Form::Apply(name, inner) if name.last_name().is_some_and(|name| !is_port(name) && keeps_bits(name)) => {
                &inner[0].value
            }
            _ => formal,
        }
    }

    fn connection(&mut self, port: &'a Object, ty: &Type, pairings: &[Pairing<'a>]) -> Result<Connection> {
        let mut pieces = Vec::new();
        for &Pairing { part, actual } in pairings {
            let (offset, ty) = part.map_or_else(|| Ok((0, ty.clone())), |part| self.piece(part, ty))?;
            pieces.push(Piece { offset, ty, actual });
        }
        let span = pairings[0].actual.span.to(pairings[pairings.len() - 1].actual.span);
        pieces.sort_by_key(|piece| std::cmp::Reverse(piece.offset));
        let next = |end: usize, piece: &Piece| (piece.offset + piece.ty.width() == end).then_some(piece.offset);
        if pieces.iter().try_fold(ty.width(), next) != Some(0) {
            let message = format!("the parts of port `{}` must each be given once", self.text(&port.name));
            return Err(Diagnostic::at(span, message));
        }

        let about = |error: Diagnostic| error.label(port.name.span, "the port");
        if port.mode == Mode::In {
            let each = pieces.iter().map(|piece| self.stored(piece.actual, &piece.ty).map_err(about));
            let mut parts = each.collect::<Result<Vec<_>>>()?;
            return Ok(Connection::Input(if parts.len() == 1 { parts.remove(0) } else { value::joined(parts, span) }));
        }
        let mut places = Vec::new();
        for piece in &pieces {
            let actual = self.without_conversion(piece.actual, |_| false);
            let place =
                self.assignable(actual, Class::Signal).and_then(|place| place.seen_as(&piece.ty)).map_err(about)?;
            if pieces.len() > 1 && place.ty.width() != piece.ty.width() {
                return Err(Diagnostic::unsupported(
                    actual.span,
                    "a part of a port needs a signal with the same range",
                ));
            }
            places.push(place);
        }
        self.target(places, span).map(Connection::Output)
    }

    /// Where `formal` lies in a port of type `port`, and its own type.
    fn piece(&mut self, formal: &'a Expr, port: &Type) -> Result<(usize, Type)> {
        let misfit = || Diagnostic::at(formal.span, "the port has no such part");
        match &formal.form {
            Form::Selected(prefix, name) => {
                let (offset, Type::Record(record)) = self.piece(prefix, port)? else { return Err(misfit()) };
                let at = record.fields.iter().position(|field| field.key == name.key).ok_or_else(misfit)?;
                let after: usize = record.fields[at + 1..].iter().map(|field| field.ty.width()).sum();
                Ok((offset + after, record.fields[at].ty.clone()))
            }
            Form::Apply(prefix, indices) => {
                let (mut offset, mut ty) = self.piece(prefix, port)?;
                for index in indices {
                    let (array, range) =
                        ty.as_array().and_then(|array| Some((array, array.range?))).ok_or_else(misfit)?;
                    let chosen = self.chosen(&index.value, None)?;
                    let is_turned = chosen.length() > 1 && chosen.direction != range.direction;
                    if is_turned || !range.contains(chosen.left) || !range.contains(chosen.right) {
                        return Err(misfit());
                    }
                    offset += range.reversed().position(chosen.right) as usize * array.element.width();
                    ty = if self.is_range(&index.value) {
                        array.with_range(Some(chosen))
                    } else {
                        array.element.clone()
                    };
                }
                Ok((offset, ty))
            }
            _ => Ok((0, port.clone())),
        }
    }
}
