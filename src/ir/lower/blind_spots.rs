//! Finds where a unit does what the analysis cannot follow, so that a note can say so.

use super::Lowering;
use crate::ir::{Function, Op, Referent, Symbol};
use crate::source::Span;
use crate::syntax::Blindness;

impl Lowering<'_> {
    /// The first place of each kind, those that are `known` included.
    pub(super) fn blind_spots(&self, known: &[(Blindness, Span)]) -> Vec<(Blindness, Span)> {
        let mut found = [known, &self.blind_spots].concat();
        let bodies = self.functions.iter().map(|(_, body)| &**body).chain([&self.body.code.function]);
        for (id, symbol) in self.symbols.enumerated() {
            let Some(blindness) = blindness_of(symbol) else { continue };
            let mut mentions = bodies.clone().flat_map(|body| &body.mentions);
            found.extend(mentions.find(|it| it.referent == Referent::Symbol(id)).map(|it| (blindness, it.name)));
        }
        let environment = bodies.filter(|body| body.name == "main").find_map(environment_taken_by);
        found.extend(environment.map(|place| (Blindness::EnvironmentOfMain, place)));
        found.sort_by_key(|&(blindness, _)| blindness);
        found.dedup_by_key(|&mut (blindness, _)| blindness);
        found
    }
}

fn blindness_of(symbol: &Symbol) -> Option<Blindness> {
    if symbol.is_defined || symbol.alias_of.is_some() {
        return (symbol.link_name() == "malloc" && !symbol.is_internal).then_some(Blindness::OwnAllocator);
    }
    match symbol.link_name() {
        "vfork" => Some(Blindness::Vfork),
        "fesetround" => Some(Blindness::RoundingMode),
        "swapcontext" | "setcontext" => Some(Blindness::Coroutines),
        name if name.starts_with("__start_") || name.starts_with("section$start") => Some(Blindness::SectionBounds),
        _ => None,
    }
}

/// Where `main` first reads its third parameter.
fn environment_taken_by(main: &Function) -> Option<Span> {
    let (third, _) = main.locals.enumerated().filter(|(_, local)| local.is_parameter).nth(2)?;
    let mut mentions = main.mentions.iter().filter(|mention| mention.referent == Referent::Local(third));
    mentions.find(|mention| matches!(main.nodes[mention.node].op, Op::Read(_))).map(|mention| mention.name)
}
