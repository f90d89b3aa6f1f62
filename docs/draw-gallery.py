#!/usr/bin/env python3
"""Redraws docs/start/gallery.md. It trains each preset, and writes its figure and its result into the page.

    docs/draw-gallery.py [PRESET ...]

Without names it draws every preset. The variable DEMON names the program; otherwise run-local.sh builds it.
The two paper- presets simulate 3e10 events each, and take most of the time.
"""
import base64
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parent
PAGE = DOCS / "start" / "gallery.md"
PICTURES = DOCS / "images" / "gallery"

# For each preset: the title of a figure in its report, and the names of the printed lines that make its result.
SHOWN = {
    "velocity": ("The protocol", ["power"]),
    "position": ("The protocol", ["power"]),
    "threshold": ("The protocol", ["power"]),
    "linear": ("The protocol", ["power"]),
    "kalman": ("Spectrum of the reading", ["power"]),
    "paper-velocity": ("The protocol", ["power"]),
    "paper-position": ("The protocol", ["power"]),
    "erasure": ("The density of x", ["failure", "work done"]),
    "flip": ("The density of x", ["failure", "work done"]),
    "drag": ("The controls", ["work done"]),
    "shortcut": ("The controls", ["work done"]),
    "engine": ("The controls", ["power"]),
    "ratchet": ("One trajectory", ["objective"]),
    "parametric": ("The controls", ["temperature"]),
}


def train(preset):
    """Returns the printed lines by name, and the report's figures by title."""
    demon = os.environ.get("DEMON", DOCS.parent / "run-local.sh")
    with tempfile.TemporaryDirectory() as scratch:
        run = Path(scratch) / preset
        printed = subprocess.run([demon, "train", f"preset:{preset}", "--out", run], stdout=subprocess.PIPE, text=True, check=True).stdout
        report = (run / "report.html").read_text(encoding="utf-8")
    lines = dict(re.findall(r"^(\S.*?)  +(.*)$", printed, re.MULTILINE))
    figures = dict(re.findall(r'<img alt="([^"]*)" src="data:image/svg\+xml;base64,([^"]*)"', report))
    return lines, figures


def pick(found, name, preset):
    if name not in found:
        sys.exit(f"{preset} has no '{name}'. It has: {', '.join(found)}.")
    return found[name]


def with_error(line):
    """The value and its error, and the unit if that is kT. The page states the other units."""
    value, error, unit = re.match(r"(\S+) \+/- ([^\s,]+)( kT(?![/\w]))?", line).groups("")
    return f"{value} ± {error}{unit}"


def draw(preset):
    title, names = SHOWN[preset]
    lines, figures = train(preset)
    result = "<br>".join(f"{name.capitalize()} {with_error(pick(lines, name, preset))}" for name in names)
    PICTURES.mkdir(parents=True, exist_ok=True)
    (PICTURES / f"{preset}.svg").write_bytes(base64.b64decode(pick(figures, title, preset)))

    # The figure and the result are the second and third cells of the preset's row.
    cells = f" ![{preset}](../images/gallery/{preset}.svg) | {result} |"
    row = re.compile(rf"^(\| `demon train {preset}`[^|]*\|)[^|]*\|[^|]*\|", re.MULTILINE)
    page, count = row.subn(lambda match: match[1] + cells, PAGE.read_text(encoding="utf-8"))
    if count != 1:
        sys.exit(f"{PAGE} needs exactly one row for {preset}.")
    PAGE.write_text(page, encoding="utf-8")
    print(f"{preset}: {result}")


if __name__ == "__main__":
    chosen = sys.argv[1:] or list(SHOWN)
    for name in chosen:
        pick(SHOWN, name, "The gallery")
    for name in chosen:
        draw(name)
