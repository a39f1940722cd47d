from xlmaint.problems import Place, Problem, condense
from xlmaint.wording import Speller, listed, quote


def test_the_nearest_name_is_found_among_thousands():
    speller = Speller([*(f"Valve {number}" for number in range(5000)), "007", "Main pump"])
    asked = ("Vlave 4321", "7", "main pmup", "Compressor")
    assert [speller.nearest(name) for name in asked] == ["Valve 4321", "007", "Main pump", None]


def test_a_flood_is_counted_and_hides_no_other_problem():
    flood = [Problem(Place("usage", row, "date"), f"Fault {row}.", "Mend.") for row in range(500)]
    other = Problem(Place("usage", 600, "date"), "Another.", "Do otherwise.")
    kept = condense([*flood, other])
    assert kept[:20] == flood[:20]
    assert [each.cause for each in kept[20:]] == [
        "Fault 20. There are 479 more like it.",
        "Another.",
    ]


def test_long_texts_and_lists_are_cut_short():
    assert len(quote("x\n" * 10_000)) < 70
    assert listed(list("abcdef"), most=3) == "a, b and 4 more"
