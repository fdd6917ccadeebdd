"""Rotating machines."""

from typing import Literal

from reportgen.study.schema import types as t
from reportgen.study.schema.base import Shunt, key
from reportgen.study.schema.loads import ReactiveControl

MachineKind = Literal["sincrono", "induccion"]


class Machine(Shunt):
    voltage_v: t.Voltage | None = key("tension", "Tensión nominal; por omisión, la de la barra", None, gt=0)
    xd2: t.RealImpedance | None = key("xd2", "Reactancia subtransitoria", None)
    starting_current_pu: t.Ratio | None = key("corriente_de_arranque", "Corriente a rotor bloqueado", None, gt=0)
    x2: t.RealImpedance | None = key("x2", "Reactancia de secuencia negativa", None)
    x0: t.RealImpedance | None = key("x0", "Reactancia de secuencia cero", None)
    x_r: t.Number | None = key("x_r", "Relación X/R", None, gt=0)
    r: t.RealImpedance | None = key("r", "Resistencia del estator", None)
    neutral: t.Neutral | None = key("neutro", "«solido», «aislado», su impedancia o la corriente de su resistor", None)
    power_factor: t.Number | None = key("fp", "Factor de potencia nominal", None, gt=0, le=1)
    speed_rpm: t.Speed | None = key("velocidad", "Velocidad nominal", None, gt=0)
    rotor_r: t.RealImpedance | None = key("r_rotor", "Resistencia del rotor de inducción (modelo d-q)", None)
    xm: t.RealImpedance | None = key("xm", "Reactancia de magnetización, en las de inducción (modelo d-q)", None)
    inertia_s: t.Duration | None = key("inercia", "Constante de inercia H, en las de inducción", None, ge=0.01)

    @property
    def is_grounded(self) -> bool:
        return self.neutral not in (None, "aislado")


class Generator(ReactiveControl, Machine):
    kind: MachineKind = key("tipo", "Tipo de máquina", "sincrono")
    power_va: t.ApparentPower = key("potencia", "Potencia nominal", gt=0)
    xd1: t.RealImpedance | None = key("xd1", "Reactancia transitoria", None)
    xd: t.RealImpedance | None = key("xd", "Reactancia síncrona", None)
    td2_s: t.Duration | None = key("td2", "Constante de tiempo subtransitoria de cortocircuito", None, gt=0)
    td1_s: t.Duration | None = key("td1", "Constante de tiempo transitoria de cortocircuito", None, gt=0)
    ta_s: t.Duration | None = key("ta", "Constante de tiempo de armadura", None, gt=0)
    dampers: t.Flag = key("amortiguadores", "Devanados amortiguadores, que un hidrogenerador puede no tener", True)
    steady_factor: t.Number | None = key("lambda", "Corriente permanente de falla entre la nominal (IEC)", None, gt=0)
    output_w: t.ActivePower | None = key("generacion", "Potencia activa que entrega", None, ge=0)
    unit_transformer: t.Id | None = key("transformador_de_bloque", "Transformador con el que forma un bloque", None)
    voltage_range: t.Ratio = key("rango_de_tension", "Rango de regulación de tensión, pG (IEC)", 0.0, ge=0)

    @property
    def energises(self) -> bool:
        return self.kind == "sincrono"


class Motor(Machine):
    kind: MachineKind = key("tipo", "Tipo de máquina", "induccion")
    power: t.AnyPower = key("potencia", "Potencia de cada motor: eléctrica en VA, o en la flecha en W o hp")
    efficiency: t.Ratio | None = key("eficiencia", "Eficiencia nominal", None, gt=0, le=1)
    count: t.Count = key("cantidad", "Motores iguales en el grupo", 1, ge=1)


AnyMachine = Generator | Motor
