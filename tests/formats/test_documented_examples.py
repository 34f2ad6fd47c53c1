import re
from pathlib import Path

from efxverify.model.valuations import Function, Valuation

PAGE = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")


def test_every_kind_of_valuation_has_an_example_with_the_stated_worth(read):
    kinds = set()
    for kind, example, worth in re.findall(r"^\| `(\w+)` \|.*\| `([\[{].*)` \| (\d+) \|$", PAGE, re.MULTILINE):
        instance = read(f'{{"goods": ["a", "b"], "agents": [{{"{kind}": {example}}}]}}', "example.json")
        assert instance.valuations[0].value(instance.all_goods) == int(worth)
        kinds.add(kind)
    shipped = {kind for kind in Valuation.__subclasses__() if kind.__module__ == Valuation.__module__}
    assert kinds == {kind.kind for kind in shipped - {Function}}
