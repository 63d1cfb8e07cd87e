"""Sphinx settings."""

import sys
from pathlib import Path

import sage_deltacount

sys.path.insert(0, str(Path(__file__).parent / "extensions"))

project = "sage_deltacount"
release = sage_deltacount.__version__
extensions = ["sphinx.ext.autodoc", "mathml", "sage_prompt"]

# As in Sage's own manuals, backquotes are mathematics.
default_role = "math"
html_math_renderer = "mathml"
highlight_language = "sage-prompt"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
toc_object_entries = False
html_theme = "furo"
html_title = project
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["custom.css"]
