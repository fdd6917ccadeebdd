formato: 1
basado_en: estudio.yaml

estudio:
  revision: B
  fecha: 2026-12-21
  revisiones:
    - {revision: B, fecha: 2026-12-21, descripcion: Recalibración de L2 y cambio de F1}

lineas:
  - {id: L2, conductor: ACSR 266.8}

fusibles:
  - {id: F1, eslabon: 40T, interruptiva: 10 kA}
