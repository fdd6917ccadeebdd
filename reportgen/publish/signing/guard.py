"""What keeps a build and a signature from overwriting each other."""

import re
from contextlib import AbstractContextManager
from pathlib import Path

# The build's own folder inside the output.
STATE_FOLDER = ".reportgen"
REPLACEMENT_LOCK = "replace.lock"
# A signature's dictionary is never compressed, since the signature is written into it afterwards.
_SIGNATURE = re.compile(rb"/ByteRange\s*\[")


def looks_signed(pdf: bytes) -> bool:
    """Whether any program has signed the PDF, validly or not."""
    return _SIGNATURE.search(pdf) is not None


def replacement_lock(output: Path) -> AbstractContextManager[object]:
    """The lock that is held for the instant in which a PDF of that output folder is checked and replaced."""
    from filelock import FileLock

    return FileLock(output / STATE_FOLDER / REPLACEMENT_LOCK)
