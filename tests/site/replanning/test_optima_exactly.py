import pytest

from tests.site.replanning.optima import COUNTS, optima, solved


@pytest.mark.parametrize("kind", COUNTS)
def test_the_optima_on_file_are_those_of_the_exact_programme(kind):
    seeds = range(0, COUNTS[kind], 20)
    assert len(optima(kind)) == COUNTS[kind]
    on_file = [each and pytest.approx(each, rel=1e-5) for each in optima(kind)[::20]]
    assert [solved(kind, each) for each in seeds] == on_file
