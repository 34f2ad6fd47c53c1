"""Puts a changed definition into modules that are already imported. Only ever call this in a forked process."""

import __future__

import ast
import inspect
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

from mutation.mutants import Unit, parsed


def plant(unit: Unit) -> None:
    module = import_module(unit.module)
    if unit.owner:
        _plant_method(module, unit)
    elif unit.is_function:
        _plant_function(module, unit)
    else:
        _plant_statement(module, unit)


def forget_cached_results(module: ModuleType) -> None:
    for member in vars(module).values():
        if hasattr(member, "cache_clear"):
            member.cache_clear()


def _run(tree: ast.Module, module: ModuleType, names: dict[str, Any]) -> dict[str, Any]:
    exec(compile(tree, module.__name__, "exec", __future__.annotations.compiler_flag), vars(module), names)
    return names


def _plant_function(module: ModuleType, unit: Unit) -> None:
    """In place, since tables and other modules hold the function itself."""
    old, new = (inspect.unwrap(names[unit.name]) for names in (vars(module), _run(parsed(unit.text), module, {})))
    old.__code__, old.__defaults__, old.__kwdefaults__ = new.__code__, new.__defaults__, new.__kwdefaults__


def _plant_method(module: ModuleType, unit: Unit) -> None:
    """The parameter `__class__` lets `super()` work outside the class's body."""
    owner = getattr(module, unit.owner)
    maker = ast.parse(f"def make(__class__):\n{unit.text}\n    return {unit.name}")
    method = _run(maker, module, {})["make"](owner)
    old = vars(owner)[unit.name]
    if inspect.isfunction(old) and inspect.isfunction(method) and not (old.__closure__ or method.__closure__):
        old.__code__ = method.__code__  # A table may hold the method itself.
    setattr(owner, unit.name, method)
    if hasattr(method, "__set_name__"):
        method.__set_name__(owner, unit.name)


def _plant_statement(module: ModuleType, unit: Unit) -> None:
    """Constants that are derived from this one follow it, and so does each module that imported one by name."""
    before = dict(vars(module))
    changed = _run(parsed(unit.text), module, {})
    vars(module).update(changed)
    for statement in ast.parse(inspect.getsource(module)).body:
        if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
            used = {node.id for node in ast.walk(statement.value) if isinstance(node, ast.Name)}
            if used & changed.keys():
                vars(module).update(_run(ast.Module([statement], []), module, {}))
    for name, old in before.items():
        if vars(module)[name] is not old:
            for title, other in list(sys.modules.items()):
                if title.startswith("efxverify") and name in vars(other) and vars(other)[name] is old:
                    setattr(other, name, vars(module)[name])
