import subprocess
import sys
import zipfile

import pypdfium2

from tests.helpers import ROOT, run


def test_the_wheel_alone_builds_a_pdf(tmp_path):
    """Its templates, catalog and fonts are found outside the checkout."""
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    [wheel] = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site-packages")
    # As the working folder, it comes first on the path.
    installed = tmp_path / "site-packages"
    where = [sys.executable, "-c", "from reportgen.report.locations import BUILT_IN_TEMPLATES as t; print(t)"]
    assert subprocess.check_output(where, cwd=installed, text=True).startswith(str(installed.resolve()))

    assert run("new", tmp_path / "uno", cwd=installed).returncode == 0
    built = run("build", tmp_path / "uno", "-o", tmp_path / "output", cwd=installed)
    assert built.returncode == 0, built.stderr
    assert len(pypdfium2.PdfDocument(tmp_path / "output/uno/A/memoria.pdf")) > 8
