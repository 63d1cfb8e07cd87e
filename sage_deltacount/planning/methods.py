"""The methods, and their race on one piece."""

from collections.abc import Iterator

from ..characters.method import CHARACTERS
from ..enumeration.job import ENUMERATE
from ..laurent.job import LAURENT
from ..running.method import Offer, Question, Unsuited
from ..system.piece import Piece
from ..table.job import TABLE
from .race import Race

METHODS = (LAURENT, CHARACTERS, TABLE, ENUMERATE)
ALGORITHMS = ("auto", *[method.name for method in METHODS])


def _offers(piece: Piece, question: Question, algorithm: str) -> Iterator[Offer]:
    for method in METHODS:
        if algorithm == method.name or (algorithm == "auto" and method.automatic):
            yield from method.offers(piece, question)


def race_for(piece: Piece, question: Question, algorithm: str = "auto") -> Race:
    offers = list(_offers(piece, question, algorithm))
    if not offers:
        raise Unsuited(f'algorithm "{algorithm}" only counts one polyhedron at a time; use "auto"')
    return Race(offers)
