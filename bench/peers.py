"""Our solve beside GetFEM, CHOLMOD and PyAMG, and the plot of time against dofs."""

import math

import getfem_peer
import matplotlib.pyplot as plt
from layers import MODELS
from linear_peers import linear_seconds
from measure import ROOT, report, solve

# Per study: 1/H for GetFEM and the speed-up wanted over it, then the same for the contact-free peers.
TARGETS = {
    "2d-four-layer": (128, 250, [256, 512], 30),
    "3d-three-layer": (8, 250, [16], 20),
    "strip": (128, 30, [256], 1),
    "block": (8, 30, [16], 1),
}
# GetFEM projects at quadrature points and we at nodes, so the two discrete solutions differ slightly.
AGREEMENT = 5e-3

# Seconds by solver and 1/H.
Times = dict[str, dict[int, float]]


def compare(study: str) -> Times:
    model, (n, wanted, linear_meshes, wanted_linear) = MODELS[study], TARGETS[study]
    settings, answer = getfem_peer.best_answer(model, n)
    ours = solve(study, n)
    norms = [layer["energy_norm"] for layer in ours.solution["layers"]]
    difference = math.dist(norms, answer.energy_norms) / math.hypot(*norms)
    if not (difference <= AGREEMENT and math.isfinite(answer.seconds)):
        raise RuntimeError(f"GetFEM gives {answer} where we give {norms}")
    detail = f"{answer.seconds:.1f} s with {settings} against {ours.solve_seconds:.3f} s"
    detail += f"; energy norms {difference:.0e} apart"
    report(
        f"{study}, H = 1/{n}: GetFEM's time over ours",
        answer.seconds / ours.solve_seconds,
        at_least=wanted,
        detail=detail,
    )
    times: Times = {
        "GetFEM": {n // 2: getfem_peer.solve(model, n // 2, settings).seconds, n: answer.seconds},
        "CHOLMOD": {},
        "PyAMG": {},
    }
    for mesh in [linear_meshes[0] // 2, *linear_meshes]:
        peers = linear_seconds(model, mesh)
        for name, seconds in peers.items():
            times[name][mesh] = seconds
        if mesh in linear_meshes:
            seconds = solve(study, mesh).solve_seconds
            detail = ", ".join(f"{name} {value:.1f} s" for name, value in peers.items()) + f" against {seconds:.3f} s"
            report(
                f"{study}, H = 1/{mesh}: the faster contact-free peer over ours",
                min(peers.values()) / seconds,
                at_least=wanted_linear,
                detail=detail,
            )
    return times


def plot(peers: dict[str, Times], finest: dict[str, int]) -> None:
    plt.rcParams.update({"svg.hashsalt": "interlayer", "svg.fonttype": "none"})
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True, layout="constrained")
    for panel, (study, times) in zip(axes, peers.items(), strict=True):
        meshes = [
            finest[study] >> halvings
            for halvings in range(finest[study].bit_length())
            if finest[study] >> halvings >= min(times["GetFEM"])
        ]
        runs = {n: solve(study, n) for n in meshes}
        curves = {"Interlayer": {n: run.solve_seconds for n, run in runs.items()}, **times}
        for (name, curve), marker in zip(curves.items(), "os^D", strict=True):
            label = name if name in ("Interlayer", "GetFEM") else f"{name}, no contact"
            panel.loglog([runs[n].solution["dofs"] for n in curve], list(curve.values()), marker=marker, label=label)
        panel.set(title=study, xlabel="dofs")
        panel.grid(color="0.9")
    axes[0].set_ylabel("seconds")
    axes[1].legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    figure.savefig(ROOT / "docs" / "performance.svg", metadata={"Date": None})
