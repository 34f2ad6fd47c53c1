"""Divide indivisible goods fairly, and prove it. The names in `__all__` are the whole public API."""

from efxverify.api import allocate, audit, check, export_checker, mms, nash, write_report
from efxverify.errors import InputError, InternalError
from efxverify.fairpyx_adapter import fairpyx_algorithm
from efxverify.formats.instances import read_instance
from efxverify.formats.python_objects import make_instance
from efxverify.model.instance import Instance
from efxverify.result import Claim, Interval, Result

__all__ = [
    "Claim",
    "InputError",
    "Instance",
    "InternalError",
    "Interval",
    "Result",
    "allocate",
    "audit",
    "check",
    "export_checker",
    "fairpyx_algorithm",
    "make_instance",
    "mms",
    "nash",
    "read_instance",
    "write_report",
]
