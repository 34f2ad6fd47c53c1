"""A pandas Series, known by its attributes alone, as a list or a dict."""

from collections.abc import Iterable
from typing import Any

from efxverify.errors import InputError, quoted


def is_series(data: Any) -> bool:
    return hasattr(data, "iloc") and getattr(data, "ndim", None) == 1


def is_unlabelled(labels: Any) -> bool:
    """Whether pandas made them up."""
    return list(labels) == list(range(len(labels)))


def series_values(series: Any) -> list[Any]:
    # As a Python float, a float32 of 0.2 would print as 0.20000000298.
    return list(series.array if series.dtype.kind == "f" and series.dtype.itemsize < 8 else series)


def by_label(data: Any, place: str, known: Iterable[str] = ()) -> Any:
    """A Series as a dict, unless its labels merely count. Anything else as it is."""
    if not is_series(data) or (is_unlabelled(data.index) and set(map(str, data.index)) != set(known)):
        return data
    if data.index.has_duplicates:
        label = data.index[data.index.duplicated()][0]
        raise InputError(f"{place}: the label {quoted(label)} appears twice in a Series. Keep one, or rename it.")
    return dict(zip(data.index, series_values(data), strict=True))
