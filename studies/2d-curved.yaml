format: 1
name: 2d-curved
notes: |
  A cap resting in a curved seat, from a Gmsh mesh. Only contact holds the cap. Refinement puts the new nodes on the seat's arc.
model:
  mesh: curved.msh
  layers:
    - {region: cap, young: 5000, poisson: 0.3}
    - {region: base, young: 500, poisson: 0.35}
  interfaces:
    - {surface: contact, tresca: 0.05}
  clamped: [floor]
  roller: [sides]
  loads:
    - {surface: top, x: [1.0, 1.8], pressure: 1}
sweep:
  refinements: 3
