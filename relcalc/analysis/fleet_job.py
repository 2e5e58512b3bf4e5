"""One row of a fleet: the work, and the name that its result is stored under."""

import hashlib
import json
import platform
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..base import InputError
from ..design import Design
from ..engine import results
from ..engine.assessment import assess
from ..engine.settings import Settings
from ..files import unchanged
from ..readers.records.profiles import read_profile
from ..thermal.network import ThermalRunawayError
from .workers import Outcome

_NEEDED = {"b10_years", "b1_years", "unreliability", "failures_per_year", "components"}


@dataclass(frozen=True)
class Site:
    """A file, the hash that it had when the run began, and the options to read it with."""

    path: Path
    sha256: str
    reader: dict[str, Any]


@dataclass(frozen=True)
class Job:
    """One design at one site. It gives a result only from the inputs that its `file` stands for."""

    design: Design
    site: Site
    settings: Settings
    relcalc: str = results.VERSION

    def __call__(self) -> Outcome:
        if self.relcalc != results.VERSION:
            return {
                "error": f"A worker on {platform.node()} runs relcalc {results.VERSION}, and "
                f"this is {self.relcalc}. Install the same there, and restart its workers."
            }
        try:
            with unchanged(self.site.path, self.site.sha256):
                profile = read_profile(self.site.path, **self.site.reader)
            return assess(self.design, profile, threads=1, **self.settings).to_dict()
        except InputError as error:
            return {"error": str(error), "runaway": isinstance(error, ThermalRunawayError)}

    @cached_property
    def file(self) -> str:
        """Where the result is kept. It changes with anything that could change the result."""
        site = self.site
        inputs = [self.relcalc, self.design.fingerprint, site.sha256, site.reader, self.settings]
        key = hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
        return f"results/{key[:32]}.json"

    def stored(self, folder: Path) -> Outcome | None:
        """The result of an earlier run, if `folder` has it whole and from this version."""
        try:
            outcome = json.loads((folder / self.file).read_bytes())
        except (OSError, ValueError):
            return None
        whole = isinstance(outcome, dict) and outcome.keys() >= _NEEDED
        return outcome if whole and outcome.get("relcalc") == self.relcalc else None
