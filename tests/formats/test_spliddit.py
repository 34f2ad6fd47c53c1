import pytest

from efxverify import make_instance


def test_the_last_row_counts_copies(read):
    instance = read("2 2\r\n\r\n  5\t 2\r\n  4\t 3\r\n\r\n1 2", "estate.instance")
    assert instance == make_instance([[5, 2, 2], [4, 3, 3]], goods=["good 1", "good 2 #1", "good 2 #2"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("two goods", "line 1: found"),
        ("2 2\n5 2\n1 1", "2 agents need 3 more lines, not 2"),
        ("1 2\n\n5\n1 1", "line 3: 1 numbers for 2 goods"),
        ("1 2\n5 -2\n1 1", "line 2, good 2: -2 is negative"),
        ("1 2\n5 2\n1 999999999", "line 3: the copies make more than"),
    ],
)
def test_faults_are_placed(refusal, text, message):
    assert message in refusal(text, "estate.instance")
