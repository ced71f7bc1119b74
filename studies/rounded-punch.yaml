format: 1
name: rounded-punch
notes: |
  NAFEMS contact benchmark 2, without friction: a round punch with a filleted edge on a softer base. Lengths are in mm, and stresses in MPa.
  The base's top sinks by 0.130734 on the axis, as in code_aster's test SSNA122. The gap under the fillet comes from the mesh.
model:
  plane: axisymmetric
  mesh: punch.msh
  layers:
    - {region: punch, young: 210000, poisson: 0.3}
    - {region: base, young: 70000, poisson: 0.3}
  interfaces:
    - {surface: [nose, seat], tresca: 0}
  clamped: [floor]
  loads:
    - {surface: top, pressure: 100}
discretization:
  element: p2
sweep:
  refinements: 3
probes:
  - {name: axis, layer: 2, at: [0, 200]}
expect:
  probes:
    axis: {displacement_vertical: [-0.130734 * 1.01, -0.130734 * 0.99]}
