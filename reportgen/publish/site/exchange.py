"""Changes a folder's files as one step, on systems that can swap two folders atomically."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_AT_FDCWD = -100
_RENAME_EXCHANGE = 2


@contextmanager
def edited_aside(folder: Path, spare: Path) -> Iterator[Path]:
    """Where to edit `folder`, while hard links to its present files stand in for it. `spare` must not exist.

    A process killed meanwhile leaves the stand-in, which is whole. Where there can be none, as with subfolders or
    on a file system without hard links, the folder is edited in its place.
    """
    try:
        spare.mkdir()
        shutil.copystat(folder, spare)
        for file in folder.iterdir():
            os.link(file, spare / file.name, follow_symlinks=False)
        linked = _inodes(spare)
        _exchange(folder, spare)
    except (OSError, AttributeError, NotImplementedError):
        linked = None
    if linked is None:
        yield folder
        return
    try:
        yield spare
    finally:
        _exchange(folder, spare)
        saved_meanwhile = _inodes(spare) - linked
        for name, _ in saved_meanwhile:
            (spare / name).replace(folder / name)


def _inodes(folder: Path) -> set[tuple[str, int]]:
    return {(file.name, file.lstat().st_ino) for file in folder.iterdir()}


def _exchange(one: Path, other: Path) -> None:
    """Swap two folders in one step, with Linux's renameat2(2)."""
    if sys.platform != "linux":
        raise NotImplementedError
    libc = ctypes.CDLL(None, use_errno=True)
    if libc.renameat2(_AT_FDCWD, os.fsencode(one), _AT_FDCWD, os.fsencode(other), _RENAME_EXCHANGE):
        raise OSError(ctypes.get_errno(), "renameat2")
