//! Matches a call's arguments with the parameters of its function, and chooses among overloads.

use smallvec::SmallVec;

use super::generics::Bindings;
use super::state::State;
use super::{Fault, Fit, Inference, Place, Ty, Type, Types};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::resolve::{Kind, Meaning, Symbol, Usage};

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    /// The whole argument, with its keyword or `*`.
    pub node: NodeId,
    pub value: NodeId,
    pub ty: Ty,
}

type Arguments = SmallVec<[Argument; 4]>;
type Candidates = SmallVec<[Symbol; 4]>;

/// Which argument goes to which parameter of one function.
pub(super) struct Match {
    pub function: Symbol,
    /// Each parameter's [`Node::Variable`], with the number of its argument.
    pub pairs: SmallVec<[(NodeId, usize); 4]>,
    /// How many parameters the call does not write.
    pub skipped: usize,
    /// Whether the arguments cannot be counted.
    pub is_open: bool,
    /// Whether its last parameter gathers any number of arguments, as against being given them in one array.
    gathers: bool,
}

impl Types<'_> {
    /// The functions that a call of this one may mean, and whether there can be no others.
    pub fn overloads(&self, function: Symbol, receiver: Ty) -> (Candidates, bool) {
        let alike = self.alike(function).filter(|&it| self.kind(it) == Kind::Function);
        if !self.traits.has_overloads && !self.is_library(function) {
            // Of a prototype and its function, the one that has its parameters counts.
            let counted = alike.filter(|&it| !self.traits.is_dynamic && !self.flags(it).has(Flags::UNCOUNTED));
            return ([{ counted }.next().unwrap_or(function)].into_iter().collect(), true);
        }
        let class = self.member_holder(receiver).and_then(|holder| self.class(holder)).or_else(|| self.owner(function));
        let Some(class) = class.filter(|_| self.traits.has_overloads && self.owner(function).is_some()) else {
            return (alike.collect(), true);
        };
        let (ancestry, key) = (self.ancestry(class), self.main().key(self.name(function)));
        let members = ancestry.classes.iter().flat_map(|&class| self.own_members(class, key, Usage::Callee));
        let is_inherited = |it: Symbol| !self.flags(it).has(Flags::PRIVATE) || self.owner(it) == self.owner(function);
        let mut members: Candidates =
            members.filter(|&it| self.kind(it) == Kind::Function && is_inherited(it)).collect();
        members.extend(members.is_empty().then_some(function));
        (members, ancestry.is_complete)
    }

    /// Those of a class, or in a dynamic language of the nearest ancestor that has any.
    pub fn constructors(&self, class: Symbol) -> Candidates {
        let own = |&class: &Symbol| {
            let all = || self.declared_in(class).filter(|&it| self.flags(it).has(Flags::CONSTRUCTOR)).collect();
            self.constructors.borrow_mut().entry(class).or_insert_with(all).clone()
        };
        let ancestry = self.ancestry(class);
        let searched = if self.traits.is_dynamic { &ancestry.classes[..] } else { &[class] };
        // A base that darn cannot see may stand before any but the class itself.
        let searched = searched.iter().take(if ancestry.is_complete { usize::MAX } else { 1 });
        searched.map(own).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// The type that a parameter asks for. In a dynamic language a list of numbers may be given anything.
    pub fn parameter_type(&self, function: Symbol, parameter: NodeId, receiver: Ty) -> Ty {
        let typed = match self.hir_of(function)[parameter] {
            Node::Variable { typed: Some(typed), .. } if !self.traits.is_dynamic || self.is_library(function) => typed,
            _ => return Ty::UNKNOWN,
        };
        let bindings = if self.traits.is_dynamic { Bindings::new() } else { self.bindings_for(receiver, function) };
        self.substitute(self.written(function.module, typed), &bindings)
    }

    /// How many parameters of a method its receiver takes: 1 for Python's `self`.
    pub fn skipped_parameters(&self, function: Symbol, receiver: Ty) -> usize {
        if !self.traits.passes_receiver || self.is_library(function) || self.owner(function).is_none() {
            return 0;
        }
        let (hir, item) = (self.hir_of(function), self.declaration(function).item);
        let first = hir.parameters(item).first().map_or(Flags::NONE, |&first| hir.flags(first));
        let is_bound = match self.get(receiver) {
            Type::Instance(..) => !hir.has(item, Flags::STATIC),
            Type::Class(_) => first.has(Flags::RECEIVER) && first.has(Flags::STATIC),
            _ => false,
        };
        usize::from(is_bound && !first.has(Flags::REST))
    }
}

impl Inference<'_> {
    pub fn infer_arguments(&mut self, call: NodeId) -> Arguments {
        let hir = self.hir();
        let argument = |&node: &NodeId| {
            let value = if let Node::Keyword { value, .. } = hir[node] { value } else { node };
            Argument { node, value, ty: self.infer(node) }
        };
        hir.arguments(call).iter().map(argument).collect()
    }

    /// The result of calling a value of any type.
    pub fn call(&mut self, node: NodeId, callee: Ty, arguments: &[Argument]) -> Ty {
        self.fact_mut(node).meaning = Meaning::Unseen;
        if !callee.is_known() {
            return callee;
        }
        let result = self.for_each_alternative(node, callee, Fault::NotCallable, |cx, callee| match cx.get(callee) {
            Type::Function(function, receiver) => {
                let (candidates, is_complete) = cx.overloads(function, receiver);
                Some(cx.call_one_of(node, &candidates, is_complete, receiver, arguments))
            }
            Type::Class(instance) if cx.traits.calls_construct => {
                Some(cx.construct(node, cx.value(instance), arguments))
            }
            _ => cx.types.rules.call_value(cx, node, callee, arguments),
        });
        // A call that has been reported is still a call of something.
        if result == Ty::NEVER
            && self.fact(node).meaning.symbol().is_some_and(|it| self.never_returns(it))
            && self.alternatives(callee).len() == 1
        {
            self.state = State::DEAD;
        }
        result
    }

    fn never_returns(&self, function: Symbol) -> bool {
        matches!(self.item(function), Node::Function { returns: Some(result), .. } if self.hir_of(function)[result] == Node::Never)
    }

    /// The result of making an object.
    pub fn construct(&mut self, node: NodeId, instance: Ty, arguments: &[Argument]) -> Ty {
        let Some(class) = self.class(instance) else { return instance };
        let (constructors, flags) = (self.constructors(class), self.flags(class));
        let is_counted =
            !flags.has(Flags::UNCOUNTED) && arguments.iter().all(|it| !matches!(self.hir()[it.node], Node::Spread(_)));
        if constructors.is_empty() {
            if is_counted && !arguments.is_empty() && self.ancestry(class).is_complete {
                self.report(node, Fault::ArgumentCount { function: class, fewest: 0, most: 0, skipped: 0 });
            }
            return instance;
        }
        let is_complete = !flags.has(Flags::UNCOUNTED) && (self.traits.is_dynamic || !flags.has(Flags::OPEN));
        let made = self.call_one_of(node, &constructors, is_complete, instance, arguments);
        let has_failed = made == Ty::NEVER && self.traits.is_dynamic;
        if has_failed || self.class(made) == Some(class) || self.is_library(class) && made.is_known() {
            made
        } else {
            instance
        }
    }

    /// The result of calling whichever of some functions takes these arguments. If `is_complete`, one has to.
    pub fn call_one_of(
        &mut self,
        node: NodeId,
        candidates: &[Symbol],
        is_complete: bool,
        receiver: Ty,
        arguments: &[Argument],
    ) -> Ty {
        if candidates.iter().any(|&it| self.flags(it).has(Flags::OPAQUE)) {
            return Ty::UNKNOWN;
        }
        let (mut fitting, mut misfits, mut miscounts) = (SmallVec::<[(Fit, Match); 2]>::new(), Vec::new(), Vec::new());
        for &function in candidates {
            match self.match_arguments(node, function, receiver, arguments) {
                Ok(found) => match self.worst_fit(&found, receiver, arguments) {
                    (Fit::No, at) => misfits.push((found, at)),
                    (fit, _) => fitting.push((fit, found)),
                },
                Err(fault) => miscounts.push(fault),
            }
        }
        if fitting.is_empty() {
            if is_complete {
                self.report_call(node, &misfits, &miscounts, receiver, arguments);
            }
            self.fact_mut(node).meaning =
                misfits.first().map_or(Meaning::Unseen, |(found, _)| Meaning::Symbol(found.function));
            return if is_complete { Ty::NEVER } else { Ty::UNKNOWN };
        }
        let is_sure = arguments.iter().all(|it| it.ty.is_known() && self.alternatives(it.ty).len() == 1);
        if is_sure && fitting.len() > 1 {
            self.keep_most_specific(&mut fitting, receiver);
        }
        let chosen = &fitting[0].1;
        let mut results = fitting.iter().map(|(_, found)| self.declared_result(found, receiver, arguments));
        let first = results.next().unwrap_or_default();
        let is_overridden = |(_, it): &(Fit, Match)| self.overrides(chosen.function, it.function, receiver);
        let is_agreed = results.all(|result| result == first) || fitting[1..].iter().all(is_overridden);
        // A base that darn cannot see may have a better overload.
        let mut result = if is_agreed && (is_complete || self.traits.is_dynamic || fitting[0].0 == Fit::Exact) {
            first
        } else {
            Ty::UNKNOWN
        };
        self.note_call(node, chosen, arguments, fitting.len() == 1 || fitting[1..].iter().all(is_overridden));
        if self.traits.is_dynamic && !self.is_library(chosen.function) {
            result = self.follow_call(node, chosen, receiver, arguments);
        } else if self.traits.is_dynamic {
            self.report_partial_misfits(&fitting, receiver, arguments);
        }
        self.types.rules.called(self, node, chosen.function, arguments, result)
    }

    /// Records the function that is called, and the parameters that keywords name.
    fn note_call(&mut self, node: NodeId, chosen: &Match, arguments: &[Argument], is_settled: bool) {
        let hir = self.hir();
        self.fact_mut(node).meaning = Meaning::Symbol(chosen.function);
        if let Node::Call { callee, .. } = hir[node]
            && let Some(name) = hir.last_name(callee)
            && is_settled
            && self.traits.has_overloads
            && self.fact(name).meaning.symbol().is_some_and(|it| self.kind(it) == Kind::Function)
        {
            self.fact_mut(name).meaning = Meaning::Symbol(chosen.function);
        }
        for &(parameter, at) in &chosen.pairs {
            if let Node::Keyword { name, .. } = hir[arguments[at].node]
                && !self.hir_of(chosen.function).has(parameter, Flags::KEYWORDS)
            {
                self.fact_mut(name).meaning =
                    self.symbol_of(chosen.function.module, parameter).map_or(Meaning::Unseen, Meaning::Symbol);
            }
        }
    }

    fn match_arguments(
        &self,
        call: NodeId,
        function: Symbol,
        receiver: Ty,
        arguments: &[Argument],
    ) -> Result<Match, (NodeId, Fault)> {
        let (hir, own, item) = (self.hir(), self.hir_of(function), self.declaration(function).item);
        let (skipped, pairs) = (self.skipped_parameters(function, receiver), SmallVec::new());
        let parameters = own.parameters(item).get(skipped..).ok_or((call, Fault::NoReceiver { function }))?;
        // Python's `str.upper(word)` gives the object as an argument.
        let is_unbound = self.traits.passes_receiver
            && self.is_library(function)
            && self.owner(function).is_some()
            && matches!(self.get(receiver), Type::Class(_))
            && !own.has(item, Flags::STATIC);
        let is_lenient = own.has(item, Flags::UNCOUNTED);
        let mut found = Match { function, pairs, skipped, is_open: is_unbound, gathers: false };
        let is_positional = |it: &&NodeId| !own.has(**it, Flags::KEYWORD_ONLY | Flags::KEYWORDS);
        let is_needed = |it: &&NodeId| {
            !own.has(**it, Flags::OPTIONAL | Flags::REST | Flags::KEYWORDS)
                && !matches!(own[**it], Node::Variable { value: Some(_), .. })
        };
        let miscount = || {
            let has_rest = parameters.iter().any(|&it| own.has(it, Flags::REST));
            let most = if has_rest { usize::MAX } else { parameters.iter().filter(is_positional).count() };
            let fewest = parameters.iter().filter(is_needed).count();
            (call, Fault::ArgumentCount { function, fewest, most: most.max(fewest), skipped })
        };
        let mut positional = parameters.iter().filter(is_positional).peekable();
        for (at, argument) in arguments.iter().enumerate().filter(|_| !is_unbound) {
            match hir[argument.node] {
                Node::Spread(_) => found.is_open = true,
                Node::Keyword { name, .. } => {
                    let is_named = |it: &&NodeId| {
                        !own.has(**it, Flags::POSITIONAL_ONLY | Flags::REST | Flags::KEYWORDS)
                            && own.last_name(**it).is_some_and(|it| own.text(it) == hir.text(name))
                    };
                    let named = parameters.iter().find(is_named);
                    let is_repeated = named.is_some_and(|named| found.pairs.iter().any(|(it, _)| it == named));
                    match named.or_else(|| parameters.iter().find(|&&it| own.has(it, Flags::KEYWORDS))) {
                        Some(&parameter) if !is_repeated => found.pairs.push((parameter, at)),
                        _ if is_lenient => {}
                        _ => return Err((argument.node, Fault::Keyword { function, is_repeated })),
                    }
                }
                _ if found.is_open => {}
                _ => match positional.peek() {
                    Some(&&parameter) => {
                        found.pairs.push((parameter, at));
                        positional.next_if(|_| !own.has(parameter, Flags::REST));
                    }
                    None if is_lenient => {}
                    None => return Err(miscount()),
                },
            }
        }
        if let Some(&rest) = parameters.last().filter(|&&it| own.has(it, Flags::REST) && !self.traits.is_dynamic) {
            let is_all = |last: &Argument| {
                let all = self.intern(Type::Array(self.parameter_type(function, rest, receiver)));
                matches!(self.get(last.ty), Type::Array(_) | Type::Null) && self.fits(last.ty, all)
            };
            found.gathers = arguments.len() != parameters.len() || !arguments.last().is_some_and(is_all);
        }
        let is_given = |parameter: &NodeId| found.pairs.iter().any(|(it, _)| it == parameter);
        if found.is_open || is_lenient || parameters.iter().filter(is_needed).all(is_given) {
            Ok(found)
        } else {
            Err(miscount())
        }
    }

    /// Whether a parameter that takes all further arguments is given them in one array.
    fn is_given_array(&self, found: &Match, parameter: NodeId) -> bool {
        !found.gathers && !self.traits.is_dynamic && self.hir_of(found.function).has(parameter, Flags::REST)
    }

    /// The type that the argument for a parameter has to have.
    fn wanted_type(&self, found: &Match, parameter: NodeId, receiver: Ty) -> Ty {
        let wanted = self.parameter_type(found.function, parameter, receiver);
        if self.is_given_array(found, parameter) { self.intern(Type::Array(wanted)) } else { wanted }
    }

    /// Also gives the number of the first pair that fits so.
    fn worst_fit(&self, found: &Match, receiver: Ty, arguments: &[Argument]) -> (Fit, usize) {
        let fit = |&(parameter, at): &(NodeId, usize)| {
            let Argument { value, ty, .. } = arguments[at];
            self.fit(ty, self.wanted_type(found, parameter, receiver), Some((self.hir(), value)))
        };
        let fits = found.pairs.iter().map(fit).enumerate().map(|(number, fit)| (fit, number));
        fits.rev().max_by_key(|&(fit, _)| fit).unwrap_or((Fit::Exact, 0))
    }

    /// Keeps the overloads that fit best, and of those only the one that asks for the narrowest types, if one does.
    fn keep_most_specific(&self, fitting: &mut SmallVec<[(Fit, Match); 2]>, receiver: Ty) {
        if self.traits.is_dynamic {
            return fitting.truncate(1);
        }
        let rank = |(fit, it): &(Fit, Match)| (it.gathers, *fit);
        let best = fitting.iter().map(rank).min();
        fitting.retain(|it| Some(rank(it)) == best);
        if fitting.len() == 1 {
            return;
        }
        let wanted = |it: &Match| -> SmallVec<[Ty; 4]> {
            it.pairs.iter().map(|&(parameter, _)| self.value(self.wanted_type(it, parameter, receiver))).collect()
        };
        let all: Vec<_> = fitting.iter().map(|(_, it)| wanted(it)).collect();
        let is_within = |at: usize, rival: usize| {
            let (one, other) = (&fitting[at].1, &fitting[rival].1);
            let is_narrower = |(number, (&own, &wider)): (usize, (&Ty, &Ty))| match (own.is_known(), wider.is_known()) {
                (true, true) => self.fit(own, wider, None) <= Fit::Close,
                (true, false) => self.is_given_array(one, one.pairs[number].0),
                _ => false,
            };
            at == rival
                || all[at].iter().zip(&all[rival]).enumerate().all(is_narrower)
                || self.overrides(one.function, other.function, receiver)
        };
        let is_narrowest = |&at: &usize| (0..all.len()).all(|rival| is_within(at, rival));
        // Of a method and those that it overrides, the one with the narrowest result counts.
        let result = |at: usize| self.declared_type(fitting[at].1.function, receiver);
        let narrower = |best, next| if self.fits(result(best), result(next)) { best } else { next };
        if let Some(at) = (0..all.len()).filter(is_narrowest).reduce(narrower) {
            fitting.swap(0, at);
            fitting.truncate(1);
        }
    }

    /// Whether a nearer class's method has the parameters of another.
    fn overrides(&self, nearer: Symbol, further: Symbol, receiver: Ty) -> bool {
        let wanted = |function: Symbol| {
            let parameters = self.hir_of(function).parameters(self.declaration(function).item).iter();
            parameters.map(move |&parameter| self.parameter_type(function, parameter, receiver))
        };
        let may_differ = self.owner(nearer) == self.owner(further) && wanted(nearer).any(|it| !it.is_known());
        !self.traits.is_dynamic && !may_differ && wanted(nearer).eq(wanted(further))
    }

    fn declared_result(&self, found: &Match, receiver: Ty, arguments: &[Argument]) -> Ty {
        let (function, own) = (found.function, self.hir_of(found.function));
        let is_constructor = self.flags(function).has(Flags::CONSTRUCTOR);
        let returns = match self.item(function) {
            Node::Function { returns: Some(returns), .. } if !self.traits.is_dynamic || self.is_library(function) => {
                returns
            }
            _ => return if is_constructor { receiver } else { Ty::UNKNOWN },
        };
        let mut bindings = Bindings::new();
        if self.type_parameters(function).next().is_some() {
            for &(parameter, at) in &found.pairs {
                if let Node::Variable { typed: Some(typed), .. } = own[parameter] {
                    let given = match arguments[at].ty {
                        ty if !ty.is_known() || found.is_open => Ty::UNKNOWN,
                        ty if self.is_given_array(found, parameter) => self.argument(ty, 0),
                        ty => ty,
                    };
                    self.unify(self.written(function.module, typed), given, &mut bindings);
                }
            }
            bindings
                .retain(|(parameter, ty)| ty.is_known() && self.type_parameters(function).any(|it| it == *parameter));
            bindings.iter_mut().for_each(|(_, ty)| *ty = self.types.rules.inferred(self, *ty));
        }
        bindings.extend(self.bindings_for(receiver, function));
        self.value(self.substitute(self.written(function.module, returns), &bindings))
    }

    fn report_call(
        &mut self,
        node: NodeId,
        misfits: &[(Match, usize)],
        miscounts: &[(NodeId, Fault)],
        receiver: Ty,
        arguments: &[Argument],
    ) {
        let distance = |(_, fault): &&(NodeId, Fault)| match *fault {
            Fault::ArgumentCount { fewest, most, .. } => {
                1 + fewest.saturating_sub(arguments.len()).max(arguments.len().saturating_sub(most))
            }
            _ => 0,
        };
        let Some((first, number)) = misfits.first() else {
            return miscounts
                .iter()
                .min_by_key(distance)
                .into_iter()
                .for_each(|&(node, fault)| _ = self.report(node, fault));
        };
        let (parameter, at) = first.pairs[*number];
        // Where all overloads fail on one argument, that is the slip.
        match self
            .symbol_of(first.function.module, parameter)
            .filter(|_| misfits.iter().all(|(it, number)| it.pairs[*number].1 == at))
        {
            Some(symbol) => {
                let wanted = |(it, number): &(Match, usize)| {
                    self.value(self.parameter_type(it.function, it.pairs[*number].0, receiver))
                };
                let expected = Some(self.join_all(misfits.iter().map(wanted))).filter(|it| it.is_known());
                let (expected, place) = (
                    expected.unwrap_or_else(|| wanted(&misfits[0])),
                    Place::Argument { function: first.function, parameter: symbol },
                );
                self.report(arguments[at].value, Fault::Mismatch { expected, found: arguments[at].ty, place })
            }
            None => self.report(node, Fault::NoOverload { function: first.function }),
        };
    }

    /// Reports each argument that no overload takes in one of its alternatives.
    fn report_partial_misfits(&mut self, fitting: &[(Fit, Match)], receiver: Ty, arguments: &[Argument]) {
        let first = &fitting[0].1;
        let types = self.types;
        for &(parameter, at) in
            first.pairs.iter().filter(|&&(_, at)| matches!(types.get(arguments[at].ty), Type::Union(_)))
        {
            let takes = |ty: Ty, found: &Match| {
                found
                    .pairs
                    .iter()
                    .any(|&(own, it)| it == at && self.fits(ty, self.parameter_type(found.function, own, receiver)))
            };
            let refused = self
                .alternatives(arguments[at].ty)
                .into_iter()
                .find(|&ty| !fitting.iter().any(|(_, it)| takes(ty, it)));
            if let Some((found, symbol)) = refused.zip(self.symbol_of(first.function.module, parameter)) {
                let (expected, function) = (self.parameter_type(first.function, parameter, receiver), first.function);
                let place = Place::Argument { function, parameter: symbol };
                self.report_as(arguments[at].value, Fault::Mismatch { expected, found, place }, true);
            }
        }
    }
}
