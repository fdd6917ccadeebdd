import shutil
from types import SimpleNamespace

import pytest

from reportgen.publish.site.api import build
from tests.cli.in_process import command  # noqa: F401
from tests.helpers import write_study
from tests.signing.credentials import Holder, authority, sign


@pytest.fixture(scope="session")
def kit(tmp_path_factory):
    """A report, unsigned and signed twice, and the credentials of its signers."""
    folder = tmp_path_factory.mktemp("signing")
    signers = [{"rol": "Elaboró", "nombre": "Ing. Firmante Uno"}, {"rol": "Revisó"}, {"rol": "Aprobó"}]
    study = write_study(
        folder / "estudio",
        estudio={"responsables": signers},
        barras=[{"id": "SE", "tension": "13.8 kV"}],
        acometidas=[{"id": "CFE", "barra": "SE", "z1": "0.1+1j ohm", "z0": "0.1+1j ohm"}],
        lineas="datos/tramos.csv",
    )
    (study.parent / "datos").mkdir()
    (study.parent / "datos/tramos.csv").write_text("id,de,a,z1,z0\nL1,SE,B1,1+2j ohm,3+6j ohm\n")
    unsigned = build(study, folder / "output").built[0] / "memoria.pdf"
    ca = authority()
    first, second = Holder("Firmante Uno", ca), Holder("FIRMANTE DOS MUÑOZ", ca, efirma=True)
    signed = shutil.copy(unsigned, folder / "firmada.pdf")
    sign(signed, "Elaboró", first.p12(folder / "uno.p12"))
    sign(signed, "Revisó", second.p12(folder / "dos.p12"))
    return SimpleNamespace(
        study=study,
        unsigned=unsigned,
        signed=signed,
        ca=ca,
        ca_file=ca.cer(folder / "ca.cer"),
        second=second,
        p12=folder / "uno.p12",
        cer=second.cer(folder / "dos.cer"),
        key=second.key_file(folder / "dos.key"),
    )


@pytest.fixture
def pdf(kit, tmp_path):
    return shutil.copy(kit.unsigned, tmp_path / "memoria.pdf")
