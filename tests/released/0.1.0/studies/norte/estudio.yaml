formato: 1

estudio:
  titulo: Alimentador de prueba de 13.8 kV
  clave: norte
  revision: A
  fecha: 2026-12-20
  cliente: Cliente de prueba

sistema: {norma: ansi, frecuencia: 60 Hz, resistividad: 100 ohm-m, resistencia_de_falla: 20 ohm}

criterios:
  secuencias: [{barra: 12, falla: monofasica}]

textos:
  objetivo: objetivo.md

barras:
  - {id: SE, tension: 13.8 kV}

acometidas:
  - {id: red, barra: SE, corriente_3f: 4.5 kA, corriente_1f: 4.8 kA, x_r: 12}

lineas: tramos.csv

transformadores:
  - {id: T1, alta: 12, baja: BT, potencia: 300 kVA, tensiones: 13.8/0.48 kV, z: 4 %, x_r: 3, conexion: Dyn1}

motores:
  - {id: M1, barra: BT, potencia: 100 kVA, velocidad: 1800 rpm, xd2: 0.17 pu, x_r: 8}

cargas:
  - {id: C1, barra: 11, potencia: 1200 kVA, fp: 0.95}
  - {id: C2, barra: BT, potencia: 110 kVA, fp: 0.9}

inversores:
  - {id: FV, barra: BT, potencia: 100 kVA, generacion: 90 kW, en_servicio: no}

interruptores:
  - {id: 52-1, en: L1, tension_maxima: 15.5 kV, interruptiva: 25 kA, ciclos: 5}

relevadores:
  - {id: R1, interruptor: 52-1, ajuste: auto}

restauradores:
  - id: RA1
    en: L2
    interruptiva: 12 kA
    arranque: 140 A
    arranque_tierra: 40 A
    rapida: {curva: IEC EI, dial: 0.02, operaciones: 1}
    lenta: {curva: IEC EI, dial: 0.2, operaciones: 2}
    recierres: [0.65 s, 2 s]

# F1 no coordina con RA1, y no tiene la capacidad interruptiva que necesita.
fusibles:
  - {id: F1, en: L3, eslabon: 65T, interruptiva: 2 kA, tension_maxima: 15 kV}
  - {id: F2, en: T1, eslabon: auto, interruptiva: 10 kA}

escenarios:
  - {id: base, titulo: Sin generación}
  - {id: solar, titulo: Con generación, en_servicio: [FV]}
