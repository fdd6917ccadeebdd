"""What the build remembers of each published revision. All of it can be lost and made again."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

from reportgen.publish.site.names import CHANGES, RESULTS
from reportgen.spanish import natural_key

NOT_INTACT = -1
_SIGNATURES_KEY = "seal"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def digest_of(*parts: object) -> str:
    return digest(json.dumps(parts, sort_keys=True).encode())


class WrittenFile(NamedTuple):
    """A file as the build left it. `size` is `NOT_INTACT` once the file has been found missing or changed."""

    sha256: str
    size: int

    @classmethod
    def of(cls, data: bytes) -> Self:
        return cls(digest(data), len(data))

    @property
    def intact(self) -> bool:
        return self.size != NOT_INTACT


class Summary(NamedTuple):
    """What the portal shows of a revision. `date` is ISO 8601; `ids` are those of its buses and elements."""

    code: str
    revision: str
    date: str
    title: str
    client: str
    place: str
    company: str
    description: str
    errors: int
    warnings: int
    ids: list[str]


class Signer(NamedTuple):
    """Who signed a box. `date` is ISO 8601, or empty if the signature has none."""

    role: str
    name: str
    date: str


class Signatures(NamedTuple):
    """The state of a signed PDF. `pending` holds the roles still unsigned.

    `intact` says nothing of who the signers really are. `foreign` is a signed PDF that is not this revision's.
    """

    state: Literal["intact", "broken", "foreign"]
    signers: list[Signer]
    pending: list[str]


class ChangeRecord(NamedTuple):
    """The change report in a revision's folder: the `changes_key` and the recipe that it was made from."""

    inputs: str
    recipe: str
    summary: str


@dataclass
class Record:
    """One published revision, in the folder `<clave>/<revision>`.

    `source` is the study's file, relative to the output; it may be gone. `inputs` has the SHA-256 of each input file,
    and `entry` names the study among them. `recipe` is the digest of the program and the templates. `corrections`
    has the titles of those that change the figures of a PDF that is kept.
    """

    folder: str
    summary: Summary
    source: str
    entry: str
    inputs: dict[str, str]
    recipe: str
    files: dict[str, WrittenFile] = field(default_factory=dict)
    signatures: Signatures | None = None
    changes: ChangeRecord | None = None
    corrections: list[str] = field(default_factory=list)

    @property
    def study_folder(self) -> str:
        return self.folder.partition("/")[0]

    @property
    def revision_folder(self) -> str:
        return self.folder.partition("/")[2]

    @property
    def order(self) -> tuple[Any, ...]:
        return self.summary.date, natural_key(self.summary.revision)

    @property
    def report_files(self) -> list[str]:
        return [name for name in self.files if name not in CHANGES]

    @property
    def report_intact(self) -> bool:
        return bool(self.report_files) and all(map(self.has, self.report_files))

    def has(self, name: str) -> bool:
        """Whether that file is in the folder, as the build left it."""
        return name in self.files and self.files[name].intact

    def to_json(self) -> bytes:
        stored = dict(vars(self))
        stored[_SIGNATURES_KEY] = stored.pop("signatures")
        return json.dumps(stored, sort_keys=True).encode()

    @classmethod
    def from_json(cls, data: bytes) -> Self | None:
        """The record in those bytes; None if it is damaged, or has keys that this release does not know."""
        try:
            stored = json.loads(data)
            signatures = stored.pop(_SIGNATURES_KEY, None)
            record = cls(**stored)
            record.summary = Summary(*record.summary)
            record.files = written_files(record.files)
            record.changes = record.changes and ChangeRecord(*record.changes)
            if signatures:
                state, signers, pending = signatures
                record.signatures = Signatures(state, [Signer(*signer) for signer in signers], pending)
        except (ValueError, TypeError, AttributeError):
            return None
        return record


def written_files(stored: dict[str, Any]) -> dict[str, WrittenFile]:
    return {name: WrittenFile(str(sha256), int(size)) for name, (sha256, size) in stored.items()}


def same_contents(first: dict[str, str], second: dict[str, str]) -> bool:
    """Whether two sets of inputs have the same bytes, under whatever names."""
    return sorted(first.values()) == sorted(second.values())


def histories(records: Iterable[Record]) -> dict[str, list[Record]]:
    """Each study's revisions, oldest first: by date, then in natural order."""
    studies: dict[str, list[Record]] = {}
    for record in sorted(records, key=lambda record: record.order):
        studies.setdefault(record.study_folder, []).append(record)
    return studies


def changes_key(old: Record, new: Record) -> str:
    """The digest of what a change report depends on: the inputs and the published results of both revisions."""

    def published(record: Record) -> tuple[dict[str, str], str | None]:
        return record.inputs, record.files[RESULTS].sha256 if RESULTS in record.files else None

    return digest_of(published(old), published(new))
