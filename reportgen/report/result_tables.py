"""The report's main tables with no chart and no page around them, for the terminal."""

from collections.abc import Iterator

from reportgen.analysis.protection.results.operation import OperatingSequence
from reportgen.analysis.results import Results
from reportgen.report.chapters.faults.tables.by_bus import FaultTables
from reportgen.report.chapters.faults.tables.overview import comparison_table
from reportgen.report.kit.formats import CurrentUnit
from reportgen.report.kit.table import Table


def result_tables(results: Results) -> Iterator[Table]:
    """A chapter is imported only if the study has its subject."""
    for scenario in results.states:
        faults = FaultTables(results, scenario)
        yield from (faults.thevenin, faults.currents, faults.asymmetry)
    for position, comparison in enumerate(results.short_circuit.comparisons):
        yield comparison_table(position, comparison, CurrentUnit.of(results))
    if results.breakers.is_subject:
        from reportgen.report.chapters.breakers import chapter as breakers

        yield from breakers.CHAPTER(results).terminal_tables()
    if results.protection:
        from reportgen.report.chapters.protection import chapter as protection

        yield from protection.CHAPTER(results).terminal_tables()
    if results.load_flow:
        from reportgen.report.chapters.loadflow import chapter as loadflow

        yield from loadflow.CHAPTER(results).terminal_tables()
    if results.generation:
        from reportgen.report.chapters.generation import chapter as generation

        yield from generation.CHAPTER(results).terminal_tables()


def sequence_table(results: Results, scenario: str, sequence: OperatingSequence) -> Table:
    from reportgen.report.chapters.protection import chapter as protection

    chapter = protection.CHAPTER(results)
    return chapter.sequence_table("secuencia", sequence, chapter.captions.suffix(scenario))
