"""The calculation as a whole, and its thermal network."""

from relcalc.output.sheet import Sheet

LINKS = (
    "Wind",
    "Power",
    "Losses",
    "Junction\ntemperature",
    "Rainflow\ncycles",
    "Damage",
    "Monte Carlo",
    "Weibull\nlives",
    "System\nreliability",
)


def chain() -> Sheet:
    names = ", ".join(" ".join(link.split()) for link in LINKS)
    sheet = Sheet(202, f"The chain of the calculation, each link feeding the next: {names}.")
    for place, link in enumerate(LINKS):
        row, column = divmod(place, 3)
        x, y = 58 + 142 * column, 24 + 77 * row
        if column:
            sheet.arrow(x - 58, y, 0, 28)
        elif row:  # every row reads from the left
            sheet.path("M284 -55 v12 H0 v12", x, y)
            sheet.arrow(x, y - 24, 90)
        sheet.box(x, y, 112, 44, link)
    return sheet


def thermal_network() -> Sheet:
    sheet = Sheet(
        490,
        "The thermal network. Each chip's loss flows from its junction through Foster layers to "
        "its case, and through one layer to the cooler. The losses of all the chips on the cooler "
        "then flow through its Foster layers to the coolant loop or the air. Each layer is a "
        "resistance and a capacitance in parallel.",
    )
    for x, name in ((60, "A chip's loss"), (340, "Another's loss")):
        sheet.text(x, 10, name, style="chip")
        sheet.arrow(x, 46, 90, 22)
        sheet.path("M0 52 V64 M0 192 V224 M0 268 V290", x)
        _foster(sheet, x, 64)
        _layer(sheet, x, 224)
        sheet.dots(x, 52, 208)
    for y, name in ((52, "Junction"), (208, "Case")):
        sheet.path(f"M70 {y} H160 M240 {y} H330", style="dashed faint")
        sheet.text(200, y, name, style="chip")
    sheet.text(200, 128, "Foster layers,\njunction to case")
    sheet.text(200, 246, "One layer, the interface")

    sheet.path("M60 290 H340 M200 290 V310 M200 438 V456")
    sheet.dots(200, 290)
    sheet.text(200, 276, "Cooler", style="chip")
    _foster(sheet, 200, 310)
    sheet.text(240, 374, "Foster layers, shared\nby every chip on it", "start")
    sheet.text(168, 332, "R", "end", "symbol")
    sheet.text(232, 332, "τ / R", "start", "symbol")
    sheet.box(200, 472, 220, 32, "Coolant loop, or air")
    return sheet


def _layer(sheet: Sheet, x: float, top: float) -> None:
    """A resistance and a capacitance in parallel, 44 high."""
    sheet.path("M16 0 h-32 v44 h32", x, top)
    sheet.box(x - 16, top + 22, 11, 26)
    sheet.capacitor(x + 16, top, top + 44)


def _foster(sheet: Sheet, x: float, top: float) -> None:
    """Any number of layers in series, 128 high."""
    _layer(sheet, x, top)
    sheet.path("M0 44 v40", x, top, style="dashed")
    _layer(sheet, x, top + 84)
