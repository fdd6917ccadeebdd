"""Buses, utility supplies and the branches between buses."""

from reportgen.study.schema import types as t
from reportgen.study.schema.base import Element, Model, Shunt, key

LOW_VOLTAGE_LIMIT_V = 1000.0
TEMPERATURES = {"ge": -50, "le": 1000}


class Bus(Model):
    id: t.Id = key("id", "Identificador de la barra")
    voltage_v: t.Voltage | None = key("tension", "Tensión nominal entre fases", None, gt=0)
    name: t.Text | None = key("nombre", "Nombre de la barra", None)


class SourceLevel(Model):
    """A supply's strength: one of z1, power or current; and at most one of z0, power or current to ground."""

    z1: t.LumpedImpedance | None = key("z1", "Impedancia de secuencia positiva", None)
    z0: t.LumpedImpedance | None = key("z0", "Impedancia de secuencia cero", None)
    power_3ph_va: t.FaultPower | None = key("potencia_3f", "Potencia de falla trifásica, o «infinita»", None, gt=0)
    current_3ph_a: t.Current | None = key("corriente_3f", "Corriente de falla trifásica", None, gt=0)
    power_1ph_va: t.FaultPower | None = key("potencia_1f", "Potencia de falla monofásica, √3·U·I", None, gt=0)
    current_1ph_a: t.Current | None = key("corriente_1f", "Corriente de falla monofásica", None, gt=0)
    x_r: t.Number | None = key("x_r", "Relación X/R de la falla trifásica", None, gt=0)
    x_r_1ph: t.Number | None = key("x_r_1f", "Relación X/R de la falla monofásica", None, gt=0)


class Source(SourceLevel, Shunt):
    minimum: SourceLevel | None = key("minima", "La red en su condición más débil", None)
    operating_pu: t.Ratio = key("tension_de_operacion", "Tensión que sostiene en el flujo de carga", 1.0, gt=0)

    @property
    def energises(self) -> bool:
        return True


class Series(Element):
    """An element between two buses of one voltage level."""

    from_bus: t.Id = key("de", "Barra de origen")
    to_bus: t.Id = key("a", "Barra de destino")

    @property
    def buses(self) -> tuple[str, ...]:
        return self.from_bus, self.to_bus


class Line(Series):
    """Given by conductor and structure, by cable (with `z0` if the cable lacks it), or by z1 and z0."""

    length_m: t.Length | None = key("longitud", "Longitud del tramo", None, ge=0)
    conductor: t.Text | None = key("conductor", "Conductor de fase, del catálogo", None)
    structure: t.Text | None = key("estructura", "Estructura, del catálogo", None)
    neutral: t.Text | None = key("neutro", "Conductor del neutro, si la estructura lo lleva", None)
    cable: t.Text | None = key("cable", "Cable aislado, del catálogo", None)
    z1: t.LineImpedance | None = key("z1", "Impedancia de secuencia positiva, total o por longitud", None)
    z0: t.LineImpedance | None = key("z0", "Impedancia de secuencia cero, total o por longitud", None)
    phases: t.Phases = key("fases", "Fases presentes", "ABC")
    parallel: t.Count = key("en_paralelo", "Circuitos iguales en paralelo", 1, ge=1)
    ampacity_a: t.Current | None = key("ampacidad", "Ampacidad de cada circuito", None, gt=0)
    final_temperature_c: t.Temperature = key(
        "temperatura_final", "Temperatura al final de la falla (IEC)", 80.0, **TEMPERATURES
    )


class Reactor(Series):
    x: t.RealImpedance | t.Auto = key("x", "Reactancia por fase, o «auto» para elegirla")
    x_r: t.Number | None = key("x_r", "Relación X/R", None, gt=0)


class Leakage(Model):
    """The short-circuit impedance between two windings. A real `z` or `z0` is a magnitude."""

    z: t.LumpedImpedance = key("z", "Impedancia de cortocircuito; en ohms, vista desde el lado de mayor tensión")
    z0: t.LumpedImpedance | None = key("z0", "Impedancia de secuencia cero", None)
    x_r: t.Number | None = key("x_r", "Relación X/R", None, gt=0)
    r: t.RealImpedance | None = key("r", "Parte resistiva de la impedancia", None)
    copper_loss_w: t.ActivePower | None = key("perdidas_cobre", "Pérdidas con carga nominal", None, ge=0)


class Transformer(Leakage, Element):
    high_bus: t.Id = key("alta", "Barra del lado de alta tensión")
    low_bus: t.Id = key("baja", "Barra del lado de baja tensión")
    power_va: t.ApparentPower = key("potencia", "Potencia nominal", gt=0)
    voltages_v: t.Voltages = key("tensiones", "Tensiones nominales, alta/baja")
    connection: t.Connection = key("conexion", "Grupo vectorial, como Dyn1")
    high_neutral: t.Neutral | None = key("neutro_alta", "Puesta a tierra del neutro de alta", None)
    low_neutral: t.Neutral | None = key("neutro_baja", "Puesta a tierra del neutro de baja", None)
    tap: t.Ratio = key("derivacion", "Derivación en alta, respecto de la nominal: +2.5 %", 0.0, gt=-0.5, lt=0.5)
    on_load_tap_changer: t.Flag = key("cambiador_bajo_carga", "Si tiene cambiador de derivaciones bajo carga", False)

    @property
    def buses(self) -> tuple[str, ...]:
        return self.high_bus, self.low_bus

    @property
    def neutrals(self) -> tuple[t.Neutral | None, ...]:
        return self.high_neutral, self.low_neutral

    @property
    def winding_powers_va(self) -> tuple[float, ...]:
        return self.power_va, self.power_va


class ThreeWindingTransformer(Element):
    """Each pair's impedance is on the smaller rating of the pair."""

    high_bus: t.Id = key("alta", "Barra del devanado de alta tensión")
    middle_bus: t.Id = key("media", "Barra del devanado de media tensión")
    low_bus: t.Id = key("baja", "Barra del devanado de baja tensión")
    powers_va: t.ApparentPowers = key("potencias", "Potencias nominales, alta/media/baja")
    voltages_v: t.Voltages = key("tensiones", "Tensiones nominales, alta/media/baja")
    connection: t.Connection = key("conexion", "Grupo vectorial, como YNyn0d1")
    high_middle: Leakage = key("alta_media", "Impedancia entre alta y media")
    high_low: Leakage = key("alta_baja", "Impedancia entre alta y baja")
    middle_low: Leakage = key("media_baja", "Impedancia entre media y baja")
    high_neutral: t.Neutral | None = key("neutro_alta", "Puesta a tierra del neutro de alta", None)
    middle_neutral: t.Neutral | None = key("neutro_media", "Puesta a tierra del neutro de media", None)
    low_neutral: t.Neutral | None = key("neutro_baja", "Puesta a tierra del neutro de baja", None)
    tap: t.Ratio = key("derivacion", "Derivación en alta, respecto de la nominal: +2.5 %", 0.0, gt=-0.5, lt=0.5)

    @property
    def buses(self) -> tuple[str, ...]:
        return self.high_bus, self.middle_bus, self.low_bus

    @property
    def neutrals(self) -> tuple[t.Neutral | None, ...]:
        return self.high_neutral, self.middle_neutral, self.low_neutral

    @property
    def winding_powers_va(self) -> tuple[float, ...]:
        return self.powers_va


AnyTransformer = Transformer | ThreeWindingTransformer
