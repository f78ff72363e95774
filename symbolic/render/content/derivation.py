"""The analysis of one model, in reading order."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sympy import Expr, S, Symbol

from symbolic.audit.dossier import Derivation
from symbolic.passes.bifurcation.results import Sensitivity, Sweep, Threshold
from symbolic.render.content import equilibria
from symbolic.render.content.pen import Pen, aside, side_by_side
from symbolic.render.content.proofs import Proofs
from symbolic.render.document import Block, Heading, Items, Table, Text, counted, enumerated, interleaved
from symbolic.render.formula.boxes import row, symbol
from symbolic.render.formula.notation import at_equilibrium
from symbolic.syntax.prose import Prose
from symbolic.syntax.vocabulary import r0

_MOST_DISCUSSED, _MOST_LISTED, _MOST_SWEEPS = 16, 64, 12
_WIDEST_INDEX = 70  # points
_EVENTS = {"hopf": "Hopf", "branch": "branch point", "boundary": "edge of the domain"}


@dataclass(frozen=True)
class Exposition:
    pen: Pen
    derivation: Derivation
    proofs: Proofs
    heading: Callable[..., Heading]  # from a depth, 1 or 2, and a title

    def blocks(self) -> Iterator[Block]:
        parts = {
            "Equilibria": self._equilibria(),
            "Reproduction numbers": self._reproduction_numbers(),
            "Global behaviour": self._global_behaviour(),
            "Bifurcations": self._bifurcations(),
            "What was not finished": self._unfinished(),
        }
        for title, part in parts.items():
            if blocks := list(part):
                yield self.heading(1, title)
                yield from blocks

    def _at(self, name: str) -> Pen:
        support = next((each.support for each in self.derivation.equilibria if each.name == name), ())
        return self.pen.about(name, at_equilibrium(self.derivation.model, name, support))

    def _equilibria(self) -> Iterator[Block]:
        pen, derivation = self.pen, self.derivation
        declared = {name: index for index, name in enumerate(derivation.model.equilibria)}
        found = sorted(derivation.equilibria, key=lambda each: (len(each.support), declared.get(each.name, -1)))
        if derivation.conservation_laws:
            laws = enumerated([pen.text(law) for law in derivation.conservation_laws])
            yield from pen.blocks("Every solution conserves ", *laws, ".")
        for note in derivation.notes:
            yield from pen.blocks(note)
        if found:
            scope = (
                "the equilibria that were found" if derivation.unfinished else "all equilibria, for generic parameters"
            )
            scope = scope if len(found) <= _MOST_LISTED else f"{_MOST_LISTED} of the {len(found)} equilibria found"
            yield from pen.blocks(
                f"The table lists {scope}. "
                "“Stable” means that every eigenvalue of the Jacobian has a negative real part, and takes existence "
                "for granted."
            )
            listed = found[:_MOST_LISTED]
            yield equilibria.table([self._at(each.name) for each in listed], listed, _MOST_DISCUSSED)
        elif not derivation.unfinished:
            yield from pen.blocks("For generic parameters the model has no equilibrium.")
        if derivation.numeric_check:
            yield from pen.blocks(derivation.numeric_check)
        if derivation.jacobian is not None:
            yield from pen.blocks("The Jacobian is", pen.matrix(symbol("J"), derivation.jacobian), ".")
        for each in found[:_MOST_DISCUSSED]:
            yield self.heading(2, "The equilibrium ", pen.name(each.name))
            yield from equilibria.discussion(self._at(each.name), each)
        if len(found) > _MOST_DISCUSSED:
            yield aside(f"The other {len(found) - _MOST_DISCUSSED} equilibria are not discussed one by one.")

    def _reproduction_numbers(self) -> Iterator[Block]:
        sensitivities = {(each.equilibrium, each.infected): each for each in self.derivation.bifurcations.sensitivities}
        found = [
            (name, infected, generation)
            for name, pairs in self.derivation.reproduction_numbers.items()
            for infected, generation in pairs
            if generation.radius is not None
        ]
        for name, infected, generation in found[:_MOST_DISCUSSED]:
            pen, states = self._at(name), enumerated([self.pen.text(state) for state in infected])
            if len(infected) > 1:
                gains, losses = (
                    pen.matrix(symbol(rf"\mathbf{{{letter}}}"), getattr(generation, letter), letter) for letter in "FV"
                )
                items = [" the linearised gains and losses of ", *states, " are", gains, "and", losses]
                items += [", so their reproduction number is", pen.display(generation.radius, pen.box(r0(*infected)))]
            else:
                items = [" the reproduction number of ", *states, " is ", generation.radius]
            sensitivity = sensitivities.get((name, tuple(infected)))
            remark = _sensitivity(pen, sensitivity, in_full=len(found) == 1) if sensitivity else []
            yield from pen.blocks("At ", pen.name(name), *items, ". ", *remark)

    def _global_behaviour(self) -> Iterator[Block]:
        pen = self.pen
        for theorem in self.derivation.theorems:
            yield self.proofs.theorem(pen.about(theorem.at), theorem)
        planes = [plane for plane in self.derivation.dulac if plane.condition is not S.false]
        if planes and len(self.derivation.model.states) > 2:
            yield from pen.blocks(
                "Dulac’s criterion rules out periodic orbits inside these invariant planes. "
                "That says nothing about orbits on which more states are present."
            )
            rows = [
                (
                    pen.text(plane.states),
                    pen.text(plane.multiplier),
                    pen.text(plane.divergence),
                    _condition(pen, plane.condition),
                )
                for plane in planes
            ]
            yield Table.fitted(("Plane", "Multiplier", "Divergence", "No cycle"), tuple(rows))

    def _bifurcations(self) -> Iterator[Block]:
        found = self.derivation.bifurcations
        for bifurcation in found.conditions:
            yield from self._at(bifurcation.equilibrium).blocks(sum(bifurcation.explanation, Prose()))
        for multiplicity in found.multiplicities:
            yield from self.pen.blocks(multiplicity.explanation)
        sweeps = [sweep for sweep in found.sweeps if sweep.intervals]
        for name in dict.fromkeys(sweep.values_name for sweep in sweeps):
            yield from _sweeps(self.pen, name, [sweep for sweep in sweeps if sweep.values_name == name])

    def _unfinished(self) -> Iterator[Block]:
        reasons = dict.fromkeys((*self.derivation.unfinished, *self.derivation.bifurcations.unfinished))
        if reasons:
            yield from self.pen.blocks("Fixing some parameters, or a larger budget, may finish the following.")
            yield Items(tuple(self.pen.blocks(reason) for reason in list(reasons)[:_MOST_LISTED]))


def _condition(pen: Pen, condition: Any) -> Text:
    return ("always",) if condition is S.true else pen.text("if ", condition)


def _sensitivity(pen: Pen, sensitivity: Sensitivity, in_full: bool) -> list[Any]:
    """Long indices are given only `in_full`; otherwise their signs are."""
    groups: dict[Expr, list[Symbol]] = {}
    for parameter, index in sensitivity.indices.items():
        groups.setdefault(index, []).append(parameter)
    if groups and all(pen.inline(index).width <= _WIDEST_INDEX for index in groups):
        clauses = [
            pen.text(index, " for ", *enumerated([pen.text(p) for p in group])) for index, group in groups.items()
        ]
        return ["Its normalised sensitivity indices are ", *interleaved(clauses, "; "), "."]
    if groups and in_full:
        rows = [(symbol(rf"\Upsilon_{{{pen.notation.symbol(p)}}}"), index) for p, index in sensitivity.indices.items()]
        return ["Its normalised sensitivity indices are", side_by_side(pen.equations(rows)), "."]
    trends = [
        (f"{verb} with ", *enumerated(parameters))
        for verb, sign in (("rises", 1), ("falls", -1))
        if (parameters := [pen.text(p) for p, found in sensitivity.signs.items() if found == sign])
    ]
    return ["It ", *interleaved(trends, ", and "), "."] if trends else []


def _sweeps(pen: Pen, name: str | None, sweeps: list[Sweep]) -> Iterator[Block]:
    def names(found: tuple[str, ...]) -> Text:
        return interleaved([(pen.name(each),) for each in found], ", ") or ("none",)

    values = f"the values “{name}”" if name else "their values"
    moving = [sweep for sweep in sweeps if sweep.thresholds]
    if moving:
        yield from pen.blocks(
            f"As one parameter varies, with the others at {values}, the equilibria change as follows."
        )
        rows = []
        for sweep in moving[:_MOST_SWEEPS]:
            thresholds = {threshold.value: threshold for threshold in sweep.thresholds}
            for index, interval in enumerate(sweep.intervals):
                end = thresholds.get(interval.high)
                limit = row(pen.inline(sweep.parameter), pen.number(interval.high))
                span = (
                    ("up to ", limit)
                    if interval.high.is_finite
                    else pen.text("larger " if index else "any ", sweep.parameter)
                )
                rows.append((span, names(interval.existing), names(interval.stable), events(pen, end)))
        yield Table.fitted(("Range", "Existing", "Stable", "At its upper end"), tuple(rows))
    if len(moving) > _MOST_SWEEPS:
        yield aside(f"The table leaves out {counted(len(moving) - _MOST_SWEEPS, 'further parameter')}.")
    if idle := [pen.text(sweep.parameter) for sweep in sweeps if not sweep.thresholds]:
        yield from pen.blocks(f"From {values}, varying ", *enumerated(idle, "or"), " alone meets no bifurcation.")


def events(pen: Pen, threshold: Threshold | None, brief: bool = False) -> Text:
    """What happens at a threshold, in a few words."""
    clauses: dict[Text, None] = {}
    for event in threshold.events if threshold else ():
        kind = " ".join(
            filter(
                None,
                (
                    None if brief and event.kind == "transcritical" else event.direction,
                    _EVENTS.get(event.kind, event.kind),
                ),
            )
        )
        clauses[(kind, " (", *interleaved([(pen.name(name),) for name in event.equilibria], ", "), ")")] = None
    return enumerated(list(clauses), "and")
