"""Formulas as MathML, which a browser renders without scripts and without a network."""

import re

from docutils import nodes
from latex2mathml.converter import convert

SETS = {"ZZ": "\N{DOUBLE-STRUCK CAPITAL Z}", "QQ": "\N{DOUBLE-STRUCK CAPITAL Q}"}


def visitor(display, template):
    def visit(translator, node):
        tex = re.sub(r"\\(ZZ|QQ)", lambda match: rf"\mathrm{{{SETS[match[1]]}}}", node.astext())
        mathml = convert(tex, display=display)
        if "\\" in mathml:
            raise ValueError(f"a command is unknown in the formula {node.astext()}")
        translator.body.append(template.format(mathml))
        raise nodes.SkipNode

    return visit, None


def setup(app):
    app.add_html_math_renderer(
        "mathml", visitor("inline", "{}"), visitor("block", '<div class="math">{}</div>')
    )
