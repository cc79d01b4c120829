"""The Markdown page that a command writes: into the store, or where `--out` says."""

from pathlib import Path
from typing import TYPE_CHECKING

from selsp.core.errors import InputError

if TYPE_CHECKING:
    from selsp.store.store import Store


def require_file(out: Path | None, name: str) -> None:
    """Refuse a folder before any work is done."""
    if out is not None and out.is_dir():
        raise InputError(f"{out} is a folder. Name a file, such as {out / Path(name).name}.")


def write_page(page: str, out: Path | None, store: "Store", name: str) -> str:
    """Returns where it is."""
    if out is None:
        store.folder.write_bytes(name, page.encode())
        return store.folder.locate(name)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_text(page, encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write {out}: {error.strerror}. Choose another --out.") from None
    return str(out)
