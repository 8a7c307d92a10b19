"""Plots of the curves of a load test or a history."""

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from slabfe.output.plots.charts import deflection_chart, history_chart, punching_chart
from slabfe.output.plots.figures import draw
from slabfe.results.results import AnalysisResult


def plot_curve(
    result: AnalysisResult, measured: tuple[ArrayLike, ArrayLike] | None = None, title: str | None = None
) -> Figure:
    """Load against deflection at every monitor, over measured (deflections, loads) if given.

    Of a service analysis, deflection against age.
    """
    return draw(history_chart(result, title or "") or deflection_chart(result, measured, title))


def plot_punching(result: AnalysisResult, name: str | None = None) -> Figure:
    """Force against rotation at a column or plate, with the failure criteria. By default the most used one."""
    return draw(punching_chart(result, name))
