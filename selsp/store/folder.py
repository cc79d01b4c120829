"""A store's files, on a local disk or in S3. A file appears whole or not at all."""

import io
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import polars as pl
from pyarrow import fs

from selsp.core.errors import InputError
from selsp.store import checksum
from selsp.store.format_1 import upgraded


class Folder:
    """Files by name, such as "runs/x.parquet", under a path or an `s3://` URI."""

    def __init__(self, location: str | os.PathLike[str]) -> None:
        text = os.fspath(location)
        self.is_local = "://" not in text
        if self.is_local:
            self._root = self.location = str(Path(text).expanduser().absolute())
            self._files = fs.LocalFileSystem()
        else:
            self._files, self._root = _open_bucket(text)
            self.location = f"s3://{self._root}"  # Without any keys that the URI holds.

    def locate(self, name: str) -> str:
        """Where a user finds a file."""
        return f"{self.location}/{name}"

    def exists(self, name: str) -> bool:
        with self._explained("read"):
            return bool(self._files.get_file_info(self._path(name)).type == fs.FileType.File)

    def parquet_files(self, table: str) -> list[str]:
        """The names of a subfolder's Parquet files, sorted."""
        with self._explained("read"):
            if self.is_local:  # Unlike pyarrow's listing, this bears files that vanish meanwhile.
                names = [file.name for file in Path(self._path(table)).glob("*")]
            else:
                selector = fs.FileSelector(self._path(table), allow_not_found=True)
                names = [file.base_name for file in self._files.get_file_info(selector)]
        wanted = (name for name in names if name.endswith(".parquet") and name[0] != ".")
        return sorted(f"{table}/{name}" for name in wanted)

    def open(self, name: str) -> Any:
        """A seekable pyarrow file."""
        return self._files.open_input_file(self._path(name))

    def read_text(self, name: str) -> str:
        with self._explained("read"), self.open(name) as file:
            return bytes(file.read()).decode(errors="replace")

    def scan(self, name: str) -> pl.LazyFrame:
        """A file as it is now, even if it is replaced before the frame is collected."""
        with self._reading(name) as file:
            is_sealed = checksum.is_sealed(file)
            file.seek(0)
            rows = pl.scan_parquet(file)
        return rows if is_sealed else upgraded(name.partition("/")[0], rows)

    def is_sealed(self, name: str) -> bool:
        """Whether a file has a checksum, as all have since format 2."""
        with self._reading(name) as file:
            return checksum.is_sealed(file)

    def scan_all(self, names: list[str], schema: pl.Schema) -> pl.LazyFrame:
        """Any number of files that are never replaced."""
        if not names:
            return pl.LazyFrame(schema=schema)
        if self.is_local and all(map(self.is_sealed, names)):
            paths = [self._path(name) for name in names]
            return pl.scan_parquet(paths, schema=schema, glob=False, hive_partitioning=False)
        return pl.concat(self.scan(name) for name in names)

    @contextmanager
    def create(self, name: str) -> Iterator[IO[bytes]]:
        """A file to write, which takes its name when the block ends without an error."""
        stage = self._staged_on_disk if self.is_local else self._staged_for_upload
        with self._explained("write"), stage(self._path(name)) as file:
            yield file

    def write(self, name: str, frame: pl.DataFrame | pl.LazyFrame, **metadata: str) -> None:
        with self.create(name) as file:
            metadata |= checksum.METADATA
            frame.lazy().sink_parquet(file, metadata=metadata, row_group_size=50_000)
            checksum.seal(file)

    def write_bytes(self, name: str, content: bytes) -> None:
        with self.create(name) as file:
            file.write(content)

    def move(self, name: str, new_name: str) -> None:
        with self._explained("write"), suppress(FileNotFoundError):
            if self.is_local:
                Path(self._path(new_name)).parent.mkdir(parents=True, exist_ok=True)
            self._files.move(self._path(name), self._path(new_name))

    def delete(self, name: str) -> None:
        with self._explained("write"), suppress(FileNotFoundError):
            self._files.delete_file(self._path(name))

    def _path(self, name: str) -> str:
        return f"{self._root}/{name}"

    def _reading(self, name: str) -> IO[bytes]:
        if self.is_local:
            return Path(self._path(name)).open("rb")
        with self.open(name) as file:
            return io.BytesIO(file.read())

    @contextmanager
    def _staged_on_disk(self, path: str) -> Iterator[IO[bytes]]:
        staged = Path(path).with_name(f".{uuid.uuid4().hex}.tmp")
        staged.parent.mkdir(parents=True, exist_ok=True)
        try:
            with staged.open("w+b") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            staged.replace(path)
        finally:
            staged.unlink(missing_ok=True)

    @contextmanager
    def _staged_for_upload(self, path: str) -> Iterator[IO[bytes]]:
        with tempfile.TemporaryFile() as file:
            yield file
            file.seek(0)
            with self._files.open_output_stream(path, compression=None) as upload:
                shutil.copyfileobj(file, upload)

    @contextmanager
    def _explained(self, action: str) -> Iterator[None]:
        try:
            yield
        except (OSError, pl.exceptions.ComputeError) as error:
            if action == "write" and _is_missing_input(error):
                raise FileNotFoundError(str(error)) from error
            raise InputError(
                f"Cannot {action} the store {self.location}: {_cause(error)}. What it holds is "
                "safe. Mend that and run the same command again, or choose another store."
            ) from error


def _is_missing_input(error: Exception) -> bool:
    """Whether polars lost a file that it was copying from, as when another run compacts it."""
    return isinstance(error, FileNotFoundError) and error.errno is None


def _cause(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).splitlines()[0].rstrip(".")


def _open_bucket(uri: str) -> tuple[Any, str]:
    if not uri.startswith("s3://"):
        scheme = uri.partition("://")[0]
        raise InputError(f"A store is a folder or an s3:// URI, and {scheme}:// is neither.")
    try:
        files, root = fs.FileSystem.from_uri(uri)
    except (OSError, ValueError) as error:
        cause = _cause(error).replace(uri, "the URI")
        raise InputError(f"Cannot open the S3 store: {cause}.") from None
    return files, root.rstrip("/")
