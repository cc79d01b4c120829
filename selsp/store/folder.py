"""A store's files, on a local disk or in S3. A file appears whole or not at all."""

import errno
import io
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any
from urllib.parse import quote, unquote

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from pyarrow import fs

from selsp.core.errors import InputError
from selsp.core.secrets import S3_KEYS
from selsp.store import checksum
from selsp.store.format_1 import upgraded


class DamagedError(InputError):
    """A Parquet file is not as it was written."""

    name: str


class Folder:
    """Files by name, such as "runs/x.parquet", under a path or an `s3://` URI.

    Reading a Parquet file checks it. One that is absent raises `FileNotFoundError`.
    """

    def __init__(self, location: str | os.PathLike[str]) -> None:
        text = os.fspath(location)
        self.is_local = "://" not in text
        self.may_hold_format_1 = False
        self._checked: set[object] = set()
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

    def read_text(self, name: str) -> str:
        with self._explained("read"), self._open(name) as file:
            return file.read().decode(errors="replace")

    def scan(self, name: str) -> pl.LazyFrame:
        """A file as it is now, even if it is replaced before the frame is collected."""
        return self.scan_with_notes(name)[0]

    def scan_with_notes(self, name: str) -> tuple[pl.LazyFrame, dict[str, str]]:
        """A file's rows, and the notes that `write` was given."""
        with self._open(name) as file:
            self._check(name, file)
            is_sealed = checksum.is_sealed(file)
            file.seek(0)
            notes = pl.read_parquet_metadata(file)
            file.seek(0)
            rows = pl.scan_parquet(file)
        return rows if is_sealed else upgraded(name.partition("/")[0], rows), notes

    def scan_all(self, names: list[str], schema: pl.Schema) -> pl.LazyFrame:
        """Any number of files that are never replaced."""
        if not names:
            return pl.LazyFrame(schema=schema)
        if not self.is_local or self.may_hold_format_1:
            return pl.concat(self.scan(name) for name in names)
        for name in names:
            with self._open(name) as file:
                self._check(name, file)
        paths = [self._path(name) for name in names]
        return pl.scan_parquet(paths, schema=schema, glob=False, hive_partitioning=False)

    def is_sealed(self, name: str) -> bool:
        """Whether a file ends with a checksum, as a whole file does unless it is of format 1."""
        with self._open(name) as file:
            return checksum.is_sealed(file)

    @contextmanager
    def create(self, name: str) -> Iterator[IO[bytes]]:
        """A file to write, which takes its name when the block ends without an error."""
        stage = self._staged_on_disk if self.is_local else self._staged_for_upload
        with self._explained("write"), stage(self._path(name)) as file:
            yield file

    def write(self, name: str, frame: pl.DataFrame | pl.LazyFrame, **notes: str) -> None:
        with self.create(name) as file:
            try:
                metadata = notes | checksum.METADATA
                frame.lazy().sink_parquet(file, metadata=metadata, row_group_size=50_000)
            except pl.exceptions.ComputeError:
                # polars calls a full disk a corrupt file. A plain write fails with the true cause.
                file.write(bytes(2**20))
                file.flush()
                raise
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

    def delete_folder(self, name: str) -> None:
        with self._explained("write"), suppress(FileNotFoundError):
            self._files.delete_dir(self._path(name))

    def _path(self, name: str) -> str:
        return f"{self._root}/{name}"

    def _open(self, name: str) -> IO[bytes]:
        try:
            if self.is_local:
                return Path(self._path(name)).open("rb")
            with self._files.open_input_file(self._path(name)) as file:
                return io.BytesIO(file.read())
        except (FileNotFoundError, NotADirectoryError):
            raise FileNotFoundError(self.locate(name)) from None
        except OSError as error:
            raise InputError(f"Cannot read {self.locate(name)}: {_cause(error)}.") from error

    def _check(self, name: str, file: IO[bytes]) -> None:
        """A local file is checked once, however often it is read."""
        status = os.fstat(file.fileno()) if self.is_local else None
        version = status and (name, status.st_ino, status.st_mtime_ns)
        if version and version in self._checked:
            return
        is_old = self.may_hold_format_1 and not checksum.is_sealed(file)
        if not (_is_readable(file) if is_old else checksum.is_intact(file)):
            error = DamagedError(
                f"{self.locate(name)} is damaged. Put back a copy of it, or move it out of the "
                "store and run its study again."
            )
            error.name = name
            raise error
        self._checked.add(version)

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
            is_full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
            cure = "Free some space" if is_full else "Mend that"
            raise InputError(
                f"Cannot {action} the store {self.location}: {_cause(error)}. What it holds is "
                f"safe. {cure} and run the same command again, or choose another store."
            ) from error


def _is_readable(file: IO[bytes]) -> bool:
    """All that can be told of a file with no checksum."""
    try:
        for _ in pq.ParquetFile(file).iter_batches():
            pass
    except (pa.ArrowException, OSError):
        return False
    return True


def _is_missing_input(error: Exception) -> bool:
    """Whether polars lost a file that it was copying from, as when another run compacts it."""
    return isinstance(error, FileNotFoundError) and error.errno is None


def _cause(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).splitlines()[0].rstrip(".")


def _open_bucket(uri: str) -> tuple[Any, str]:
    if not uri.startswith("s3://"):
        scheme = uri.partition("://")[0]
        raise InputError(f"A store is a folder or an s3:// URI, and {scheme}:// is neither.")
    # A slash in a secret would otherwise make the rest of it a part of the path.
    uri = S3_KEYS.sub(lambda keys: f"{keys['id']}:{quote(unquote(keys['secret']), '')}@", uri)
    try:
        files, root = fs.FileSystem.from_uri(uri)
    except (OSError, ValueError) as error:
        cause = _cause(error).replace(uri, "the URI")
        raise InputError(f"Cannot open the S3 store: {cause}.") from None
    return files, root.rstrip("/")
