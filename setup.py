"""The compiled kernels. All other metadata is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNELS = Path("sage_deltacount", "_kernels")
DIRECTIVES = {"language_level": 3, "boundscheck": False, "cdivision": True, "auto_pickle": False}

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        include_dirs=[str(KERNELS)],
        depends=[str(header) for header in sorted(KERNELS.rglob("*.h"))],
        extra_compile_args=["-std=c++17", "-O2", "-g0", "-ffp-contract=off"],
    )
    for source in sorted(KERNELS.rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(extensions, build_dir="build/cython", compiler_directives=DIRECTIVES),
    options={"build_ext": {"parallel": min(8, os.cpu_count() or 1)}},
)
