"""The output folder. Every write goes through here: whole files, only the build's own, and never through a link."""

import os
import shutil
import stat
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from reportgen.publish.signing.guard import STATE_FOLDER, looks_signed, replacement_lock
from reportgen.publish.site.exchange import edited_aside
from reportgen.publish.site.names import PAGE
from reportgen.publish.site.ownership import recognised
from reportgen.publish.site.records import NOT_INTACT, Record, WrittenFile, digest
from reportgen.study.problems import Location, Problem, StudyError

_RECORDS = f"{STATE_FOLDER}/records"
_STAGING = f"{STATE_FOLDER}/tmp"


class SignedPdfError(StudyError):
    """A signed PDF is where a file would have been written."""


class Output:
    """The site's folder. Paths are POSIX and relative to it. `shown` is the folder as the user named it."""

    def __init__(self, shown: Path) -> None:
        self.shown = shown
        self.root = shown.resolve()

    def problem(self, relative: str, message: str) -> Problem:
        return Problem(Location(str(self.shown / relative)), message)

    def path(self, relative: str) -> Path:
        path = self.root / relative
        if Path(os.path.realpath(path)) != path or not path.is_relative_to(self.root):
            message = "la ruta pasa por un enlace simbólico, y no se escribe a través de enlaces. Quítelo."
            raise StudyError([self.problem(relative, message)])
        return path

    def read(self, relative: str) -> bytes | None:
        """The file's bytes; None unless it is a plain file inside the folder."""
        try:
            path = self.path(relative)
            return path.read_bytes() if path.is_file() else None
        except (StudyError, OSError):
            return None

    @property
    def was_built(self) -> bool:
        return (self.root / STATE_FOLDER).is_dir()

    @contextmanager
    def writing(self, relative: str) -> Iterator[None]:
        """Turn a failure to write there into a `StudyError`."""
        try:
            yield
        except OSError as error:
            message = "no se puede escribir aquí. Cierre los archivos abiertos y revise los permisos y el espacio."
            raise StudyError([self.problem(relative, message)]) from error

    @contextmanager
    def locked(self, on_wait: Callable[[], None]) -> Iterator[None]:
        """Hold the folder for one build at a time. The system frees the lock of a build that is killed."""
        from filelock import FileLock, Timeout

        if self.root.exists() and not self.root.is_dir():
            raise StudyError([self.problem("", "es un archivo; la salida debe ser una carpeta.")])
        with self.writing(""):
            self.path(STATE_FOLDER).mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.path(f"{STATE_FOLDER}/build.lock"))
            try:
                lock.acquire(blocking=False)
            except Timeout:
                on_wait()
                lock.acquire()
        try:
            shutil.rmtree(self.path(_STAGING), ignore_errors=True)
            yield
        finally:
            lock.release()

    def report_folders(self) -> list[str]:
        """Every real folder two levels down."""
        return sorted(f"{study}/{name}" for study in _folders(self.root) for name in _folders(self.root / study))

    def load_records(self, folders: Collection[str]) -> dict[str, Record]:
        """The records of those folders, with each file checked against the disk."""
        records = {}
        for folder in folders:
            data = self.read(f"{_RECORDS}/{folder}.json")
            record = Record.from_json(data) if data else None
            if record is not None and record.folder == folder:
                if self.check(folder, record.files, f"{_RECORDS}/{folder}.json"):
                    self.save(record)
                records[folder] = record
        return records

    def check(self, folder: str, files: dict[str, WrittenFile], kept_in: str) -> bool:
        """Mark the files that are no longer as written, and tell whether their list should be saved again.

        As in git's index, a file is read only if it has another size or is newer than that list, `kept_in`.
        """
        listed_ns = (self.root / kept_in).stat().st_mtime_ns
        must_save = False
        for name, written in files.items():
            relative = f"{folder}/{name}".lstrip("/")
            with suppress(OSError):
                status = os.lstat(f"{self.root}/{relative}")
                recent = max(status.st_mtime_ns, status.st_ctime_ns) > listed_ns
                if stat.S_ISREG(status.st_mode) and status.st_size == written.size and not recent:
                    continue
            data = self.read(relative)
            same = data is not None and digest(data) == written.sha256
            files[name] = WrittenFile(written.sha256, len(data) if data is not None and same else NOT_INTACT)
            must_save = must_save or same or written.intact
        return must_save

    def save(self, record: Record) -> None:
        self.write_state(f"{_RECORDS}/{record.folder}.json", record.to_json())

    def save_inputs(self, folder: str, archive: bytes) -> None:
        self.write_state(f"{_RECORDS}/{folder}.zip", archive)

    def inputs(self, folder: str) -> bytes | None:
        return self.read(f"{_RECORDS}/{folder}.zip")

    def forget_all_but(self, folders: Collection[str]) -> None:
        """Drop the records and inputs of revisions whose folders were removed."""
        records = self.path(_RECORDS)
        for study in _folders(records):
            for file in list((records / study).iterdir()):
                if f"{study}/{file.stem}" not in folders:
                    with suppress(OSError):
                        file.unlink()

    def write_state(self, relative: str, data: bytes) -> None:
        with self._staging(relative) as staging:
            target = self.path(relative)
            target.parent.mkdir(parents=True, exist_ok=True)
            (staging / "file").write_bytes(data)
            (staging / "file").replace(target)

    def publish(self, folder: str, files: Mapping[str, bytes | None], known: Mapping[str, WrittenFile]) -> None:
        """Write a folder's files together, or none of them. None removes a file; `known` were written before."""
        with self._staging(folder) as staging, replacement_lock(self.root):
            target = self.path(folder)
            changed = [name for name, data in files.items() if self._must_change(folder, name, data, known.get(name))]
            new, old = staging / "new", staging / "old"
            new.mkdir()
            old.mkdir()
            for name in changed:
                if (data := files[name]) is not None:
                    (new / name).write_bytes(data)
            if target.exists():
                page_first = sorted(changed, key=lambda name: name != PAGE)
                with edited_aside(target, staging / "spare") if len(changed) > 1 else nullcontext(target) as place:
                    self._swap(folder, place, page_first, new, old)
            elif changed:
                target.parent.mkdir(exist_ok=True)
                new.rename(target)

    def _swap(self, folder: str, target: Path, names: list[str], new: Path, old: Path) -> None:
        """All old files leave before any new one enters, so no instant shows two versions' figures together."""
        moves = [(target / name, old / name) for name in names if (target / name).exists()]
        moves += [(new / name, target / name) for name in reversed(names) if (new / name).exists()]
        # A page alone is replaced with no gap at all. A PDF never is: it must be seen once it is aside.
        if names == [PAGE]:
            moves = moves[-1:]
        done = []
        try:
            for source, destination in moves:
                done.append((source, destination))
                source.replace(destination)
                if destination.parent == old and destination.suffix == ".pdf":
                    self._refuse_signed(f"{folder}/{source.name}", destination.read_bytes())
        except BaseException:
            for source, destination in reversed(done):
                if not source.exists():
                    destination.replace(source)
            raise

    def _must_change(self, folder: str, name: str, data: bytes | None, written: WrittenFile | None) -> bool:
        """Whether the file differs from `data`. Raises `StudyError` if it does and is not the build's to replace."""
        relative = f"{folder}/{name}".lstrip("/")
        path = self.path(relative)
        if not path.exists():
            return data is not None
        if path.is_file():
            present = path.read_bytes()
            if present == data:
                return False
            if path.suffix == ".pdf":
                self._refuse_signed(relative, present)
            if recognised(path, present, written):
                return True
        message = "reportgen no escribió este archivo, y no lo reemplaza ni lo borra. Muévalo o use otra salida (-o)."
        raise StudyError([self.problem(relative, message)])

    def _refuse_signed(self, relative: str, pdf: bytes) -> None:
        if looks_signed(pdf):
            raise SignedPdfError([self.problem(relative, "está firmado, y un PDF firmado no se reemplaza.")])

    @contextmanager
    def _staging(self, relative: str) -> Iterator[Path]:
        with self.writing(relative):
            parent = self.path(_STAGING)
            parent.mkdir(exist_ok=True)
            # Not mkdtemp: on Windows, files moved out of its private folder would stay private.
            staging = parent / "next"
            staging.mkdir()
            try:
                yield staging
            finally:
                shutil.rmtree(staging, ignore_errors=True)


def _folders(parent: Path) -> list[str]:
    try:
        with os.scandir(parent) as entries:
            return [
                entry.name
                for entry in entries
                if entry.is_dir(follow_symlinks=False) and not entry.name.startswith(".")
            ]
    except OSError:
        return []
