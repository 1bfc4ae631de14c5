"""Worked solutions of heat conduction problems, derived step by step and verified."""

from typing import TYPE_CHECKING

from derive.errors import DeriveError

if TYPE_CHECKING:
    from derive.api.checking import Report, check
    from derive.api.public import Problem, Solution, load, loads, solve
    from derive.api.sweeps import Sweep, sweep
    from derive.api.variants import generate

__all__ = [
    "DeriveError",
    "Problem",
    "Report",
    "Solution",
    "Sweep",
    "check",
    "generate",
    "load",
    "loads",
    "solve",
    "sweep",
]

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> object:
        """The API is loaded on first use, so that the command starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module 'derive' has no attribute {name!r}")
        from derive.api import checking, public, sweeps, variants

        modules = (public, checking, sweeps, variants)
        return next(getattr(module, name) for module in modules if hasattr(module, name))

    def __dir__() -> list[str]:
        return __all__
