"""Generators, the grid and topologies: from a load to each chip's waveform."""

from typing import Annotated

from pydantic import Field

from .cascaded import CascadedHBridge, DualActiveBridge
from .mmc import Mmc
from .npc import ThreeLevelNpc
from .two_level import TwoLevel

# Every topology that a design can name.
AnyTopology = Annotated[
    TwoLevel | CascadedHBridge | DualActiveBridge | Mmc | ThreeLevelNpc,
    Field(discriminator="topology"),
]
