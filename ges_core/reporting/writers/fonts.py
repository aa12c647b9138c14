"""Typst's view of this computer's fonts, which is slow to build and so is built once."""

from __future__ import annotations

from functools import cache

import typst


@cache
def fonts() -> typst.Fonts:
    return typst.Fonts()


def png(svg: str) -> bytes:
    """Word cannot be relied on to show an SVG."""
    page = b"#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.svg), width: 16cm)"
    image = typst.compile(page, format="png", ppi=200, sys_inputs={"svg": svg}, font_paths=fonts())
    return image if isinstance(image, bytes) else image[0]
