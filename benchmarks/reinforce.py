"""`slabfe reinforce` on five floors: time, weight, the drawing against the schedule, and a load test of the result.

python benchmarks/reinforce.py [EXAMPLE ...]
"""

import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ezdxf
import numpy as np

import slabfe as sf
from slabfe.materials.properties import ConcreteProperties

EXAMPLES = Path(__file__).parent.parent / "examples"
FLOORS = ("two-span-strip", "raft", "slab-on-beams", "l-shaped-floor", "office-floor")


def drawn_kg(path, density=7.85e-6):
    total = 0.0
    for line in ezdxf.readfile(path).modelspace().query('LWPOLYLINE[layer ? ".*-BARS"]'):
        _, count, diameter, _ = (tag.value for tag in line.get_xdata("SLABFE"))
        length = np.linalg.norm(np.diff(line.get_points("xy"), axis=0), axis=1).sum()
        total += count * length * math.pi * diameter**2 / 4 * density
    return total


def carried_share(model):
    """Of 1.35 G + 1.5 Q, with B500 at fyd and the concrete at fcd. G is held, and Q raised until the slab fails."""
    weight = 1.35 * model.concrete.unit_weight
    concrete = sf.Concrete(fc=ConcreteProperties.of(model.concrete).fck / 1.5, unit_weight=weight)
    is_held = [model.all_cases[load.case].kind == "permanent" for load in model.loads]
    loads = [
        load.replace(value=load.value * (1.35 if held else 1.5))
        for load, held in zip(model.loads, is_held, strict=True)
    ]
    weakened = model.replace(
        concrete=concrete,
        rebar={"B500B": sf.Steel(fy=500 / 1.15)},
        loads=loads,
        mesh={"size": max(model.mesh.size, 2 * model.slab.thickness)},
        analysis=[sf.Linear(), sf.LoadTest()],
    )
    whole, test = sf.run(weakened).analyses
    return (float(test.steps[0]["load_kN"]) + test.capacity.load_kN) / whole.load_kN, test.capacity.mode


def main():
    print("floor, s, thickness, steel / required, the same with a mesh, zones, drawing / schedule, load carried")
    for name in sys.argv[1:] or FLOORS:
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            command = [
                sys.executable,
                "-m",
                "slabfe",
                "reinforce",
                EXAMPLES / f"{name}.toml",
                "--json",
                "--out",
                folder,
            ]
            found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
            seconds, drawn = time.perf_counter() - start, drawn_kg(Path(folder) / "bars.dxf")
            share, mode = carried_share(sf.read_model(Path(folder) / "reinforced.toml"))
        ratios = ", ".join(f"{found['steel_kg'] / found[key]:.2f}" for key in ("required_kg", "required_with_mesh_kg"))
        print(
            f"{name}, {seconds:.0f}, {found['thickness_mm']:g}, {ratios}, {found['extra_zones']}, "
            f"{drawn / found['schedule_kg']:.4f}, {share:.2f} ({mode}); {found['verdict']}",
            flush=True,
        )


if __name__ == "__main__":
    main()
