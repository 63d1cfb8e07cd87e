"""How good the estimates are, and how much ``"auto"`` loses to the best single method."""

from collections.abc import Iterator
from functools import partial

from sage_deltacount.planning.planner import METHODS

from .instances import Instance
from .isolation import measure
from .scaling import Line
from .tools import counter

_GRACE_SECONDS = 0.001
_SHORTEST_ESTIMATED = 0.1


def _count(instance: Instance, algorithm: str) -> int:
    return int(counter(instance).count(algorithm, threads=1))


def _estimate(instance: Instance) -> tuple[float, bool]:
    estimate = counter(instance).estimate()
    return estimate.seconds, "at least" in repr(estimate).partition(":")[0]


def lines(instances: list[Instance], limit: float) -> Iterator[Line]:
    errors, losses = {}, {}
    for instance in [instance for instance in instances if instance.question == "count"]:
        auto = measure(partial(_count, instance, "auto"), limit)
        if auto.status != "ok":
            yield f"``auto`` on {instance.name}", auto.status
            continue
        best = auto.seconds
        # Only a method that takes less than half the time matters.
        for method in METHODS if auto.seconds > _GRACE_SECONDS else ():
            single = measure(partial(_count, instance, method.name), auto.seconds, repeat=False)
            best = min(best, single.seconds) if single.status == "ok" else best
        losses[instance.name] = auto.seconds / (2 * best + _GRACE_SECONDS)
        remark = ""
        if auto.seconds > _SHORTEST_ESTIMATED:
            seconds, is_lower_bound = measure(partial(_estimate, instance), limit, repeat=False).answer
            ratio = seconds / auto.seconds
            errors[instance.name] = max(ratio, 1 if is_lower_bound else 1 / ratio)
            remark = f"estimate {seconds:.3f} s"
        print(f"{instance.name:40}auto {auto.seconds:.3f} s  best {best:.3f} s  {remark}", flush=True)
    if errors:
        worst, close = max(errors, key=errors.__getitem__), sum(error <= 3 for error in errors.values())
        yield (
            "Estimates of counts over 0.1 s",
            f"{close} of {len(errors)} within a factor of 3; at worst {errors[worst]:.1f} ({worst})",
        )
    if losses:
        worst, close = max(losses, key=losses.__getitem__), sum(loss <= 1 for loss in losses.values())
        yield (
            "``auto`` within twice the best method, plus 1 ms",
            f"{close} of {len(losses)}; the worst takes {losses[worst]:.2f} of that ({worst})",
        )
