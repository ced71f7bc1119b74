format: 1
name: rounded-punch
notes: |
  NAFEMS contact benchmark 2, without friction: a round punch with a filleted edge on a softer base. Lengths are in mm, and stresses in MPa. The gap under the fillet comes from the mesh.
  On the axis, the base's top sinks by 0.130734 in code_aster's test SSNA122. That is the value on the test's own mesh, and is expected here on the coarsest. It is not converged: finer meshes give nearly 3% more.
  The finest mesh is held to 0.1340, the limit of an independent solution with the true fillet.
model:
  plane: axisymmetric
  mesh: punch.msh
  layers:
    - {region: punch, young: 210000, poisson: 0.3}
    - {region: foundation, young: 70000, poisson: 0.3}
  interfaces:
    - {surface: contact, tresca: 0}
  clamped: [floor]
  loads:
    - {surface: load, pressure: 100}
sweep:
  refinements: 4
probes:
  - {name: axis, layer: 2, at: [0, 0]}
expect:
  coarsest:
    probes:
      axis: {displacement_vertical: [-0.130734 * 1.01, -0.130734 * 0.99]}
  probes:
    axis: {displacement_vertical: [-0.1340 * 1.01, -0.1340 * 0.99]}
