//! Recognises fixes that give the same program apart from spelling and spacing. It uses a rolling hash, so the work is
//! proportional to what a fix changes.

use crate::site::Site;
use crate::site::trial::Verified;
use crate::syntax::lexer::Token;
use crate::syntax::parser::stacks::mix;
use crate::syntax::vocabulary::Class;

const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

pub struct Shapes {
    /// By token of the site: the hash of the tokens before it, and that of those from it on with its multiplier.
    heads: Vec<u64>,
    tails: Vec<(u64, u64)>,
}

impl Shapes {
    pub fn of(site: &Site) -> Shapes {
        let (mut heads, mut tails) = (vec![0], vec![(0u64, 1u64)]);
        for token in &site.tokens {
            heads.push(extended(site, heads[heads.len() - 1], token));
        }
        for token in site.tokens.iter().rev() {
            let (hash, power) = tails[tails.len() - 1];
            tails.push(match digit(site, token) {
                Some(digit) => (hash.wrapping_add(digit.wrapping_mul(power)), power.wrapping_mul(BASE)),
                None => (hash, power),
            });
        }
        tails.reverse();
        Shapes { heads, tails }
    }

    /// The hash of the site after a fix.
    pub fn after(&self, site: &Site, fix: &Verified) -> u64 {
        let head = fix.new.iter().fold(self.heads[fix.old.start], |hash, token| extended(site, hash, token));
        let (tail, power) = self.tails[fix.old.end];
        head.wrapping_mul(power).wrapping_add(tail)
    }
}

fn extended(site: &Site, hash: u64, token: &Token) -> u64 {
    digit(site, token).map_or(hash, |digit| hash.wrapping_mul(BASE).wrapping_add(digit))
}

/// What a token adds to the hash, if anything.
fn digit(site: &Site, token: &Token) -> Option<u64> {
    match site.info(site.info(token.kind).counts_as) {
        _ if token.is_break() => site.language.layout.offside.then(|| mix(1, token.indent.columns.into())),
        info if info.class == Class::Value && info.says.is_none() && info.name != "CHARACTER" => {
            Some(mix(2, info.colour as u64))
        }
        info => Some(mix(3, info.counts_as.0.into())),
    }
}
