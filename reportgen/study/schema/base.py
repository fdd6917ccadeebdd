"""What every part of the schema is made of."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from reportgen.study.schema.types import Flag, Id


def key(name: str, description: str, default: Any = ..., **limits: Any) -> Any:
    """A key of the study file. The description reaches users through the JSON Schema, so it is Spanish."""
    return Field(default, alias=name, description=description, **limits)


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, defer_build=True)

    def states(self, attribute: str) -> bool:
        """Whether the study gave this value. A default that affects a figure is reported as an assumption."""
        return attribute in self.model_fields_set


class Element(Model):
    """Ids are unique among all the elements of a study. Buses have ids of their own."""

    id: Id = key("id", "Identificador del elemento")
    in_service: Flag = key("en_servicio", "Si el elemento está en servicio", True)

    @property
    def buses(self) -> tuple[str, ...]:
        """The buses that the element touches."""
        return ()

    @property
    def energises(self) -> bool:
        """Whether it gives its bus a voltage by itself."""
        return False


class Shunt(Element):
    """An element connected at one bus."""

    bus: Id = key("barra", "Barra a la que se conecta")

    @property
    def buses(self) -> tuple[str, ...]:
        return (self.bus,)
