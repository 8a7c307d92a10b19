import functools
import os

import pytest
from hypothesis import settings

from tests.command import invoke

settings.register_profile("slabfe", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("slabfe")


@pytest.fixture
def slabfe(tmp_path, monkeypatch):
    """Calls the command line in a scratch folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    return invoke


def pytest_configure(config):
    config.addinivalue_line("markers", "gmsh: needs the mesher Gmsh, and is skipped where that cannot load")


@functools.cache
def why_gmsh_cannot_load():
    """None if it can. Its wheel needs system libraries that pip cannot install."""
    try:
        import gmsh  # noqa: F401
    except (ImportError, OSError) as error:
        return f"Gmsh cannot load: {error}"
    return None


def pytest_runtest_setup(item):
    if item.get_closest_marker("gmsh") and (reason := why_gmsh_cannot_load()):
        pytest.skip(reason)


def without_skip_in_ci(report):
    """CI installs all that the tests need, so there a skip means that a test was lost. An expected failure did run."""
    if os.environ.get("CI") and report.skipped and not hasattr(report, "wasxfail"):
        path, line, reason = report.longrepr
        report.outcome = "failed"
        report.longrepr = f"{path}:{line}: {reason}; no test may be skipped when CI is set"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return without_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return without_skip_in_ci((yield))
