"""The list of the methods, and the jobs that the planner makes of them."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from ..methods.characters.method import CHARACTERS
from ..methods.enumeration.job import ENUMERATE
from ..methods.interpolation.method import interpolation
from ..methods.laurent.method import LAURENT
from ..methods.table.method import TABLE
from ..methods.triangulation.method import TRIANGULATION
from ..running.job import Job
from ..running.method import Method, Offer, Question, Unsuited
from ..running.runner import Runner
from ..system.part import Part, parts_of
from ..system.rows import System
from .product import Product
from .race import Race

# The method that has won a similar count comes first, unless others are this many times cheaper to start.
_SURCHARGE = 10


def _surcharged(method: Method) -> Method:
    def offers(part: Part, question: Question) -> Iterator[Offer]:
        for offer in method.offers(part, question):
            yield offer._replace(seconds=partial(_raised_price, offer))

    return method._replace(offers=offers)


def _raised_price(offer: Offer) -> float:
    return _SURCHARGE * offer.seconds()


def _small_dilation(system: System, favourite: str) -> Job:
    methods = [method if method.name == favourite else _surcharged(method) for method in DIRECT_METHODS]
    return Product(parts_of(system), lambda part, question: _race(methods, part, question, "auto"))


DIRECT_METHODS = (LAURENT, CHARACTERS, TABLE, ENUMERATE, TRIANGULATION)
METHODS = (*DIRECT_METHODS, interpolation(_small_dilation))
ALGORITHMS = ("auto", *[method.name for method in METHODS])


def checked_algorithm(algorithm: Any) -> str:
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise ValueError(f"unknown algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}")
    return algorithm


def _race(methods: Sequence[Method], part: Part, question: Question, algorithm: str) -> Race:
    chosen = [
        method for method in methods if algorithm == method.name or (algorithm == "auto" and method.automatic)
    ]
    offers = [offer for method in chosen for offer in method.offers(part, question)]
    if not offers:
        raise Unsuited(f'algorithm "{algorithm}" gives only single counts; use "auto"')
    return Race(offers)


def race_for(part: Part, question: Question, algorithm: str = "auto") -> Race:
    return _race(METHODS, part, question, algorithm)


def counting(parts: list[Part] | None, algorithm: str = "auto", one_is_enough: bool = False) -> Product:
    return Product(
        parts, lambda part, question: race_for(part, question, algorithm), one_is_enough, algorithm == "auto"
    )


def count_points(system: System, algorithm: str, runner: Runner, one_is_enough: bool = False) -> int | None:
    return runner.finish(counting(parts_of(system), algorithm, one_is_enough))
