"""Random formulas, each as our text, as SMT-LIB, and as Python, which is the independent evaluation."""

from itertools import product
from typing import NamedTuple

NAMES = "x", "y", "z"


class Written(NamedTuple):
    text: str
    smt: str
    python: str


def _number(n):
    return Written(f"({n})", str(n) if n >= 0 else f"(- {-n})", f"({n})")


def _filled(forms, *parts):
    return Written(*[form.format(*[part[k] for part in parts]) for k, form in enumerate(forms)])


def term(rng, names, depth):
    if depth <= 0 or rng.random() < 0.3:
        name = rng.choice(names)
        parts = (
            _number(rng.choice([1, 1, 1, -1, 2, -3])),
            Written(name, name, name),
            _number(rng.randint(-3, 3)),
        )
        return _filled(("({}*{} + {})", "(+ (* {} {}) {})", "({}*{} + {})"), *parts)
    forms = rng.choice(
        [
            *[("({0} + {1})", "(+ {0} {1})", "({0} + {1})"), ("({0} - {1})", "(- {0} {1})", "({0} - {1})")]
            * 2,
            ("abs({0})", "(abs {0})", "abs({0})"),
            ("|{0}|", "(abs {0})", "abs({0})"),
            ("max({0}, {1})", "(ite (> {0} {1}) {0} {1})", "max({0}, {1})"),
            ("min({0}, {1})", "(ite (< {0} {1}) {0} {1})", "min({0}, {1})"),
            ("floor({0}/{2})", "(div {0} {2})", "({0}//{2})"),
            ("ceil({0}/{2})", "(div (- {0}) (- {2}))", "(-(-{0}//{2}))"),
            ("({0} // -{2})", "(div (- {0}) {2})", "({0}//-{2})"),
            ("({0} % {2})", "(mod {0} (- {2}))", "({0}%{2})"),
            ("({0} % -{2})", "(- (mod (- {0}) {2}))", "({0}%-{2})"),
        ]
    )
    return _filled(
        forms, term(rng, names, depth - 1), term(rng, names, depth - 1), _number(rng.randint(2, 4))
    )


def formula(rng, names=NAMES, depth=2, quantifies=False):
    if depth <= 0 or rng.random() < 0.2:
        sign = rng.choice(["<=", "<=", "<", ">=", ">", "=", "!=", "distinct"])
        forms = (
            f"{{0}} {sign} {{1}}",
            f"({sign} {{0}} {{1}})".replace("!=", "distinct"),
            f"({{0}} {'==' if sign == '=' else sign} {{1}})",
        )
        if sign == "distinct":
            forms = "distinct({0}, {1}, {2})", "(distinct {0} {1} {2})", "(len({{{0}, {1}, {2}}}) == 3)"
        return _filled(forms, *[term(rng, names, rng.choice([0, 0, 1, 2]) * (k == 0)) for k in range(3)])
    if quantifies and rng.random() < 0.5:
        k = f"k{depth}"
        forms = (
            f"(exists {k}: -2 <= {k} <= 2 and {{}})",
            f"(exists (({k} Int)) (and (<= (- 2) {k} 2) {{}}))",
            f"any({{}} for {k} in range(-2, 3))",
        )
        return _filled(forms, formula(rng, (*names, k, k), depth - 1, quantifies))
    forms = rng.choice(
        [
            ("({} and {})", "(and {} {})", "({} and {})"),
            ("({} or {})", "(or {} {})", "({} or {})"),
            ("not {}", "(not {})", "(not {})"),
        ]
    )
    return _filled(
        forms, formula(rng, names, depth - 1, quantifies), formula(rng, names, depth - 1, quantifies)
    )


def nested(rng, names=NAMES, depth=2):
    """Return quantifiers within each other, whose variables an equation or a floor often determines."""
    k = f"k{depth}"
    value, factor, top = term(rng, names, rng.randint(0, 1)), rng.choice([1, 1, 2, 3]), rng.randint(2, 6)
    inner = (*names, k, k)
    body = nested(rng, inner, depth - 1) if depth > 1 else formula(rng, inner, rng.randint(0, 1))
    sign, python = rng.choice([("=", "==")] * 3 + [("<=", "<=")])
    forms = (
        f"(exists {k}: -{top} <= {k} <= {top} and {factor}*{k} {sign} {{}} and {{}})",
        f"(exists (({k} Int)) (and (<= (- {top}) {k} {top}) ({sign} (* {factor} {k}) {{}}) {{}}))",
        f"any({factor}*{k} {python} {{}} and {{}} for {k} in range(-{top}, {top + 1}))",
    )
    whole = _filled(forms, value, body)
    return _filled(("not {}", "(not {})", "(not {})"), whole) if rng.random() < 0.3 else whole


def points(written, radius, names=NAMES):
    holds = eval(f"lambda {', '.join(names)}: {written.python}")
    return [point for point in product(range(-radius, radius + 1), repeat=len(names)) if holds(*point)]


def boxed(written, radius, names=NAMES):
    return "".join([f"-{radius} <= {name} <= {radius}; " for name in names]) + written.text
