"""One table in several notations. Whatever is in a cell stays text."""

import html
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    "~": r"$\sim$",
    "^": r"\^{}",
    "\\": r"\textbackslash{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
}


def abridge(text: str, width: int = 60) -> str:
    return text if len(text) <= width else f"{text[: width - 20]} ... {text[-15:]}"


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_~|<>\[\]&$])", r"\\\1", text)


def _latex(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in text)


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[Sequence[str]]  # One or more lines.
    rows: Sequence[Sequence[str]]
    labels: int = 1  # The leading columns that hold text, and are set flush left.
    notes: Sequence[str] = ()

    def _by_column(self, left: str, right: str) -> list[str]:
        return [left if i < self.labels else right for i in range(len(self.header[0]))]

    def text(self) -> str:
        lines = [*self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        formats = [f"{side}{w}" for side, w in zip(self._by_column("<", ">"), widths, strict=True)]
        body = ["  ".join(map(format, line, formats)).rstrip() for line in lines]
        return "\n".join([self.title, *body, *self.notes])

    def markdown(self) -> str:
        def line(cells: Sequence[str], escape: Callable[[str], str] = _markdown) -> str:
            return f"| {' | '.join(map(escape, cells))} |"

        header = [" ".join(column).strip() for column in zip(*self.header, strict=True)]
        body = [line(header), line(self._by_column(":--", "--:"), str), *map(line, self.rows)]
        return (
            "\n\n".join([_markdown(self.title), "\n".join(body), *map(_markdown, self.notes)])
            + "\n"
        )

    def latex(self) -> str:
        def block(lines: Sequence[Sequence[str]]) -> list[str]:
            return [*(" & ".join(map(_latex, line)) + r" \\" for line in lines), r"\hline"]

        columns = self._by_column("l", "r")
        notes = [rf"\multicolumn{{{len(columns)}}}{{l}}{{{_latex(n)}}} \\" for n in self.notes]
        start = [f"% {self.title}", rf"\begin{{tabular}}{{{''.join(columns)}}}", r"\hline"]
        return "\n".join(
            [*start, *block(self.header), *block(self.rows), *notes, r"\end{tabular}", ""]
        )

    def html(self) -> str:
        sides = self._by_column("left", "right")

        def block(lines: Sequence[Sequence[str]], tag: str) -> str:
            def cell(text: str, side: str) -> str:
                return f'<{tag} style="text-align:{side}">{html.escape(text)}</{tag}>'

            return "".join(f"<tr>{''.join(map(cell, line, sides))}</tr>" for line in lines)

        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        return (
            f"<table><caption>{html.escape(self.title)}</caption>"
            f"<thead>{block(self.header, 'th')}</thead>"
            f"<tbody>{block(self.rows, 'td')}</tbody></table>{notes}"
        )
