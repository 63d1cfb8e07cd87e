"""Pictures of points, with the polyhedron behind them."""

from collections.abc import Sequence
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ

from ..system.rows import System
from .parametric.printing import axis_labels

MOST_POINTS = 20_000


def check_size(dimension: int, count: Any) -> None:
    """``count`` is called for the number of points."""
    if not 1 <= dimension <= 3:
        raise ValueError(f"only the dimensions 1 to 3 can be plotted, not {dimension}; project the set first")
    if (points := count()) > MOST_POINTS:
        raise ValueError(f"at most {MOST_POINTS} points can be plotted, not {points}; add bounds")


def plot_points(points: list[Any], names: Sequence[str], rows: System | None, options: dict[str, Any]) -> Any:
    from sage.plot.graphics import Graphics
    from sage.plot.point import point2d

    from .parametric.plots import with_defaults

    d, behind = len(names), None
    if rows is not None:
        shape = Polyhedron(ieqs=[*rows.inequalities, [1] + [0] * d], eqns=rows.equations, base_ring=QQ)
        if shape.dim() > 0:
            lines = {"color": "steelblue", "thickness": 2} if shape.dim() == 1 else "steelblue"
            behind = shape.plot(point=False, line=lines, polygon={"color": "lightsteelblue", "alpha": 0.35})
    if d == 3:
        from sage.plot.plot3d.shapes2 import point3d

        picture = point3d(
            [tuple(point) for point in points], **with_defaults(options, color="black", size=12)
        )
        picture = picture if behind is None else behind + picture
        picture._extra_kwds["axes_labels"] = list(names)
        return picture
    size = max(2, min(30, 12_000 // (len(points) + 1)))
    picture = Graphics() if behind is None else behind
    picture += point2d(
        [(*point, 0)[:2] for point in points], **with_defaults(options, color="black", size=size, zorder=10)
    )
    picture.axes_labels([*axis_labels(names), ""][:2])
    # Whole numbers alone are ticks, and a line has no second axis.
    picture._extra_kwds.setdefault("ticks", [_whole_ticks(), _whole_ticks() if d == 2 else []])
    box = picture.get_minmax_data()
    is_even = d == 2 and 1 / 4 < (box["xmax"] - box["xmin"]) / (box["ymax"] - box["ymin"] or 1) < 4
    picture.set_aspect_ratio(options.get("aspect_ratio", 1 if is_even else "automatic"))
    if d == 1:
        picture._extra_kwds.setdefault("figsize", (7, 1.2))
    return picture


def _whole_ticks() -> Any:
    from matplotlib.ticker import MaxNLocator

    return MaxNLocator(integer=True, steps=[1, 2, 5, 10])
