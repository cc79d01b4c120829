"""Sphinx builds the manual from the Markdown pages here, and from the public docstrings."""

from importlib.metadata import version as installed

project = author = "selsp"
release = installed("selsp")
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
default_role = "literal"
autodoc_typehints = "none"  # The docstrings give each parameter's meaning and unit instead.
autodoc_preserve_defaults = True
html_theme = "furo"
html_title = f"selsp {release}"
html_show_copyright = False
html_show_sourcelink = False
