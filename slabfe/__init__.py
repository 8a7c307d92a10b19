"""Nonlinear finite-element analysis of reinforced concrete slabs.

The names in `__init__.pyi` are the whole public interface; sub-packages are internal. Each is imported on
first use, so that the command line starts quickly.
"""

import lazy_loader

_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name == "__version__":
        from slabfe.output.files.store import program_version

        return program_version()
    return _public(name)
