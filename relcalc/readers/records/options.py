"""What a user can tell the record reader. The command line offers each field as an option."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from ... import channels

Metres = Annotated[float, Field(gt=0, le=1000)]


class ReaderOptions(BaseModel):
    """Each is needed only where the file leaves it open."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    time: str | None = Field(None, description="The time's column, or several as Date,Time.")
    wind: str | None = Field(None, description=channels.WIND.help)
    wind_std: str | None = Field(None, description=channels.WIND_STD.help)
    temperature: str | None = Field(None, description=channels.AIR.help)
    power: str | None = Field(None, description=channels.POWER.help)
    junction: str | None = Field(None, description=channels.JUNCTION.help)
    power_std: str | None = Field(None, description=channels.POWER_STD.help)
    power_max: str | None = Field(None, description=channels.POWER_MAX.help)
    coolant: str | None = Field(None, description=channels.COOLANT.help)
    reactive_power: str | None = Field(None, description=channels.REACTIVE_POWER.help)
    speed: str | None = Field(None, description=channels.SPEED.help)
    height: Metres | None = Field(
        None, description="The sensors' height in m, to pick among columns."
    )
    hub_height: Metres | None = Field(None, description="Shear the wind to this height, in m.")
    shear: float = Field(
        1 / 7, ge=-0.5, le=1, description="The exponent of that shear; 1/7 by default."
    )
    wind_unit: str | None = Field(None, description="m/s, km/h, knots or mph; or like '0.1 m/s'.")
    temperature_unit: str | None = Field(None, description="C, K or F; or like '0.1 C'.")
    coolant_unit: str | None = Field(None, description="Likewise, if it differs from the air's.")
    power_unit: str | None = Field(None, description="W, kW or MW; or Wh, kWh or MWh in each step.")
    reactive_power_unit: str | None = Field(None, description="var, kvar or Mvar.")
    time_format: str | None = Field(
        None,
        description="day-first, month-first, a pattern like %d/%m/%Y %H:%M, or s, min or h "
        "elapsed.",
    )
    timezone: str | None = Field(None, description="The clock's zone, like Europe/Copenhagen.")
    step: str | float | None = Field(
        None, description="The step of a file with no times, or one to average to."
    )
    where: Sequence[str] = Field(
        (), description="Keep the rows with COLUMN=VALUE. It can be repeated."
    )
    gaps: str | float | None = Field(
        None, description="The longest gap to bridge, like 30min, or 0."
    )
    ambient: float | None = Field(
        None, description="A constant air temperature in degC, in place of the file's."
    )
    sheet: str | None = Field(None, description="The sheet of a workbook.")
    encoding: str | None = Field(None, description="A text file's encoding, like gbk or cp1251.")
    join: bool = Field(False, description="The files hold different columns of the same times.")
    tags: str | None = Field(
        None, description="For a row to each signal: its columns, as Tag,Value or Tag,Value,Unit."
    )
    repeats: Literal["first", "last", "mean"] | None = Field(
        None, description="first, last or mean: what to take of rows of one time that differ."
    )
    clean: bool = Field(
        True, description="Remove drop-outs, spikes, jumps and frozen values. It is on by default."
    )
    frozen: Literal["remove", "keep"] | None = Field(
        None, description="remove or keep frozen spells, however many rows they take."
    )

    @field_validator("*", mode="before")
    @classmethod
    def _as_text(cls, value: object, field: ValidationInfo) -> object:
        """papermill makes a number of a column called 80, and Python users write lists."""
        annotation = cls.model_fields[field.field_name or ""].annotation
        if isinstance(value, bool) and annotation is not bool:
            raise ValueError("give it a value, and not true or false")
        if annotation != str | None:
            return value
        if isinstance(value, list | tuple):
            return ",".join(map(str, value))
        return str(value) if isinstance(value, Real) else value

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"{name!r:.40} is unknown. Give one like gbk or cp1251") from None
        return name

    @field_validator("where", mode="before")
    @classmethod
    def _as_list(cls, where: object) -> object:
        if isinstance(where, Mapping):
            return [f"{column}={value}" for column, value in where.items()]
        return [where] if isinstance(where, str) else where


def flag(option: str) -> str:
    """An option as the command line spells it."""
    return f"--{option.replace('_', '-')}"
