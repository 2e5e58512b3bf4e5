"""The channels that a mission profile can hold, described once for the readers and the engine."""

from dataclasses import dataclass
from typing import Literal

DAY_S = 86400.0


@dataclass(frozen=True)
class Channel:
    """One measured series.

    Attributes
    ----------
    field
        Its field in `Profile`.
    option
        The reader's option that names its column.
    label
        What messages call it.
    quantity
        What it measures, which decides the names and the units that its column may have.
    unit
        Its unit in a `Profile`.
    lowest, highest
        A value outside these is a wrong unit, or a logger's code for "missing".
    least_code
        From this value up, a number made of nines may be such a code.
    role
        Exactly one "driver" sets the converter's load. A "statistic" describes a driver within a
        step. A "surrounding" is a temperature that cools the converter. An "operating condition"
        changes its currents, and so becomes an axis of the loss tables.
    help
        The text of its option.
    deviation_of, maximum_of
        The field whose standard deviation or maximum it is, if it is one.
    mean_key
        The key of its mean in `Record.summary`, if it has one.
    dropout
        A row of zeros is a lost link if this channel is at least so far from zero on both sides.
    spike
        A few readings beyond this multiple of the usual top, the 99th percentile, are a spike.
    scaled_by
        The field whose top that is, if not its own.
    jump
        No true reading changes by more in ten minutes or less.
    stuck_s
        A sensor that holds one value for so long may be stuck.
    rests
        Whether a controller may truly hold it at standstill, at the rating or at a set point.

    Notes
    -----
    The last six are the thresholds of the cleaning, and None turns that check off. All are assumed,
    and lie well beyond what the public records of `benchmarks/cleaning.py` show when sound.
    """

    field: str
    option: str
    label: str
    quantity: str
    unit: str
    lowest: float
    highest: float
    least_code: float
    role: Literal["driver", "statistic", "surrounding", "operating condition"]
    help: str
    deviation_of: str | None = None
    maximum_of: str | None = None
    mean_key: str | None = None
    dropout: float | None = None
    spike: float | None = None
    scaled_by: str | None = None
    jump: float | None = None
    stuck_s: float | None = None
    rests: bool = False

    @property
    def describes(self) -> str | None:
        """The field whose statistic it is, if it is one."""
        return self.deviation_of or self.maximum_of


WIND = Channel(
    field="wind_speed",
    option="wind",
    label="wind speed",
    quantity="wind",
    unit="m/s",
    lowest=0.0,
    highest=90.0,
    least_code=99,
    role="driver",
    help="The wind speed's column, or two as U,V.",
    mean_key="wind_mean",
    dropout=3.0,
    jump=15.0,
    stuck_s=DAY_S / 4,
)
POWER = Channel(
    field="power_w",
    option="power",
    label="power",
    quantity="power",
    unit="W",
    lowest=-1e10,
    highest=1e10,
    least_code=9999,
    role="driver",
    help="A column of power, to stand in for the wind.",
    mean_key="power_mean_w",
    spike=1.4,
    stuck_s=DAY_S / 4,
    rests=True,
)
JUNCTION = Channel(
    field="junction_c",
    option="junction",
    label="junction temperature",
    quantity="temperature",
    unit="degC",
    lowest=-70.0,
    highest=400.0,
    least_code=999,
    role="driver",
    help="A column of junction temperature, to stand in for the wind.",
    mean_key="junction_mean_c",
)
WIND_STD = Channel(
    field="wind_std",
    option="wind_std",
    label="wind's deviation",
    quantity="wind",
    unit="m/s",
    lowest=0.0,
    highest=30.0,
    least_code=99,
    role="statistic",
    help="The column of the wind's standard deviation.",
    deviation_of=WIND.field,
    jump=10.0,
    stuck_s=DAY_S,
)
AIR = Channel(
    field="temperature",
    option="temperature",
    label="air temperature",
    quantity="temperature",
    unit="degC",
    lowest=-70.0,
    highest=70.0,
    least_code=99,
    role="surrounding",
    help="The air temperature's column.",
    mean_key="temperature_mean",
    dropout=3.0,
    jump=15.0,
    stuck_s=4 * DAY_S,  # sea air stays within one whole degree for days
)
POWER_STD = Channel(
    field="power_std_w",
    option="power_std",
    label="power's deviation",
    quantity="power",
    unit="W",
    lowest=0.0,
    highest=1e10,
    least_code=9999,
    role="statistic",
    help="The column of the power's standard deviation.",
    deviation_of=POWER.field,
    spike=1.4,
    scaled_by=POWER.field,
    stuck_s=DAY_S,
    rests=True,
)
POWER_MAX = Channel(
    field="power_max_w",
    option="power_max",
    label="power's maximum",
    quantity="power",
    unit="W",
    lowest=-1e10,
    highest=1e10,
    least_code=9999,
    role="statistic",
    help="The column of the highest power within each step.",
    maximum_of=POWER.field,
    spike=1.6,
    scaled_by=POWER.field,
    stuck_s=DAY_S,
    rests=True,
)
COOLANT = Channel(
    field="coolant_c",
    option="coolant",
    label="coolant",
    quantity="temperature",
    unit="degC",
    lowest=-50.0,
    highest=120.0,
    least_code=99,
    role="surrounding",
    help="A column of the coolant's temperature.",
    mean_key="coolant_mean_c",
    dropout=10.0,
    jump=30.0,
    stuck_s=7 * DAY_S,  # a thermostat holds it for days
)
REACTIVE_POWER = Channel(
    field="reactive_var",
    option="reactive_power",
    label="reactive power",
    quantity="reactive_power",
    unit="var",
    lowest=-1e10,
    highest=1e10,
    least_code=9999,
    role="operating condition",
    help="A column of reactive power supplied.",
    mean_key="reactive_mean_var",
    spike=1.4,
    scaled_by=POWER.field,
    stuck_s=7 * DAY_S,
    rests=True,
)
SPEED = Channel(
    field="generator_rpm",
    option="speed",
    label="generator speed",
    quantity="speed",
    unit="rpm",
    lowest=-100.0,
    highest=2e4,
    least_code=9999,
    role="operating condition",
    help="A column of the generator's speed, in rpm.",
    mean_key="speed_mean_rpm",
    spike=1.4,
    stuck_s=DAY_S,
    rests=True,
)

CHANNELS = {
    channel.field: channel
    for channel in (
        WIND,
        POWER,
        JUNCTION,
        WIND_STD,
        AIR,
        POWER_STD,
        POWER_MAX,
        COOLANT,
        REACTIVE_POWER,
        SPEED,
    )
}


def fields_with_role(*roles: str) -> tuple[str, ...]:
    """The fields of the channels that have one of these `roles`."""
    return tuple(field for field, channel in CHANNELS.items() if channel.role in roles)
