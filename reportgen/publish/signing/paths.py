"""Places in `resultados.json`, and patterns for them."""

from collections.abc import Collection, Mapping

ResultPath = tuple[str, ...]


def is_under(path: ResultPath, pattern: str, ids: Mapping[str, Collection[str]] | None = None) -> bool:
    """Whether the path is, or lies inside, a place that the pattern names.

    A pattern's steps are set apart by `/`. A step is a key, `*` for any key, or the name of one of the sets of `ids`.
    """
    steps = pattern.split("/")
    if len(path) < len(steps):
        return False
    sets = ids or {}
    return all(step == "*" or key in sets.get(step, (step,)) for key, step in zip(path, steps, strict=False))
