"""A solver of one's own: projected Gauss–Seidel on the dual problem, scored against Interlayer's solution."""

import numpy as np
from scipy.sparse.linalg import splu

import interlayer

problem = interlayer.assemble("2d-four-layer", h="1/16")
coupling, laws = problem.coupling, problem.laws
factor = splu(problem.stiffness.tocsc())

# Eliminating u = K⁻¹ (f − Gᵀλ) leaves the jumps w = b − F λ across the interfaces.
compliance = coupling @ factor.solve(coupling.T.toarray()) + problem.compliance.toarray()
free_jumps = coupling @ factor.solve(problem.load) - problem.gap
multipliers = np.zeros(len(free_jumps))


def relax(row: int, least: float, most: float) -> None:
    """Closes one jump, as far as the law's range of tractions allows."""
    jump = free_jumps[row] - compliance[row] @ multipliers
    multipliers[row] = min(max(multipliers[row] + jump / compliance[row, row], least), most)


reference = problem.solve()
print(f"{problem}\nsweep  energy error  L² error of λ")
for sweep in range(1, 1025):
    for point, (shear, normal) in enumerate(laws.rows):
        if normal < 0:
            continue  # The clamped rim has no multiplier.
        relax(normal, laws.least_pressure[point], np.inf)
        bound = laws.bound[point] + laws.friction[point] * max(multipliers[normal], 0)
        relax(shear, -bound, bound)
    if sweep.bit_count() == 1:
        ours = problem.solution(factor.solve(problem.load - coupling.T @ multipliers), multipliers)
        errors = ours.errors(reference)
        print(f"{sweep:5}  {errors['energy_error']:12.2e}  {errors['multiplier_l2_error']:13.2e}")

print("self-check:", ours.check)
