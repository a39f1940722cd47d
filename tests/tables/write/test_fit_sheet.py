from tests.tables.write.made_up import Sheets
from xlmaint.results.fits import Fit, FitPoint, Fits
from xlmaint.tables.schema import layout


def fit(name, failures, **changes):
    values = {"model": "minimal repair", "scale_in": "time", "verdict": "too few failures to fit"}
    values |= {"explanation": "", "measure": "failures per component", "components": ("A",)}
    return Fit(type=name, failures=failures, **values | changes)


FITTED = {"scale": 9.0, "shape": 2.0, "shape_low": 1.5, "verdict": "wears out"}
POINTS = (FitPoint(1.0, 0.2, 0.1), FitPoint(4.0, 0.9, 1.0))
SHEETS = Sheets(
    Fits(
        time_unit="day",
        notes=(),
        fits=(
            fit("Rare", 1),
            fit("Seal", 5, points=POINTS, scale_in="meter", **FITTED),
            fit("Seal", 8, points=POINTS, model="block replacement", **FITTED),
        ),
    )
)


def test_an_open_end_differs_from_no_fit():
    assert SHEETS.column(layout.FITS, "Shape from") == [1.5, 1.5, None]
    assert SHEETS.column(layout.FITS, "Shape to") == ["no limit", "no limit", None]
    assert SHEETS.column(layout.FITS, "Scale in") == ["meter units", "days", None]


def test_each_fit_with_points_can_be_chosen_by_a_name_of_its_own():
    names = SHEETS.column(layout.PLOT_NAMES, "Type")
    assert names == ["Seal (block replacement)", "Seal (minimal repair)"]
    assert len(SHEETS.table(layout.FIT_PLOTS)) == 2 * layout.CURVE_POINTS


def test_the_headline_counts_the_verdicts():
    headline = "14 failures among 3 types. Wears out: 2; too few failures to fit: 1."
    assert SHEETS.headline(layout.FIT) == headline
