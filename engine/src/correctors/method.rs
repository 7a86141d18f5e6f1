//! The choice of correctors that `--method` makes.

use std::str::FromStr;

use crate::language::Language;

/// Which correctors propose fixes. Quotes and comments left open are mended first by every method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The skeleton, Dion's local corrector, a beam search and the correctors of named slips, ranked together.
    #[default]
    Best,
    /// Brackets alone, after Meertens and van Vliet. The analysis ends at an error of another kind.
    Skeleton,
    /// Dion's locally least-cost correction alone.
    Local,
    /// Mauney and Fischer's least-cost repair of [`Options::region`].
    Regional,
    /// Dion's LL(1) corrector. In a language that [does not support](Language::supports) it, as `Local`.
    Ll,
    /// Dion's attributed LL(1) corrector, which also finds what only the grammar's predicates forbid. Likewise.
    Attributed,
}

impl Method {
    pub(crate) const ALL: [Method; 6] =
        [Method::Best, Method::Skeleton, Method::Local, Method::Regional, Method::Ll, Method::Attributed];

    pub(crate) fn name(self) -> &'static str {
        ["best", "skeleton", "local", "regional", "ll", "attributed"][self as usize]
    }
}

impl Language {
    /// Whether a method can work on this language; if not, a phrase that says why.
    pub fn supports(&self, method: Method) -> Result<(), String> {
        let title = &self.about.title;
        match (method, &self.predictive) {
            (Method::Ll | Method::Attributed, Err(_)) => Err(format!("the grammar of {title} is not LL(1)")),
            (Method::Attributed, Ok(predictive)) if !predictive.is_attributed => {
                Err(format!("the grammar of {title} has no attributes"))
            }
            _ => Ok(()),
        }
    }
}

impl FromStr for Method {
    type Err = String;

    fn from_str(name: &str) -> Result<Method, String> {
        let unknown = || format!("there is no method `{name}`; choose {}", Method::ALL.map(Method::name).join(", "));
        Method::ALL.into_iter().find(|method| method.name() == name).ok_or_else(unknown)
    }
}
