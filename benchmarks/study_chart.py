"""Draw the study's excess costs.

xlmaint study --json | python benchmarks/study_chart.py > docs/images/study.svg
"""

import json
import math
import sys
from collections.abc import Iterator

from xlmaint.planning.simulation.published_study import EXCESS

WIDTH, HEIGHT = 680, 400
LEFT, RIGHT, TOP, BOTTOM = 56, 520, 56, 344
STEP = 5
LINES = {
    "long-term": ("fixed calendar", "#6b7280"),
    "paper": ("paper", "#c2570c"),
    "adaptive": ("adaptive", "#1d64b8"),
}

Curves = dict[str, dict[float, float]]


def text(x: float, y: float, words: str, anchor: str = "start", colour: str = "#222") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def shapes(curves: Curves) -> Iterator[str]:
    deltas = sorted({delta for curve in curves.values() for delta in curve})
    highest = STEP * math.ceil(max(max(curve.values()) for curve in curves.values()) / STEP)

    def place(delta: float, excess: float) -> tuple[float, float]:
        x = LEFT + (RIGHT - LEFT) * delta / deltas[-1]
        return round(x, 1), round(BOTTOM - (BOTTOM - TOP) * excess / highest, 1)

    yield text(LEFT, 22, "Cost above the long-term plan at constant use")
    yield text(LEFT, 40, "Lines: xlmaint. Rings: Wildeman and Dekker (1997).", colour="#666")
    for level in range(0, highest + 1, STEP):
        _, y = place(0, level)
        yield f'<path d="M{LEFT} {y}H{RIGHT}" stroke="#e3e3e3"/>'
        yield text(LEFT - 10, y + 4, f"{level}%", "end")
    for delta in deltas:
        yield text(place(delta, 0)[0], BOTTOM + 22, f"{delta:.0%}", "middle")
    yield text((LEFT + RIGHT) / 2, BOTTOM + 44, "How far use strays from normal", "middle")
    for policy, curve in curves.items():
        name, colour = LINES[policy]
        points = [place(*point) for point in sorted(curve.items())]
        path = " ".join(f"{x},{y}" for x, y in points)
        yield f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2.5"/>'
        label = f"{name} {curve[deltas[-1]]:.1f}%"
        yield text(RIGHT + 12, points[-1][1] + 4, label, colour=colour)
        for x, y in (place(*point) for point in EXCESS.get(policy, {}).items()):
            yield f'<circle cx="{x}" cy="{y}" r="4.5" fill="none" stroke="{colour}"/>'


def main() -> None:
    curves: Curves = {}
    for row in json.load(sys.stdin)["rows"]:
        if row["eta"] is None:
            curves.setdefault(row["policy"], {})[row["delta"]] = row["excess_percent"]
    size = f'width="{WIDTH}" height="{HEIGHT}"'
    print(
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    )
    print(f'<rect {size} fill="#fff"/>', *shapes(curves), "</svg>", sep="\n")


if __name__ == "__main__":
    main()
