"""The memory limit, and a container's share of the machine."""

import pytest
from oracles import needs_linux, run_python

from sage_deltacount import machine

LARGE = {
    "enumerate": "(10**4 * tables).count('enumerate')",
    "points": "next(tables.points())",
    "table": "C.from_equations([draw(60, 10**15)], [15 * 10**15], upper=1).count('table')",
    "triangulation": "cloud.count('triangulation')",
    "laurent": "C.from_equations([draw(6, 10**5)], [10**15]).count('laurent')",
    "characters": "C.from_equations([draw(9, 10**5)], [1]).ehrhart_series(algorithm='characters')",
    "interpolation": "(10**9 * cloud).count('interpolation')",
    "reduction": "rows([[1, *draw(199, 9), 2**(10**5) + k] for k in range(400)]).count('characters')",
    "equations": "rows([], [[0, 1, *[2**10**5] * 299], *[draw(301, 9) for _ in range(99)]]).volume()",
    "facets": "cloud.cones()",
    "volume": "cloud.volume()",
    "ehrhart": "cloud.ehrhart_polynomial()",
    "sum": "C.from_equations([[1] * 9], [10**9]).sum(prod(QQ[tuple('abcdefghi')].gens()) ** 9)",
    "generating function": "C.from_equations([draw(12, 10**9)], [10**30]).generating_function()",
    "formula": "CountingFunction.from_constraints([f'0 <= x{j + 1} - x{j} <= n' for j in range(30)] "
    "+ ['x0 = 0', 'x30 <= 9n'], 'n').piece_at(1)",
}


@needs_linux
def test_every_method_and_question_keeps_to_the_memory_limit():
    output = run_python(
        f"""
        import os, resource, signal
        from math import prod
        from random import Random
        from sage_deltacount import CountingFunction, DeltaModularCounter as C, LimitError
        from sage.rings.rational_field import QQ
        random, page = Random(1), resource.getpagesize()
        draw = lambda size, top: [random.randrange(1, top) for _ in range(size)]
        rows = C.from_system
        margins = [[int(k in (c // 18, 20 + c % 18)) for c in range(360)] for k in range(38)]
        tables = C.from_equations(margins, [9] * 20 + [10] * 18, upper=1)
        cloud = C.from_vertices([draw(14, 100) for _ in range(200)])
        os.environ["DELTACOUNT_MAX_MEMORY_MB"] = "20"
        for name, call in {LARGE!r}.items():
            if child := os.fork():
                os.waitpid(child, 0)
                continue
            signal.alarm(20)
            size, resident = [int(n) * page for n in open("/proc/self/statm").read().split()[:2]]
            resource.setrlimit(resource.RLIMIT_AS, (size + 2**30,) * 2)
            try:
                eval(call)
            except LimitError as error:
                taken = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 - resident) >> 20
                print(name if "limit of 20 MB" in str(error) and taken < 150 else (taken, error), flush=True)
            os._exit(0)
    """,
        timeout=300,
    )
    assert output.splitlines() == list(LARGE)


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "50000 100000", "memory.max": "1000"}),
        (
            "2:cpu,cpuacct:/docker/x\n1:memory:/docker/x",
            {
                "cpu/cpu.cfs_quota_us": "90",
                "cpu/cpu.cfs_period_us": "100",
                "memory/memory.limit_in_bytes": "1000",
            },
        ),
    ],
)
def test_a_containers_share_is_heeded(groups, files, tmp_path, monkeypatch):
    for name, text in {**files, "ours": groups}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OUR_GROUPS", tmp_path / "ours")
    monkeypatch.setattr(machine, "_cpu_quota", machine._cpu_quota.__wrapped__)
    monkeypatch.delenv("PYTHON_CPU_COUNT", raising=False)
    assert (machine.usable_cores(), machine.memory_of_container.__wrapped__()) == (1, 1000)
    monkeypatch.setenv("PYTHON_CPU_COUNT", "7")
    assert machine.usable_cores() == 7
