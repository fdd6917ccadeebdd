"""The buses and switches of a pandapower network, which every element refers to."""

from collections import Counter
from typing import Any

from reportgen.publish.importers.draft import Draft, Row
from reportgen.publish.importers.panda.tables import Record, records

# IEC 60909-0 with pandapower's default tolerance at low voltage, 10 %.
C_MAX = 1.1
# How a switch's column `et` names the table of its element.
_SWITCH_TYPES = {"line": "l", "trafo": "t", "trafo3w": "t3"}


class PandaNetwork:
    """pandapower's `tables` on their way into a `draft`.

    Buses keep their names if every one has its own, and take their indices otherwise.
    """

    def __init__(self, tables: Any, draft: Draft) -> None:
        self.tables, self.draft = tables, draft
        buses = records(tables, "bus")
        uses = Counter(bus.name.casefold() for bus in buses)
        all_named = "" not in uses and len(uses) == len(buses)
        if not all_named and set(uses) != {""}:
            draft.note_adapted("Las barras llevan su índice, porque hay nombres repetidos o vacíos.")
        self.bus_id = {bus.index: bus.name if all_named else str(bus.index) for bus in buses}
        self.kv = {bus.index: bus.number("vn_kv") for bus in buses}
        draft.bus_kv = {self.bus_id[index]: kv for index, kv in self.kv.items()}
        self._out_of_service = {bus.index for bus in buses if not bus["in_service"]}
        opened = (switch for switch in records(tables, "switch") if not switch["closed"])
        self._open_ends = {(switch["et"], switch["element"], switch["bus"]) for switch in opened}

    def bus(self, record: Record, column: str = "bus") -> str:
        """The study's id for the bus in one of the record's columns."""
        return self.bus_id[record[column]]

    def is_open(self, branch: Record, column: str) -> bool:
        """Whether a switch is open between a line or a transformer and the bus in one of its columns."""
        return (_SWITCH_TYPES[branch.table], branch.index, branch[column]) in self._open_ends

    def is_live(self, record: Record, *columns: str) -> bool:
        """Whether the element is in service, and so are the buses in these columns."""
        buses = (record[column] for column in columns)
        return bool(record.values.get("in_service", True)) and self._out_of_service.isdisjoint(buses)

    def add_shunt(self, key: str, record: Record, row: Row) -> None:
        self.draft.add(key, record.names, self.is_live(record, "bus"), barra=self.bus(record), **row)
