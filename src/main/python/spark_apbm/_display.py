"""What the results share: rows that show as text, as HTML in a notebook, and in pandas."""

from __future__ import annotations

import abc
import html
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas

_MOST_SHOWN_ROWS = 60


class Table(abc.ABC):
    """A result with a caption and rows."""

    @abc.abstractmethod
    def _caption(self) -> str: ...

    @abc.abstractmethod
    def _columns(self) -> Sequence[str]: ...

    @abc.abstractmethod
    def _rows(self) -> Sequence[Sequence[object]]: ...

    def to_pandas(self) -> pandas.DataFrame:
        """All rows of the table. It needs pandas."""
        import pandas

        return pandas.DataFrame(list(self._rows()), columns=list(self._columns()))

    def _shown(self) -> list[list[str]]:
        """The header and the cells; of a long table, its two ends."""
        # A remark repeats the caption.
        columns = [name for name in self._columns() if name != "remark"]
        rows = [[_cell(value) for value in row[: len(columns)]] for row in self._rows()]
        if len(rows) > _MOST_SHOWN_ROWS:
            rows[_MOST_SHOWN_ROWS // 2 : -_MOST_SHOWN_ROWS // 2] = [["..."] * len(rows[0])]
        return [columns, *rows] if rows else []

    def __repr__(self) -> str:
        shown = self._shown()
        widths = [max(map(len, column)) for column in zip(*shown)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in shown]
        return "\n".join([self._caption(), *lines])

    def _repr_html_(self) -> str:
        caption = "".join(f"<p>{html.escape(line)}</p>" for line in self._caption().splitlines())
        rows = [_html_row("td" if i else "th", row) for i, row in enumerate(self._shown())]
        return f"{caption}<table>{''.join(rows)}</table>" if rows else caption


def framed(page: str, title: str) -> str:
    """In a frame, a page's styles leave the notebook alone, and no script could run."""
    style = "width: 100%; height: 80vh; min-height: 600px; border: 0"
    return f'<iframe title="{title}" sandbox style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def _cell(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _html_row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"
