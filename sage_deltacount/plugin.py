"""Gives Sage's polyhedra and lattice polytopes the method ``delta_count``."""

from typing import Any

from sage.geometry.lattice_polytope import LatticePolytopeClass
from sage.geometry.polyhedron.base import Polyhedron_base

from .counter import DeltaModularCounter


def delta_count(self: Any, *arguments: Any, **options: Any) -> Any:
    r"""
    Return the number of integer points of this polyhedron, or ``Infinity``.

    This is ``DeltaModularCounter(self).count(...)``, and takes the options ``algorithm``,
    ``cross_check``, ``threads``, ``progress`` and ``executor`` of
    :meth:`~sage_deltacount.DeltaModularCounter.count`.

    EXAMPLES::

        sage: import sage_deltacount
        sage: P = Polyhedron([(0, 0), (10^9, 0), (0, 10^9 / 7)])
        sage: P.delta_count()
        71428572071428572
        sage: P.delta_count(algorithm="laurent")
        71428572071428572
    """
    return DeltaModularCounter(self).count(*arguments, **options)


Polyhedron_base.delta_count = LatticePolytopeClass.delta_count = delta_count
