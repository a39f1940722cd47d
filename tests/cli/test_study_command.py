import json

import numpy as np
import pytest

from xlmaint.cli import main
from xlmaint.cli.study_report import Report
from xlmaint.planning.simulation.study import Case, Study


def made_up(etas, policies, **_):
    """The calendar costs 1.25 everywhere, paper 1 and adaptive 0.9; opportunities take off 0.05."""
    costs = {"long-term": (1.25, 1.25), "paper": (1, 0.95), "adaptive": (0.9, 0.85)}
    return Study(
        {
            (Case(delta, eta), policy): np.full((4, 4, 2), costs[policy][eta is not None])
            for delta in etas
            for eta in (None, *etas[delta])
            for policy in {"long-term", *policies}
        }
    )


def test_a_slice_gives_the_promised_json(capsys):
    assert (
        main(
            [
                "study",
                "--systems",
                "1",
                "--seed",
                "4",
                "--delta",
                "0.5",
                "--policy",
                "long-term",
                "--json",
            ]
        )
        == 0
    )
    [row] = json.loads(capsys.readouterr().out)["rows"]
    assert (row["delta"], row["eta"], row["policy"]) == (0.5, None, "long-term")
    assert row["saving_percent"] == 0
    assert row["excess_percent"] == pytest.approx(6.05, abs=2 * row["excess_standard_error"])


@pytest.mark.parametrize(
    ("options", "cases"),
    [
        ("--delta 0.9 0.1 0.1", [(0.1, None), (0.9, None)]),
        ("--eta 4", [(0.5, None), (0.5, 4)]),
        ("--delta 0.3 --eta 8 2", [(0.3, None), (0.3, 2), (0.3, 8)]),
        ("", [(d, None) for d in (0, 0.1, 0.3, 0.5, 0.7, 0.9)] + [(0.5, e) for e in (2, 4, 8, 16)]),
    ],
)
def test_the_options_choose_the_cases(options, cases, monkeypatch, capsys):
    monkeypatch.setattr("xlmaint.cli.study_command.run_study", made_up)
    assert main(["study", "--json", "--policy", "paper", *options.split()]) == 0
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert [(row["delta"], row["eta"]) for row in rows] == cases
    assert (rows[0]["excess_percent"], rows[0]["saving_percent"]) == pytest.approx((0, 20))


def test_the_tables_stand_beside_the_published_ones():
    etas, policies = {0.2: [], 0.5: [2.0]}, ["long-term", "paper", "adaptive"]
    text = Report(made_up(etas, policies), etas, policies).text()
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert lines[lines.index("long-term 25.00 (0.00) 25.00 (0.00)") + 1] == "published 6.05"
    assert lines[lines.index("S = 1000 4.00 (0.00)") + 1] == "published 6.21"
    assert "delta 0.5, eta 2 10.53 10.53 (0.00) 10.53" in lines


@pytest.mark.parametrize(
    "options", ["--systems 0", "--delta 1.5", "--delta nan", "--eta 0", "--seed -1", "--policy x"]
)
def test_bad_options_are_refused(options, capsys):
    with pytest.raises(SystemExit) as refusal:
        main(["study", *options.split()])
    assert refusal.value.code == 2
    assert options.split()[0] in capsys.readouterr().err.splitlines()[-1]
