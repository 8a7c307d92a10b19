"""The commented models that `slabfe new` writes."""

import tomllib
from importlib.resources import files

from slabfe.errors import InputError
from slabfe.inputs.files import from_keys
from slabfe.model.model import Model

KINDS = {
    "punching-test": "a laboratory slab loaded to failure through a plate",
    "one-way": "a simply supported strip: design, deflection and cracks",
    "two-way": "a panel on four walls, whose steel the design finds",
    "flat-slab": "a floor on columns: design, punching, deflection and cracks",
}


def template(kind: str, key: str = "kind") -> bytes:
    if kind not in KINDS:
        raise InputError(f"{key}: {kind!r} is not known; use one of: {', '.join(KINDS)}")
    return (files("slabfe.inputs") / "models" / f"{kind}.toml").read_bytes()


def example(kind: str) -> Model:
    """One of the models that `slabfe new` writes, to try things on or to start from.

    Args:
        kind: "one-way", "two-way", "flat-slab" or "punching-test".

    Returns:
        The model.

    Examples:
        >>> import slabfe as sf
        >>> sf.example("flat-slab").slab.thickness
        260.0
    """

    return from_keys(tomllib.loads(template(kind).decode()))
