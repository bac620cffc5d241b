"""Packages that only some features need."""

import importlib
from typing import Any

_EXTRAS = {"scipy": "scipy", "pandas": "pandas", "matplotlib": "plot", "tqdm": "progress"}


def require(module: str) -> Any:
    """Import a module, or say what to install."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {package}, which is censorfit's '{_EXTRAS[package]}' extra: "
            f"pip install {package}"
        ) from error
