"""Quote the results of the study as printed in Wildeman and Dekker (1997), in percent.

R. E. Wildeman and R. Dekker, "Dynamic influences in multi-component maintenance". What the paper
calls the rolling horizon is the policy `paper`.
"""

DELTAS = (0.1, 0.3, 0.5, 0.7, 0.9)
ETAS = (2.0, 4.0, 8.0, 16.0)
OPPORTUNITY_DELTA = 0.5


def _by_delta(*values: float) -> dict[float, float]:
    return dict(zip(DELTAS, values, strict=True))


EXCESS = {
    "long-term": _by_delta(0.18, 2.11, 6.05, 11.98, 20.07),
    "paper": _by_delta(-0.01, 0.81, 2.04, 3.20, 4.42),
}
SAVING = {
    "least": _by_delta(-0.04, 0.08, -0.10, 1.58, 4.08),
    "mean": _by_delta(0.19, 1.27, 3.76, 7.78, 12.88),
    "most": _by_delta(0.42, 3.52, 9.88, 17.60, 26.39),
}
SAVING_BY_SETUP_COST = {0.5: (4.13, 4.00, 3.87, 3.04)}
"""Each δ has the savings at the set-up costs 10, 100, 500 and 1000."""

EXTRA_SAVING = {(1000, 2.0): 6.21, (1000, 8.0): 1.49, (1000, 16.0): 0.77}
"""These go by set-up cost and η. They are read from a damaged table, whose rest is lost."""
