"""Seeded models of 2 to 5 states, with exact equilibria constructed in plain SymPy."""

from dataclasses import dataclass
from itertools import count

import sympy as sp


@dataclass
class Generated:
    rates: dict  # by state
    private: dict  # for each state, a parameter that occurs linearly in its rate and in no later one
    faces: dict  # the present states of each named equilibrium

    @property
    def states(self):
        return list(self.rates)

    @property
    def parameters(self):
        return sorted(sp.Tuple(*self.rates.values()).free_symbols - set(self.rates), key=str)

    def point(self, name):
        return {x: sp.Symbol(f"{x}{name}") if x in self.faces[name] else sp.S.Zero for x in self.rates}

    def equilibria(self, name, random, wanted):
        """Exact parameters and coordinates: all but the private parameters are drawn, and those are solved for."""
        point, found = self.point(name), []
        for _ in range(60 * wanted):
            unknown = [self.private[x] for x in self.faces[name]]
            free = [s for s in (*self.parameters, *point.values()) if s != 0 and s not in unknown]
            values = {s: sp.Rational(random.randint(1, 9), random.randint(1, 9)) for s in free}
            for x in reversed(self.faces[name]):
                rate = self.rates[x].xreplace(point).xreplace(values)
                values[self.private[x]] = -rate.xreplace({self.private[x]: 0}) / rate.diff(self.private[x])
            if all(value > 0 for value in values.values()):
                assert all(rate.xreplace(point).xreplace(values) == 0 for rate in self.rates.values())
                found.append(values)
            if len(found) == wanted:
                break
        return found


def generate(random):
    size = random.choice([2, 2, 2, 3, 3, 3, 4, 5])
    names = (sp.Symbol(f"k{i}") for i in count(1))

    def rate():
        """Larger models get more numbers, so that they keep about as many parameters."""
        return next(names) if random.random() < 2 / size else sp.Rational(random.randint(1, 4), random.randint(1, 3))

    return random.choice([_lotka_volterra, _holling, _compartments])(random, size, rate)


def _community(random, size, rate, response):
    x, own = sp.symbols(f"x1:{size + 1}"), sp.symbols(f"r1:{size + 1}")
    growth = [own[0] - rate() * x[0], *(-own[i] - random.choice([0, rate()]) * x[i] for i in range(1, size))]
    for i in range(1, size):
        for prey in sorted({i - 1, random.choice([i - 1, i - 1, 0])}):
            per_prey = response(x[prey])
            growth[prey] -= per_prey * x[i]
            growth[i] += random.choice([1, rate()]) * per_prey * x[prey]
    faces = {"E": x, "B": x[: random.randint(1, size - 1)]}
    return Generated({s: s * g for s, g in zip(x, growth, strict=True)}, dict(zip(x, own, strict=True)), faces)


def _lotka_volterra(random, size, rate):
    return _community(random, size, rate, lambda prey: rate())


def _holling(random, size, rate):
    shapes = [lambda s: 1, lambda s: 1 / (rate() + s), lambda s: s / (rate() + s**2), lambda s: 1 / (rate() + s**2)]
    return _community(
        random, size, rate, lambda prey: rate() * random.choice(shapes[1:] if str(prey) == "x1" else shapes[:2])(prey)
    )


def _compartments(random, size, rate):
    x, own = sp.symbols(f"x1:{size + 1}"), sp.symbols(f"r1:{size + 1}")
    infectious = x[random.randint(1, min(size - 1, 2))]
    incidence = rate() * x[0] * infectious / random.choice([1, 1, 1 + infectious, sum(x)])
    flows = [incidence, *(rate() * x[i] for i in range(1, size - 1)), 0]
    rates = [own[0] - rate() * x[0] - incidence, *(flows[i - 1] - flows[i] - own[i] * x[i] for i in range(1, size))]
    if size > 2 and random.random() < 0.4:  # immunity wanes
        waning = rate() * x[-1]
        rates[0], rates[-1] = rates[0] + waning, rates[-1] - waning
    return Generated(dict(zip(x, rates, strict=True)), dict(zip(x, own, strict=True)), {"E": x, "B": x[:1]})
