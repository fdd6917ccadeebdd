"""Relay curves and fuse links."""

import csv
from collections import defaultdict

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from reportgen.catalog.curves import builtin_curves
from reportgen.catalog.fuses import builtin_links
from reportgen.catalog.points import pchip
from tests.helpers import ROOT

MANUFACTURER = ROOT.parent / "shared" / "data" / "manufacturer"


@pytest.mark.parametrize(
    ("name", "multiple", "seconds"),
    [
        ("IEC SI", 10, 0.14 / (10**0.02 - 1)),
        ("iec extremadamente inversa", 10, 80 / 99),
        ("IEEE VI", 5, 19.61 / 24 + 0.491),
        ("U3", 5, 3.88 / 24 + 0.0963),
        ("IAC VI", 5, 0.09 + 0.7955 / 4.9 - 1.2885 / 4.9**2 + 7.9586 / 4.9**3),
    ],
)
def test_curves_follow_their_formulas(name, multiple, seconds):
    assert builtin_curves()[name].time_s([1, multiple], 2) == pytest.approx([np.inf, 2 * seconds])


def test_every_curve_falls_and_every_link_melts_before_it_clears():
    for curve in builtin_curves():
        assert (np.diff(curve.time_s(np.geomspace(1.05, 500, 200))) < 0).all(), curve.id
    for link in builtin_links():
        current_a = np.geomspace(link.clearing.first_a * 1.001, 1e5, 300)
        assert (link.melting.time_s(current_a) < link.clearing.time_s(current_a)).all(), link.id
        assert (np.diff(link.clearing.time_s(current_a)) <= 0).all(), link.id


def test_past_the_last_point_clearing_holds_and_melting_keeps_its_i2t():
    link = builtin_links()["K 15"]
    assert link.melting.time_s(2 * link.melting.last_a) == pytest.approx(0.01 / 4)
    assert link.clearing.time_s(10 * link.clearing.last_a) == pytest.approx(link.clearing.time_s(link.clearing.last_a))


@pytest.mark.parametrize("count", [2, 3, 7])
def test_pchip_equals_scipy(count):
    draw = np.random.default_rng(count)
    for _ in range(20):
        x, y = np.cumsum(draw.random(count) + 0.01), np.cumsum(draw.random(count).round(1))
        at = np.linspace(x[0], x[-1], 50)
        assert pchip(x, y, at) == pytest.approx(PchipInterpolator(x, y)(at))


def errors_against_manufacturer():
    """The greatest relative error in current, by (link, curve)."""
    errors = defaultdict(float)
    for table in sorted([*MANUFACTURER.glob("fuse_sandc_[kt].csv"), *MANUFACTURER.glob("fuse_chance_*.csv")]):
        for row in csv.DictReader(table.read_text("utf-8").splitlines()):
            link, melts = builtin_links()[row["rating_a"] + row["speed"]], row["curve"] == "min_melt"
            if (0.01 if melts else 0.03) <= float(row["time_s"]) <= 300:
                ours = (link.melting if melts else link.clearing).current_a(float(row["time_s"]))
                key = link.id, row["curve"]
                errors[key] = max(errors[key], abs(ours / float(row["current_a"]) - 1))
    return errors


@pytest.mark.skipif(not MANUFACTURER.is_dir(), reason="the manufacturer's curves are not part of the project")
def test_generic_links_follow_a_manufacturer():
    errors = {key: error for key, error in errors_against_manufacturer().items() if int(key[0][:-1]) >= 6}
    assert len(errors) == 15 * 2 * 2
    assert {key: e for key, e in errors.items() if e > (0.06 if key[1] == "min_melt" else 0.10)} == {}
