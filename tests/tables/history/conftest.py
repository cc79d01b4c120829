"""`selsp fit` as a user runs it."""

import json
import re
import shlex

import pytest


class Fit:
    """Runs the command, and keeps what it said."""

    def __init__(self, cli):
        self.cli, self.said = cli, ""

    def __call__(self, path, options=""):
        """Each product's demand_rate and demand_sd."""
        out, self.said = self.cli("fit", path, "--format", "json", *shlex.split(options))
        return {row["product"]: (row["demand_rate"], row["demand_sd"]) for row in json.loads(out)}

    def stops(self, path, options=""):
        """The error's text."""
        out, self.said = self.cli("fit", path, *shlex.split(options), code=2)
        assert out == ""
        return self.said.partition("Error: ")[2]

    def advice(self, path, options=""):
        """Each set of options that the error suggests, in its order."""
        option = r"--[a-z]+ (?:[^\s']*'[^']*'|[^\s;)]*[^\s;).,])"
        return re.findall(rf"{option}(?: {option})*", self.stops(path, options))


@pytest.fixture
def fit(cli):
    return Fit(cli)
