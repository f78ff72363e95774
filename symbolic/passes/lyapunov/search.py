"""The search for a Lyapunov function that serves for all the parameter values in question.

An edge of the cone is found at one sample and put into symbols. Where its coefficients turn negative is the next
sample, which leads to the edges that survive up to a threshold. A function is a sum of such edges.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from operator import add

from flint import fmpq
from sympy import Expr, Pow, Symbol, total_degree
from sympy.logic.boolalg import Boolean

from symbolic.algebra.reals import Undecidable, Undefined
from symbolic.passes.lyapunov.certificate import Certificate
from symbolic.passes.lyapunov.cone import Cone, OutOfReach
from symbolic.passes.lyapunov.forms import Form, forms
from symbolic.passes.lyapunov.terms import Term, basic, gause, quadratic
from symbolic.passes.lyapunov.zone import Zone
from symbolic.proof import clock

_ATTEMPTS = 7
_MOST_COLUMNS = 30
_MOST_STATES_IN_DIVISOR = 2
_EXTRA_EDGES = 2
_SAMPLES_FOR_CONDITIONS = 4


def certificates(zone: Zone, elaborate: bool) -> Iterator[Certificate]:
    """Checked certificates, the simplest kinds first. Within a kind, each says more than the one before."""
    for cone in _cones(zone, elaborate):
        search = _Search(cone)
        found = search.covering()
        for _ in range(1 + _EXTRA_EDGES if found else 0):
            yield reduce(add, found).scaled(zone)
            if (extra := search.edge(search.unused_forms())) is None:
                break
            found.append(extra)


def conditions(zone: Zone) -> Iterator[Boolean]:
    """Conditions on the parameters under which some function of all the states that matter decreases."""
    for cone in _cones(zone, elaborate=False):
        for numbers in _Search(cone).samples[:_SAMPLES_FOR_CONDITIONS]:
            search = _Search(cone, numbers)
            if found := search.covering():
                whole = reduce(add, found)
                if whole.states >= set(zone.target.present) & set(zone.coupled):
                    yield whole.condition
                    if (extra := search.edge(search.unused_forms())) is not None:
                        yield whole.condition & extra.condition


def _cones(zone: Zone, elaborate: bool) -> Iterator[Cone]:
    """The elaborate ones add squares, and then allow multipliers whose sign is not evident."""
    plain = basic(zone)
    divisors = (p.base for rate in zone.rate.values() for p in rate.atoms(Pow) if p.exp.is_negative)
    is_crowded = any(len(base.free_symbols & set(zone.moving)) > _MOST_STATES_IN_DIVISOR for base in divisors)
    if is_crowded and elaborate:  # the cone would be large, and any certificate unreadable
        return
    responsive = plain if is_crowded else plain + gause(zone)
    if not elaborate:
        families = [plain] if responsive == plain else [responsive] if zone.floors else [plain, responsive]
        options = [(terms, False) for terms in families]
    else:
        is_quadratic = all(
            rate.is_polynomial(*zone.moving) and total_degree(rate, *zone.moving) <= 2 for rate in zone.rate.values()
        )
        options = [(plain + quadratic(zone), False), *([] if is_quadratic else [(responsive, True)])]
    for terms, loose in options:
        if terms and clock.remaining() > 0:
            try:
                yield Cone(zone, terms, forms(zone, terms, elaborate and not loose), loose)
            except OutOfReach:
                continue


class _Search:
    def __init__(self, cone: Cone, only: Sequence[fmpq] | None = None) -> None:
        """With `only`, edges need hold at that sample alone, and are not checked."""
        self.cone, self.zone, self.is_local = cone, cone.zone, only is not None
        self.samples = [only] if only is not None else [n for s in self.zone.target.samples if (n := self._numbers(s))]
        self.used: set[int] = set()

    def _numbers(self, sample: dict[Symbol, Expr]) -> list[fmpq] | None:
        try:
            return self.cone.numbers(sample)
        except (Undefined, Undecidable):
            return None

    def covering(self) -> list[Certificate]:
        """Edges that between them involve as many of the coupled states as possible."""
        found: list[Certificate] = []
        for x in sorted(self.zone.coupled, key=lambda x: x in self.zone.target.absent):
            if not any(x in certificate.states for certificate in found):
                sources = enumerate(column.source for column in self.cone.columns)
                if edge := self.edge([j for j, s in sources if isinstance(s, Term) and x in s.states]):
                    found.append(edge)
        return found

    def unused_forms(self) -> list[int]:
        seen = {self.cone.columns[j].source for j in self.used}
        sources = enumerate(column.source for column in self.cone.columns)
        return [j for j, s in sources if isinstance(s, Form) and s.kind not in ("level", "ceiling") and s not in seen]

    def edge(self, wanted: Collection[int]) -> Certificate | None:
        cone, place, tried = self.cone, 0, []
        barred: set[int] = set()
        for _ in range(_ATTEMPTS if wanted and self.samples else 0):
            support = cone.support(self.samples[place], wanted, barred) if clock.remaining() > 0 else None
            if support is None or not isinstance(cone.columns[support[0]].source, Term):
                return None
            if support in tried:
                barred.add(support[-1])
                continue
            tried.append(support)
            if outside := [
                k for k, numbers in enumerate(self.samples) if k != place and cone.fails_at(support, numbers)
            ]:
                place = outside[0]
                continue
            edge = cone.edge(support) if len(support) <= _MOST_COLUMNS else None
            if edge is None or not isinstance(cone.columns[min(edge)].source, Term):
                place = (place + 1) % len(self.samples)
                continue
            certificate = cone.certificate(edge)
            decision = None if self.is_local else self.zone.target.facts.decide(certificate.condition, small=False)
            if (decision is None or decision.status == "proved") and certificate.is_identity(self.zone):
                self.used |= set(edge)
                return certificate
            if (
                decision
                and decision.witness
                and (numbers := self._numbers(self.zone.target.completed(decision.witness)))
            ):
                place = len(self.samples)
                self.samples.append(numbers)
        return None
