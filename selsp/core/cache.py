"""Where selsp keeps what it can make again."""

import os
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_folder(name: str) -> Path:
    """A folder under SELSP_CACHE_DIR or the user's cache; a temporary one if that is read-only."""
    folder = Path(os.environ.get("SELSP_CACHE_DIR") or user_cache_path("selsp")) / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix=f"selsp-{name}-"))
    return folder
