# A convergence study of stacked elastic layers.
#   interlayer validate FILE    checks it and estimates its memory
#   interlayer study FILE       runs it and writes reports/NAME/report.html
# Use any consistent units. These are metres and megapascals.
format: 1

model:
  size: [2]                     # the extent in plan: [x] is 2D, [x, y] is 3D
  plane: strain                 # in 2D: strain or stress
  layers:                       # top first; the walls and the floor are clamped
    - {thickness: 0.25, young: 5000, poisson: 0.35}
    - {thickness: 0.75, young: 200, poisson: 0.4}
  interfaces:                   # one fewer than layers
    - {tresca: 0.02}            # the largest shear traction that the interface carries
  loads:                        # tractions on patches of the top; the last axis points up
    - {x: [0.875, 1.125], traction: [0, -0.7]}

discretization:
  multiplier: p1                # p1, p1-rim or p0

sweep:
  h: {from: 1/4, to: 1/256}     # each mesh halves the last; the finest is the reference

probes:                         # points whose displacement, strain and stress are extrapolated
  - {name: under-load, layer: 1, at: [1], face: bottom}

# analysis:
#   fit: {from: 1/16, to: 1/128}    # fit the rates on these meshes only

# expect:                           # a miss makes `study` and `check` exit 1
#   rate: {total: [0.7, 1.0]}
