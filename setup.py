"""The compiled kernels. All other metadata is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNELS = Path("sage_deltacount", "_kernels")
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}
JOBS = min(8, os.cpu_count() or 1)

# A module is a folder of parts, since each module repeats Cython's boilerplate. The largest start first.
sources = sorted(
    KERNELS.glob("*.pyx"),
    key=lambda source: -sum(part.stat().st_size for part in source.with_suffix("").iterdir()),
)
extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        include_dirs=[str(KERNELS)],
        depends=[str(header) for header in sorted(KERNELS.rglob("*.h"))],
        extra_compile_args=["-std=c++17", "-O2", "-g0", "-ffp-contract=off", "-fvisibility=hidden"],
    )
    for source in sources
]

# Where processes are spawned, Cython's helpers import this file.
if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            extensions, build_dir="build/cython", compiler_directives=DIRECTIVES, nthreads=JOBS
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
