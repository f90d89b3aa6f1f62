"""Makes the embedded font from DejaVu Sans, with fontTools: python3 subset.py /path/to/DejaVuSans.ttf"""
import sys
from pathlib import Path

from fontTools import subset
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

CHARACTERS = "20-7E,A0-17F,386-3CE,3D1,3D5,3D6,3F1,3F5,400-45F,490,491,2010-2026,2032,2070-209C,2190-2193,2202,2212,221A,221D,221E,2248,2260,2264,2265,226A,226B,27E8,27E9,FFFD"

# Unicode lacks most subscript letters. These go at U+E000 plus the letter's code, where Subscripts.cs expects them.
SUBSCRIPTS, SCALE, DROP = "Bcefrv", 0.72, -330

font = TTFont(sys.argv[1], recalcTimestamp=False)
subsetter = subset.Subsetter(subset.Options(hinting=False, layout_features=[], notdef_outline=True, drop_tables=["FFTM", "MATH", "GDEF", "GPOS", "GSUB", "kern"]))
subsetter.populate(unicodes=subset.parse_unicodes(CHARACTERS))
subsetter.subset(font)
for letter in SUBSCRIPTS:
    pen, name = TTGlyphPen(None), letter + ".sub"
    font.getGlyphSet()[letter].draw(TransformPen(pen, (SCALE, 0, 0, SCALE, 0, DROP)))
    font["glyf"][name] = pen.glyph()
    font["hmtx"][name] = tuple(round(SCALE * size) for size in font["hmtx"][letter])
    for table in font["cmap"].tables:
        if table.isUnicode():
            table.cmap[0xE000 + ord(letter)] = name
font.setGlyphOrder(font["glyf"].glyphOrder)
font.save(Path(__file__).with_name("DejaVuSans.ttf"))
