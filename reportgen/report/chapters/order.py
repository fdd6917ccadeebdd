"""The chapters, in the report's order."""

from reportgen.report.chapter import Chapter
from reportgen.report.chapters.annexes import chapter as annexes
from reportgen.report.chapters.breakers import chapter as breakers
from reportgen.report.chapters.conclusions import chapter as conclusions
from reportgen.report.chapters.example import chapter as example
from reportgen.report.chapters.faults import chapter as faults
from reportgen.report.chapters.generation import chapter as generation
from reportgen.report.chapters.impedances import chapter as impedances
from reportgen.report.chapters.loadflow import chapter as loadflow
from reportgen.report.chapters.method import chapter as method
from reportgen.report.chapters.objective import chapter as objective
from reportgen.report.chapters.protection import chapter as protection
from reportgen.report.chapters.summary import chapter as summary
from reportgen.report.chapters.system import chapter as system

ORDER: tuple[type[Chapter], ...] = (
    summary.CHAPTER,
    objective.CHAPTER,
    system.CHAPTER,
    method.CHAPTER,
    impedances.CHAPTER,
    example.CHAPTER,
    faults.CHAPTER,
    breakers.CHAPTER,
    protection.CHAPTER,
    loadflow.CHAPTER,
    generation.CHAPTER,
    conclusions.CHAPTER,
    annexes.CHAPTER,
)
