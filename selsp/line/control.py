"""The rule that decides, as demand arrives, how much each run makes and when the line idles."""

from selsp.core.model import Model


class Control(Model):
    """A control and its parameters."""

    name: str = "no_idle"
