"""From plain data (dicts, lists, arrays, functions, parsed JSON) to a validated instance."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from efxverify.errors import InputError, quoted
from efxverify.model.instance import Instance
from efxverify.model.kinds import KINDS, ValuationReader
from efxverify.model.limits import require_count, require_room
from efxverify.model.names import one_spelling
from efxverify.model.plain_data import as_list, checked_names
from efxverify.model.series import by_label, is_series


def instance_from(
    data: Any, place: str, *, goods: Iterable[str] | None = None, agents: Iterable[str] | None = None
) -> Instance:
    """From the general JSON form, or from one entry for each agent. Errors are placed in `place`."""
    if is_general_form(data):
        return _from_general_form(data, place)
    data = by_label(data, place)
    if isinstance(data, Mapping):
        if agents is not None:
            raise InputError(f"{place}: the keys already name the agents. Drop `agents`.")
        agents, data = data.keys(), list(data.values())
    entries = as_list(data, place, "one entry for each agent")
    require_count(len(entries), "agent", place)
    titles = [entry.name if is_series(entry) else None for entry in entries]
    if agents is None and all(isinstance(title, str) for title in titles) and len(set(titles)) == len(titles):
        agents = [str(title) for title in titles]
    notes: list[str] = []
    if goods is None:
        goods, entries = _with_goods(entries, place, notes)
    kinds = [("function" if callable(entry) else "additive", entry) for entry in entries]
    return _instance(numbered("agent", len(entries)) if agents is None else agents, goods, kinds, place, notes)


def numbered(kind: str, count: int) -> list[str]:
    return [f"{kind} {number}" for number in range(1, count + 1)]


def is_general_form(data: Any) -> bool:
    agents = data.get("agents") if isinstance(data, Mapping) else None
    return isinstance(agents, list | tuple) and (not agents or isinstance(agents[0], Mapping))


def _from_general_form(data: Mapping[str, Any], place: str) -> Instance:
    if "goods" not in data:
        raise InputError(f'{place}: "goods" is missing. List the names of the goods under that key.')
    require_count(len(data["agents"]), "agent", place)
    names, entries = [], []
    for number, agent in enumerate(data["agents"], 1):
        keys = [key for key in agent if key != "name"] if isinstance(agent, Mapping) else []
        if len(keys) != 1 or keys[0] not in KINDS:
            raise InputError(
                f'{place}, agent {number}: expected "name" and exactly one of {", ".join(KINDS)}; '
                f"found {', '.join(map(quoted, keys)) or 'none of them'}."
            )
        names.append(agent.get("name", f"agent {number}"))
        entries.append((keys[0], agent[keys[0]]))
    return _instance(names, data["goods"], entries, place, [])


def _with_goods(entries: Sequence[Any], place: str, notes: list[str]) -> tuple[list[Any], Sequence[Any]]:
    """The goods that the entries name or count, and the entries with one spelling for each good."""
    labelled = [by_label(entry, place) for entry in entries]
    if any(isinstance(entry, Mapping) for entry in labelled):
        known = set(map(str, _keys_of(labelled, place)))
        labelled = [by_label(entry, place, known) for entry in labelled]
        if not all(isinstance(entry, Mapping) or callable(entry) for entry in labelled):
            raise InputError(f"{place}: some agents name their goods and others do not. Name them for all.")
        return _respelled(_keys_of(labelled, place), labelled, place, notes)
    for entry in entries:
        if not callable(entry):
            count = len(as_list(entry, place, "a list of values for each agent"))
            require_room(len(entries), count, place)
            return numbered("good", count), entries
    if entries:
        raise InputError(f"{place}: a function does not say what the goods are. Name them with `goods`.")
    return [], entries


def _keys_of(entries: list[Any], place: str) -> list[Any]:
    keys: dict[Any, Any] = {}
    for entry in entries:
        if isinstance(entry, Mapping):
            keys.update(entry)
            require_room(len(entries), len(keys), place)
    return list(keys)


def _respelled(labels: list[Any], entries: list[Any], place: str, notes: list[str]) -> tuple[list[Any], list[Any]]:
    if not all(isinstance(label, str) for label in labels):
        return labels, entries
    spelling = one_spelling([entry for entry in entries if isinstance(entry, Mapping)], place, notes)
    goods = list(dict.fromkeys(spelling[label] for label in labels))
    if len(goods) < len(labels):
        entries = [
            {spelling[good]: value for good, value in entry.items()} if isinstance(entry, Mapping) else entry
            for entry in entries
        ]
    return goods, entries


def _instance(agents: Any, goods: Any, entries: Sequence[tuple[str, Any]], place: str, notes: list[str]) -> Instance:
    """`entries` holds each agent's kind of valuation, and its data."""
    names, goods = checked_names(agents, goods, len(entries), place)
    reader = ValuationReader(goods)
    valuations = tuple(
        KINDS[kind](reader, data, f"{place}, agent {quoted(name)}")
        for name, (kind, data) in zip(names, entries, strict=True)
    )
    if reader.missing:
        notes.append(f"{place}: missing entries count as 0 ({reader.missing:,} of them).")
    return Instance(names, goods, valuations, tuple(notes))
