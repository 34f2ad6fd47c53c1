"""The directory of a campaign. Each result is a file of its own, written after its evidence and all at once."""

import hashlib
import json
from pathlib import Path
from typing import Any

from efxverify.errors import InputError
from efxverify.formats.output import PathLike, write_atomically
from efxverify.search.question import Question
from efxverify.search.tasks import Finished, Record, Task

FORMAT, VERSION = "efxverify-search", 1


class Store:
    def __init__(self, folder: PathLike, question: Question) -> None:
        self.folder = Path(folder)
        try:
            self._claim({"format": FORMAT, "version": VERSION, **question.as_data()})
            for name in "tasks", "refutations":
                (self.folder / name).mkdir(exist_ok=True)
            paths = sorted((self.folder / "tasks").glob("*.json"))
            self.records = {path.stem: record for path in paths if (record := self._intact(path))}
        except OSError as error:
            raise InputError(f"{folder}: it cannot be used ({error.strerror}). Give --out another folder.") from None

    def _claim(self, heading: dict[str, Any]) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / "campaign.json"
        if path.exists():
            if _parsed(path) != heading:
                raise InputError(f"{path}: it describes another search. Repeat that one, or give --out a new folder.")
        elif any(not entry.name.startswith(".") for entry in self.folder.iterdir()):
            raise InputError(f"{self.folder}: it holds other files. Give --out a new or empty folder.")
        else:
            self.write("campaign.json", heading)

    def _intact(self, path: Path) -> Record | None:
        """A result that is damaged, or has lost its evidence, is worked out again."""
        try:
            record: Record = _parsed(path)
            evidence = {name: (self.folder / "refutations" / name).read_bytes() for name in record["evidence"]}
            is_backed = record["evidence"] == {
                name: hashlib.sha256(data).hexdigest() for name, data in evidence.items()
            }
            is_whole = path.stem == f"{record['cell']}-{record['budget']}" and bool(evidence) == (
                record["outcome"] == "none"
            )
        except (FileNotFoundError, KeyError, TypeError):
            return None
        return record if is_backed and is_whole else None

    def keep(self, task: Task, finished: Finished) -> None:
        for name, content in finished.files.items():
            write_atomically(self.folder / "refutations" / name, content)
        self.write(f"tasks/{task.name}.json", finished.record)
        self.records[task.name] = finished.record

    def write(self, name: str, data: Any) -> Path:
        write_atomically(self.folder / name, (json.dumps(data) + "\n").encode())
        return self.folder / name


def _parsed(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        return None
