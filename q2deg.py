"""Reference values for the quasi-two-dimensional electron gas (arXiv:1009.3789).

These are the public names of ``q2deg_runtime``, and ``python -m q2deg`` is the command ``q2deg``.
"""

import sys
from typing import TYPE_CHECKING

import q2deg_runtime
from q2deg_runtime import __all__, __dir__  # noqa: F401

if TYPE_CHECKING:
    from q2deg_runtime import *  # noqa: F403


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'q2deg' has no attribute {name!r}")
    return getattr(q2deg_runtime, name)


if __name__ == "__main__":
    from q2deg_runtime.cli.main import main

    sys.exit(main())
