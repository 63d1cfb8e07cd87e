"""A polytope as a product of parts, with nothing rounded, so that it can be dilated and measured."""

from typing import NamedTuple

from ..running.job import StepJob
from ..running.runner import Runner
from ..system.blocks import split_blocks
from ..system.description import Description
from ..system.generators import Generators
from ..system.part import Part
from ..system.polytope import reduce_to_polytope
from ..system.rows import System

# Redundant rows can hide that a polytope is a product. They are dropped first if that is as quick as this.
_SECONDS_TO_PRUNE = 0.01


class Unbounded(ValueError):
    """The polyhedron is no polytope."""


class Factors(NamedTuple):
    """The parts of the dilation by ``stride``. Other dilations than its multiples have no integer point."""

    stride: int
    dimension: int
    parts: list[Part]


def _of_rows(system: System, may_split: bool) -> Factors | None:
    whole = reduce_to_polytope(system, keep_shape=True, prune=False)
    if whole is None:
        return None
    if whole.unbounded:
        raise Unbounded
    if whole.system.dimension == 0:
        return Factors(whole.stride, 0, [])
    parts = [Part(system.dilated(whole.stride), whole, keep_shape=True)]
    if may_split and parts[0].seconds_to_prune() < _SECONDS_TO_PRUNE:
        parts[0].prune()
    if may_split and len(blocks := split_blocks(whole.facets())) > 1:
        parts = [Part(block.shrunk(whole.denominator), keep_shape=True) for _, block in blocks]
    return Factors(whole.stride, whole.system.dimension, parts)


def _of_generators(generators: Generators, runner: Runner, may_split: bool) -> Factors | None:
    if not generators.is_bounded:
        raise Unbounded
    stride, dimension = generators.span.stride, generators.span.dimension
    if dimension == 0:
        return Factors(stride, 0, [])
    part = Part(None, keep_shape=True).with_generators(lambda: generators)
    if may_split:
        runner.finish(StepJob(part.hull.find_facets, "the facets are still being found"))
        if part.hull.has_few_facets() and len(split_blocks(rows := generators.system(part.hull))) > 1:
            return _of_rows(rows, may_split)
    return Factors(stride, dimension, [part])


def similar_factors(given: Description, runner: Runner, coordinates: bool = False) -> Factors | None:
    """Return None for an empty polyhedron. If it is to have ``coordinates``, it stays in one part."""
    if given.generators:
        return _of_generators(given.generators, runner, not coordinates)
    factors = _of_rows(given.system.with_coordinates() if coordinates else given.system, not coordinates)
    if factors and len(factors.parts) == 1:
        given.tell_vertices(factors.parts[0])
    return factors
