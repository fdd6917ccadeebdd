"""Certificates and keys: PKCS#12 files, Mexico's e.firma pairs, and authorities to trust."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar

from reportgen.publish.signing import quiet  # noqa: F401

# isort: split
from asn1crypto import core, keys, pem, pkcs12, x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization.pkcs12 import load_key_and_certificates
from pyhanko.sign.signers import SimpleSigner
from pyhanko_certvalidator.registry import SimpleCertificateStore

from reportgen.publish.signing.document import file_error, read_file

SIGNING_USAGES = {"digital_signature", "non_repudiation"}
_CERTIFICATE_SUFFIXES = (".cer", ".crt", ".pem", ".der")
_DER = serialization.Encoding.DER
# A company's, and a person's.
_RFC_LENGTHS = (12, 13)

T = TypeVar("T")


class _UniqueIdentifier(core.Choice):  # type: ignore[misc]
    """X.520 makes `x500UniqueIdentifier` a bit string, but an e.firma holds the RFC there as text."""

    _alternatives: ClassVar = [("bit_string", core.OctetBitString), *x509.DirectoryString._alternatives]

    @property
    def native(self) -> str:
        value = self.chosen.native
        return value.hex() if isinstance(value, bytes) else str(value)


x509.NameTypeAndValue._oid_specs["unique_identifier"] = _UniqueIdentifier


@dataclass(frozen=True)
class Identity:
    """Who a certificate says that its holder is. `rfc` is the Mexican tax id, which an e.firma carries."""

    name: str
    rfc: str | None
    issuer: str
    serial: str

    @classmethod
    def of(cls, certificate: Any) -> Self:
        # A company's e.firma has «its RFC / its representative's RFC».
        rfc = _attribute(certificate.subject, "unique_identifier").partition("/")[0].strip()
        is_rfc = len(rfc) in _RFC_LENGTHS and rfc == rfc.upper()
        return cls(
            name=_name(certificate.subject),
            rfc=rfc if is_rfc else None,
            issuer=_name(certificate.issuer),
            serial=_serial(certificate),
        )

    def __str__(self) -> str:
        return f"{self.name} (RFC {self.rfc})" if self.rfc else self.name


def _attribute(name: Any, key: str) -> str:
    value = name.native.get(key, "")
    return " ".join(str(value[-1] if isinstance(value, list) else value).split())


def _name(name: Any) -> str:
    given = (_attribute(name, key) for key in ("common_name", "name", "organization_name", "email_address"))
    return next(filter(None, given), "(sin nombre)")


def _serial(certificate: Any) -> str:
    """The SAT's twenty-digit certificate number is the serial's bytes read as text."""
    raw: bytes = certificate["tbs_certificate"]["serial_number"].contents
    return raw.decode() if len(raw) == 20 and raw.isdigit() else f"{certificate.serial_number:X}"


def local_time(moment: datetime) -> str:
    """The moment as «20/12/2026 14:05 (UTC−06:00)», in this computer's time zone."""
    local = moment.astimezone()
    offset = local.strftime("%z").replace("-", "−")
    zone = "UTC" if not local.utcoffset() else f"UTC{offset[:3]}:{offset[3:5]}"
    return f"{local:%d/%m/%Y %H:%M} ({zone})"


def parse_certificates(data: bytes) -> list[Any]:
    """The certificates of a DER or PEM file; none if it is something else."""
    try:
        blocks = pem.unarmor(data, multiple=True) if pem.detect(data) else [("CERTIFICATE", {}, data)]
        certificates = [x509.Certificate.load(der) for kind, _, der in blocks if kind == "CERTIFICATE"]
        for certificate in certificates:
            Identity.of(certificate)
    except (ValueError, TypeError, KeyError):
        return []
    return certificates


def load_authorities(paths: Iterable[Path]) -> list[Any]:
    """The certificates in those files and folders."""
    authorities = []
    for path in paths:
        files = [path]
        if path.is_dir():
            files = sorted(file for file in path.rglob("*") if file.suffix.lower() in _CERTIFICATE_SUFFIXES)
        certificates = [certificate for file in files for certificate in parse_certificates(read_file(file))]
        if not certificates:
            raise file_error(path, "no contiene ningún certificado en formato DER o PEM.")
        authorities += certificates
    return authorities


def load_signer(certificate: Path, key: Path | None, password: Callable[[], str], now: datetime) -> SimpleSigner:
    """A signer whose key matches its certificate, which is in force. `password` is called only if one is needed."""
    if key is None:
        private_key, (own, *issuers) = _open_pkcs12(certificate, password)
        _check_usable(certificate, own, now)
    else:
        chain = parse_certificates(read_file(certificate))
        if not chain:
            raise file_error(certificate, "no es un certificado (.cer). Un archivo .p12 o .pfx se usa sin --key.")
        own, *issuers = chain
        _check_usable(certificate, own, now)
        private_key = _open_key(key, password)
    if private_key.public_key() != serialization.load_der_public_key(own.public_key.dump()):
        holder = Identity.of(own)
        raise file_error(key or certificate, f"la llave privada no corresponde al certificado de {holder}.")
    der = private_key.private_bytes(_DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    store = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    store.register_multiple(issuers)
    return SimpleSigner(own, keys.PrivateKeyInfo.load(der), store)


def _check_usable(path: Path, certificate: Any, now: datetime) -> None:
    subject = f"el certificado de {Identity.of(certificate)}"
    if now > certificate.not_valid_after:
        raise file_error(path, f"{subject} venció el {local_time(certificate.not_valid_after)}. Use uno vigente.")
    if now < certificate.not_valid_before:
        start = local_time(certificate.not_valid_before)
        raise file_error(path, f"{subject} aún no está vigente: lo estará el {start}. Revise el reloj del equipo.")
    if certificate.key_usage_value is not None and not SIGNING_USAGES & certificate.key_usage_value.native:
        raise file_error(path, f"{subject} no se emitió para firmar documentos.")


def _open_pkcs12(path: Path, password: Callable[[], str]) -> tuple[Any, list[Any]]:
    """The private key, and its certificate followed by those of its issuers."""
    data = read_file(path)
    if parse_certificates(data):
        raise file_error(path, "es un certificado sin su llave privada. Indique el archivo .key con --key.")
    if not _is_a(pkcs12.Pfx, data):
        raise file_error(path, "no es un archivo PKCS#12 (.p12 o .pfx) ni un certificado (.cer).")
    key, own, issuers = _unlock(path, lambda secret: load_key_and_certificates(data, secret), password)
    if key is None or own is None:
        raise file_error(path, "no contiene una llave privada junto con el certificado que le corresponde.")
    return key, [x509.Certificate.load(certificate.public_bytes(_DER)) for certificate in (own, *issuers)]


def _open_key(path: Path, password: Callable[[], str]) -> Any:
    data = read_file(path)
    if b"PRIVATE KEY-----" in data:
        return _unlock(path, lambda secret: serialization.load_pem_private_key(data, secret), password)
    kinds = (keys.EncryptedPrivateKeyInfo, keys.PrivateKeyInfo, keys.RSAPrivateKey, keys.ECPrivateKey)
    if not any(_is_a(kind, data) for kind in kinds):
        raise file_error(path, "no es una llave privada (.key).")
    return _unlock(path, lambda secret: serialization.load_der_private_key(data, secret), password)


def _is_a(structure: Any, data: bytes) -> bool:
    """Whether the bytes are that ASN.1 structure. Parsing is lazy, so each of its fields is read."""
    try:
        value = structure.load(data)
        return bool([value[name] for name in value])
    except (ValueError, TypeError, KeyError):
        return False


def _unlock(path: Path, load: Callable[[bytes | None], T], password: Callable[[], str]) -> T:
    """What `load` gives with no password, or else with the one typed."""

    def secrets() -> Iterable[bytes | None]:
        yield None
        typed = password()
        yield typed.encode("utf-8", "surrogateescape")
        # Older Windows programs encrypt a key with the password in their own code page.
        yield typed.encode("cp1252", "replace")

    for secret in secrets():
        try:
            with warnings.catch_warnings(action="ignore"):
                return load(secret)
        except UnsupportedAlgorithm:
            raise file_error(path, "la llave usa un algoritmo que no se admite; use una RSA o ECDSA.") from None
        except (ValueError, TypeError):
            continue
    raise file_error(path, "la contraseña es incorrecta.")
