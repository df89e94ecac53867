"""Exact values at a numbered order, for rates drawn at the edge of what conditions allow.

The conditions go through the ordinary parser at that order, and the recursion is written out here.
"""

from functools import cache
from math import exp, log

import numpy as np
import sympy
from scipy.optimize import linprog
from scipy.sparse import hstack, lil_matrix

import symfid as sf
from symfid.checker.hypotheses import Hypotheses
from symfid.checker.monomials import evaluator
from symfid.model.terms import Term

PERIOD = 3


def drawn_rates(order, size, conditions, epsilon, random, uniform=False):
    """Yields functions of kind, pattern and position. No condition may hold a sum."""
    model = sf.Model(order, size, template_independent=uniform)
    hypotheses = Hypotheses(model._read(list(conditions))._assumptions)
    columns = {}
    rows = [(h, at) for h in hypotheses.all for at in range(PERIOD)]

    def column(node, at):
        return columns.setdefault((node, at % PERIOD * node.moves), len(columns))

    entries = [[(column(n, at + by), e) for (n, by), e in h.powers] for h, at in rows]
    matrix = lil_matrix((len(rows), len(columns)))
    for row, found in enumerate(entries):
        for place, exponent in found:
            matrix[row, place] += float(exponent)
    most = [log(h.line[0] + h.line[1] * epsilon) for h, _ in rows]
    while True:
        width = random.choice([1, 2, 4])
        # Each rate is as near to a random one as the conditions let it be, so many are tight.
        aims = np.array([random.uniform(-width, width) for _ in columns])
        logs = _nearest(matrix, most, aims)

        @cache
        def leaf(node, at, logs=logs, width=width):
            found = columns.get((node, at))
            return exp(random.uniform(-width, width) if found is None else logs[found])

        value = evaluator(lambda node, at, leaf=leaf: leaf(node, at % PERIOD * node.moves), float)
        yield cache(lambda *term, value=value: value(hypotheses.rate(Term(*term))))


def _nearest(matrix, most, aims):
    room = np.array(most) - matrix @ aims
    moves = linprog(np.ones(2 * len(aims)), hstack([matrix, -matrix]), room).x
    return aims + moves[: len(aims)] - moves[len(aims) :]


def solved(order, size, length, seed, rate):
    """A function that gives any quantity from its kind, pattern and position."""

    def lasting(pattern, at):
        k = rate("k", pattern, at)
        return k and (k if at == length else k / (1 + rate("r", pattern, at) / g(pattern[1:], at)))

    @cache
    def g(state, at):
        return sum(lasting((*state, pair), at + 1) for pair in range(size))

    def transfer(pattern, at):
        return lasting(pattern, at) / g(pattern[:-1], at - 1)

    @cache
    def endings(at):
        if at == order:
            return {(0, *seed): 1.0}
        found = {}
        for before, chance in endings(at - 1).items():
            for pattern in ((*before[1:], pair) for pair in range(size)):
                if share := transfer(pattern, at):
                    found[pattern] = found.get(pattern, 0) + chance * share
        return found

    def value(kind, pattern, at):
        match kind:
            case "P":
                return sum(p for end, p in endings(at).items() if end[-len(pattern) :] == pattern)
            case "error":
                return sum(value("P", (wrong,), at) for wrong in range(1, size))
            case "f":
                return value("P", (0,), at) / value("error", (), at)
            case "Gamma" if pattern:
                return value("P", pattern, at) / g(pattern, at)
            case "Gamma":
                return sum(p / g(end[1:], at) for end, p in endings(at).items())
            case "v":
                return 1 / value("Gamma", (), at)
            case "g":
                return g(pattern, at)
            case "M":
                return transfer(pattern, at)
            case "Pi":
                return lasting(pattern, at) / g(pattern[1:], at)
        return rate(kind, pattern, at)

    return value


def ratios(result, conditions, order, epsilon, random, draws=4):
    """exact/formula at each position that a result for every order covers."""
    data = result.to_dict()
    size, uniform = data["monomers"], data["template_independent"]
    start, end = (_count(data["excluded"][side], order) for side in ("start", "end"))
    exact = sf.Model(order, size, template_independent=uniform).expr(data["quantity"])
    quotient = exact / result.at(order)
    # Rates are drawn as they are first asked for, so a set's order would change them.
    symbols = sorted(quotient.free_symbols, key=str)
    function = sympy.lambdify(symbols, quotient, "math", dummify=True)
    rates = drawn_rates(order, size, conditions, epsilon, random, uniform)
    for _, rate in zip(range(draws), rates, strict=False):
        length = start + end + random.randint(1, 4)
        seed = [random.randrange(size) * data["any_seed"] for _ in range(order)]
        value = solved(order, size, length, seed, rate)
        for at in range(start + 1, length - end + 1):
            yield function(*(value(*s.term[:2], at + s.term.offset) for s in symbols))


def _count(text, order):
    return int(sympy.sympify(text).subs("h", order))
