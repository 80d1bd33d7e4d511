import doctest
from pathlib import Path


def test_the_manual_shows_what_happens():
    failed, attempted = doctest.testfile(str(Path(__file__).parents[2] / "docs" / "python.md"), module_relative=False)
    assert attempted > 0
    assert failed == 0
