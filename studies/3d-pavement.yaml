format: 1
name: 3d-pavement
notes: |
  The pavement of Zhang et al., arXiv 2406.04504, Sections 5.1 to 5.3. The paper gives the whole model, but not its mesh.
  The paper draws its maps with the multiplier space p1-rim. These use p1, which is compared with it below.
model:
  size: [8, 4]
  layers:
    - {thickness: 0.4, young: 5e3, poisson: 0.25}
    - {thickness: 0.8, young: 2e3, poisson: 0.25}
    - {thickness: 1.6, young: 2e2, poisson: 0.4}
  interfaces:
    - {tresca: 0.2}
    - {tresca: 0.05}
  body_force: [0, 0, -0.05]
  loads:
    - {x: [3.8, 4.4], y: [1.8, 2.2], traction: [0, -4.5, -22.5]}
sweep:
  h: [0.2, 0.16, 0.1]
compare:
  multipliers: [p0, p1-rim, p1]
  methods: [mixed, ldm]
