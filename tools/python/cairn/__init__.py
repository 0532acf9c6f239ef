"""Exact shortest paths on graphs that keep changing.

    with cairn.from_edges([1, 2], [2, 3], [4.0, 5.0]) as db:
        db.distance(1, 3)
"""
from ._database import Database, Route
from ._making import from_edges, from_networkx, from_pandas, import_file
from ._values import Error

__version__ = "0.3.0"
__all__ = ["Database", "Error", "Route", "from_edges", "from_networkx", "from_pandas",
           "import_file"]
