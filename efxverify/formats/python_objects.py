"""Instances from what a Python program holds: dicts, lists, arrays, functions, data frames and fairpyx's."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Number
from typing import Any

from efxverify.errors import InputError
from efxverify.formats.fairpyx_instances import fairpyx_data, is_fairpyx_instance
from efxverify.formats.grid import Grid, StoredNumber, filled_rows
from efxverify.formats.instances import instance_from_grid
from efxverify.formats.json_instances import instance_from_json
from efxverify.model.instance import Instance
from efxverify.model.numbers import exact, spell
from efxverify.model.shapes import instance_from, is_general_form, numbered


def make_instance(
    valuations: Any,
    *,
    goods: Iterable[str] | None = None,
    agents: Iterable[str] | None = None,
    ignore_constraints: bool = False,
) -> Instance:
    """An instance from one entry for each agent, in a dict by name, a list or an array.

    An entry is a list of values, a dict from goods to values, or a monotone function of a frozenset of goods.
    `goods` and `agents` supply the names that such data lacks. Also accepted, with their own names: a pandas
    frame, a fairpyx Instance, and what `json.load` makes of an instance file.
    """
    is_frame = hasattr(valuations, "columns") and hasattr(valuations, "itertuples")
    if not (is_frame or is_fairpyx_instance(valuations) or _is_document(valuations)):
        return instance_from(valuations, "valuations", goods=goods, agents=agents)
    if goods is not None or agents is not None:
        raise InputError("valuations: this form holds its own names. Drop `goods` and `agents`.")
    notes: list[str] = []
    if is_frame:
        instance = _from_frame(valuations, notes)
    else:
        document = dict(valuations) if _is_document(valuations) else fairpyx_data(valuations, notes)
        instance = instance_from_json(document, "valuations", ignore_constraints, notes)
    return replace(instance, notes=tuple(notes))


def _is_document(data: Any) -> bool:
    """As opposed to a dict by agent, one of whom might be called "valuations"."""
    rows = data.get("valuations") if isinstance(data, Mapping) else None
    entries = rows.values() if isinstance(rows, Mapping) else rows if isinstance(rows, list) else ()
    return is_general_form(data) or any(isinstance(entry, Mapping | list | tuple) for entry in entries)


def _from_frame(frame: Any, notes: list[str]) -> Instance:
    """Read as the table that it would be saved as, so that long tables and totals are treated alike."""
    rows = [[_cell(value) for value in row] for row in frame.itertuples(index=False, name=None)]
    header = numbered("good", len(frame.columns)) if _is_default(frame.columns) else list(map(str, frame.columns))
    has_names = any(not isinstance(cell, StoredNumber) for cell in next(iter(rows), ())) or "agent" in header
    if not has_names or frame.index.dtype.kind not in "iu":
        labels = numbered("agent", len(rows)) if _is_default(frame.index) else map(str, frame.index)
        header, rows = ["agent", *header], [[label, *row] for label, row in zip(labels, rows, strict=True)]
    return instance_from_grid(Grid("the data frame", filled_rows([header, *rows], first=0)), False, ".", notes)


def _is_default(labels: Any) -> bool:
    return list(labels) == list(range(len(labels)))


def _cell(value: object) -> str:
    if not isinstance(value, Number):
        return str(value)
    try:
        return StoredNumber(spell(exact(value, "")))
    except InputError:  # The table reader says it better, with the place.
        return StoredNumber(value)
