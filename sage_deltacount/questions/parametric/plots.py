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
_SYNONYMS = {"pointsize": "size", "rgbcolor": "color", "hue": "color"}


def with_defaults(options: dict[str, Any], **defaults: Any) -> dict[str, Any]:
    """Return the user's options, and our defaults for those that are given under none of Sage's names."""
    given = {_SYNONYMS.get(name, name) for name in options}
    return {
        name: value for name, value in defaults.items() if _SYNONYMS.get(name, name) not in given
    } | options


def plot_values(values: list[tuple[int, Any]], label: str, options: dict[str, Any]) -> Any:
    return point2d(values, **with_defaults(options, axes_labels=[label, "points"], size=20))


def plot_chambers(polygons: list[Any], labels: list[str], options: dict[str, Any]) -> Any:
    picture, dimension = Graphics(), max([polygon.dim() for polygon in polygons], default=0)
    for number, polygon in enumerate([polygon for polygon in polygons if polygon.dim() == dimension >= 0]):
        x, y = polygon.center()
        corners = sorted(polygon.vertices_list(), key=lambda v: atan2(v[1] - y, v[0] - x))
        style = {"rgbcolor": hsv_to_rgb(number * _GOLDEN_TURN % 1, 0.45 if dimension == 2 else 1, 0.95)}
        own = {"edgecolor": "black", "thickness": 0.5} if dimension == 2 else {}
        picture += (point2d, line2d, polygon2d)[dimension](corners, **with_defaults(options, **style, **own))
    picture.axes_labels(labels)
    return picture
