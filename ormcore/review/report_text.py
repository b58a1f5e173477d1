"""The review report as Markdown and as one self-contained HTML page."""

from html import escape

from ormcore.export.escaping import markdown_text
from ormcore.review.report import Line, Report, Section

_STYLE = """
:root { color-scheme: light dark; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: top; padding: .4em .7em; overflow-wrap: break-word; }
th { background: #8882; white-space: nowrap; }
td { border-bottom: 1px solid #8884; }
td:first-child { width: 25%; }
"""


def as_markdown(report: Report) -> str:
    blocks = [f"# {markdown_text(report.title)}"]
    for section in report.sections:
        lines = [section.columns, *section.rows]
        header, *rows = (f"| {' | '.join(map(markdown_text, line))} |" for line in lines)
        table = "\n".join([header, "|" + " --- |" * len(section.columns), *rows])
        blocks += [f"## {_heading(section)}", table if rows else section.when_empty]
    return "\n\n".join(blocks) + "\n"


def as_html(report: Report) -> str:
    title = escape(report.title)
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
    ]
    for section in report.sections:
        rows = [_html_row("th", section.columns), *(_html_row("td", row) for row in section.rows)]
        table = "\n".join(["<table>", *rows, "</table>"])
        lines.append(f"<h2>{_heading(section)}</h2>")
        lines.append(table if section.rows else f"<p>{section.when_empty}</p>")
    return "\n".join([*lines, "</body>\n</html>\n"])


def _heading(section: Section) -> str:
    return f"{section.title} ({len(section.rows)})"


def _html_row(tag: str, cells: Line) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
