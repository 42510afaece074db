//! The variables that a criterion depends on (Livadas and Croll, "Program Slicing", section 7).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Declarator, Entity, FunctionId, Op, Referent};
use crate::query::ask::slice::find_slice;
use crate::query::engine::world::{Point, World};
use crate::query::present::marks::marks_at;
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::{Answer, Linked, Options, QueryError, Variable};
use crate::sdg::{Direction, Lens};
use crate::source::{Sources, Span};

pub(crate) fn answer(
    world: &World,
    lens: &Lens,
    presenter: Presenter,
    selection: &Selection,
    options: &Options,
) -> Result<Answer, QueryError> {
    let (linked, selections) = (presenter.linked(), std::slice::from_ref(selection));
    let found = find_slice(world, selections, Direction::Backward, lens, options)?;
    let own: FxHashSet<_> = selection.nodes.iter().copied().collect();
    let mut nearest: FxHashMap<(FunctionId, Referent), u32> = FxHashMap::default();
    for (instance, function) in
        found.instances().filter_map(|instance| Some((instance, world.memory.instances[instance].function()?)))
    {
        let body = world.body(instance);
        for mention in body.mentions.iter().filter(|mention| !matches!(mention.referent, Referent::Member(_))) {
            // A variable depends on itself only if one of its values feeds another.
            let is_input = match body.nodes[mention.node].op {
                Op::Read(_) | Op::Address(_) => selection.has_whole_calls || !own.contains(&(function, mention.node)),
                _ => false,
            };
            if let Some(distance) = found.distance(Point { instance, node: mention.node }).filter(|_| is_input) {
                nearest
                    .entry((function, mention.referent))
                    .and_modify(|known| *known = distance.min(*known))
                    .or_insert(distance);
            }
        }
    }
    let mut variables: Vec<Variable> = nearest
        .into_iter()
        .filter_map(|((function, referent), distance)| variable(linked, function, referent, distance))
        .collect();
    variables.sort_by(|left, right| {
        (linked.index.order(left.declaration), &left.name, left.distance).cmp(&(
            linked.index.order(right.declaration),
            &right.name,
            right.distance,
        ))
    });
    variables.dedup_by(|later, earlier| later.declaration == earlier.declaration && later.name == earlier.name);
    variables.sort_by_key(|variable| variable.distance);
    let marks = marks_at(linked, variables.iter().map(|variable| (variable.declaration, variable.distance)));
    Ok(Answer { variables, ..presenter.answer(&found, marks, selections, "it depends on no variable") })
}

/// `None` for a function, and for a system's variable.
fn variable(linked: &Linked, function: FunctionId, referent: Referent, distance: u32) -> Option<Variable> {
    let function = &linked.program.functions[function];
    let (name, declarator, scope) = match referent {
        Referent::Local(local) => {
            let local = &function.body.locals[local];
            let kind = if local.is_parameter { "parameter" } else { "local" };
            (&local.name, local.declarator.as_ref()?, format!("{kind} of {}", function.body.name))
        }
        Referent::Symbol(symbol) if let Entity::Global(global) = linked.program.entity(function.unit, symbol) => {
            let (symbol, _) = linked.program.global_symbol(global).filter(|(_, ty)| !ty.is_function())?;
            let scope = match &symbol.owner {
                Some(owner) => format!("static in {owner}"),
                None => if symbol.is_internal { "static" } else { "global" }.to_owned(),
            };
            (&symbol.name, symbol.declarator.as_ref()?, scope)
        }
        _ => return None,
    };
    linked.index.rank(declarator.name.file)?;
    Some(Variable {
        name: name.clone(),
        type_name: type_name(&linked.sources, declarator),
        scope,
        declaration: declarator.name,
        distance,
    })
}

/// As it is written, without the name, the storage class and any members.
fn type_name(sources: &Sources, declarator: &Declarator) -> String {
    let (mut text, mut previous, mut braces) = (String::new(), None::<Span>, 0usize);
    for &token in &declarator.tokens {
        let word = sources.text(token);
        let is_apart = previous.replace(token).is_some_and(|previous| previous.end != token.start);
        braces += usize::from(word == "{");
        if braces == 0 && token != declarator.name && !matches!(word, "static" | "extern" | "register" | "auto") {
            text.extend((is_apart && !text.is_empty()).then_some(' '));
            text.push_str(word);
        }
        braces = braces.saturating_sub(usize::from(word == "}"));
    }
    if text.is_empty() { "int".into() } else { text }
}
