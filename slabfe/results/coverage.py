"""Which of a design's checks governs each element."""

import numpy as np

from slabfe.results.findings import ELEMENT, Step

# The values of the field `governing_check` count these from 0. Each has the beginning of its fields' names.
GOVERNING = {
    "no demand": "none",
    "bars": "utilisation_",
    "concrete": "concrete_utilisation",
    "one-way shear": "shear_utilisation",
    "punching": "punching_utilisation",
    "beam": "beam_utilisation",
}
SHEAR_SKIPPED = "no shear, or within d of a support or load, in a beam, or where punching governs"
SHEAR_BESIDE_PUNCHING = "one-way shear counts only the part that the check of punching leaves"
_NO_DEMAND = 1e-3


def coverage(fields: Step, sized: set[str]) -> Step:
    """`sized` names the fields of bars that the design sizes: they are always fully used, which tells nothing."""
    count = len(fields[ELEMENT + "concrete_utilisation"])
    used = np.zeros((len(GOVERNING), count))
    for row, start in zip(used, GOVERNING.values(), strict=True):
        for key in (key for key in fields if key.startswith(ELEMENT + start) and key not in sized):
            np.maximum(row, fields[key], out=row)
    highest = used.max(axis=0)
    which = np.where(highest > _NO_DEMAND, used.argmax(axis=0), 0)
    return {ELEMENT + "governing_check": which, ELEMENT + "governing_utilisation": highest}
