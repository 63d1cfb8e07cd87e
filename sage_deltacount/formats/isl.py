"""Sets in isl's syntax, which isl itself reads."""

import re

from ..model.building import Builder
from ..model.nodes import all_of, any_of, within
from ..model.regions import Region
from ..questions.projection.isl import answer_to, from_cases

# Constraints in braces may begin with an indexed name too, but then no colon follows.
_TUPLE = r"[\w']+\s*\[(X|\[(X|\[X*\])*\])*\]".replace("X", r"[^\[\]]")
_BEGINNING = re.compile(rf"(\s|#.*\n)*(\[[^\[\]]*\]\s*->|\{{\s*([}}:\[]|{_TUPLE}\s*([:;}}]|->)))")


def is_isl(text: str) -> bool:
    return bool(_BEGINNING.match(text))


def isl_text(given: object) -> str | None:
    """Return text of isl as it is, and that of an object of islpy. We need not have imported that."""
    if type(given).__module__.partition(".")[0] == "islpy":
        return str(given)
    return given if isinstance(given, str) and is_isl(given) else None


def read_isl(name: str, text: str) -> tuple[Region, int]:
    """
    Return the set, and how many of its first variables are parameters.

    The input of a map gives further parameters.
    Several tuples are numbered by a first variable, ``tuple``, and the shorter ones are filled up with 0.
    """
    if "error" in (answer := answer_to(text)):
        place = re.search(r"\(([0-9]+), ([0-9]+)\): (.*)", answer.get("said", ""))
        if place:
            raise ValueError(
                f"{name}, line {place[1]}: isl cannot read this: {place[3]}, at position {place[2]}"
            )
        raise ValueError(
            f"{name}: isl cannot read this as a set or a map: {answer.get('cause', 'it is neither')}"
        )
    if not re.fullmatch(
        r"(\s|#.*)*",
        text[text.find("}") + 1 :] if "#" not in text else re.sub("#.*", "", text).partition("}")[2],
    ):
        raise ValueError(f"{name}: there is more text after the set")
    parameters, sets, builder = answer["parameters"], answer["sets"], Builder()
    if len(set(parameters)) < len(parameters):  # isl drops the primes
        parameters = re.findall(r"\w+'*", re.sub("#.*", "", text).partition("]")[0])
    for j, given in enumerate(answer["inputs"]):
        parameters.append(given or f"i{j}")
        while parameters.count(parameters[-1]) > 1:
            parameters[-1] += "_"
    own: list[str] = max([one["names"] for one in sets], key=len, default=[])
    names = [*parameters, *["tuple"] * (len(sets) > 1), *own]
    if None in names or len(set(names)) < len(names):
        stem = "x" + "_" * max([len(p) for p in parameters if p.startswith("x")], default=0)
        names[len(parameters) :] = [f"{stem}{j}" for j in range(len(names) - len(parameters))]
    numbers, cases = list(map(builder.named, names)), []
    for label, one in enumerate(sets):
        coordinates = numbers[len(names) - len(own) :]
        fixed = [within({j: 1}, 0, 0) for j in coordinates[len(one["names"]) :]]
        fixed += [within({len(parameters) + 1: 1}, label, label)] * (len(sets) > 1)
        cases.append(
            all_of(
                [
                    *fixed,
                    from_cases(
                        builder, one["cases"], numbers[: len(parameters)] + coordinates[: len(one["names"])]
                    ),
                ]
            )
        )
    return builder.region(any_of(cases, "split"), names), len(parameters)
