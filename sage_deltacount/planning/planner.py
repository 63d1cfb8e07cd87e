"""The methods, and their race on one piece."""

from collections.abc import Iterator
from typing import Any

from ..characters.method import CHARACTERS
from ..enumeration.job import ENUMERATE
from ..laurent.job import LAURENT
from ..running.method import Offer, Question, Unsuited
from ..system.piece import Piece
from ..table.job import TABLE
from ..triangulation.method import TRIANGULATION
from .race import Race

METHODS = (LAURENT, CHARACTERS, TABLE, ENUMERATE, TRIANGULATION)
ALGORITHMS = ("auto", *[method.name for method in METHODS])


def _offers(piece: Piece, question: Question, algorithm: str) -> Iterator[Offer]:
    for method in METHODS:
        if algorithm == method.name or (algorithm == "auto" and method.automatic):
            yield from method.offers(piece, question)


def checked_algorithm(algorithm: Any) -> str:
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise ValueError(f"unknown algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}")
    return algorithm


def race_for(piece: Piece, question: Question, algorithm: str = "auto") -> Race:
    offers = list(_offers(piece, question, algorithm))
    if not offers:
        raise Unsuited(f'algorithm "{algorithm}" gives only single counts; use "auto"')
    return Race(offers)
