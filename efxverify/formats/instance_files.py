"""Writing an instance that is in the general form."""

import json
from collections.abc import Mapping
from typing import Any


def instance_json(data: Mapping[str, Any]) -> bytes:
    """A line for each key and each agent."""
    agents = ",\n".join(f"  {json.dumps(agent)}" for agent in data["agents"])
    lines = [f" {json.dumps(key)}: {json.dumps(entry)},\n" for key, entry in data.items() if key != "agents"]
    return f'{{\n{"".join(lines)} "agents": [\n{agents}\n ]\n}}\n'.encode()


def generated_csv(data: Mapping[str, Any]) -> bytes:
    """Only for the names that `generate` gives, which need no quotes."""
    rows = [["agent", *data["goods"]], *([agent["name"], *agent["additive"]] for agent in data["agents"])]
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()
