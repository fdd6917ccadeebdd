"""Has a release build and sign the studies of its folder here, and records its commands and templates.

    git worktree add ../reportgen-0.1.0 e280860
    python -m tests.released.freeze ../reportgen-0.1.0

It is run once for a release. What it writes stands for what users have stored, so it is never made again to let a
test pass. The signer's key is thrown away.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.signing.credentials import PASSWORD, Holder

HERE = Path(__file__).resolve().parent
# From ten years ago, for five thousand years: no test may depend on the day on which it runs.
VALID_DAYS = (-3650, 5000 * 365)
OVERRIDES = ("base.html", "cover.html", "custom.css", "print.css", "report.css", "screen.css")


class Release:
    """Runs the program of a checkout, in a working folder outside it."""

    def __init__(self, checkout, folder):
        self.checkout, self.folder = checkout, folder
        where = self.python("-c", "import reportgen; print(reportgen.__file__)")
        assert Path(where.strip()).is_relative_to(checkout), f"reportgen was imported from {where}"
        self.version = self.run("--version").split()[-1]

    def python(self, *arguments):
        environment = os.environ | {"PYTHONPATH": str(self.checkout), "REPORTGEN_PASSWORD": PASSWORD, "TZ": "UTC"}
        command = [sys.executable, "-B", *map(str, arguments)]
        return subprocess.check_output(command, cwd=self.folder, env=environment, encoding="utf-8")

    def run(self, *arguments):
        return self.python("-m", "reportgen", *arguments)

    def sign(self, pdf, p12):
        self.run("sign", pdf, "--role", "Elaboró", "--cert", p12, "--yes")


def freeze_site(release, frozen, p12):
    """Revision A is signed, and B is not. The second build puts the signature in the portal."""
    shutil.copytree(frozen / "studies", release.folder / "studies")
    release.run("build", "-j", 1)
    release.sign("output/norte/A/memoria.pdf", p12)
    release.run("build", "-j", 1)
    shutil.make_archive(str(frozen / "output"), "zip", release.folder / "output")


def freeze_corrected(release, frozen, p12):
    """The results that a later release corrects, and one of them as a signed PDF."""
    for study in sorted(frozen.glob("corrected/*")):
        (study / "resultados.json").write_text(release.run("calc", study, "--json"), "utf-8")
    study = shutil.copytree(frozen / "corrected/load-power-factor", release.folder / "corrected")
    release.run("build", study, "-o", "corrected-output")
    [pdf] = release.folder.glob("corrected-output/*/*/memoria.pdf")
    release.sign(pdf, p12)
    shutil.copy(pdf, frozen / "corrected/load-power-factor")


def freeze_surface(release, frozen):
    commands = json.loads(release.python(HERE / "command_line.py"))
    (frozen / "commands.json").write_text(json.dumps(commands, indent=1) + "\n", "utf-8")
    (frozen / "overrides").mkdir()
    for name in OVERRIDES:
        shutil.copy(release.checkout / "templates" / name, frozen / "overrides")


def main(checkout):
    with tempfile.TemporaryDirectory() as folder:
        release = Release(Path(checkout).resolve(), Path(folder))
        frozen = HERE / release.version
        if (frozen / "output.zip").exists():
            sys.exit(f"{frozen} is frozen already")
        authority = Holder("Autoridad de prueba", days=VALID_DAYS, usages=("key_cert_sign", "crl_sign"))
        p12 = Holder("Certificado de prueba", authority, days=VALID_DAYS).p12(release.folder / "prueba.p12")
        authority.cer(frozen / "autoridad.cer")
        freeze_surface(release, frozen)
        freeze_site(release, frozen, p12)
        freeze_corrected(release, frozen, p12)


if __name__ == "__main__":
    main(sys.argv[1])
