//! Correctors propose fixes for the problem at a [`Site`]. None of them decides, and none gives its proposals a cost.

mod bad_names;
mod bare_calls;
mod beam;
mod borrowed;
mod comments;
pub mod endings;
mod fields;
mod gatherer;
pub mod habits;
pub mod indentation;
mod last_resort;
mod literals;
mod local;
mod look_alikes;
mod method;
mod namespaces;
mod predictive;
pub mod quotes;
mod regional;
mod singles;
mod skeleton;
mod spelling;
mod spoken;
mod tags;
mod unclosed;
mod unquoted;

use gatherer::at_refused_token;
pub use gatherer::{Context, Gathered, Gatherer};
pub use method::Method;

use crate::score::proposal::Rewrite;
use crate::site::Site;
use Propose::{Searching, Slips};

/// One way of proposing fixes.
pub struct Corrector {
    /// What `--explain` and the manual call it.
    name: &'static str,
    /// Whether it has work at this site, by the method that was chosen and what has been found so far.
    is_due: fn(&Gatherer) -> bool,
    propose: Propose,
}

enum Propose {
    /// Reads the site, and names slips.
    Slips(fn(&Site) -> Vec<Rewrite>),
    /// Makes trials of its own, and offers what they find.
    Searching(fn(&mut Gatherer)),
}

const fn corrector(name: &'static str, is_due: fn(&Gatherer) -> bool, propose: Propose) -> Corrector {
    Corrector { name, is_due, propose }
}

pub const LOCAL: Corrector =
    corrector("local", |it| it.is(Method::Best) || it.needs_fallback(), Searching(local::propose));

/// In the order in which they are asked. A cheap fix that is found early spares the later ones work, and of two fixes
/// that cost the same the earlier comes first.
const ALL: [Corrector; 22] = [
    corrector("look-alikes", |it| it.site().is_at_error(), Slips(look_alikes::slips)),
    // Every method needs tokens to work on.
    corrector("quotes", |it| it.site().is_at_error() && (it.is(Method::Best) || it.is_lexical()), Slips(quotes::slips)),
    corrector("endings", |it| it.is(Method::Best), Searching(endings::propose)),
    corrector("habits", at_refused_token, Slips(habits::slips)),
    corrector("tags", at_refused_token, Slips(tags::slips)),
    corrector("namespaces", at_refused_token, Slips(namespaces::slips)),
    corrector("calls", at_refused_token, Slips(bare_calls::slips)),
    corrector("spoken", at_refused_token, Slips(spoken::slips)),
    corrector("borrowed", at_refused_token, Slips(borrowed::slips)),
    corrector("bad-names", at_refused_token, Slips(bad_names::slips)),
    corrector("indentation", at_refused_token, Slips(indentation::slips)),
    // In a skeleton it edits only brackets, and cannot tell whether that helps with an error that is a judge's alone.
    corrector("beam", |it| it.is(Method::Best) && it.trials.unedited == it.site().error, Searching(beam::propose)),
    corrector("singles", |it| it.trials.is_judged() && it.site().is_at_error(), Searching(singles::propose)),
    corrector("spelling", at_refused_token, Slips(spelling::slips)),
    corrector("unquoted", at_refused_token, Slips(unquoted::slips)),
    corrector("skeleton", skeleton::is_due, Searching(skeleton::propose)),
    corrector("regional", |it| it.is(Method::Regional), Searching(regional::propose)),
    corrector("ll", |it| it.is(Method::Ll), Searching(|it| it.settle_by(predictive::by_ll))),
    corrector("attributed", |it| it.is(Method::Attributed), Searching(|it| it.settle_by(predictive::by_attributes))),
    LOCAL,
    // For the methods of one paper, whose edits of tokens cannot indent a line.
    corrector("indentation", |it| it.needs_fallback() && !at_refused_token(it), Slips(indentation::slips)),
    corrector("last-resort", |it| it.needs_fallback(), Searching(last_resort::propose)),
];

impl Gatherer<'_, '_> {
    pub fn ask_all(&mut self) {
        for corrector in &ALL {
            if !self.is_settled {
                self.ask(corrector);
            }
        }
    }

    pub fn ask(&mut self, corrector: &Corrector) {
        if self.context.without != Some(corrector.name) && (corrector.is_due)(self) {
            self.asked = corrector.name;
            match corrector.propose {
                Propose::Slips(slips) => self.offer_slips(slips(&self.site())),
                Propose::Searching(search) => search(self),
            }
        }
    }
}

/// The names of the correctors, in the order in which they are first asked.
pub fn corrector_names() -> Vec<&'static str> {
    let is_first = |&(at, it): &(usize, &Corrector)| ALL[..at].iter().all(|other| other.name != it.name);
    ALL.iter().enumerate().filter(is_first).map(|(_, it)| it.name).collect()
}
