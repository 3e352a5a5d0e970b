"""Sampling against SciPy's distributions and closed forms."""

import math
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from conftest import EXAMPLES, close
from hypothesis import given, settings
from oracle import trees
from scipy import stats

import faulttree

pytestmark = pytest.mark.kernel


def sample(text, **options):
    return faulttree.uncertainty(faulttree.parse(text), **{"samples": 40_000, **options})


def agrees(result, name, value):
    return abs(getattr(result, name) - value) <= 4.5 * result.standard_errors[name] + 1e-13 * value


@pytest.mark.parametrize(
    ("value", "law"),
    [
        (
            "lognormal(median=1e-3, error_factor=3)",
            stats.lognorm(math.log(3) / 1.6448536269514722, scale=1e-3),
        ),
        ("lognormal(mu=-250, sigma=0.5)", stats.lognorm(0.5, scale=math.exp(-250))),
        ("normal(0.5, 0.01)", stats.norm(0.5, 0.01)),
        ("uniform(0, 0.1)", stats.uniform(0, 0.1)),
        ("beta(alpha=2, beta=30)", stats.beta(2, 30)),
        ("gamma(shape=2, scale=1e-3)", stats.gamma(2, scale=1e-3)),
        (
            "histogram(bounds=(0, 0.1, 0.2, 0.5), weights=(1, 0, 3))",
            stats.rv_histogram(([1, 0, 3], [0, 0.1, 0.2, 0.5]), density=False),
        ),
    ],
)
def test_distributions(value, law):
    result = sample(f"param q = {value}\nevent a probability=q")
    assert result.point_value == close(law.mean())
    for name, exact in {
        "mean": law.mean(),
        "p05": law.ppf(0.05),
        "p50": law.ppf(0.5),
        "p95": law.ppf(0.95),
    }.items():
        assert agrees(result, name, exact), name
    assert sum(result.histogram.counts) == result.samples


def test_a_shared_parameter_is_drawn_once_and_an_inline_value_for_each_event():
    assert agrees(
        sample("top t = a & b\nparam q = uniform(0, 1)\nevent a, b probability=q"), "mean", 1 / 3
    )
    inline = "top t = a & b\nevent a, b probability=uniform(0, 1)"
    assert agrees(sample(inline), "mean", 1 / 4)
    assert agrees(sample(inline + "\nccf g members=(a, b) beta=0"), "mean", 1 / 3)


@settings(max_examples=30)
@given(trees(probabilities=["0.5", "0.25", "0.01"]))
def test_with_independent_values_the_mean_is_the_point_value(tree):
    data = "".join(f"event {e} probability=uniform(0, 2 * {q})\n" for e, q in tree.texts.items())
    assert agrees(sample(tree.logic + data, samples=4000), "mean", float(tree.probability))


@pytest.mark.parametrize(
    "data",
    [
        "rate=k/1y",
        "life=weibull(shape=k, scale=1y)",
        "mttf=1y mttr=k * 1d",
        "rate=1/y test_interval=k * 10d mttr=1d",
        "guarantee=99% theta=8 * k",
        "probability=ite(gt(k, 1), 1 - exp(-k * time()/1y), 0)",
        "{ mode x mttf=k * 1y mttr=9d; mode y rate=1/y }",
    ],
)
def test_laws_take_samples_as_they_take_numbers(data):
    result = sample(
        f"param k = uniform(1.9999999, 2.0000001)\nevent a {data}", time="33d", samples=100
    )
    assert result.p05 < result.p95
    assert result.p50 == close(result.point_value, 1e-6)


def test_the_standard_errors_are_those_seen_between_seeds():
    model = faulttree.load(EXAMPLES / "cooling_pumps.ft")
    runs = [faulttree.uncertainty(model, samples=2000, seed=seed) for seed in range(60)]
    for name in ("mean", "p05", "p50", "p95"):
        claimed = np.mean([run.standard_errors[name] for run in runs])
        assert np.std([getattr(run, name) for run in runs]) == close(claimed, 0.3)


def test_drivers():
    text = "param x = uniform(0, 0.2)\nparam y = uniform(0, 0.1)\nevent a probability=0.5 + x - y"
    shares = [(d.name, round(d.variance_share, 1), d.correlation > 0) for d in sample(text).drivers]
    assert shares == [("x", 0.8, True), ("y", 0.2, False)]


def test_samples_out_of_range_are_reported(cli, tmp_path):
    text = "event a probability=uniform(-0.1, 0.3)"
    assert sample(text).out_of_range["a"] == close(10_000, 0.05)
    assert (
        "of a fell out of range"
        in cli("uncertainty", "-", "--plot", tmp_path / "u.png", stdin=text).out
    )
    assert (tmp_path / "u.png").stat().st_size


def test_seeded_and_the_same_on_any_executor():
    model = faulttree.load(EXAMPLES / "cooling_pumps.ft")
    alone = faulttree.uncertainty(model, jobs=1)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert (
            faulttree.uncertainty(model, executor=pool)
            == alone
            != faulttree.uncertainty(model, seed=2)
        )


def test_diff_sees_a_wider_spread():
    old, new = (
        faulttree.parse(f"event a probability=uniform({x})") for x in ("0.2, 0.3", "0, 0.5")
    )
    assert not faulttree.diff(old, new).identical


def test_diff_sees_whether_a_draw_is_shared():
    shared = faulttree.parse("top t = a & b\nparam q = uniform(0, 1)\nevent a, b probability=q")
    apart = faulttree.parse("top t = a & b\nevent a, b probability=uniform(0, 1)")
    assert not faulttree.diff(shared, apart).identical
    assert faulttree.diff(shared, shared.set({})).identical
