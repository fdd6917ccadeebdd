"""What release 0.1.0 built, signed and offered. `freeze.py` made it."""

import shutil
from pathlib import Path
from types import SimpleNamespace

FROZEN = Path(__file__).parent / "0.1.0"
AUTHORITY = FROZEN / "autoridad.cer"
STUDY = FROZEN / "studies/norte"


def unpack_project(root):
    """The studies and the site, with its state folder. Revision A is signed by «Elaboró»; B is not signed."""
    shutil.copytree(FROZEN / "studies", root / "studies")
    shutil.unpack_archive(FROZEN / "output.zip", root / "output")
    return SimpleNamespace(
        root=root,
        studies=root / "studies",
        study=root / "studies/norte",
        output=root / "output",
        signed=root / "output/norte/A",
        pdf=root / "output/norte/A/memoria.pdf",
    )
