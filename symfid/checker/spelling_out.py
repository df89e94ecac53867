"""Replaces each renamed fact by a proof of its own, so that a certificate needs no symmetry.

A fact on M[RW2] that was renamed from M[RW1] gets the same steps, from the conditions on W2.
"""

from dataclasses import replace
from functools import cached_property

from symfid.checker import growth, induction, rules
from symfid.checker.bounds import Rejected, children_first, require
from symfid.checker.monomials import Monomial, Powers, single
from symfid.checker.rules import Fact, Match
from symfid.checker.symmetry import Names, Renaming, Symmetry, composed
from symfid.checker.theorems import Theorem, conclude
from symfid.checker.unfolding import Split, Unfolding

Use = tuple[Fact, Powers]
"""A fact, and what it bounds under the names with which a proof needs it."""


class Speller:
    """Gives each fact a proof by the other rules alone. One that has such a proof keeps it."""

    def __init__(self, graph: Unfolding) -> None:
        self.graph, self._same = graph, tuple(range(graph.shape.size))
        self._names: dict[Use, Names] = {}
        """Of the renamings that give one inequality any will do, so the first is kept."""
        self._done: dict[Use, Fact] = {}

    def spelled_out(self, fact: Fact) -> Fact:
        needs: dict[Use, list[Use]] = {}

        def pending(use: Use) -> list[Use]:
            if use not in self._done:
                needs[use] = [self._use(premise, self._names[use]) for premise in use[0].premises]
            return needs.get(use, [])

        wanted = self._use(fact, self._same)
        for use in filter(needs.__contains__, children_first([wanted], pending)):
            own, names, premises = use[0], self._names[use], [self._done[n] for n in needs[use]]
            if names != self._same or premises != list(own.premises):
                own = self._retaken(own, self._symmetry.renaming(names), premises)
            self._done[use] = own
        return self._done[wanted]

    @cached_property
    def _symmetry(self) -> Symmetry:
        return Symmetry(self.graph)

    def _use(self, fact: Fact, names: Names) -> Use:
        while fact.rule == "renamed":
            fact, names = fact.premises[0], composed(names, fact.details)
        use = fact, fact.powers
        if names != self._same:
            use = fact, self._symmetry.renaming(names).bounded(fact.powers, fact.bound)[0]
        self._names.setdefault(use, self._same if use[1] == fact.powers else names)
        return use

    def _retaken(self, fact: Fact, renaming: Renaming, premises: list[Fact]) -> Fact:
        graph = self.graph
        match fact.rule:
            case "given":
                return rules.given(self._symmetry.counterpart(fact.details, renaming))
            case "product":
                pairs = zip(premises, fact.details, strict=True)
                return rules.product([(premise, by, power) for premise, (by, power) in pairs])
            case "sums":
                (top, above), (bottom, below) = (
                    _split(graph, s, renaming) for s in fact.details[:2]
                )
                own, matches = dict(zip(fact.premises, premises, strict=True)), {}
                for place, (against, premise, share) in zip(above, fact.details[2], strict=True):
                    against = against if against < 0 else below[against]
                    matches[place] = Match(against, own[premise], share and own[share])
                return rules.sums(graph, top, bottom, [matches[j] for j in sorted(matches)])
            case "cases":
                split, places = _split(graph, fact.details[0], renaming)
                branches = sorted(zip(places, premises, fact.details[1], strict=True))
                powers = renaming.bounded(fact.powers, fact.bound)[0]
                return rules.cases(graph, powers, split, [branch[1:] for branch in branches])
            case "induction":
                walk = [composed(renaming.names, pattern) for pattern in fact.details]
                return induction.backward(graph, walk, premises)
            case "expand":
                return rules.multiplied_out(graph, renaming.monomial(fact.details))
        require(renaming.names == self._same, f"a step by {fact.rule} cannot be renamed")
        return _from_premises(graph, fact, premises)


def _from_premises(graph: Unfolding, fact: Fact, premises: list[Fact]) -> Fact:
    """The rules of a later try, which renames nothing but may use what the first try renamed."""
    match fact.rule:
        case "seeded":
            state, scale, (weights, rounds) = fact.details
            return induction.forward(graph, state, scale, weights, premises, rounds)
        case "ordered":
            state, weights, rounds = fact.details
            return growth.ordered(graph, state, weights, premises, rounds)
        case "pooled":
            return induction.pooled(graph, fact.details, premises)
        case "total":
            return growth.total(graph, fact.details, premises)
    raise Rejected(f"a step by {fact.rule} cannot rest on a renamed fact")


def without_renaming(theorem: Theorem) -> Theorem:
    """The conclusion is drawn again, so its bounds are those of the steps spelled out."""
    roots = [fact for argument in theorem.arguments for fact in argument.facts]
    if all(fact.rule != "renamed" for fact in children_first(roots, lambda fact: fact.premises)):
        return theorem
    spell = Speller(theorem.graph).spelled_out
    arguments = [replace(a, facts=tuple(map(spell, a.facts))) for a in theorem.arguments]
    return conclude(theorem.graph, theorem.claim, arguments)


def _split(graph: Unfolding, split: Split, renaming: Renaming) -> tuple[Split, list[int]]:
    """The renamed sum, and the place in it of each term."""
    terms = [*map(renaming.monomial, split.terms)]
    if split.source is None:
        return Split.of(terms), list(range(len(terms)))
    atom, way, scale = split.source
    image = renaming.monomial(single(*atom))
    # A renamed bracket may come with its leading term, and so with smaller brackets.
    atom = max((a for a, _ in image.powers), key=lambda a: len(list(single(*a).leaves())))
    found = graph.split(atom, way, renaming.monomial(scale) * image / single(*atom))
    places: dict[Monomial, list[int]] = {}
    for place, term in enumerate(found.terms):
        places.setdefault(term, []).append(place)
    require(all(term in places for term in terms), "a renamed sum has other terms")
    return found, [places[term].pop(0) for term in terms]
