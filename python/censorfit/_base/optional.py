"""Packages that only some features need."""

import importlib
from typing import Any

_EXTRAS = {"matplotlib": "plot", "tqdm": "progress", "python_calamine": "excel"}


def require(module: str) -> Any:
    """Import a module, or say what to install."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {package}, which is censorfit's '{_EXTRAS.get(package, package)}' extra: "
            f"pip install {package.replace('_', '-')}"
        ) from error
