"""Sphinx settings."""

import sage_deltacount

project = "sage_deltacount"
release = sage_deltacount.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]

# As in Sage's own manuals, backquotes are mathematics.
default_role = "math"
mathjax3_config = {"tex": {"macros": {"ZZ": r"\mathbb{Z}", "QQ": r"\mathbb{Q}"}}}
highlight_language = "none"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
toc_object_entries = False
html_show_copyright = False
html_theme_options = {"page_width": "1200px", "body_max_width": "none"}
html_static_path = ["static"]
