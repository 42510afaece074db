//! The results of a world's latest searches. The explorer asks for them again after a preview, after each save that
//! keeps the graph, and on each switch between the likely answer and the whole one.

use std::sync::{Arc, Mutex};

use crate::base::locked;
use crate::query::Scope;
use crate::sdg::{Direction, VertexId};

#[derive(Default)]
pub(crate) struct LatestSearches {
    /// For each vertex.
    pub(crate) distances: Latest<u32>,
    /// Of the vertices that are near.
    pub(crate) costs: Latest<(VertexId, u32)>,
}

#[derive(Default)]
pub(crate) struct Latest<T>(Mutex<Option<(SliceKey, Arc<Vec<T>>)>>);

/// All that decides a search through the world's own lens.
#[derive(PartialEq)]
pub(crate) struct SliceKey {
    pub(crate) seeds: Vec<VertexId>,
    pub(crate) direction: Direction,
    pub(crate) scope: Scope,
    pub(crate) depth: Option<u32>,
}

impl<T> Latest<T> {
    pub(crate) fn find(&self, key: &SliceKey) -> Option<Arc<Vec<T>>> {
        locked(&self.0).as_ref().filter(|(known, _)| known == key).map(|(_, result)| result.clone())
    }

    pub(crate) fn keep(&self, key: SliceKey, result: Arc<Vec<T>>) {
        *locked(&self.0) = Some((key, result));
    }
}

#[cfg(test)]
mod tests {
    use crate::base::Unwatched;
    use crate::query::for_tests::open;
    use crate::query::{Codebase, Criterion, Options, Order, Question, Scope, Selector};

    const SOURCE: &str = "\
static int twice(int half) { return half + half; }
int main(int argc, char **argv) {
    int first = twice(argc);
    int second = argc ? twice(first) : 0;
    return second;
}
";

    #[test]
    fn no_answer_depends_on_the_question_before_it() {
        let usual = Options { order: Order::All, ..Options::default() };
        let options = [
            Options { depth: Some(1), ..usual.clone() },
            Options { scope: Scope::Local, ..usual.clone() },
            Options { data_only: true, ..usual.clone() },
            usual,
        ];
        let shared = open(SOURCE);
        let at = |line| vec![Criterion { file: shared.units[0].file, line, selector: Selector::Name("first".into()) }];
        let questions = [Question::Slice(at(4)), Question::Ripple(at(4)), Question::Slice(at(3))];
        let asks: Vec<_> = questions.iter().flat_map(|question| options.iter().map(move |it| (question, it))).collect();
        let ask = |codebase: &Codebase, &(question, options): &(&Question, &Options)| {
            format!("{:?}", codebase.watched(&Unwatched).ask(question, options).unwrap().unwrap())
        };
        for later in &asks {
            let fresh = ask(&open(SOURCE), later);
            for earlier in &asks {
                ask(&shared, earlier);
                assert_eq!(ask(&shared, later), fresh);
            }
        }
    }
}
