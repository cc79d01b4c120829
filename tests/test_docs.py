"""Blocks marked `sh` or `python` are run.

Commands that are indented or marked `bash` take hours, or need a cluster or the reader's own files.
They are parsed, and their studies are composed.
"""

import re
import shlex
from importlib.metadata import version

import pytest
import typer
import yaml

from selsp.cli.main import build_app
from selsp.experiment.config.compose import compose_settings
from tests.manual import PAGES, RUNNERS, code, run_examples
from tests.support import ROOT

README = PAGES["README.md"]


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def long_commands(text):
    lines = [*code(text, "bash").splitlines(), *re.findall("^    selsp .*", text, re.MULTILINE)]
    words = (shlex.split(line, comments=True) for line in lines if re.match(" *selsp ", line))
    return [each[1 : each.index(">") if ">" in each else None] for each in words]


@pytest.mark.slow
@pytest.mark.parametrize("page", [p for p, text in PAGES.items() if code(text, "(?:sh|python)")])
def test_the_examples_run(page, tmp_path):
    for language in RUNNERS:
        run_examples(language, code(PAGES[page], language), tmp_path)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if long_commands(text)])
def test_the_long_commands_are_understood(page):
    commands = typer.main.get_command(build_app()).commands
    for name, *words in long_commands(PAGES[page]):
        if "--config-dir" in words:  # The folder is the reader's.
            continue
        given = commands[name].make_context(name, words).params
        if name in ("run", "serve"):
            assert compose_settings(list(given["overrides"] or [])).study


def test_every_link_leads_somewhere():
    broken = []
    for page, text in PAGES.items():
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text):
            path, _, anchor = link.partition("#")
            file = (ROOT / page).parent / path if path else ROOT / page
            if not file.exists() or (anchor and anchor not in anchors(file.read_text("utf-8"))):
                broken.append(f"{page}: {link}")
    assert broken == []


def test_the_readme_links_every_page():
    listed_elsewhere = ("README.md", "docs/index.md", "docs/reference/python/")
    pages = [page for page in PAGES if not page.startswith(listed_elsewhere)]
    assert [page for page in pages if f"({page}" not in README] == []


def figures(text):
    """Each number with the word after it, so that it is not found by chance."""
    plain = " ".join(re.sub("[*`]", "", text).split())
    return set(re.findall(r"(?<![\w.,])(?=(\d(?:[\d,.]*\d)?%?(?: [a-zA-Z]+|\b|(?<=%))))", plain))


def test_each_headline_figure_stands_on_the_page_that_it_links():
    section = README.partition("## Headline figures")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| \[.*?\]\((.*?)\) \| (.*) \|$", section, re.MULTILINE)
    assert len(rows) == section.count("\n| [") > 0
    assert all(figures(claim) for _, claim in rows)
    missing = {page: figures(claim) - figures(PAGES[page]) for page, claim in rows}
    assert {page: each for page, each in missing.items() if each} == {}


def test_the_citation_has_the_package_s_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == version("selsp")
