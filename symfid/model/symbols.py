"""sympy symbols for rates and quantities."""

from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef, UndefinedFunction

from symfid.model.notation import PAIR_LETTERS, SymbolName, read_name
from symfid.model.shape import Shape, read_pattern
from symfid.model.terms import Term

EPSILON = sympy.Symbol("epsilon", positive=True)
TIME = sympy.Symbol("t", nonnegative=True)


class NamedSymbol(sympy.Symbol):
    """A symbol whose name is its notation, and which plain sympy typesets as the paper does."""

    __slots__ = ()

    @property
    def parts(self) -> SymbolName:
        return read_name(self.name)

    def _latex(self, printer: Any) -> str:
        # The braces let sympy add an exponent to a symbol that has a superscript.
        return f"{{{self.parts.latex()}}}"


class TermSymbol(NamedSymbol):
    """A rate or quantity near the general position i; ``str(expr)`` can be pasted back in."""

    __slots__ = ()

    @property
    def term(self) -> Term:
        parts = self.parts
        return Term(parts.kind, read_pattern("".join(parts.pairs)), parts.shift)


def symbol(shape: Shape, term: Term) -> TermSymbol:
    """The symbol of a term. Template-independent rates carry no position."""
    if term.is_rate and (shape.template_independent or not term.pattern):
        term = term._replace(offset=0)
    return TermSymbol(term.spell(shape), nonnegative=True)


def named(name: SymbolName) -> NamedSymbol:
    """The symbol of any name. It is the one that `symbol` gives, where that has this name."""
    is_term = name.anchor == "i" and not name.letters
    is_term = is_term and all(p in "RW" or p[1:].isdigit() for p in name.pairs)
    return (TermSymbol if is_term else NamedSymbol)(name.spell(), nonnegative=True)


class Probability(AppliedUndef):
    """p(t) of one chain. It is an ordinary undefined function, which `dsolve` accepts."""

    @property
    def parts(self) -> SymbolName:
        return read_name(self.name)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = f"{self.parts.latex()}({printer.doprint(self.args[0])})"
        return text if exp is None else f"{text}^{{{exp}}}"

    def __reduce_ex__(self, protocol: Any) -> Any:
        # sympy would rebuild the function without this base class.
        return probability, (self.parts, *self.args)


@lru_cache(maxsize=2**12)
def probability(name: SymbolName, time: Any = TIME) -> Any:
    return UndefinedFunction(name.spell(), bases=(Probability,))(time)


def pair_name(shape: Shape, pair: int) -> str:
    """A negative number stands for any pair, and gets a letter."""
    return PAIR_LETTERS[-pair - 1] if pair < 0 else shape.spell((pair,))
