"""Translates the figures of --stats to the fields that snobgrep must print, and to Spark SQL."""

import re
from dataclasses import dataclass
from decimal import Decimal

NUMBER_TYPE = "DECIMAL(38, 18)"


@dataclass(frozen=True)
class Figure:
    """A figure such as `count` or `p95(bytes)`."""

    statistic: str
    argument: str | None

    @classmethod
    def parse(cls, text: str) -> "Figure":
        if text == "count":
            return cls("count", None)
        call = re.fullmatch(r"(sum|min|max|mean|distinct|p100|p\d\d?(?:\.\d+)?)\((.+)\)", text)
        # In `sum(a) / sum(b)` the first parenthesis closes too early.
        if call is None or call[2].find(")") < call[2].find("("):
            raise ValueError(f"`{text}` is not count, or one of sum, min, max, mean, distinct and pN of a field")
        return cls(call[1], call[2])

    @property
    def is_of_numbers(self) -> bool:
        return self.statistic not in ("count", "distinct")

    @property
    def field(self) -> str:
        """What snobgrep prints for it. A cell is empty only if the record has no value."""
        if self.argument is None:
            return '""'
        # Adding 0 makes a plain number of `1,200`, `1.5s` or `2KiB`. The `=` tells empty text from a missing field.
        return f"({self.argument}) + 0" if self.is_of_numbers else f'"=" ({self.argument})'

    @property
    def column_type(self) -> str:
        return NUMBER_TYPE if self.is_of_numbers else "BINARY"

    def value(self, cell: bytes) -> Decimal | bytes | None:
        """The typed value of a printed cell."""
        if not cell:
            return None
        return Decimal(cell.decode()) if self.is_of_numbers else cell

    def aggregate(self, column: str) -> str:
        match self.statistic:
            case "count":
                return "count(*)"
            case "distinct":
                return f"count(DISTINCT {column})"
            case "sum":
                return f"coalesce(sum({column}), 0)"
            case "min" | "max" | "mean":
                return f"{self.statistic}({column})"
            case percentile:
                # Spark's own percentiles go through floating point, so the nearest rank is picked here.
                rank = f"greatest(1, ceil({column}_count * {Decimal(percentile[1:]) / 100:f}))"
                return f"max(CASE WHEN {column}_rank = {rank} THEN {column} END)"


def schema(key_count: int, figures: list[Figure]) -> str:
    """The columns of the records. Text is binary, so that two values which are not UTF-8 stay different."""
    keys = [f"key{index} BINARY" for index in range(key_count)]
    return ", ".join(keys + [f"value{index} {figure.column_type}" for index, figure in enumerate(figures)])


def query(key_count: int, figures: list[Figure]) -> str:
    """The SQL that groups the view `records`. Spark drops the window functions that no percentile uses."""
    keys = [f"key{index}" for index in range(key_count)]
    partition, grouping = (f"{clause} BY {', '.join(keys)}" if keys else "" for clause in ("PARTITION", "GROUP"))
    windows, aggregates = [], []
    for index, figure in enumerate(figures):
        column = f"value{index}"
        windows.append(f"row_number() OVER ({partition} ORDER BY {column} NULLS LAST) AS {column}_rank")
        windows.append(f"count({column}) OVER ({partition}) AS {column}_count")
        aggregates.append(f"{figure.aggregate(column)} AS figure{index}")
    return f"""
        SELECT {", ".join(keys + aggregates)}
        FROM (SELECT *, {", ".join(windows)} FROM records)
        {grouping}
        ORDER BY {", ".join(["figure0 DESC NULLS LAST", *keys])}
    """
