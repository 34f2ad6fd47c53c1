"""Divide indivisible goods fairly, and prove it. The names in `__all__` are the whole public API."""

from efxverify.api import allocate, audit, check, exists, export_checker, find_counterexample, mms, nash, write_report
from efxverify.errors import InputError, InternalError
from efxverify.fairpyx_adapter import fairpyx_algorithm
from efxverify.formats.instances import read_instance
from efxverify.formats.python_objects import make_instance
from efxverify.model.instance import Instance
from efxverify.result import Claim, Interval, Result
from efxverify.search.result import SearchResult

__all__ = [
    "Claim",
    "InputError",
    "Instance",
    "InternalError",
    "Interval",
    "Result",
    "SearchResult",
    "allocate",
    "audit",
    "check",
    "exists",
    "export_checker",
    "fairpyx_algorithm",
    "find_counterexample",
    "make_instance",
    "mms",
    "nash",
    "read_instance",
    "write_report",
]
