"""Pictures of a counting function."""

from colorsys import hsv_to_rgb
from math import atan2
from typing import Any

from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.polygon import polygon2d

# Hues this far apart never repeat, and neighbours in the list differ most.
_GOLDEN_TURN = 0.381966


def plot_values(values: list[tuple[int, Any]], label: str, options: dict[str, Any]) -> Any:
    return point2d(values, **{"axes_labels": [label, "points"], "size": 20, **options})


def plot_chambers(polygons: list[Any], labels: list[str], options: dict[str, Any]) -> Any:
    picture, dimension = Graphics(), max([polygon.dim() for polygon in polygons], default=0)
    for number, polygon in enumerate([polygon for polygon in polygons if polygon.dim() == dimension >= 0]):
        x, y = polygon.center()
        corners = sorted(polygon.vertices_list(), key=lambda v: atan2(v[1] - y, v[0] - x))
        style = {"rgbcolor": hsv_to_rgb(number * _GOLDEN_TURN % 1, 0.45 if dimension == 2 else 1, 0.95)}
        own = {"edgecolor": "black", "thickness": 0.5} if dimension == 2 else {}
        picture += (point2d, line2d, polygon2d)[dimension](corners, **{**style, **own, **options})
    picture.axes_labels(labels)
    return picture
