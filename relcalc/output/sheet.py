"""Symbols as SVG, with y downward. Within a page, they take its colours."""

from dataclasses import dataclass, field
from html import escape

WIDTH = 400  # at which a phone still shows the lettering at 12 px

_STYLE = """
.drawing { font-family: system-ui, sans-serif; }
.drawing path { fill: none; stroke: currentColor; stroke-width: 1.2; }
.drawing path { stroke-linecap: round; stroke-linejoin: round; }
.drawing text { fill: currentColor; font-size: 14px; }
.drawing .solid { fill: currentColor; }
.drawing .box { fill: var(--pst-color-surface, #f3f4f5); }
.drawing .dashed { stroke-dasharray: 2 4; }
.drawing .faint { opacity: 0.6; }
.drawing .symbol { font-style: italic; }
.drawing .chip { color: var(--chip, #003a70); font-weight: bold; stroke-width: 2; }
"""

# Paths about their own centres.
ARROW = "M0 0 l-8 -3.5 v7 z"
DOT = "M-2 0 a2 2 0 0 0 4 0 a2 2 0 0 0 -4 0"
IGBT = "M0 -30 V-13 L-13 -5 M-13 -12 V12 M-17 -9 V9 h-8 M-13 5 L0 13 V30"
MOSFET = "M0 -30 V-10 H-13 M-13 -13 v6 m0 4 v6 m0 4 v6 M-17 -10 V10 h-8 M-13 0 H0 V30 M-13 10 H0"
COIL = "M0 -16" + " a5 4 0 0 1 0 8" * 4


@dataclass
class Sheet:
    """A drawing. `alt` says in words what it shows."""

    height: int
    alt: str
    marks: list[str] = field(default_factory=list)

    def svg(self) -> str:
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" class="drawing" role="img" '
            f'viewBox="0 0 {WIDTH} {self.height}" aria-label="{escape(self.alt)}">'
            f"<style>{_STYLE}</style>{''.join(self.marks)}</svg>"
        )

    def path(self, path: str, x: float = 0, y: float = 0, turn: float = 0, style: str = "") -> None:
        """An SVG path, turned clockwise by `turn` degrees and then moved to x, y."""
        place = f"translate({x} {y}) rotate({turn})"
        self.marks.append(f'<path class="{style}" transform="{place}" d="{path}"/>')

    def text(self, x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> None:
        """Lines of text, centred on the height y."""
        lines = words.splitlines()
        for row, line in enumerate(lines):
            place = f'x="{x}" y="{y + 5 + 17 * (row - (len(lines) - 1) / 2)}"'
            self.marks.append(
                f'<text class="{style}" {place} text-anchor="{anchor}">{escape(line)}</text>'
            )

    def box(self, x: float, y: float, width: float, height: float, words: str = "") -> None:
        """It hides the wire behind it."""
        outline = f"M{-width / 2} {-height / 2} h{width} v{height} h{-width} z"
        self.path(outline, x, y, style="box")
        self.text(x, y, words)

    def circle(self, x: float, y: float, radius: float, words: str = "") -> None:
        """It hides the wire behind it."""
        half = f"a{radius} {radius} 0 0 0"
        self.path(f"M{-radius} 0 {half} {2 * radius} 0 {half} {-2 * radius} 0", x, y, style="box")
        self.text(x, y, words)

    def arrow(self, x: float, y: float, turn: float, length: float = 0) -> None:
        """Its tip is at x, y, and unturned it points right."""
        self.path(f"M0 0 h{-length} {ARROW}", x, y, turn, "solid")

    def dots(self, x: float, *ys: float) -> None:
        """Wires that cross are joined only at a dot."""
        for y in ys:
            self.path(DOT, x, y, style="solid")

    def terminal(self, x: float, y: float) -> None:
        self.circle(x, y, 3)

    def capacitor(self, x: float, top: float, bottom: float) -> None:
        lead = (bottom - top) / 2 - 3
        self.path(f"M0 0 v{lead} m-10 0 h20 m-20 6 h20 m-10 0 v{lead}", x, top)

    def diode(self, x: float, y: float, style: str = "") -> None:
        """It conducts upward."""
        self.path("M-6 -5 h12 M0 -5 l6 10 h-12 z", x, y, style=f"solid {style}")

    def position(self, x: float, y: float, kind: str, switch: str = "", diode: str = "") -> None:
        """A switch 60 high that conducts downward, and its diode. Named chips stand out."""
        switch_style = "chip" if switch else ""
        diode_style = "chip" if diode else ""
        self.path("M0 -20 h17 v40 h-17", x, y, style=diode_style)
        self.diode(x + 17, y, diode_style)
        self.path(kind, x, y, style=switch_style)
        # An IGBT's arrow leaves by the emitter, and an n-channel MOSFET's points at the channel.
        head = "M0 0 l-5 -2 v4 z"
        if kind == IGBT:
            self.path(head, x - 2, y + 11.8, 32, f"solid {switch_style}")
        else:
            self.path(head, x - 11, y, 180, f"solid {switch_style}")
        self.text(x - 6, y - 31, switch, "end", "chip")
        self.text(x + 6, y - 31, diode, "start", "chip")

    def leg(self, x: float, top: float, kind: str, *names: str) -> None:
        """Two positions between rails 200 apart. `names` run from the top, switch then diode."""
        self.path("M0 0 v20 m0 60 v50 m0 60 v10", x, top)
        self.position(x, top + 50, kind, *names[:2])
        self.position(x, top + 160, kind, *names[2:])
