# Unstructured tetrahedra from dome.geo, solved as Gmsh makes them: there is no coarser mesh.
model:
  mesh: dome.msh
  layers:
    - {region: cap, young: 5000, poisson: 0.25}
    - {region: base, young: 500, poisson: 0.35}
  interfaces: [{tresca: 0.2}]
  clamped: [floor, right]
  roller: [left]
  body_force: [0, 0, -0.05]
  loads: [{surface: top, x: [0.6, 1.2], y: [0.8, 1.2], traction: [0, -2, -10]}]
