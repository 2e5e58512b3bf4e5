"""Each drive train and each topology, with its chips named as results name them."""

from collections.abc import Iterator

from ..design import Design
from .sheet import COIL, IGBT, MOSFET, Sheet


def full_converter(machine: str = "PMSG") -> Sheet:
    sheet = Sheet(
        130,
        "A turbine with a full-scale converter. All the generator's power passes through the "
        "machine-side converter, the DC link, the grid-side converter and a filter to the grid.",
    )
    _generator(sheet, 65, machine)
    sheet.path("M98 65 H120 M280 65 H300 M332 65 H358")
    _back_to_back(sheet, 140, 65, "Machine\nside")
    sheet.path(COIL, 316, 65, -90)
    sheet.text(316, 42, "Filter")
    _grid(sheet, 65)
    return sheet


def doubly_fed() -> Sheet:
    sheet = Sheet(
        205,
        "A turbine with a doubly-fed induction generator. Its stator is connected straight to the "
        "grid. Its rotor is fed from the grid through a filter, the grid-side converter, the DC "
        "link and the rotor-side converter, which carry only the slip power.",
    )
    _generator(sheet, 50, "DFIG")
    sheet.path("M98 50 H358 M72 76 V140 H120 M280 140 H296 M328 140 H344 V50")
    sheet.dots(344, 50)
    sheet.text(135, 38, "Stator")
    sheet.text(66, 118, "Rotor", "end")
    _back_to_back(sheet, 140, 140, "Rotor\nside")
    sheet.path(COIL, 312, 140, -90)
    sheet.text(312, 118, "Filter")
    _grid(sheet, 50)
    return sheet


def two_level() -> Sheet:
    sheet = Sheet(
        220,
        "A two-level converter: three legs across one DC link. Each leg has two IGBTs in series, "
        "each with a diode across it the other way, and a phase leaves from between them.",
    )
    sheet.path("M310 10 H70 M310 210 H70")
    sheet.capacitor(70, 10, 210)
    sheet.text(54, 110, "DC\nlink", "end")
    _poles(sheet, 58, 10, 210)
    sheet.leg(140, 10, IGBT, "IGBT", "diode")
    for x in (225, 310):
        sheet.leg(x, 10, IGBT)
        sheet.dots(x - 85, 10, 210)
    for x, y in ((140, 98), (225, 114), (310, 130)):
        sheet.path(f"M{x} {y} H360")
        sheet.dots(x, y)
        sheet.terminal(360, y)
    sheet.text(370, 114, "AC", "start")
    return sheet


def three_level_npc() -> Sheet:
    sheet = Sheet(
        360,
        "One leg of a three-level converter: four switches in series across a split DC link. T1 "
        "and D1 are outermost, and T2 and D2 next to the AC terminal. One clamp diode conducts "
        "from the neutral point to between the upper switches, and one from between the lower "
        "switches to the neutral point.",
    )
    sheet.path("M70 10 H280 v18 m0 60 v24 m0 60 v28 m0 60 v26 m0 60 V350 H70")
    sheet.path("M70 180 H190 M280 92 H190 V268 H280 M280 180 H350")
    for top in (10, 180):
        sheet.capacitor(70, top, top + 170)
        sheet.text(56, top + 85, "Half the\nDC link", "end")
    _poles(sheet, 58, 10, 350)
    sheet.text(130, 168, "Neutral point")
    for y, number in ((58, 1), (142, 2), (230, 2), (316, 1)):
        sheet.position(280, y, IGBT, f"T{number}", f"D{number}")
    for y in (125, 230):
        sheet.diode(190, y, "chip")
        sheet.text(178, y, "clamp diode", "end", "chip")
    sheet.dots(70, 180)
    sheet.dots(190, 180)
    sheet.dots(280, 92, 180, 268)
    sheet.terminal(350, 180)
    sheet.text(360, 180, "AC", "start")
    return sheet


def mmc() -> Sheet:
    sheet = Sheet(
        330,
        "One phase of a modular multilevel converter: an upper and a lower arm, each a string of "
        "N sub-modules and an inductor. In a sub-module, T1 and D1 lead to the capacitor, and T2 "
        "and D2 bypass it. Positive arm current enters between them.",
    )
    sheet.path("M95 10 V22 M95 110 V120 M95 152 V178 M95 210 V220 M95 308 V320 M95 165 H45")
    for top, coil, name in ((22, 136, "Upper\narm"), (220, 194, "Lower\narm")):
        _string(sheet, 95, top)
        sheet.path(COIL, 95, coil)
        sheet.text(60, top + 44, name, "end")
    for x, y, name in ((95, 10, "DC +"), (45, 165, "AC"), (95, 320, "DC −")):
        sheet.terminal(x, y)
        sheet.text(x - 10, y, name, "end")
    sheet.dots(95, 165)

    _inset(sheet, 117, 98, 300, "Sub-module")
    sheet.path("M290 70 H360 M195 270 H360 M195 168 H290")
    sheet.leg(290, 70, IGBT, "T1", "D1", "T2", "D2")
    sheet.capacitor(360, 70, 270)
    sheet.dots(290, 168, 270)
    sheet.terminal(195, 168)
    sheet.terminal(195, 270)
    sheet.arrow(235, 168, 0)
    sheet.text(230, 153, "i", style="symbol")
    sheet.text(372, 155, "+")
    return sheet


def cascaded_h_bridge() -> Sheet:
    sheet = Sheet(
        290,
        "One phase of a cascaded converter: a string of N H-bridges from the star point to the AC "
        "terminal. Each bridge has two legs of two MOSFETs across its own DC link.",
    )
    sheet.path("M60 70 V100 M60 188 V218")
    _string(sheet, 60, 100)
    sheet.terminal(60, 70)
    sheet.text(60, 54, "AC")
    sheet.dots(60, 218)
    sheet.text(60, 234, "Star point")

    _inset(sheet, 82, 176, 280, "H-bridge", left=120, top=10)
    sheet.path("M215 55 H365 M215 255 H365 M145 145 H215 M145 170 H295")
    sheet.leg(215, 55, MOSFET, "MOSFET")
    sheet.leg(295, 55, MOSFET)
    sheet.capacitor(365, 55, 255)
    sheet.dots(215, 145)
    sheet.dots(295, 55, 170, 255)
    sheet.terminal(145, 145)
    sheet.terminal(145, 170)
    sheet.text(377, 140, "+")
    return sheet


def dual_active_bridge() -> Sheet:
    sheet = Sheet(
        220,
        "A dual active bridge: two full bridges of four MOSFETs, each on a DC link at the voltage "
        "V, joined by the leakage inductance L and a one-to-one transformer.",
    )
    for link, outer, inner, side in ((14, 88, 145, 1), (386, 322, 265, -1)):
        sheet.path(f"M{link} 10 H{inner} M{link} 210 H{inner}")
        sheet.capacitor(link, 10, 210)
        sheet.text(link + 20 * side, 110, "V", style="symbol")
        sheet.text(link + 9 * side, 94, "+")
        sheet.leg(outer, 10, MOSFET, "MOSFET" if side > 0 else "")
        sheet.leg(inner, 10, MOSFET)
        sheet.dots(outer, 10, 132, 210)
        sheet.dots(inner, 96)
    sheet.path("M145 96 H156 M188 96 H200 v2 m0 32 v2 H88 M265 96 H222 v2 m0 32 v2 H322")
    sheet.path("M209 98 v32 m4 0 v-32")
    for x, y, turn in ((172, 96, -90), (200, 114, 0), (222, 114, 180)):
        sheet.path(COIL, x, y, turn)
    sheet.text(172, 109, "L", style="symbol")
    sheet.text(211, 82, "1:1")
    return sheet


# By the name that a design gives it: each topology's drawing, and its caption.
TOPOLOGIES = {
    "two-level": (two_level, "The two-level converter"),
    "three-level-npc": (three_level_npc, "One leg of the three-level NPC converter"),
    "mmc": (mmc, "One phase of the modular multilevel converter (MMC)"),
    "cascaded-h-bridge": (cascaded_h_bridge, "One phase of the cascaded H-bridge converter"),
    "dual-active-bridge": (dual_active_bridge, "One dual active bridge"),
}


def of_design(design: Design) -> Iterator[tuple[str, Sheet, str]]:
    """The name, the drawing and the caption of its drive train and of each of its topologies."""
    if design.generator:
        machine = design.generator.machine
        sheet = doubly_fed() if machine == "dfig" else full_converter(machine.upper())
        yield "system", sheet, f"The drive train of {design.name}, as a single-line diagram."
    for topology, (draw, title) in TOPOLOGIES.items():
        stages = [name for name, each in design.converters.items() if each.topology == topology]
        if stages:
            caption = f"{title} ({', '.join(stages)}). One chip of each kind is drawn in bold."
            yield topology, draw(), caption


def _generator(sheet: Sheet, y: float, machine: str) -> None:
    """The blades, the shaft and the machine, which ends at x = 98."""
    blade = "M0 0 q-9 -20 0 -44 q7 24 0 44"
    sheet.path("M0 0 h32", 16, y)
    for turn in (0, 180):
        sheet.path(blade, 16, y, turn, "box")
    sheet.circle(72, y, 26, machine)


def _back_to_back(sheet: Sheet, x: float, y: float, first_side: str) -> None:
    """Two converters, the first centred at x and the second 120 further, and their DC link."""
    sheet.path("M0 -15 h120 M0 15 h120", x, y)
    sheet.capacitor(x + 60, y - 15, y + 15)
    sheet.dots(x + 60, y - 15, y + 15)
    sheet.text(x + 60, y - 32, "DC link")
    for centre, words, side in ((x, "AC\nDC", first_side), (x + 120, "DC\nAC", "Grid\nside")):
        sheet.box(centre, y, 44, 48, words)
        sheet.path("M-14 0 h28", centre, y)
        sheet.text(centre, y + 45, side)


def _grid(sheet: Sheet, y: float) -> None:
    sheet.circle(376, y, 18)
    sheet.path("M-10 0 q5 -12 10 0 t10 0", 376, y)
    sheet.text(376, y + 32, "Grid")


def _poles(sheet: Sheet, x: float, top: float, bottom: float) -> None:
    sheet.text(x, top, "+")
    sheet.text(x, bottom, "−")


def _string(sheet: Sheet, x: float, top: float) -> None:
    """Cells 1 to N in series, 88 high."""
    sheet.path("M0 24 v40", x, top, style="dashed")
    sheet.box(x, top + 12, 44, 24, "1")
    sheet.box(x, top + 76, 44, 24, "N")


def _inset(
    sheet: Sheet, x: float, y: float, bottom: float, title: str, left: float = 170, top: float = 25
) -> None:
    """A frame for the inside of the cell at x, y."""
    sheet.path(f"M{x} {y} H{left} M{left} {top} H395 V{bottom} H{left} z", style="dashed faint")
    sheet.text(left + 10, top + 17, title, "start")
