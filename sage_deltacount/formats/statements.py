"""Any input as a set, perhaps with parameters."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..model.nodes import TRUE, all_of, any_of, exists, of_system
from ..model.regions import Region, region_of
from ..system.description import Description
from ..system.rows import System
from .constraints import Reading
from .data import Data
from .files import File, describe_file
from .isl import isl_text, read_isl
from .opb import OpbReading
from .polylib import Parametric, read_parametric
from .relations import NoPolyhedronError
from .smtlib import is_smtlib, read_smtlib


class Statement(NamedTuple):
    """The ``context`` constrains the parameters, which are the first variables of the region."""

    region: Region
    context: System


def parameter_names(number: int, letter: str = "p") -> list[str]:
    return ["n"] if number == 1 else [f"{letter}{j}" for j in range(number)]


def _of_isl(name: str, text: str) -> Statement:
    region, parameters = read_isl(name, text.replace("\N{NO-BREAK SPACE}", " "))
    return Statement(region, System(parameters, ()))


def _of_other_language(
    constraints: Any, variables: Any, parameters: Sequence[str], data: Data | None
) -> Statement | None:
    """Read text of isl or SMT-LIB, or one of islpy's objects."""
    text = isl_text(constraints)
    if text is None and not (isinstance(constraints, str) and is_smtlib(constraints)):
        return None
    if variables is not None or data:
        raise ValueError(f"{'isl' if text else 'SMT-LIB'}'s text names its own variables, and takes no data")
    region, context = (
        _of_isl("the text", text) if text else (read_smtlib("the text", [constraints]), System(0, ()))
    )
    own, k = region.names, context.dimension
    if parameters and (sorted(parameters) != sorted(own[:k]) if text else not set(parameters) <= set(own)):
        raise ValueError(
            f"the text names its own variables, and the parameters ({', '.join(own[:k] if text else own)})"
        )
    first = parameters or own[:k]
    return Statement(
        region.among([*first, *[n for n in own if n not in first]], len(own) + 1), System(len(first), ())
    )


def state_constraints(
    constraints: Any, variables: Any = None, parameters: Sequence[str] = (), data: Data | None = None
) -> Statement:
    return _of_other_language(constraints, variables, parameters, data) or Statement(
        Reading(constraints, variables, parameters, data).region(), System(len(parameters), ())
    )


def read_text(
    constraints: Any, variables: Any = None, parameters: Sequence[str] = (), data: Data | None = None
) -> Description | Statement:
    """Return the polyhedron if the constraints are one, and otherwise the set."""
    if statement := _of_other_language(constraints, variables, parameters, data):
        return statement
    reading = Reading(constraints, variables, parameters, data)
    try:
        return reading.description()
    except NoPolyhedronError:
        return Statement(reading.region(), System(len(parameters), ()))


def _of_polylib(file: Parametric) -> Statement:
    k, dimension = file.context.dimension, file.union[0].dimension if file.union else 0
    names = [*(file.names or parameter_names(k)), *[f"x{j}" for j in range(dimension - k - file.existential)]]
    cases = [exists(range(len(names) + 1, dimension + 1), of_system(rows)) for rows in file.union]
    return Statement(
        Region(tuple(names), TRUE, all_of([any_of(cases), of_system(file.context)])), file.context
    )


def state_file(file: File, parameters: Sequence[str] = ()) -> Statement:
    """Only constraints take ``parameters``: the other formats name their own."""
    if file.format == "constraints":
        with file.named_errors():
            return state_constraints("\n".join(file.lines), None, parameters)
    if file.format == "opb":
        return Statement(OpbReading(file.name, file.lines).region(), System(0, ()))
    if file.format == "isl":
        return _of_isl(file.name, "\n".join(file.lines))
    if file.format == "polylib":
        return _of_polylib(read_parametric(file.name, file.lines))
    return Statement(
        read_smtlib(file.name, file.lines) if file.format == "smtlib" else region_of(describe_file(file)),
        System(0, ()),
    )
