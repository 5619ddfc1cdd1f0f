"""Starts the grader, and lets it import a solution of one file, whatever that file is called.

Written by `assize export`.
"""

from __future__ import annotations

import runpy
import sys
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

GRADER, MODULE, INCLUDED = "{grader}", "{module}", "{included}"
HERE = Path(__file__).absolute().parent


class SolutionFinder:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        own = [file for file in HERE.glob("*.py") if file.name not in INCLUDED.split("/")]
        return spec_from_file_location(name, own[0]) if name == MODULE and len(own) == 1 else None


sys.path.insert(0, str(HERE))
sys.meta_path.insert(0, SolutionFinder)
runpy.run_path(str(HERE / GRADER), run_name="__main__")
