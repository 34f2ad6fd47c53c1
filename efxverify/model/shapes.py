"""From plain data (dicts, lists, arrays, functions, parsed JSON) to a validated instance."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from numbers import Integral
from typing import Any

from efxverify.errors import InputError, quoted
from efxverify.model import valuations as kinds
from efxverify.model.allocation import position_of, positions
from efxverify.model.instance import Instance
from efxverify.model.numbers import Number, exact


def instance_from(
    data: Any, place: str, *, goods: Iterable[str] | None = None, agents: Iterable[str] | None = None
) -> Instance:
    """From the general JSON form, or from one entry for each agent. Errors are placed in `place`."""
    if is_general_form(data):
        return _from_general_form(data, place)
    data = _by_label(data, place)
    if isinstance(data, Mapping):
        if agents is not None:
            raise InputError(f"{place}: the keys already name the agents. Drop `agents`.")
        agents, data = data.keys(), list(data.values())
    entries = _listed(data, place, "one entry for each agent")
    titles = [entry.name if is_series(entry) else None for entry in entries]
    if agents is None and all(isinstance(title, str) for title in titles) and len(set(titles)) == len(titles):
        agents = [str(title) for title in titles]
    reader = _Reader(_goods_in(entries, place) if goods is None else goods, place)
    return reader.instance(
        numbered("agent", len(entries)) if agents is None else agents,
        [("function" if callable(entry) else "additive", entry) for entry in entries],
    )


def numbered(what: str, count: int) -> list[str]:
    return [f"{what} {number}" for number in range(1, count + 1)]


def is_general_form(data: Any) -> bool:
    agents = data.get("agents") if isinstance(data, Mapping) else None
    return isinstance(agents, list | tuple) and (not agents or isinstance(agents[0], Mapping))


def is_series(data: Any) -> bool:
    return hasattr(data, "iloc") and getattr(data, "ndim", None) == 1


def is_unlabelled(labels: Any) -> bool:
    """Whether pandas made them up."""
    return list(labels) == list(range(len(labels)))


def series_values(series: Any) -> list[Any]:
    # As a Python float, a float32 of 0.2 would print as 0.20000000298.
    return list(series.array if series.dtype.kind == "f" and series.dtype.itemsize < 8 else series)


def shown(raw: object) -> str:
    return json.dumps(raw) if raw is None or isinstance(raw, bool) else quoted(raw)


def _by_label(data: Any, place: str, known: Iterable[str] = ()) -> Any:
    """A Series as a dict, unless its labels merely count. Anything else as it is."""
    if not is_series(data) or (is_unlabelled(data.index) and set(map(str, data.index)) != set(known)):
        return data
    if data.index.has_duplicates:
        label = data.index[data.index.duplicated()][0]
        raise InputError(f"{place}: the label {quoted(label)} appears twice in a Series. Keep one, or rename it.")
    return dict(zip(data.index, series_values(data), strict=True))


def _value(raw: object, place: str) -> Number:
    if raw is None or isinstance(raw, bool):
        raise InputError(f"{place}: {shown(raw)} is not a number. Write a value such as 12, or 0 for none.")
    return exact(raw, place)


def _from_general_form(data: Mapping[str, Any], place: str) -> Instance:
    if "goods" not in data:
        raise InputError(f'{place}: "goods" is missing. List the names of the goods under that key.')
    names, entries = [], []
    for number, agent in enumerate(data["agents"], 1):
        keys = [key for key in agent if key != "name"] if isinstance(agent, Mapping) else []
        if len(keys) != 1 or keys[0] not in _KINDS:
            raise InputError(
                f'{place}, agent {number}: expected "name" and exactly one of {", ".join(_KINDS)}; '
                f"found {', '.join(map(quoted, keys)) or 'none of them'}."
            )
        names.append(agent.get("name", f"agent {number}"))
        entries.append((keys[0], agent[keys[0]]))
    return _Reader(data["goods"], place).instance(names, entries)


def _goods_in(entries: Sequence[Any], place: str) -> list[str]:
    entries = [_by_label(entry, place) for entry in entries]
    if any(isinstance(entry, Mapping) for entry in entries):
        labels = {str(good) for entry in entries if isinstance(entry, Mapping) for good in entry}
        entries = [_by_label(entry, place, labels) for entry in entries]
        if not all(isinstance(entry, Mapping) or callable(entry) for entry in entries):
            raise InputError(f"{place}: some agents name their goods and others do not. Name them for all.")
        return list(dict.fromkeys(good for entry in entries if isinstance(entry, Mapping) for good in entry))
    for entry in entries:
        if not callable(entry):
            return numbered("good", len(_listed(entry, place, "a list of values for each agent")))
    if entries:
        raise InputError(f"{place}: a function does not say what the goods are. Name them with `goods`.")
    return []


def _listed(data: Any, place: str, expected: str) -> Sequence[Any]:
    if getattr(getattr(data, "dtype", None), "kind", "") in ("i", "u"):
        data = data.tolist()  # Far faster than one NumPy integer at a time.
    is_scalar = not isinstance(data, Iterable) or getattr(data, "ndim", 1) == 0
    if is_scalar or isinstance(data, str | bytes | Mapping | set | frozenset):
        raise InputError(f"{place}: expected {expected}, in a list; found {shown(data)}.")
    return series_values(data) if is_series(data) else list(data)


def _distinct_names(raw: Any, what: str, place: str) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for number, name in enumerate(_listed(raw, place, f"the names of the {what}s"), 1):
        if not isinstance(name, str | Integral) or not str(name).strip():
            raise InputError(f"{place}: {what} {number} has {shown(name)} for a name. Give it some text.")
        if str(name) in names:
            raise InputError(f"{place}: two {what}s are called {quoted(name)}. Rename one of them.")
        names[str(name)] = None
    return tuple(names)


def _fields(data: Any, keys: tuple[str, str], place: str) -> tuple[Any, Any]:
    if not isinstance(data, Mapping) or set(data) != set(keys):
        raise InputError(f'{place}: expected an object with exactly the keys "{keys[0]}" and "{keys[1]}".')
    return data[keys[0]], data[keys[1]]


class _Reader:
    """Reads each kind of valuation against one list of goods."""

    def __init__(self, goods: Any, place: str) -> None:
        self.place = place
        self.goods = _distinct_names(goods, "good", place)
        self.position = positions(self.goods)
        self.labels = [f", good {quoted(good)}" for good in self.goods]
        self.missing = 0

    def instance(self, agents: Any, entries: Sequence[tuple[str, Any]]) -> Instance:
        names = _distinct_names(agents, "agent", self.place)
        if not entries:
            raise InputError(f"{self.place}: there are no agents. Give at least one.")
        if len(names) != len(entries):
            raise InputError(f"{self.place}: {len(names)} names for {len(entries)} agents. Name each once.")
        valuations = tuple(
            _KINDS[kind](self, data, f"{self.place}, agent {quoted(name)}")
            for name, (kind, data) in zip(names, entries, strict=True)
        )
        instance = Instance(names, self.goods, valuations)
        note = f"{self.place}: missing entries count as 0 ({self.missing} of them)."
        return replace(instance, notes=(note,)) if self.missing else instance

    def per_good(self, data: Any, place: str, absent: Any) -> Sequence[Any]:
        data = _by_label(data, place, self.goods)
        if isinstance(data, Mapping):
            given = {position_of(good, self.position, "good", place): entry for good, entry in data.items()}
            self.missing += len(self.goods) - len(given)
            return [given.get(good, absent) for good in range(len(self.goods))]
        entries = _listed(data, place, "one entry for each good")
        if len(entries) != len(self.goods):
            raise InputError(f"{place}: {len(entries)} entries for {len(self.goods)} goods. Give one for each.")
        return entries

    def values(self, data: Any, place: str) -> tuple[Number, ...]:
        return tuple(
            raw if type(raw) is int and raw >= 0 else _value(raw, place + label)
            for raw, label in zip(self.per_good(data, place, 0), self.labels, strict=True)
        )

    def additive(self, data: Any, place: str) -> kinds.Valuation:
        return kinds.Additive(self.values(data, place))

    def unit_demand(self, data: Any, place: str) -> kinds.Valuation:
        return kinds.UnitDemand(self.values(data, place))

    def budget_additive(self, data: Any, place: str) -> kinds.Valuation:
        values, budget = _fields(data, ("values", "budget"), place)
        return kinds.BudgetAdditive(self.values(values, place), _value(budget, f"{place}, budget"))

    def xos(self, data: Any, place: str) -> kinds.Valuation:
        clauses = enumerate(_listed(data, place, "additive clauses"), 1)
        return kinds.Xos(tuple(self.values(raw, f"{place}, clause {number}") for number, raw in clauses))

    def coverage(self, data: Any, place: str) -> kinds.Valuation:
        weights, covers = _fields(data, ("weights", "covers"), place)
        if not isinstance(weights := _by_label(weights, place), Mapping):
            weights = dict(enumerate(_listed(weights, place, "a weight for each element")))
        elements = positions(map(str, weights))

        def covered(raw: Any, here: str) -> frozenset[int]:
            names = raw if isinstance(raw, Set) else _listed(raw, here, "the elements that it covers")
            return frozenset(position_of(name, elements, "element", here) for name in names)

        per_good = zip(self.per_good(covers, place, ()), self.labels, strict=True)
        return kinds.Coverage(
            tuple(_value(raw, f"{place}, element {quoted(name)}") for name, raw in weights.items()),
            tuple(covered(raw, place + label) for raw, label in per_good),
        )

    def table(self, data: Any, place: str) -> kinds.Valuation:
        raw, count = _listed(data, place, "a value for each set of goods"), len(self.goods)
        if len(raw) != 1 << count:
            raise InputError(f"{place}: the table has {len(raw)} entries. {count} goods need 2^{count}.")
        entries = tuple(_value(entry, f"{place}, table entry {mask}") for mask, entry in enumerate(raw))
        kinds.require_normalised(entries[0], place)
        bits = [1 << good for good in range(count)]
        nested = ((mask ^ bit, mask) for mask in range(len(entries)) for bit in bits if mask & bit)
        kinds.require_monotone(entries, nested, self.goods, place)
        return kinds.Table(entries)

    def function(self, data: Any, place: str) -> kinds.Valuation:
        if not callable(data):
            raise InputError(f"{place}: a function can only be given from Python. In a file, use a table.")
        valuation = kinds.Function(data, self.goods, place)
        kinds.require_normalised(valuation.value(kinds.EMPTY), place)
        return valuation


_KINDS: dict[str, Callable[[_Reader, Any, str], kinds.Valuation]] = {
    "additive": _Reader.additive,
    "table": _Reader.table,
    "budget_additive": _Reader.budget_additive,
    "unit_demand": _Reader.unit_demand,
    "coverage": _Reader.coverage,
    "xos": _Reader.xos,
    "function": _Reader.function,
}
