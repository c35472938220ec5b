"""The one reader of CSV files and workbooks."""

from isorisk.tables.columns import Column
from isorisk.tables.reader import Table, read_table

__all__ = ["Column", "Table", "read_table"]
