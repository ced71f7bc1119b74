format: 1
name: rounded-punch-coulomb
notes: |
  NAFEMS contact benchmark 2, with Coulomb friction of 0.1: a round punch with a filleted edge on a softer base. Lengths are in mm, and stresses in MPa. The gap under the fillet comes from the mesh.
  On the axis, the base's top sinks by 0.128580 in code_aster's test SSNA122. That is the value on the test's own mesh, and is expected here on the coarsest. It is not converged: finer meshes give nearly 3% more.
model:
  plane: axisymmetric
  mesh: punch.msh
  layers:
    - {region: punch, young: 210000, poisson: 0.3}
    - {region: foundation, young: 70000, poisson: 0.3}
  interfaces:
    - {surface: contact, coulomb: 0.1}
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
      axis: {displacement_vertical: [-0.128580 * 1.01, -0.128580 * 0.99]}
