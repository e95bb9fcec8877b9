"""What a page says, read without a browser."""

import html
import re


def visible_text(page):
    return html.unescape(re.sub(r"(?s)<(script|style).*?</\1>|<[^>]+>", "", page))


def table_names(page):
    return re.findall(r'class="table" id="table-([^"]+)"', page)


def table_of(page, name):
    """Every row's cells, under any choice: the headings first, and the footer last."""
    table = page.split(f'id="table-{name}"')[1].split("</table>")[0]
    return [
        [
            " ".join(visible_text(cell).split())
            for cell in re.findall(r"(?s)<t[hd]\b[^>]*>(.*?)</t[hd]>", row)
        ]
        for row in table.split("<tr")[1:]
    ]
