//! Meertens and van Vliet's repair of the parenthesis skeleton: the fewest brackets to mark so that the rest nest.

use crate::syntax::vocabulary::TerminalInfo;

const UNREACHABLE: u32 = u32::MAX;

/// One parenthesis of a skeleton, with a bit for each family that it may open or close.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parenthesis {
    /// The families that it may open.
    pub opens: u64,
    /// Those that it may close.
    pub closes: u64,
    /// The caller's number for it.
    pub token: usize,
}

impl Parenthesis {
    /// A token as none, one or two parentheses: a middler is a closer and then an opener (section 10).
    pub fn of(info: &TerminalInfo, token: usize) -> impl Iterator<Item = Parenthesis> + use<> {
        let whole = Parenthesis { opens: info.opens, closes: info.closes, token };
        let parts = if info.middler {
            [Some(Parenthesis { opens: 0, ..whole }), Some(Parenthesis { closes: 0, ..whole })]
        } else {
            [info.is_bracket().then_some(whole), None]
        };
        parts.into_iter().flatten()
    }

    fn matches(self, closer: Parenthesis) -> bool {
        self.opens & closer.closes != 0
    }

    /// Whether whatever matches `other` matches this too.
    fn equals(self, other: Parenthesis) -> bool {
        self.closes == other.closes
    }
}

/// The fewest parentheses to mark so that the rest nest (the paper's optimal reparation), in order.
///
/// The work may be cubic in the extract, so one longer than `longest` is marked piece by piece, and then a few more
/// than the fewest may be marked.
pub fn marks(skeleton: impl IntoIterator<Item = Parenthesis>, longest: usize) -> Vec<Parenthesis> {
    extract(skeleton).chunks(longest).flat_map(|piece| Graph::of(piece).marks()).collect()
}

/// The extract: the skeleton without the neighbours that plainly match (section 9). It takes linear time, and is empty
/// for a correct skeleton.
pub fn extract(skeleton: impl IntoIterator<Item = Parenthesis>) -> Vec<Parenthesis> {
    let mut stack: Vec<Parenthesis> = Vec::new();
    skeleton.into_iter().for_each(|next| extend_extract(&mut stack, next));
    stack
}

/// Updates an extract for one more parenthesis.
pub fn extend_extract(extract: &mut Vec<Parenthesis>, next: Parenthesis) {
    if extract.pop_if(|top| top.matches(next) && top.closes == 0 && next.opens == 0).is_none() {
        extract.push(next);
    }
}

/// The paper's matrix R, kept as the arcs that end at each vertex (section 8). Vertex `i` lies after `i` parentheses.
/// The arc of length 1 over each single parenthesis is not stored.
struct Graph<'a> {
    skeleton: &'a [Parenthesis],
    arcs: Vec<Vec<Arc>>,
}

#[derive(Clone, Copy)]
struct Arc {
    from: usize,
    length: u32,
}

impl Graph<'_> {
    /// Adds the parentheses one by one (the end of section 9).
    fn of(skeleton: &[Parenthesis]) -> Graph<'_> {
        let mut graph = Graph { skeleton, arcs: vec![Vec::new()] };
        for (at, &closer) in skeleton.iter().enumerate() {
            let mut arcs = Vec::new();
            if closer.closes != 0 {
                let inner = graph.distances(0, at, Some(closer));
                let openers =
                    (0..at).rev().filter(|&from| skeleton[from].matches(closer) && inner[from + 1] != UNREACHABLE);
                arcs.extend(openers.map(|from| Arc { from, length: inner[from + 1] }));
            }
            graph.arcs.push(arcs);
        }
        graph
    }

    /// The paper's T: the shortest path to vertex `to` from each vertex from `from` on.
    ///
    /// Inside a pair that ends with `closer`, no parenthesis is stepped over that could itself pair with either end:
    /// marking the outer one instead is as good, and is what a reader expects (section 8).
    fn distances(&self, from: usize, to: usize, closer: Option<Parenthesis>) -> Vec<u32> {
        let mut distances = vec![UNREACHABLE; to - from + 1];
        distances[to - from] = 0;
        for vertex in (from + 1..=to).rev() {
            let distance = distances[vertex - from];
            if distance != UNREACHABLE {
                for arc in self.arcs_into(vertex, closer).filter(|arc| arc.from >= from) {
                    distances[arc.from - from] = distances[arc.from - from].min(distance + arc.length);
                }
            }
        }
        distances
    }

    fn arcs_into(&self, vertex: usize, closer: Option<Parenthesis>) -> impl Iterator<Item = Arc> {
        let last = self.skeleton[vertex - 1];
        let may_step = closer.is_none_or(|closer| !last.matches(closer) && !last.equals(closer));
        may_step.then_some(Arc { from: vertex - 1, length: 1 }).into_iter().chain(self.arcs[vertex].iter().copied())
    }

    /// Follows a shortest path, and the paths inside each of its arcs.
    fn marks(&self) -> Vec<Parenthesis> {
        let mut marked = Vec::new();
        let mut segments = vec![(0, self.skeleton.len(), None)];
        while let Some((from, to, closer)) = segments.pop() {
            let distances = self.distances(from, to, closer);
            let mut at = from;
            while distances[at - from] > 0 {
                let is_shortest = |arc: &Arc, vertex: usize| {
                    arc.from == at && distances[vertex - from].saturating_add(arc.length) == distances[at - from]
                };
                let step = (at + 1..=to).rev().find_map(|vertex| {
                    self.arcs_into(vertex, closer).find(|arc| is_shortest(arc, vertex)).map(|arc| (arc, vertex))
                });
                let Some((arc, vertex)) = step else { break };
                if vertex == at + 1 {
                    marked.push(at);
                } else if arc.length > 0 {
                    segments.push((at + 1, vertex - 1, Some(self.skeleton[vertex - 1])));
                }
                at = vertex;
            }
        }
        marked.sort();
        marked.into_iter().map(|at| self.skeleton[at]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `$` opens and closes, `|` is a middler of round brackets, and `>` closes both `(` and `[`.
    fn skeleton(text: &str) -> Vec<Parenthesis> {
        let parts = |c| match c {
            '(' => vec![(1, 0)],
            ')' => vec![(0, 1)],
            '[' => vec![(2, 0)],
            ']' => vec![(0, 2)],
            '>' => vec![(0, 3)],
            '$' => vec![(4, 4)],
            _ => vec![(0, 1), (1, 0)],
        };
        let tokens = text.chars().enumerate().flat_map(|(token, c)| parts(c).into_iter().map(move |it| (token, it)));
        tokens.map(|(token, (opens, closes))| Parenthesis { opens, closes, token }).collect()
    }

    fn marked(text: &str) -> Vec<usize> {
        marks(skeleton(text), usize::MAX).iter().map(|mark| mark.token).collect()
    }

    /// The error value as section 2 defines it.
    fn error_value(skeleton: &[Parenthesis]) -> usize {
        let Some((first, rest)) = skeleton.split_first() else { return 0 };
        let pairs = (0..rest.len()).filter(|&at| first.matches(rest[at]));
        pairs.map(|at| error_value(&rest[..at]) + error_value(&rest[at + 1..])).fold(1 + error_value(rest), usize::min)
    }

    #[test]
    fn of_two_openers_the_outer_is_marked() {
        assert_eq!(marked("(()"), [0]);
        assert_eq!(Graph::of(&skeleton("([(])")).marks().len(), 1);
        assert_eq!(Graph::of(&skeleton("(()")).marks()[0].token, 0);
    }

    #[test]
    fn middlers_and_dollars_nest() {
        assert_eq!(marked("(|$[]$|)$($$)$"), [0usize; 0]);
        assert_eq!(marked("[|]"), [1, 1]);
        assert_eq!(marked("($)"), [1]);
    }

    #[test]
    fn a_correct_skeleton_has_an_empty_extract() {
        assert!(extract(skeleton(&"([]([]))".repeat(1000))).is_empty());
    }

    #[test]
    fn the_least_number_is_marked_and_the_rest_nest() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let text: String = (0..random.usize(..11))
                .map(|_| random.choice("(()))[[]]>$|".as_bytes()).map_or('(', |&it| it.into()))
                .collect();
            let mut all = skeleton(&text);
            (0..).zip(&mut all).for_each(|(number, parenthesis)| parenthesis.token = number);
            let marks = marks(all.clone(), usize::MAX);
            assert_eq!(marks.len(), error_value(&all), "{text}");
            all.retain(|parenthesis| !marks.contains(parenthesis));
            assert_eq!(error_value(&all), 0, "{text}");
        }
    }
}
