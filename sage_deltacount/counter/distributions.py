"""The distributions on a counter or a set."""

from concurrent.futures import Executor
from typing import Any

from sage.rings.integer import Integer

from ..formats.weights import read_statistics
from ..interrupts import guarded_class
from ..questions.distributions.statistics import joint_distribution, marginals, with_definitions
from ..questions.distributions.weights import weighted
from ..system.validation import Number
from .base import Topic, rational, runner_for

_NO_DISTRIBUTION = "there is no distribution"


def _exact(value: Number) -> Any:
    return Integer(value) if isinstance(value, int) else rational(value)


@guarded_class
class Distributions(Topic):
    def distribution(
        self,
        statistic: Any,
        *,
        weights: Any = None,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> dict[Any, Any]:
        r"""
        Return the number of points at each value of a statistic, as a sorted dict without zeros.

        INPUT:

        - ``statistic`` -- a term as in :meth:`IntegerSet.from_constraints`, with ``abs``, ``max``, ``//``
          and conditions. A list of terms gives their joint distribution, whose keys are tuples.

        The options are those of :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: dice = DeltaModularCounter.from_constraints("1 <= x <= 6; 1 <= y <= 6")
            sage: dice.distribution("max(x, y)")
            {1: 1, 2: 3, 3: 5, 4: 7, 5: 9, 6: 11}
            sage: dice.distribution(["x // 4", "(x + y) % 2"])
            {(0, 0): 9, (0, 1): 9, (1, 0): 9, (1, 1): 9}
            sage: dice.distribution("x + y", weights={"x": {1: 1/3, 6: 2/3}, "y": lambda k: k // 6})
            {7: 1/3, 12: 2/3}
        """
        names, is_joint = self.variables(), isinstance(statistic, (list, tuple))
        with runner_for(threads, progress, executor) as runner:
            part = self._part(runner)
            terms, definitions = read_statistics(
                statistic if is_joint else [statistic], names, part.dimension, self._named_data
            )
            points = weighted(part, weights, names, runner, _NO_DISTRIBUTION)
            part, variables = with_definitions(points.part, definitions, runner)
            found = joint_distribution(points._replace(part=part), terms, variables, runner)
        if not all(key[-1] for key in found):
            raise ValueError("at some point, a subscript in the statistic is no index of its data")
        scale = Integer(1) if weights is None else rational(points.scale)
        return {
            tuple(map(_exact, key[:-1])) if is_joint else _exact(key[0]): scale * n
            for key, n in found.items()
        }

    def marginals(
        self,
        *,
        weights: Any = None,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> dict[str, dict[Any, Any]]:
        r"""
        Return the :meth:`distribution` of each variable, by its name. All cost little more than one.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_constraints("0 <= x <= y <= 2").marginals()
            {'x': {0: 3, 1: 2, 2: 1}, 'y': {0: 1, 1: 2, 2: 3}}
        """
        names = self.variables()
        with runner_for(threads, progress, executor) as runner:
            points = weighted(self._part(runner), weights, names, runner, _NO_DISTRIBUTION)
            found = marginals(points, len(names), runner)
        scale = Integer(1) if weights is None else rational(points.scale)
        return {name: {Integer(v): scale * n for v, n in own.items()} for name, own in zip(names, found)}
