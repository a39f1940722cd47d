import pytest

from tests.site.replanning.optima import COUNTS, optima, solved


@pytest.mark.parametrize("kind", COUNTS)
def test_the_optima_on_file_are_those_of_the_exact_programme(kind):
    seeds = range(0, COUNTS[kind], 20)
    assert len(optima(kind)) == COUNTS[kind]
    assert [solved(kind, each) for each in seeds] == pytest.approx(optima(kind)[::20], rel=1e-5)
