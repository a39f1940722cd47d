"""Whatever a Python user touches explains each of its parameters, and its example is true."""

import doctest
import inspect
import re
from datetime import date

import pytest

import xlmaint
from docs.make_reference import result_parts

PUBLIC = {name: getattr(xlmaint, name) for name in xlmaint.__all__}
PUMP = xlmaint.Component("Pump", 10, 2, 100, 100, last_maintained=date(2026, 11, 30))
GIVEN = PUBLIC | {"xlmaint": xlmaint, "date": date, "today": date(2027, 1, 4), "pump": PUMP}


@pytest.mark.parametrize("name", PUBLIC)
def test_its_example_runs(name):
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, GIVEN, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed


@pytest.mark.parametrize("value", [*PUBLIC.values(), *result_parts()], ids=lambda v: v.__name__)
def test_each_parameter_is_described(value):
    entries = re.findall(r"^    (\w[\w, ]*): \S", inspect.getdoc(value), re.MULTILINE)
    described = [name for entry in entries for name in entry.split(", ")]
    assert sorted(described) == sorted(inspect.signature(value).parameters)
