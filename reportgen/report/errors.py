"""The report's one failure that is no fault of the study."""


class PdfUnavailableError(Exception):
    """WeasyPrint's system libraries are missing. The message, in Spanish, names the packages."""
