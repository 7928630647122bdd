"""Captures of a terminal as one SVG that shows them in turn."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

WIDTH, HEIGHT, MARGIN = 8.4, 18, 10
BACKGROUND, FOREGROUND, CAPTION = "#1b1d22", "#d8dadf", "#ffd75f"


@dataclass(frozen=True)
class Frame:
    """`capture` is the output of `tmux capture-pane -e`."""

    capture: str
    caption: str
    seconds: float


@dataclass(frozen=True)
class Pen:
    colour: str = FOREGROUND
    background: str | None = None
    bold: bool = False


def indexed(number: int) -> str:
    """A colour from the cube or the grey ramp of a 256-colour terminal."""
    if number >= 232:
        return "#" + f"{8 + 10 * (number - 232):02x}" * 3
    levels = [(number - 16) // step % 6 for step in (36, 6, 1)]
    return "#" + "".join(f"{level and 55 + 40 * level:02x}" for level in levels)


def after(pen: Pen, codes: Iterator[int]) -> Pen:
    for code in codes:
        if code in (38, 48):
            _, colour = next(codes), indexed(next(codes))
            pen = replace(pen, colour=colour) if code == 38 else replace(pen, background=colour)
        else:
            changes = {
                0: Pen(),
                1: replace(pen, bold=True),
                39: replace(pen, colour=FOREGROUND),
                49: replace(pen, background=None),
            }
            pen = changes.get(code, pen)
    return pen


def elements(capture: str) -> list[str]:
    shapes, texts, pen = [], [], Pen()
    for row, line in enumerate(capture.splitlines()):
        column, top = 0, MARGIN + row * HEIGHT
        for codes, text in re.findall(r"\x1b\[([\d;]*)m|([^\x1b]+)", line):
            if not text:
                pen = after(pen, (int(code or 0) for code in codes.split(";")))
                continue
            if pen.background:
                size = f'width="{len(text) * WIDTH + 0.3:.1f}" height="{HEIGHT}"'
                shapes.append(f'<rect x="{MARGIN + column * WIDTH:.1f}" y="{top}" {size} fill="{pen.background}"/>')
            # Fonts differ in their widths, so each word is placed by itself.
            for word in re.finditer(r"[!-~]+|([─━])\1*|\S", text):
                place = f'x="{MARGIN + (column + word.start()) * WIDTH:.1f}" y="{top + 14}"'
                stretch = f' textLength="{len(word[0]) * WIDTH:.1f}"' if len(word[0]) > 3 else ""
                weight = ' font-weight="bold"' if pen.bold else ""
                texts.append(f'<text {place}{stretch} fill="{pen.colour}"{weight}>{html.escape(word[0])}</text>')
            column += len(text)
    return shapes + texts


def animation(frames: list[Frame], columns: int, rows: int) -> str:
    """A viewer that does not animate shows the first frame."""
    total, start = sum(frame.seconds for frame in frames), 0.0
    rules, groups = [f"g {{ animation: {total}s step-end infinite }}"], []
    for number, frame in enumerate(frames):
        begins, ends = 100 * start / total, 100 * (start + frame.seconds) / total
        stops = f"0% {{ opacity: 0 }} {begins:.1f}% {{ opacity: 1 }} {ends:.1f}% {{ opacity: 0 }}"
        rules.append(f"#f{number} {{ animation-name: f{number} }} @keyframes f{number} {{ {stops} }}")
        place = f'x="{MARGIN + WIDTH}" y="{MARGIN + (rows + 1) * HEIGHT + 6}"'
        caption = f'<text {place} fill="{CAPTION}" font-weight="bold">{html.escape(frame.caption)}</text>'
        groups += [f'<g id="f{number}" opacity="{int(number == 0)}">', *elements(frame.capture), caption, "</g>"]
        start += frame.seconds

    size = f"{columns * WIDTH + 2 * MARGIN:.0f} {(rows + 2) * HEIGHT + 2 * MARGIN}"
    font = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size}" {font}>'
    ground = f'<rect width="100%" height="100%" rx="6" fill="{BACKGROUND}"/>'
    return "\n".join([head, "<style>", *rules, "</style>", ground, *groups, "</svg>\n"])
