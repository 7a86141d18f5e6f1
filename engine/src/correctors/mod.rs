//! Correctors propose fixes for the problem at a [`Site`](crate::site::Site). None of them decides.

mod bad_names;
mod bare_calls;
mod beam;
mod borrowed;
mod comments;
pub mod endings;
mod fields;
mod gatherer;
mod habits;
pub mod indentation;
mod last_resort;
mod literals;
pub mod local;
mod look_alikes;
mod method;
mod namespaces;
mod predictive;
pub mod quotes;
mod regional;
mod skeleton;
mod spelling;
mod spoken;
mod tags;
mod unquoted;

pub use gatherer::{Context, Gathered, Gatherer};
pub use method::Method;

/// One way of proposing fixes.
pub trait Corrector {
    /// What `--explain` and the manual call it.
    fn name(&self) -> &'static str;

    /// Whether it has work at this site, by the method that was chosen and what has been found so far. Most work only
    /// for the default method, at the token that a full grammar refuses.
    fn is_due(&self, gatherer: &Gatherer) -> bool {
        let site = gatherer.site();
        gatherer.method() == Method::Best && site.is_at_error() && site.has_grammar()
    }

    /// Offers its proposals to the gatherer.
    fn propose(&self, gatherer: &mut Gatherer);
}

/// In the order in which they are asked. A cheap fix that is found early spares the later ones work, and of two fixes
/// that cost the same the earlier comes first.
const ALL: [&dyn Corrector; 21] = [
    &look_alikes::LookAlikes,
    &quotes::Quotes,
    &endings::Endings,
    &habits::Habits,
    &tags::Elements,
    &namespaces::Namespaces,
    &bare_calls::BareCalls,
    &spoken::Spoken,
    &borrowed::Borrowed,
    &bad_names::BadNames,
    &indentation::Indentation,
    &beam::Beam,
    &spelling::Spelling,
    &unquoted::Unquoted,
    &skeleton::Skeleton,
    &regional::Regional,
    &predictive::Ll,
    &predictive::Attributed,
    &local::Local,
    &indentation::IndentationAsFallback,
    &last_resort::LastResort,
];

/// The names of the correctors, in the order in which they are first asked.
pub fn corrector_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for name in ALL.map(Corrector::name) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}
