"""Makes `pip install .` stop with one sentence on a Python that seimei cannot be installed into."""

import runpy
from pathlib import Path

from hatchling.metadata.plugin.interface import MetadataHookInterface


class PythonCheck(MetadataHookInterface):
    def update(self, metadata: dict) -> None:
        runpy.run_path(str(Path(self.root, "run.py")))["require_suitable_python"]()
