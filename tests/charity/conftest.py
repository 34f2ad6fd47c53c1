from weakref import WeakKeyDictionary

import pytest

from efxverify.charity import loop


@pytest.fixture(autouse=True)
def rules_that_do_not_end_fail(monkeypatch):
    """No test here needs nearly so many rounds. Without this, a broken rule would hang the suite."""
    rounds = WeakKeyDictionary()

    def counting(function):
        def counted(division, *arguments):
            rounds[division] = rounds.get(division, 0) + 1
            assert rounds[division] < 3000, "the rules do not end"
            return function(division, *arguments)

        return counted

    for name in "_first_update", "find_cycle":
        monkeypatch.setattr(loop, name, counting(getattr(loop, name)))
