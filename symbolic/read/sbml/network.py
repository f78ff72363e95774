"""The differential equations that an SBML model's reactions and rules stand for."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

from sympy import Add, Expr, S, Symbol

from symbolic.errors import InputError
from symbolic.model.model import Model
from symbolic.read.sbml.mathml import Translator, decimal
from symbolic.syntax.exact import substitute
from symbolic.syntax.limits import STATES
from symbolic.syntax.messages import brief
from symbolic.syntax.names import KEYWORDS


class _Placed(InputError):
    """An error that names its innermost place already."""


class Network:
    """Formulas are translated when first needed, so an output that no rate uses may hold anything."""

    def __init__(self, sbml: Any) -> None:
        self.sbml = sbml
        self.notes: list[str] = []
        self.species = {species.getId(): species for species in sbml.getListOfSpecies()}
        self.reactions = {reaction.getId(): reaction for reaction in sbml.getListOfReactions()}
        rules = list(sbml.getListOfRules())
        self.rate_rules = {rule.getVariable(): rule for rule in rules if rule.isRate()}
        self.assignments = {rule.getVariable(): rule for rule in rules if rule.isAssignment()}
        self.initial = {assignment.getSymbol(): assignment for assignment in sbml.getListOfInitialAssignments()}
        self.numbers = {item.getId(): _value(item) for item in sbml.getListOfParameters()}
        self.numbers |= {item.getId(): self._size(item) for item in sbml.getListOfCompartments()}
        self.changes = self._changes()
        self.symbols = self._symbols()
        self.ids = {symbol: name for name, symbol in self.symbols.items()}
        self.locals = self._local_parameters()
        self.translator = Translator(sbml, self._meaning, self._rate_of)
        self.let: dict[Symbol, Expr] = {}
        self.done: dict[tuple[str, str], Any] = {}
        self.pending: set[tuple[str, str]] = set()

    def _size(self, compartment: Any) -> Expr | None:
        return decimal(compartment.getSize()) if compartment.isSetSize() else S.One

    def _changes(self) -> dict[str, list[tuple[str, int, Any]]]:
        """For each species: the reactions that it takes part in, on which side, and by which reference."""
        changes = defaultdict(list)
        for name, reaction in self.reactions.items():
            for sign, references in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
                for reference in references:
                    if reference.getSpecies() not in self.species:
                        raise InputError(f"reaction {name}: the species {reference.getSpecies()} is not defined")
                    changes[reference.getSpecies()].append((name, sign, reference))
                    if reference.isSetId() and self.sbml.getLevel() > 2:
                        self.numbers[reference.getId()] = decimal(reference.getStoichiometry())
        return changes

    def _symbols(self) -> dict[str, Symbol]:
        """Ids are kept, but for the few that a condition could not be written with."""
        items = (*self.sbml.getListOfSpecies(), *self.sbml.getListOfParameters(), *self.sbml.getListOfCompartments())
        for name, count in Counter(item.getId() for item in (*items, *self.sbml.getListOfReactions())).items():
            if count > 1 or not name:
                raise InputError(f"the id {name} is used twice" if name else "an element has no valid id")
        ids = [*self.species, *self.numbers]
        if strays := (self.rate_rules.keys() | self.assignments.keys()) - set(ids):
            raise InputError(f"a rule sets {min(strays)}, which is not defined")
        return {name: Symbol(_unused(name, {*ids, *KEYWORDS}) if name in KEYWORDS else name) for name in ids}

    def _local_parameters(self) -> dict[str, dict[str, Expr]]:
        """A local parameter keeps its id if no other has it, and otherwise takes its reaction's before it."""
        laws = {name: reaction.getKineticLaw() for name, reaction in self.reactions.items()}
        listed = [
            (name, law.getParameter(i)) for name, law in laws.items() if law for i in range(law.getNumParameters())
        ]
        uses = Counter(parameter.getId() for _, parameter in listed)
        found: dict[str, dict[str, Expr]] = defaultdict(dict)
        taken = {*map(str, self.ids), *self.reactions, *KEYWORDS}
        for reaction, parameter in listed:
            name = own = parameter.getId()
            if uses[own] > 1 or own in taken:
                name = _unused(f"{reaction}_{own}", taken | uses.keys())
            taken.add(name)
            found[reaction][own] = Symbol(name)
            self.ids[Symbol(name)], self.numbers[f"{reaction}.{own}"] = f"{reaction}.{own}", _value(parameter)
        return found

    def _once(self, kind: str, name: str, compute: Callable[[], Any]) -> Any:
        key = (kind, name)
        if key not in self.done:
            if key in self.pending:
                raise InputError(f"{name} is defined through itself")
            self.pending.add(key)
            try:
                self.done[key] = compute()
            except _Placed:
                raise
            except InputError as error:
                raise _Placed(f"the {kind} of {name}: {error}") from None
            finally:
                self.pending.remove(key)
        return self.done[key]

    def _meaning(self, name: str) -> Expr:
        if name in self.reactions:
            return self._flux(name)
        if name not in self.symbols:
            raise InputError(f"the id {brief(name)} is not defined")
        if name in self.assignments:
            rule = self.assignments[name]
            formula = self._once("assignment rule", name, lambda: self.translator.formula(rule.getMath()))
            if formula.is_Symbol:
                return formula
            if formula.free_symbols:
                self.let[self.symbols[name]] = formula
        elif name in self.initial and self._is_constant(name):
            # A second name for a constant, as COPASI writes them, is that constant.
            source = self.initial[name].getMath()
            if source is not None and source.isName() and self._is_constant(source.getName()):
                return self._once("initial assignment", name, lambda: self._meaning(source.getName()))
        return self.symbols[name]

    def _is_constant(self, name: str) -> bool:
        return name in self.numbers and name not in self.rate_rules and name not in self.assignments

    def _flux(self, reaction: str) -> Expr:
        law = self.reactions[reaction].getKineticLaw()
        formula = law.getMath() if law is not None else None
        return self._once("kinetic law", reaction, lambda: self.translator.formula(formula, self.locals[reaction]))

    def _volume(self, species: Any) -> Expr:
        """What the species' amount is divided by."""
        if (compartment := self.sbml.getCompartment(species.getCompartment())) is None:
            raise InputError(f"the compartment {species.getCompartment()} is not defined")
        as_amount = species.getHasOnlySubstanceUnits() or compartment.getSpatialDimensionsAsDouble() == 0
        return S.One if as_amount else self._meaning(compartment.getId())

    def _stoichiometry(self, reference: Any) -> Expr:
        if reference.isSetStoichiometryMath():
            return self.translator.formula(reference.getStoichiometryMath().getMath())
        if any(reference.getId() in ruled for ruled in (self.assignments, self.rate_rules, self.initial)):
            return self._meaning(reference.getId())
        value = decimal(reference.getStoichiometry())
        return S.One if value is None else value / reference.getDenominator()

    def _rate(self, name: str) -> Expr:
        if name in self.rate_rules:
            return self._once("rate rule", name, lambda: self.translator.formula(self.rate_rules[name].getMath()))
        if name in self.species and name not in self.assignments and not self.species[name].getConstant():
            return self._once("rate", name, lambda: self._species_rate(name))
        return S.Zero

    def _species_rate(self, name: str) -> Expr:
        species = self.species[name]
        volume = self._volume(species)
        conversion = species.getConversionFactor() or self.sbml.getConversionFactor()
        scale = (self._meaning(conversion) if conversion else S.One) / volume
        net: dict[str, Expr] = defaultdict(lambda: S.Zero)
        for reaction, sign, reference in () if species.getBoundaryCondition() else self.changes[name]:
            net[reaction] += sign * self._stoichiometry(reference)
        # Term by term, so that the volume cancels where it can.
        terms = (
            n * scale * term for reaction, n in net.items() if n != 0 for term in Add.make_args(self._flux(reaction))
        )
        return Add(*terms, -self.symbols[name] * self._rate_of(volume) / volume)

    def _rate_of(self, formula: Expr) -> Expr:
        def rate(symbol: Symbol) -> Expr:
            return self._rate_of(self.let[symbol]) if symbol in self.let else self._rate(self.ids[symbol])

        return Add(*(formula.diff(symbol) * rate(symbol) for symbol in sorted(formula.free_symbols, key=str)))

    def _initial_value(self, name: str) -> Expr | None:
        return self._once("initial value", name, lambda: self._computed(name))

    def _computed(self, name: str) -> Expr | None:
        if source := self.assignments.get(name) or self.initial.get(name):
            formula = Translator(self.sbml, self._meaning, self._rate_of, time=S.Zero).formula(source.getMath())
        elif species := self.species.get(name):
            volume, size = self._volume(species), self._meaning(species.getCompartment())
            if species.isSetInitialAmount():
                given, scale = decimal(species.getInitialAmount()), 1 / volume
            else:
                given = decimal(species.getInitialConcentration()) if species.isSetInitialConcentration() else None
                scale = size / volume
            if given is None:
                return None
            formula = given * scale
        else:
            return self.numbers[name]
        values = {symbol: self._initial_value(self.ids[symbol]) for symbol in formula.free_symbols}
        return None if None in values.values() else _evaluated(formula, values)

    def _used(self, formulas: list[Expr]) -> set[Symbol]:
        used: set[Symbol] = set()
        while formulas:
            new = formulas.pop().free_symbols - used
            used |= new
            formulas += (self.let[symbol] for symbol in new if symbol in self.let)
        return used

    def model(self) -> Model:
        if len(self.changes) + len(self.rate_rules) > 2 * STATES:
            raise InputError(f"the model has more species than the limit of {STATES} states")
        try:
            return self._model()
        except RecursionError:
            raise InputError("the rules or function definitions are circular, or nested too deeply") from None

    def _model(self) -> Model:
        rates = {symbol: self._rate(name) for name, symbol in self.symbols.items()}
        equations = {symbol: rate for symbol, rate in rates.items() if rate != 0}
        if not equations:
            raise InputError("nothing changes in this model: it has no reaction with a kinetic law, and no rate rule")
        used = self._used(list(equations.values()))
        let = {symbol: formula for symbol, formula in self.let.items() if symbol in used}
        constants = sorted(used - equations.keys() - let.keys(), key=str)
        numbers = {symbol: self._initial_value(self.ids[symbol]) for symbol in (*constants, *equations)}
        known = {symbol: value for symbol, value in numbers.items() if value is not None}
        self._note("The file gives no value for", [symbol for symbol in numbers if symbol not in known])
        self._note(
            "These constants have initial assignments, which give their default values; they vary independently:",
            [symbol for symbol in constants if self.ids[symbol] in self.initial],
        )
        self._note("These ids are renamed:", [symbol for symbol in numbers if self.ids[symbol] in KEYWORDS])
        return Model(
            equations,
            let=let,
            values={"default": {symbol: known[symbol] for symbol in constants if symbol in known}},
            nonnegative=[symbol for symbol in constants if known.get(symbol) == 0],
            real=[symbol for symbol, value in known.items() if value < 0],
            start=[known[state] for state in equations] if equations.keys() <= known.keys() else None,
            title=self.sbml.getName() or self.sbml.getId(),
        )

    def _note(self, text: str, symbols: list[Symbol]) -> None:
        if symbols:
            self.notes.append(f"{text} {', '.join(map(str, symbols))}.")


def _value(parameter: Any) -> Expr | None:
    return decimal(parameter.getValue()) if parameter.isSetValue() else None


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _evaluated(formula: Expr, values: dict[Symbol, Any]) -> Expr | None:
    """Exact where that is a rational number, and otherwise to double precision, as the file's own numbers are."""
    if formula.is_rational_function() and (exact := substitute(formula, values)).is_Rational:
        return exact
    rounded = formula.evalf(20, subs=values)
    return decimal(float(rounded)) if rounded.is_Number else None
