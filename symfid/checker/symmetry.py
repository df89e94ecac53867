"""Where the conditions treat the wrong monomers alike, a fact holds with those monomers renamed.

Under ``k[RR] >> k[RW]``, the fact k[RW1]/k[RR] ≤ ε gives k[RW2]/k[RR] ≤ ε by the names (0, 2, 1).
Under ``k[RR] >> k[RW1]`` there is no `Symmetry`: swapping W1 and W2 gives no condition.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import prod

from symfid.checker import bounds
from symfid.checker.bounds import Bound, Rejected, require
from symfid.checker.hypotheses import Hypotheses, Hypothesis
from symfid.checker.monomials import (
    UNIT,
    Exponent,
    Monomial,
    Node,
    Powers,
    add,
    combine,
    shift,
    single,
)
from symfid.checker.rules import Fact
from symfid.checker.unfolding import Unfolding
from symfid.model.shape import Pattern
from symfid.model.terms import Term

Names = tuple[int, ...]
"""The new number of each monomer. The right one, 0, keeps its own."""


class Renaming:
    def __init__(self, hypotheses: Hypotheses, names: Names) -> None:
        everyone = list(range(hypotheses.shape.size))
        require(sorted(names) == everyone and not names[0], "not a renaming of the wrong monomers")
        self.names, self._rate = names, hypotheses.rate
        self._images: dict[Node, Monomial] = {}

    def monomial(self, monomial: Monomial) -> Monomial:
        powers, numbers = self._powers(monomial.powers)
        coefficient = monomial.coefficient
        for number, exponent in numbers:
            require(exponent.denominator == 1, "a term of a sum holds a root")
            coefficient *= number ** int(exponent)
        return Monomial(coefficient, powers)

    def bounded(self, powers: Powers, bound: Bound) -> tuple[Powers, Bound]:
        """The inequality ``powers ≤ bound``, renamed."""
        powers, numbers = self._powers(powers)
        moved = [
            (bounds.constant(1 / c), e) if e > 0 else (bounds.constant(c), -e) for c, e in numbers
        ]
        return powers, bounds.times([(bound, 1), *moved]) if moved else bound

    def _powers(self, powers: Powers) -> tuple[Powers, list[tuple[Fraction, Exponent]]]:
        """A renamed sum may have another leading term, whose coefficient then comes out."""
        others, numbers = [], []
        for (node, at), exponent in powers:
            if node not in self._images:
                self._images[node] = self._image(node)
            coefficient, image = self._images[node]
            if coefficient is not UNIT:
                numbers.append((coefficient, exponent))
            others.append((shift(image, at), exponent))
        return combine(others), numbers

    def _image(self, node: Node) -> Monomial:
        if node.terms:
            return add(map(self.monomial, node.terms))
        pattern = composed(self.names, node.pattern)
        if node.is_rate:
            return self._rate(Term(node.kind, pattern))
        return single(Node.leaf(node.kind, pattern))


class Symmetry:
    """Raises `Rejected` unless every renaming takes each condition to itself, case for case."""

    def __init__(self, graph: Unfolding) -> None:
        plain = type(graph) is Unfolding and graph.shape.scheme.is_one_step
        require(plain, "monomers are renamed only in the recursion of the one-step model")
        self._hypotheses = graph.hypotheses
        self._renamings: dict[Names, Renaming] = {}
        self._stated: dict[Powers, list[Hypothesis]] = {}
        for hypothesis in graph.hypotheses.all:
            self._stated.setdefault(hypothesis.powers, []).append(hypothesis)
        for renaming in map(self.renaming, _generators(graph.shape.size)):
            self._check_fixed_rates(renaming)
            for hypothesis in graph.hypotheses.all:
                self.counterpart(hypothesis, renaming)

    def renaming(self, names: Names) -> Renaming:
        if names not in self._renamings:
            self._renamings[names] = Renaming(self._hypotheses, names)
        return self._renamings[names]

    def renamed(self, fact: Fact, names: Names) -> Fact:
        """The rule. Renamed rates meet the same conditions, and their g and P are renamed too."""
        powers, bound = self.renaming(names).bounded(fact.powers, fact.bound)
        if powers == fact.powers and bound is fact.bound:
            return fact
        return Fact(powers, bound, fact.first, fact.last, fact.labels, "renamed", (fact,), names)

    def counterpart(self, hypothesis: Hypothesis, renaming: Renaming) -> Hypothesis:
        powers, bound = renaming.bounded(hypothesis.powers, hypothesis.bound)
        for other in self._stated.get(powers, ()):
            cited = other.condition is hypothesis.condition and other.labels == hypothesis.labels
            if cited and (other.bound is bound or _line(other.bound) == _line(bound)):
                return other
        raise Rejected(f"{hypothesis.condition.label} tells wrong monomers apart")

    def _check_fixed_rates(self, renaming: Renaming) -> None:
        """Zeros and equalities give no hypothesis. The shift shows which rates are constant."""
        causes, rate = self._hypotheses.causes, self._hypotheses.rate
        for (kind, pattern), labels in causes.items():
            own, other = Term(kind, pattern, 1), Term(kind, composed(renaming.names, pattern), 1)
            alike = causes.get(other[:2]) == labels and renaming.monomial(rate(own)) == rate(other)
            require(alike, "a zero or an equality tells wrong monomers apart")


def _line(bound: Bound) -> tuple[Fraction, Fraction]:
    """A condition's bound at ε = 0 and at ε = 1, exactly.

    `Hypothesis.line` rounds long numbers, and must go on doing so: stored certificates repeat it.
    """
    parts = [_line(arg)[1] for arg in bound.args]
    if bound.op == "times":
        return bound.limit, prod(map(pow, parts, map(int, bound.exponents)), start=UNIT)
    return bound.limit, UNIT if bound.op == "epsilon" else sum(parts, Fraction(0)) or bound.limit


def _generators(size: int) -> Iterator[Names]:
    """A swap and a rotation, of which every renaming is made."""
    if size > 2:
        yield (0, 2, 1, *range(3, size))
    if size > 3:
        yield (0, *range(2, size), 1)


def composed(names: Names, monomers: Names | Pattern) -> Names:
    """A pattern under these names; or two renamings in one, these names coming last."""
    return tuple([names[monomer] for monomer in monomers])
