"""Keep the keys and passwords that a URI may hold out of all that is stored or printed."""

import re

S3_KEYS = re.compile(r"(?<=s3://)(?P<id>[^\s/:@]*):(?P<secret>[^\s@]*(?:@[^\s/@?]*)*)@")
"""A bucket's name has no colon, so a secret is recognised even if it holds a slash."""
_PASSWORD = re.compile(r"(?<=://)[^\s/:@]*:[^\s/]*@")


def without_secrets(text: str) -> str:
    """The text without the `name:password@` of any URI in it."""
    return _PASSWORD.sub("", S3_KEYS.sub("", text)) if "@" in text else text
