"""Rates from records. The examples are the textbooks', recomputed by hand."""

import pytest
from helpers import prepared


@pytest.mark.parametrize(
    ("accidents", "units", "years", "rate"),
    [
        (15.43, 1e6, 1, 1.543e-5),
        (15, 420, 12, 2.976e-3),
        (6717, 1_893_223, 1, 3.548e-3),
        (102, 1_893_223, 1, 5.388e-5),
        (4, 370, 11, 9.828e-4),
    ],
)
def test_textbook_rates(cli, accidents, units, years, rate):
    found = cli("rate", "--accidents", accidents, "--units", units, "--years", years, "--json").json()
    assert found["rate"] == pytest.approx(rate, rel=2e-4)


def test_interval_is_that_of_the_chi_squared_table(cli):
    """χ²(0.05; 8) = 2.733 and χ²(0.95; 10) = 18.307."""
    found = cli("rate", "--accidents", 4, "--years", 100, "--json").json()
    assert (found["lower"], found["upper"]) == pytest.approx((2.733 / 200, 18.307 / 200), rel=2e-4)


def test_poisson_chances(cli):
    found = cli("rate", "--accidents", 1, "--years", 1000, "--ahead", 40, "--json").json()["forecast"]
    assert found["at_least"][1] == pytest.approx(0.03921, rel=1e-3)
    assert found["exactly"][:2] == pytest.approx([0.96079, 0.038432], rel=1e-4)


def test_indicators(cli):
    options = "--accidents 2 --years 1000 --given 0.5 --given 0.2 --deaths 3 --exposed 30 --presence 0.25 --loss 1e6"
    found = cli("rate", *options.split(), "--json").json()
    assert [found[key] for key in ("individual_risk", "group_risk", "expected_loss")] == pytest.approx(
        [5e-6, 6e-4, 200]
    )


@pytest.mark.parametrize(("accidents", "frequency"), [(3, 3e-3), (0, 2.996e-3)])
def test_a_record_as_a_scenarios_frequency(accidents, frequency):
    blast = {"event": {"type": "explosive", "mass": "1 kg"}}
    found, _ = prepared(blast | {"frequency": {"accidents": accidents, "unit_years": 1000}})
    assert found.frequency == pytest.approx(frequency, rel=1e-3)
