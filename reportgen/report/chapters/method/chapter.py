"""Metodología: each chapter's `.method.html`, in order."""

from reportgen.report.chapter import Chapter


class Method(Chapter):
    key, title, template = "metodologia", "Metodología", "method"


CHAPTER = Method
