"""Every Python name that a released manual or example gave still imports, with its arguments."""

import inspect
import pkgutil
import re

import pytest

from chardemand.settings.paths import PROJECT

# From the README, docs and examples at 3e5ddf1. Add to this list; never take from it.
RELEASED = {
    "chardemand:run": "panel config db settings",
    "chardemand:read": "db",
    "chardemand:placebo": "db draws seed",
    "chardemand:Results": "db",
    "chardemand:Results.table": "name",
    "chardemand:Results.query": "sql parameters",
    "chardemand:Results.table_names": "",
    "chardemand:InputError": "",
    "chardemand:BuildError": "",
    "chardemand.export.publish:publish_results": "",
    "chardemand.theory:demand_curve": "price appeal slope",
    "chardemand.theory:demand_elasticity": "price appeal slope",
    "chardemand.theory:clearing_prices": "wealth slopes appeal supply",
    "chardemand.theory:scaled_demands": "wealth slopes tastes",
    "chardemand.theory:mean_variance_weights": (
        "scores expected_slopes slope_covariance residual_variances risk_aversion budget"
    ),
    "chardemand.theory:Portfolio": "weights constant_part loadings",
    "chardemand.theory:expected_dispersion": "means covariance months",
    "chardemand.theory:simulate": "",
    "chardemand.theory:Economy": "",
    "chardemand.theory:Simulation.save": "folder",
}


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_name_imports(name):
    found, arguments = pkgutil.resolve_name(name), RELEASED[name].split()
    kept = inspect.signature(found).parameters if arguments else ()
    assert [one for one in kept if one in arguments] == arguments


def test_the_package_patches_and_hides_no_library():
    tricks = re.compile(r"unittest|monkeypatch|sys\.modules|LazyLoader")
    files = (PROJECT / "python").rglob("*.py")
    assert [file.name for file in files if tricks.search(file.read_text("utf-8"))] == []
