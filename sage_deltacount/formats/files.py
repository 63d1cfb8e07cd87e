"""Opening a file and telling its format."""

import os
import re
from pathlib import PurePath
from typing import Any, BinaryIO

from ..limits import MEGABYTE, MEMORY
from ..system.description import Description
from .cdd import read_cdd
from .latte import read_inequalities, read_vertices
from .normaliz import read_normaliz, without_comments
from .text import decode_lines

READERS = {"latte": read_inequalities, "vrep": read_vertices, "cdd": read_cdd, "normaliz": read_normaliz}

# The words of a file take many times its size.
_MEMORY_A_BYTE = 16
_CDD_KEYWORD = re.compile(r"\s*(begin|[hv]-representation)(\s|$)", re.IGNORECASE)


def _guess_format(name: str, lines: list[str]) -> str:
    first_words = next((line.lower().split() for line in without_comments(lines) if line.strip()), [""])
    if first_words[0] in ("amb_space", "/*"):
        return "normaliz"
    if any(map(_CDD_KEYWORD.match, lines)):
        return "cdd"
    if "".join(lines).lstrip().startswith("/*"):
        return "normaliz"
    endings = PurePath(name.lower()).suffixes
    if not first_words[0].isdigit():
        # Nothing fits, so the ending only picks the reader that will explain it best.
        return {".in": "normaliz", ".ine": "cdd", ".ext": "cdd"}.get("".join(endings[-1:]), "latte")
    return "vrep" if ".vrep" in endings else "latte"


def read_data(data: bytes, name: str, format: str | None = None) -> Description:
    if format is not None and (not isinstance(format, str) or format not in READERS):
        raise ValueError(f"unknown format {format!r}; choose from {', '.join(READERS)}")
    lines = decode_lines(data, name)
    if not any(line.strip() for line in lines):
        raise ValueError(f"{name}, line 1: the file is empty")
    return READERS[format or _guess_format(name, lines)](name, lines)


def read_stream(stream: BinaryIO, name: str, format: str | None = None) -> Description:
    data = bytearray()
    while chunk := stream.read(MEGABYTE):
        data += chunk
        if len(data) * _MEMORY_A_BYTE > MEMORY.value() * MEGABYTE:
            MEMORY.refuse(f"{name}: reading the file would need memory")
    return read_data(bytes(data), name, format)


def read_file(path: Any, format: str | None = None) -> Description:
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise TypeError(f"path must be a string or a Path, not {type(path).__name__}")
    with open(path, "rb") as stream:
        return read_stream(stream, os.fsdecode(path), format)
